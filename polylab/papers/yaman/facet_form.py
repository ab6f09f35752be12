"""Theorem 4 and its corollaries: what the coefficients of every facet look like."""

from dataclasses import dataclass
from functools import lru_cache

from polylab import Inequality, Number, Series, Variables, span
from polylab.papers.yaman.families import trivial
from polylab.papers.yaman.models import Substitution


@dataclass(frozen=True)
class Form:
    """alpha1 x1 + alpha2 x2 + beta1 y1 + beta2 y2 >= gamma."""

    alpha1: Series
    alpha2: Series
    beta1: Series
    beta2: Series
    gamma: Number


def theorem_form(m: Substitution, inequality: Inequality) -> Form:
    """The same face with beta1[1] = 0 and the least alpha 0, by adding y1[1] = 1 and (13).

    >>> m = Substitution(n=2)
    >>> theorem_form(m, m.x1[2] + m.x2[1] + m.x2[2] <= m.y1[1] + m.y1[2] + m.y2[1])
    Form(alpha1=(1, 0), alpha2=(0, 0), beta1=(0, 1), beta2=(1, 0), gamma=3)
    """
    T, slack = m.periods, inequality.slack

    def coefficients(variables: Variables) -> Series:
        return Series(slack.terms.get(variables.name_of(j), 0) for j in T)

    a = min(*coefficients(m.x1), *coefficients(m.x2))
    slack -= a * (m.x1.total(T) + m.x2.total(T) - m.d1(1, m.n) - m.d2(1, m.n))
    slack -= coefficients(m.y1)[1] * (m.y1[1] - 1)
    alpha1, alpha2, beta1, beta2 = map(coefficients, (m.x1, m.x2, m.y1, m.y2))
    return Form(alpha1, alpha2, beta1, beta2, -slack.constant)


def fifteen_properties(m: Substitution, form: Form) -> dict[str, bool]:
    """Items i to xv of Theorem 4."""
    n, T, D1, D2 = m.n, m.periods, m.d1, m.d2
    a1, a2, b1, b2 = form.alpha1, form.alpha2, form.beta1, form.beta2
    earlier = [(t, j) for j in T for t in span(1, j - 1)]
    no_later = [(t, j) for j in T for t in span(1, j)]
    absent1 = [j for j in T if a1[j] == 0 and b1[j] == 0]
    absent2 = [j for j in T if a2[j] == 0 and b2[j] == 0]

    def to_the_end(absent: list[int]) -> bool:
        return bool(absent) and absent == list(span(absent[0], n))

    return {
        "i": all(b1[j] >= 0 and b2[j] >= 0 for j in T),
        "ii": form.gamma > 0 and a1[1] > 0,
        "iii": all(a1[j] >= a1[t] for j, t in earlier if b1[j] == 0)
        and all(a1[j] >= a2[t] for j, t in no_later if b1[j] == 0),
        "iv": all(a2[j] >= a2[t] for j, t in earlier if b2[j] == 0),
        "v": all(
            (a1[t] - a1[j]) * (D1(j, n) + D2(j, n)) >= b1[j] for t, j in earlier if b1[t] == 0
        ),
        "vi": all(b1[j] == 0 for t, j in earlier if b1[t] == 0 and a1[j] == a1[t]),
        "vii": all((a1[t] - a2[j]) * D2(j, n) >= b2[j] for t, j in no_later if b1[t] == 0),
        "viii": all((a2[t] - a2[j]) * D2(j, n) >= b2[j] for t, j in earlier if b2[t] == 0),
        "ix": all(b2[j] == 0 for t, j in no_later if b1[t] == 0 and a2[j] == a1[t])
        and all(b2[j] == 0 for t, j in earlier if b2[t] == 0 and a2[j] == a2[t]),
        "x": all(any(a1[j] >= a1[t] for t in span(1, j - 1)) for j in T - {1} if b1[j] == 0),
        "xi": all(
            any(a2[j] >= min(a1[t], a2[t]) for t in span(1, j - 1)) or a2[j] >= a1[j]
            for j in T
            if b2[j] == 0
        ),
        "xii": b1(2, n) + b2(1, n) > 0,
        "xiii": n not in absent1
        or (to_the_end(absent1) and to_the_end(absent2) and absent2[0] <= absent1[0]),
        "xiv": not (a1[n] + b1[n] > 0 and n in absent2) or to_the_end(absent2),
        "xv": b2[n] == 0,
    }


def trivial_number(m: Substitution, facet: Inequality) -> object:
    """Which of (17)-(22) defines a facet, or None."""
    return _trivial_facets(m).get(m.hull().normal_form(facet))


@lru_cache(maxsize=1)
def _trivial_facets(m: Substitution) -> dict[tuple[int, ...], object]:
    listed = (member for member in trivial.members(m) if all(member.facet_conditions.values()))
    return {m.hull().normal_form(member.inequality): member.index["row"] for member in listed}


def theorem_4(m: Substitution, facet: Inequality) -> dict[str, bool] | None:
    return None if trivial_number(m, facet) else fifteen_properties(m, theorem_form(m, facet))


def corollary_1(m: Substitution, facet: Inequality) -> dict[str, bool] | None:
    if trivial_number(m, facet) in (17, 18):
        return None
    form = theorem_form(m, facet)
    return {"involves a setup": any(form.beta1) or any(form.beta2)}


def corollary_2(m: Substitution, facet: Inequality) -> dict[str, bool] | None:
    if trivial_number(m, facet) in (19, 20):
        return None
    form = theorem_form(m, facet)
    return {"involves production": any(form.alpha1) or any(form.alpha2)}
