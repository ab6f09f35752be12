"""What the paper prints for three periods of unit demands, beside what is computed."""

from collections.abc import Iterator
from fractions import Fraction

from polylab import Comparison, IndexSet, Model, Number, Point, fractional_vertices, total
from polylab.papers.yaman.families import llss, llss_member
from polylab.papers.yaman.models import Substitution, SubstitutionVariables

# The columns are x1, x2, y1 and y2, each for periods 1 to 3.
APPENDIX_B = """
      2  3/2  1    3/2  0  0    1  1/2  1/2    1/2    0  0
    5/2  3/2  1      0  1  0    1  1/2  1/2      0  1/2  0
      2  3/2  1    3/2  0  0    1  1/2  1/2    1/2    0  1
      2  3/2  1    3/2  0  0    1  1/2  1/2    1/2    1  0
    5/2  3/2  1      0  1  0    1  1/2  1/2      0  1/2  1
    5/2  3/2  1      0  1  0    1  1/2  1/2      1  1/2  0
      2  3/2  1    3/2  0  0    1  1/2  1/2    1/2    1  1
    3/2  3/2  1      1  1  0    1  1/2  1/2      1  1/2  0
    5/2  3/2  1      0  1  0    1  1/2  1/2      1  1/2  1
    3/2  3/2  1      1  1  0    1  1/2  1/2      1  1/2  1
"""


def need_of_15(m: Substitution) -> Iterator[Comparison]:
    """The plan after Theorem 1, which only a row (15) with t1 > t2 rules out."""
    plan = _point(m, x1=[2, 0, 2], x2=[0, 2, 0], y1=[1, 0, 1], y2=[0, 1, 0])
    violated = {f"{label} {row}" for row, label in m.formulation if not row.holds_at(plan)}
    printed = m.x1[1] + m.x1[2] + m.x2[1] >= 3
    yield Comparison("the rows that the plan violates", {f"(15) {printed}"}, violated, point=plan)


def example_1(m: Substitution) -> Iterator[Comparison]:
    e, half = SubstitutionVariables(m.n, **m.data), Fraction(1, 2)
    cost = total(
        2 * e.x1[t] + 3 * half * e.x2[t] + half * (e.s1[t] + e.s2[t]) + 2 * (e.y1[t] + e.y2[t])
        for t in e.periods
    )
    solution = _point(
        e,
        x1=[2, 1, 2],
        x2=[0, 1, 0],
        a12=[1, 0, 1],
        a22=[0, 1, 0],
        y1=[1, Fraction(1, 4), 1],
        y2=[0, half, 0],
    )
    lp = e.with_first_setup()
    feasible = all(row.holds_at(solution) for row, _ in lp.formulation)
    yield Comparison("the solution is feasible in the LP", True, feasible, point=solution)
    yield Comparison("the LP's optimum", cost.at(solution), lp.relaxation().minimize(cost).value)

    x, y1, y2 = m.x1[1] + m.x2[1], m.y1[2], m.y2[2]
    for left, fixed, least in (
        (x, [y1 == 0, y2 == 0], 4),
        (x, [y1 == 0, y2 == 1], 3),
        (x + y2, [y1 == 1], 2),
    ):
        what = f"the least {left} with {' and '.join(map(str, fixed))}"
        yield Comparison(what, least, m.with_rows(fixed).hull().minimize(left).value)

    cut = x + 2 * y1 + y2 >= 4
    member = llss_member(m, 2, 2, IndexSet({1}), IndexSet({1}))
    same = member.inequality.slack
    is_member = (same.terms, same.constant) == (cut.slack.terms, cut.slack.constant)
    yield Comparison(f"the inequality is (16) with {member.label}", True, is_member, cut)
    yield Comparison("the inequality is valid", True, m.hull().check(cut).verdict != "invalid", cut)
    yield Comparison("it cuts off the solution", True, not cut.holds_at(solution), cut)


def appendix_b(m: Substitution) -> Iterator[Comparison]:
    rows = (map(Fraction, line.split()) for line in APPENDIX_B.strip().splitlines())
    printed = {Point(zip(m.variables, row, strict=True)) for row in rows}
    found = fractional_vertices(m.with_first_setup(), adding=[llss], families=[])
    yield Comparison("fractional vertices", printed, {v.point for v in found.fractional})


def _point(m: Model, **values: list[Number]) -> Point:
    given = {f"{letter}[{t}]": v for letter, row in values.items() for t, v in enumerate(row, 1)}
    return Point(dict.fromkeys(m.variables, 0) | given)
