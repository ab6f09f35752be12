"""Two-level lot sizing with supplier selection: the natural and multi-commodity formulations."""

from collections.abc import Mapping

from polylab import Count, Expression, Model, Paper, Vector, instances_in, span
from polylab.papers.bundled import INSTANCES

paper = Paper(
    "arslan",
    title="On the polyhedral structure of two-level lot-sizing problems with supplier selection",
    citation="Arslan, Richard and Guan, Naval Research Logistics 63, 2016",
    instances=instances_in(INSTANCES / "arslan"),
)


class Plants(Model):
    """The data that all formulations share: P plants meet one customer's demands d."""

    P = Count("the number of plants", default=2)
    d = Vector("a demand")

    @property
    def T(self) -> int:
        return self.n

    @property
    def plants(self) -> range:
        return range(1, self.P + 1)

    def assumptions(self) -> Mapping[str, bool]:
        return positive_demands(self)


def positive_demands(m: Plants) -> dict[str, bool]:
    return {"every demand is positive (Assumption 3.1)": all(d > 0 for d in m.d)}


@paper.model
class Lss(Plants):
    """Lot sizing with supplier selection: production x, shipments v and setups y at P plants."""

    name = "lss"
    source = "(25a)-(25i)"

    def build(self) -> None:
        T, d, plants, periods = self.T, self.d, self.plants, self.periods
        # The bounds of x, v and y are (25h), (25i) and (25g).
        self.x = x = self.continuous("x", plants, periods)
        self.v = v = self.continuous("v", plants, periods)
        self.y = y = self.binary("y", plants, periods)
        for p in plants:
            for t in span(1, T - 1):
                self.add(self.produced(p, 1, t) >= self.shipped(p, 1, t), "(25a)")
            self.add(self.produced(p, 1, T) == self.shipped(p, 1, T), "(25b)")
        for t in span(1, T - 1):
            self.add(v.total((p, i) for p in plants for i in span(1, t)) >= d(1, t), "(25c)")
        self.add(v.total(v.indices) == d(1, T), "(25d)")
        for p in plants:
            for t in periods:
                self.add(x[p, t] <= d(t, T) * y[p, t], "(25e)")
        self.add(y.total((p, 1) for p in plants) >= 1, "(25f)")

    def produced(self, p: int, first: int, last: int) -> Expression:
        return self.x.total((p, i) for i in span(first, last))

    def shipped(self, p: int, first: int, last: int) -> Expression:
        return self.v.total((p, i) for i in span(first, last))

    def setups(self, p: int, first: int, last: int) -> Expression:
        return self.y.total((p, i) for i in span(first, last))


@paper.model
class LssMc(Plants):
    """Three-index formulation: plant p makes phi[p,t,u] in period t for the demand of period u."""

    name = "lss-mc"
    source = "(21a)-(21c)"

    def build(self) -> None:
        d, plants, periods = self.d, self.plants, self.periods
        routes = ((p, t, u) for p in plants for t in periods for u in span(t, self.T))
        self.phi = phi = self.continuous("phi", routes)
        self.y = y = self.binary("y", plants, periods)  # (21c)
        for u in periods:
            self.add(phi.total((p, t, u) for p in plants for t in span(1, u)) == d[u], "(21a)")
        for p in plants:
            for u in periods:
                for t in span(1, u):
                    self.add(phi[p, t, u] <= d[u] * y[p, t], "(21b)")


@paper.model
class LssMc4(Plants):
    """Four-index formulation: phi[p,t,s,u] is made in period t, shipped in s, and used in u."""

    name = "lss-mc4"
    source = "(15)-(19)"

    def build(self) -> None:
        T, d, plants, periods = self.T, self.d, self.plants, self.periods
        routes = (
            (p, t, s, u) for p in plants for t in periods for s in span(t, T) for u in span(s, T)
        )
        self.phi = phi = self.continuous("phi", routes)
        self.y = y = self.binary("y", plants, periods)  # (18)
        for u in periods:
            serving = ((p, t, s, u) for p in plants for t in span(1, u) for s in span(t, u))
            self.add(phi.total(serving) == d[u], "(16)")
        for p in plants:
            for u in periods:
                for t in span(1, u):
                    self.add(phi.total((p, t, s, u) for s in span(t, u)) <= d[u] * y[p, t], "(17)")
