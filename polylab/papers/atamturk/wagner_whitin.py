"""Theorem 11, checked for all Wagner-Whitin costs at once.

With y eliminated, i[t] costs p[t] + h[t] - p[t+1], and the Wagner-Whitin costs are those for which
this is not negative. So a relaxation of Q has Q's optimum for all of them exactly if it lies in
the dominant of Q: the points (x, i, z) of Q, with any stock raised at will.
"""

from collections.abc import Iterator

from polylab import MixedIntegerSet, Outcome, Polyhedron, Property, Witness, separating_point
from polylab.papers.atamturk.models import LsbiFixed, LsbiWagnerWhitin, paper


def dominant(m: LsbiFixed) -> Polyhedron:
    """Its facets are the inequalities whose left sides are Wagner-Whitin costs."""
    stocks = [m.i.name_of(t) for t in m.i.indices]
    orders = {m.y.name_of(t) for t in m.periods}
    names = [name for name in m.variables if name not in orders]
    points = ([vertex[name] for name in names] for vertex in m.hull().vertices)
    rays = ([int(name == stock) for name in names] for stock in stocks)
    return Polyhedron.from_points(names, points, rays)


def solves(m: LsbiFixed, program: MixedIntegerSet) -> Outcome:
    """Whether a linear program is a relaxation of Q that is tight for Wagner-Whitin costs."""
    hull, target = m.hull(), dominant(m)
    rows = [row.inequality for row in program.formulation]

    def faults() -> Iterator[Witness]:
        for row, status in zip(rows, hull.classify(rows), strict=True):
            if status == "invalid":
                face = hull.check(row)
                yield Witness("this row cuts off a plan", row, face.violator, face=face)
        if found := separating_point(program, target):
            yield Witness(
                "this holds for every plan and has Wagner-Whitin costs as its coefficients, "
                "yet a point of the linear program violates it",
                found.inequality,
                found.point,
                face=hull.check(found.inequality),
                meets=rows,
            )

    facets = len(target.facets)
    summary = f"{len(rows)} rows against the {facets} facets that Wagner-Whitin costs can reach"
    return Outcome.of(faults(), summary, members=facets)


paper.claim(
    Property(
        name="atamturk-thm-11",
        source="Theorem 11",
        statement="If p[t] + h[t] >= p[t+1] for t = 0..n, with p[0] = p[n+1] = 0, the linear "
        "program with the rows (29)-(35) has the optimal value of Q. Stocks are not negative, as "
        "in the model and in (28). The theorem does not repeat that, and its rows imply it for "
        "every stock but i[n].",
        model=LsbiFixed,
        test=lambda m: solves(m, LsbiWagnerWhitin(d=m.d, u=m.u)),
    )
)
