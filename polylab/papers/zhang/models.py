"""Lot sizing in series, with demand at every echelon (section 1.1)."""

from polylab import (
    Count,
    InputError,
    Model,
    Paper,
    Series,
    Table,
    Variables,
    Vector,
    instances_in,
    span,
)
from polylab.papers.bundled import INSTANCES

paper = Paper(
    "zhang",
    title="Multiechelon lot sizing with intermediate demands",
    citation="Zhang, Küçükyavuz and Yaman, Operations Research 60(4), 2012",
    instances=instances_in(INSTANCES / "zhang"),
)


class TwoEchelons(Model):
    """The data, the orders and the setups that all formulations for two echelons share."""

    d1 = Vector("a demand")
    d2 = Vector("a demand")

    def declare_orders(self) -> None:
        self.x1 = self.continuous("x1", self.periods)
        self.y1 = self.binary("y1", self.periods)
        self.x2 = self.continuous("x2", self.periods)
        self.y2 = self.binary("y2", self.periods)

    def require_setups(self) -> None:
        n, d1, d2 = self.n, self.d1, self.d2
        for t in self.periods:
            self.add(self.x1[t] <= (d1(t, n) + d2(t, n)) * self.y1[t], "(5)")
        for t in self.periods:
            self.add(self.x2[t] <= d2(t, n) * self.y2[t], "(6)")


@paper.model
class Echelon(TwoEchelons):
    """Two echelons in series, each with its own demand: orders x1, x2 and setups y1, y2."""

    name = "echelon"
    source = "(5)-(8), (10)-(13)"

    def build(self) -> None:
        self.declare_orders()
        self.require_setups()
        n, d1, d2, x1, x2 = self.n, self.d1, self.d2, self.x1, self.x2
        self.add(x1.total(self.periods) == d1(1, n) + d2(1, n), "(10)")
        self.add(x2.total(self.periods) == d2(1, n), "(11)")
        for t in self.periods:
            self.add(x2.total(span(1, t)) >= d2(1, t), "(12)")
        for t in self.periods:
            self.add(x1.total(span(1, t)) >= x2.total(span(1, t)) + d1(1, t), "(13)")


@paper.model
class MEchelon(Model):
    """m echelons in series, with a row of d for each: orders x1..xm and setups y1..ym."""

    name = "m-echelon"
    source = "Sections 1.1 and 5"
    m = Count("the number of echelons", default=3, minimum=2)
    d = Table("a demand", default=lambda model: [[1] * model.n] * model.m)

    def __init__(self, n: int | str | None = None, **data: object) -> None:
        if "d" in data and "m" not in map(str.lower, data):
            data["m"] = len(MEchelon.d.accept(data["d"]))
        super().__init__(n, **data)

    def build(self) -> None:
        n, m, d = self.n, self.m, self.d
        if len(d) != m:
            raise InputError(f"d needs a row for each of the m = {m} echelons, and has {len(d)}")
        self.echelons = span(1, m)
        x: dict[int, Variables] = {}
        y: dict[int, Variables] = {}
        self.x, self.y = x, y
        for i in self.echelons:
            x[i] = self.continuous(f"x{i}", self.periods)
            y[i] = self.binary(f"y{i}", self.periods)
        for i in self.echelons:
            served = self.demand(i, m)
            for t in self.periods:
                self.add(x[i][t] <= served(t, n) * y[i][t], "setup")
            self.add(x[i].total(self.periods) == served(1, n), "total")
            for t in self.periods:
                passed_on = x[i + 1].total(span(1, t)) if i < m else 0
                self.add(x[i].total(span(1, t)) >= passed_on + d[i](1, t), "demand")

    def demand(self, first: int, last: int) -> Series:
        """The demands of the echelons from ``first`` to ``last``, added up in each period."""
        return Series(sum(self.d[i][t] for i in span(first, last)) for t in self.periods)
