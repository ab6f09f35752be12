"""Example 1, which runs through sections 2 to 4."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from polylab import (
    Comparison,
    Family,
    IndexSet,
    Inequality,
    Number,
    Point,
    Printed,
    Variables,
)
from polylab.papers.atamturk.families import lsbi_1, lsbi_2_member, lsbi_3, lsbi_5
from polylab.papers.atamturk.families_fixed import lsbi_9, lsbi_9_member, lsbi_19
from polylab.papers.atamturk.models import BoundedInventory, Lsbi, LsbiFixed, paper, tightened


def _facets(
    m: BoundedInventory, family: Family, sizes: range, printed: list[Inequality]
) -> Comparison:
    """A printed list, beside the facets among the members with [k, l] = [2, 5] and such a |S|."""
    hull = m.hull()
    members = [
        member.inequality
        for member in family.members(m)
        if (member.index["k"], member.index["l"]) == (2, 5)
        and isinstance(S := member.index["S"], IndexSet)
        and len(S) in sizes
    ]
    facets = [row for row, s in zip(members, hull.classify(members), strict=True) if s == "facet"]
    spelt = {hull.normal_form(row): str(row) for row in (*facets, *printed)}
    return Comparison(
        f"the facets {family.source} for [k,l] = [2,5] with {sizes[0]} <= |S| <= {sizes[-1]}",
        {spelt[hull.normal_form(row)] for row in printed},
        {spelt[hull.normal_form(row)] for row in facets},
        rows=members,
    )


def _point(*letters: tuple[Variables, Iterable[Number]]) -> Point:
    return Point(
        (variables.name_of(t), value)
        for variables, values in letters
        for t, value in zip(variables.indices, values, strict=True)
    )


def _vertex(m: BoundedInventory, what: str, point: Point) -> Comparison:
    found = point in m.relaxation().vertices
    return Comparison(f"{what} is a vertex of the relaxation", True, found, point=point)


def linear_costs(m: Lsbi) -> Iterator[Comparison]:
    y, x, i = m.y, m.x, m.i
    unbounded = 10**6
    given = [unbounded, 30, unbounded, unbounded, unbounded, 5]
    yield Comparison("the reduced bounds", [41, 30, 47, 34, 20, 5], tightened(m.d, given))
    yield Comparison("p and q for [2,5]", (4, 4), (m.p(2, 5), m.q(2, 5)))

    # The text gives x, and the rest follows from y[t] = (d[t] + u[t]) x[t] and the balance.
    point = _point(
        (y, [41, 29, 0, 0, 0]), (x, [1, Fraction(29, 59), 0, 0, 0]), (i, [0, 30, 47, 34, 20, 5])
    )
    yield _vertex(m, "Figure 1(b)", point)
    cuts = sum(not member.inequality.holds_at(point) for member in lsbi_1.members(m))
    yield Comparison("the inequalities (1) that cut it off", 0, cuts, point=point)
    cut_set = lsbi_2_member(m, 2, 4).inequality
    yield Comparison("(2) for [2,4] cuts it off", True, not cut_set.holds_at(point), cut_set, point)

    yield _facets(
        m,
        lsbi_3,
        range(3),
        [
            i[1] + y[2] <= 30 + 24 * x[2] + i[5],
            i[1] + y[3] <= 30 + 24 * x[3] + i[5],
            i[1] + y[4] <= 30 + 24 * x[4] + i[5],
            i[1] + y[2] + y[3] <= 30 + 24 * x[2] + 24 * x[3] + i[5],
            i[1] + y[2] + y[4] <= 30 + 24 * x[2] + 24 * x[4] + i[5],
            i[1] + y[3] + y[4] <= 30 + 24 * x[3] + 24 * x[4] + i[5],
            i[1] + y[2] + y[5] <= 30 + 24 * x[2] + 15 * x[5] + i[5],
            i[1] + y[3] + y[5] <= 30 + 24 * x[3] + 15 * x[5] + i[5],
            i[1] + y[4] + y[5] <= 30 + 24 * x[4] + 15 * x[5] + i[5],
        ],
    )
    yield _facets(
        m,
        lsbi_5,
        range(5),
        [
            i[1] <= 30,
            i[1] + y[2] <= 30 + 29 * x[2],
            i[1] + y[3] <= 30 + 29 * x[3],
            i[1] + y[4] <= 30 + 29 * x[4],
            i[1] + y[2] + y[3] <= 30 + 29 * x[2] + 29 * x[3],
            i[1] + y[2] + y[4] <= 30 + 29 * x[2] + 29 * x[4],
            i[1] + y[3] + y[4] <= 30 + 29 * x[3] + 29 * x[4],
        ],
    )


def fixed_costs(m: LsbiFixed) -> Iterator[Comparison]:
    y, x, i, z = m.y, m.x, m.i, m.z
    point = _point(
        (y, [41, 0, 0, 24, 0]),
        (x, [1, 0, 0, Fraction(24, 34), 0]),
        (i, [0, 30, 18, 5, 15, 0]),
        (z, [0, 1, Fraction(18, 47), Fraction(5, 34), Fraction(3, 4), 0]),
    )
    yield _vertex(m, "Figure 1(a)", point)

    for gammas in ({2: 18}, {3: 5}, {2: 13, 3: 5}):
        T = IndexSet(gammas)
        row = lsbi_9_member(m, 2, 5, IndexSet({2}), T).inequality
        lifted = {t: row.slack.terms[z.name_of(t)] for t in T}
        yield Comparison(f"gamma in the lifting of (11) by T = {T}", gammas, lifted, row)

    yield _facets(
        m,
        lsbi_19,
        range(2),
        [
            i[1] + 12 * (1 - z[1]) + 13 * (1 - z[2]) + 5 * (1 - z[3]) <= 30,
            i[1] + 12 * (1 - z[1]) + 18 * (1 - z[2]) <= 30,
            i[1] + 25 * (1 - z[1]) + 5 * (1 - z[3]) <= 30,
            i[1] + 30 * (1 - z[1]) <= 30,
            i[1] + 18 * (1 - z[2]) + y[2] <= 30 + 29 * x[2],
            i[1] + 13 * (1 - z[2]) + 5 * (1 - z[3]) + y[2] <= 30 + 29 * x[2],
            i[1] + 12 * (1 - z[1]) + 5 * (1 - z[3]) + y[3] <= 30 + 29 * x[3],
            i[1] + 25 * (1 - z[1]) + y[4] <= 30 + 29 * x[4],
            i[1] + 12 * (1 - z[1]) + 13 * (1 - z[2]) + y[4] <= 30 + 29 * x[4],
        ],
    )
    yield _facets(
        m,
        lsbi_9,
        range(1, 2),
        [
            i[1] + 18 * (1 - z[2]) + y[2] <= 30 + 24 * x[2] + i[5],
            i[1] + 13 * (1 - z[2]) + 5 * (1 - z[3]) + y[2] <= 30 + 24 * x[2] + i[5],
            i[1] + 12 * (1 - z[1]) + 5 * (1 - z[3]) + y[3] <= 30 + 24 * x[3] + i[5],
            i[1] + 25 * (1 - z[1]) + y[4] <= 30 + 24 * x[4] + i[5],
            i[1] + 12 * (1 - z[1]) + 13 * (1 - z[2]) + y[4] <= 30 + 24 * x[4] + i[5],
        ],
    )


paper.claim(
    Printed(
        name="atamturk-example-1-p",
        source="Example 1, linear costs",
        statement="The vertex of Figure 1(b) is cut off by (2) and by no inequality (1). For "
        "[k,l] = [2,5], the nine facets (3) with |S| <= 2 and the seven facets (5) are as listed.",
        model=Lsbi,
        on=["example-1"],
        compare=linear_costs,
    )
)
paper.claim(
    Printed(
        name="atamturk-example-1-q",
        source="Example 1, fixed costs",
        statement="Figure 1(a) is a vertex of the relaxation. For [k,l] = [2,5], the liftings of "
        "(11), the nine facets (19) with |S| <= 1 and the five facets (9) with |S| = 1 are as "
        "listed.",
        model=LsbiFixed,
        on=["example-1"],
        compare=fixed_costs,
    )
)
