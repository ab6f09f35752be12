"""The inequalities for the natural formulation: production upper bounds (27), and (l,S,V) (28)."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from polylab import Expression, IndexSet, InputError, Member, span, subsets, total
from polylab.papers.arslan.models import Lss, paper


def pub_member(m: Lss, p: int, t: int, j: int, k: int) -> Member:
    return Member(
        m.produced(p, t, k) <= m.shipped(p, t, j) + m.d(j + 1, m.T) * m.setups(p, t, k),
        index={"p": p, "t": t, "j": j, "k": k},
        facet_conditions={"P >= 2 or t >= 2": m.P >= 2 or t >= 2},
    )


@paper.family("pub", model=Lss, source="(27)")
def pub(m: Lss) -> Iterator[Member]:
    """What a plant makes in periods t..k is shipped by period j, or meets demand after j."""
    for p in m.plants:
        for t in span(1, m.T - 1):
            for k in span(t, m.T - 1):
                for j in span(k, m.T - 1):
                    yield pub_member(m, p, t, j, k)


class _Share(NamedTuple):
    """One plant's partition of L, its terms in (28), and what the theorems ask of it.

    A share is part of many members, so all that depends on one plant alone is worked out here.
    """

    S: IndexSet
    Sbar: IndexSet
    V: IndexSet
    Vbar: IndexSet
    terms: Expression
    sigma_1: int
    # 1 is in S or in V.
    starts_plain: bool
    # The largest s <= l such that, for some k, 1..k lie in S, Sbar, Vbar and k+1..s in V, Vbar.
    ordered_until: int
    # V = L, or Sbar and Vbar are not both empty.
    meets_c: bool


def _share(m: Lss, p: int, l: int, S: IndexSet, Sbar: IndexSet, V: IndexSet) -> _Share:
    x, v, y, d, L = m.x, m.v, m.y, m.d, span(1, l)
    Vbar = L - S - Sbar - V

    def sigma(i: int) -> int:
        return min((j for j in S | Sbar if j > i), default=l + 1) - 1 if i in Vbar else i - 1

    def term(i: int) -> Expression:
        if i in S:
            return x[p, i]
        if i in Sbar:
            return d(i, l) * y[p, i]
        return v[p, i] if i in V else v[p, i] + d(sigma(i) + 1, l) * y[p, i]

    k = min(V, default=l + 1) - 1
    ordered_until = min((i for i in S | Sbar if i > k), default=l + 1) - 1
    meets_c = V == L or bool(Sbar | Vbar)
    return _Share(
        S, Sbar, V, Vbar, total(map(term, L)), sigma(1), 1 in S | V, ordered_until, meets_c
    )


def _shares(m: Lss, p: int, l: int) -> Iterator[_Share]:
    """Every partition of L that meets Assumption 3.3: no Vbar after the last production term."""
    L = span(1, l)
    for production in subsets(L):
        for Vbar in subsets(span(1, max(production, default=0)) - production):
            for Sbar in subsets(production):
                yield _share(m, p, l, production - Sbar, Sbar, L - production - Vbar)


def _joined(m: Lss, l: int, shares: Sequence[_Share]) -> Member:
    S, Sbar, V, Vbar, terms, sigma_1, starts_plain, ordered_until, meets_c = zip(
        *shares, strict=True
    )
    a = any(starts_plain)
    return Member(
        total(terms) >= m.d(1, l),
        index={"l": l, "S": S, "Sbar": Sbar, "V": V, "Vbar": Vbar},
        # Theorem 3.3 asks for the order up to l in case (a), and up to sigma' in case (b).
        validity_conditions={"3.3 (a) or (b)": min(ordered_until) >= (l if a else max(sigma_1))},
        facet_conditions={
            # With positive demands, only d_1 times (25f) itself has the face of (25f).
            "not (25f)": l > 1 or a,
            "a": a,
            "b": l < m.T,
            "c": all(meets_c),
        },
    )


def lsv_member(
    m: Lss,
    l: int,
    S: Sequence[IndexSet],
    Sbar: Sequence[IndexSet],
    V: Sequence[IndexSet],
    Vbar: Sequence[IndexSet],
) -> Member:
    """The inequality (28). Each of S, Sbar, V and Vbar holds one set for each plant.

    As Assumption 3.3 has it, a period of Vbar with sigma = l is moved to V: its term is the same.

    >>> no, L = IndexSet(), span(1, 1)
    >>> lsv_member(Lss(d=[5, 7]), 1, S=[no, no], Sbar=[no, L], V=[L, no], Vbar=[no, no])
    v[1,1] + 5 y[2,1] >= 5    (l=1, S=({},{}), Sbar=({},{1}), V=({1},{}), Vbar=({},{}))
    """
    if not len(S) == len(Sbar) == len(V) == len(Vbar) == m.P:
        raise InputError(f"S, Sbar, V and Vbar must each hold {m.P} sets, one for each plant")
    shares = []
    for p, *sets in zip(m.plants, S, Sbar, V, Vbar, strict=True):
        if sorted(i for part in sets for i in part) != list(span(1, l)):
            raise InputError(f"the four sets of plant {p} must partition the periods 1..{l}")
        Sp, Sbar_p, Vp, _ = map(IndexSet, sets)
        shares.append(_share(m, p, l, Sp, Sbar_p, Vp | span(max(Sp | Sbar_p, default=0) + 1, l)))
    return _joined(m, l, shares)


@paper.family("lsv", model=Lss, source="(28)")
def lsv(m: Lss) -> Iterator[Member]:
    """The demand up to l is covered, at each plant, by production, setup and shipment terms."""
    for l in m.periods:
        for shares in product(*(_shares(m, p, l) for p in m.plants)):
            yield _joined(m, l, shares)
