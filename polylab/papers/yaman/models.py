"""Two items, of which the first can stand in for the second: the paper's three formulations."""

from typing import Self

from polylab import Model, Paper, Vector, instances_in, span
from polylab.papers.bundled import INSTANCES

paper = Paper(
    "yaman",
    title="Two-item lot sizing with one-way substitution",
    citation="Yaman, Discrete Applied Mathematics 157, 2009",
    instances=instances_in(INSTANCES / "yaman"),
)


class TwoItems(Model):
    """What the formulations share: the data, production and setups, and (5), (6), (10), (11)."""

    d1 = Vector("a demand for item 1")
    d2 = Vector("a demand for item 2")

    def build(self) -> None:
        n, T, D1, D2 = self.n, self.periods, self.d1, self.d2
        self.x1, self.x2 = self.continuous("x1", T), self.continuous("x2", T)
        self.y1, self.y2 = self.binary("y1", T), self.binary("y2", T)
        for t in T:
            self.add(self.x1[t] <= (D1(t, n) + D2(t, n)) * self.y1[t], "(5)")
        for t in T:
            self.add(self.x2[t] <= D2(t, n) * self.y2[t], "(6)")

    def add_total_production(self) -> None:
        n, T = self.n, self.periods
        self.add(self.x1.total(T) + self.x2.total(T) == self.d1(1, n) + self.d2(1, n), "(13)")

    def with_first_setup(self) -> Self:
        """A copy with y1[1] = 1, as Example 1, Appendix B and section 4 take the formulations."""
        return self.with_rows([self.y1[1] == 1])


@paper.model
class Substitution(TwoItems):
    """Two items with one-way substitution, in production x1, x2 and setups y1, y2 alone."""

    name = "substitution"
    source = "(5), (6), (10), (11), (13)-(15)"

    def build(self) -> None:
        super().build()
        x1, x2, D1, D2 = self.x1, self.x2, self.d1, self.d2
        self.add_total_production()
        for t in self.periods:
            self.add(x1.total(span(1, t)) >= D1(1, t), "(14)")
        for t1 in self.periods:
            for t2 in span(1, t1):
                produced = x1.total(span(1, t1)) + x2.total(span(1, t2))
                self.add(produced >= D1(1, t1) + D2(1, t2), "(15)")


@paper.model
class SubstitutionVariables(TwoItems):
    """The same with stocks s1, s2, and the amounts a12, a22 of each item that meet demand 2."""

    name = "substitution-variables"
    source = "(2)-(11)"

    def build(self) -> None:
        super().build()
        n, T, x1, x2 = self.n, self.periods, self.x1, self.x2
        self.s1 = s1 = self.continuous("s1", span(0, n))
        self.s2 = s2 = self.continuous("s2", span(0, n))
        self.a12 = a12 = self.continuous("a12", T)
        self.a22 = a22 = self.continuous("a22", T)
        for t in T:
            self.add(x1[t] + s1[t - 1] == a12[t] + self.d1[t] + s1[t], "(2)")
            self.add(x2[t] + s2[t - 1] == a22[t] + s2[t], "(3)")
            self.add(a12[t] + a22[t] == self.d2[t], "(4)")
        for stock in (s1[0], s2[0], s1[n], s2[n]):
            self.add(stock == 0, "(7)")


@paper.model
class SubstitutionUfl(TwoItems):
    """The facility location formulation: v1, v12 and v2 [u,t] are made in u for period t."""

    name = "substitution-ufl"
    source = "(5), (6), (10), (11), (13), (24)-(31)"

    def build(self) -> None:
        super().build()
        n, T, d1, d2, y1, y2 = self.n, self.periods, self.d1, self.d2, self.y1, self.y2
        B = [(u, t) for u in T for t in span(u, n)]
        self.v1 = v1 = self.continuous("v1", B)
        self.v12 = v12 = self.continuous("v12", B)
        self.v2 = v2 = self.continuous("v2", B)
        self.add_total_production()
        for t in T:
            into = [(u, t) for u in span(1, t)]
            self.add(v1.total(into) == d1[t], "(24)")
            self.add(v12.total(into) + v2.total(into) == d2[t], "(25)")
        for u, t in B:
            self.add(v1[u, t] <= d1[t] * y1[u], "(26)")
            self.add(v12[u, t] <= d2[t] * y1[u], "(27)")
            self.add(v2[u, t] <= d2[t] * y2[u], "(28)")
        for u in T:
            out = [(u, t) for t in span(u, n)]
            self.add(v1.total(out) + v12.total(out) <= self.x1[u], "(29)")
            self.add(v2.total(out) <= self.x2[u], "(30)")
