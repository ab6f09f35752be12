"""Lot sizing with start-up costs, and its plant location formulation."""

from polylab import Expression, Inequality, Model, Paper, Vector, instances_in, span
from polylab.papers.bundled import INSTANCES

paper = Paper(
    "van-hoesel",
    title="Lot sizing with start-up costs",
    citation="van Hoesel, Wagelmans and Wolsey, working paper OR 241-91, 1991",
    instances=instances_in(INSTANCES / "van-hoesel"),
)


class StartUps(Model):
    """What the formulations share: the demands, production x, setups y and start-ups z."""

    d = Vector("a demand")

    def build(self) -> None:
        self.x = self.continuous("x", self.periods)
        self.y = self.binary("y", self.periods)
        self.z = self.binary("z", self.periods)

    def start_up(self, i: int) -> Inequality:
        """Row (2.10), which is also (3.4) and (4.4). There is no setup before period 1."""
        return self.y[i] <= (self.y[i - 1] if i > 1 else 0) + self.z[i]

    def running(self, k: int, i: int) -> Expression:
        """y_k + z_(k+1) + ... + z_i: at least 1 if a period from k to i has a setup."""
        return self.y[k] + self.z.total(span(k + 1, i))


@paper.model
class Elss(StartUps):
    """Lot sizing with start-ups: production x, setups y, and z where a run of setups begins."""

    name = "elss"
    source = "(2.7)-(2.10)"

    def build(self) -> None:
        super().build()
        n, d, x, y = self.n, self.d, self.x, self.y
        self.add(x.total(self.periods) == d(1, n), "(2.7)")
        for i in span(1, n - 1):
            self.add(x.total(span(1, i)) >= d(1, i), "(2.8)")
        for i in self.periods:
            self.add(x[i] <= d(i, n) * y[i], "(2.9)")
        for i in self.periods:
            self.add(self.start_up(i), "(2.10)")


class PlantLocation(StartUps):
    """The formulation PL, (4.2)-(4.4): x[i,t] is made in period i for period t."""

    def build(self) -> None:
        super().build()
        n, d = self.n, self.d
        pairs = [(i, t) for i in self.periods for t in span(i, n)]
        self.split = x = self.continuous("x", pairs)
        for i in self.periods:
            self.add(self.x[i] == x.total((i, t) for t in span(i, n)), "production")
        for t in self.periods:
            self.add(x.total((i, t) for i in span(1, t)) == d[t], "(4.2)")
        for i, t in pairs:
            self.add(x[i, t] <= d[t] * self.y[i], "(4.3)")
        for i in self.periods:
            self.add(self.start_up(i), "(4.4)")

    def interval(self, i1: int, i2: int, t: int) -> Inequality:
        """The (i1,i2,t) inequality (4.5)."""
        return self.d[t] * self.running(i1, i2) >= self.split.total((i, t) for i in span(i1, i2))


@paper.model
class ElssPlantLocation(PlantLocation):
    """The plant location formulation with (4.5): x[i,t] is made in period i for period t."""

    name = "elss-pl"
    source = "(4.2)-(4.5)"

    def build(self) -> None:
        super().build()
        # With i1 = i2, (4.5) is (4.3).
        for t in self.periods:
            for i2 in span(2, t):
                for i1 in span(1, i2 - 1):
                    self.add(self.interval(i1, i2, t), "(4.5)")


class ReducedPlantLocation(PlantLocation):
    """The O(n^2) rows that close section 4: falling shares x[i,t] / d[t], and (4.5) at t = i2."""

    def build(self) -> None:
        super().build()
        d, x = self.d, self.split
        for t in span(2, self.n):
            for i in span(1, t - 1):
                self.add(d[t] * x[i, t - 1] >= d[t - 1] * x[i, t], "shares")
                self.add(self.interval(i, t, t), "(4.5)")
