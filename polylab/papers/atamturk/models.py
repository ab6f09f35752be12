"""Lot sizing with bounded inventory: the sets P and Q, and the linear program of Theorem 11.

Here y is the order quantity and x its setup; i is the stock and z its setup.
"""

from collections.abc import Iterable

from polylab import Model, Number, Paper, Vector, instances_in, span, total
from polylab.papers.bundled import INSTANCES

paper = Paper(
    "atamturk",
    title="Lot sizing with inventory bounds and fixed costs",
    citation="Atamturk and Kucukyavuz, Operations Research 53, 2005",
    instances=instances_in(INSTANCES / "atamturk"),
)


class BoundedInventory(Model):
    """The data, the assumptions and the notation that the models share."""

    # The defaults have no ties, and a full stock runs out in the third period.
    d = Vector("a demand", default=2)
    u = Vector("an inventory bound", first=0, default=lambda m: [2 * max(m.d) + 1] * (m.n + 1))

    def assumptions(self) -> dict[str, bool]:
        """Assumption 2 is left to the claims that use it, and 4 is the sign of the demands."""
        return {"u[t] > 0 (Assumption 1)": all(u > 0 for u in self.u), **assumption_3(self)}

    def ties(self) -> list[str]:
        """Each equality between two quantities that the paper's conditions compare.

        They compare a demand or a bound with 0, and a bound u[k-1] with the demand d(k,l) that
        follows it and with d(k,l) + u[l]. Other coincidences, such as equal demands, are no ties.

        >>> Lsbi(d=[2, 2, 3], u=[5, 4, 4, 3]).ties()
        []
        >>> Lsbi(d=[1, 3], u=[4, 3, 2]).ties()
        ['u[0] = d(1,1) + u[1]', 'u[0] = d(1,2)', 'u[1] = d(2,2)']
        """
        n, d, u = self.n, self.d, self.u
        found = [f"d[{t}] = 0" for t in self.periods if d[t] == 0]
        found += [f"u[{t}] = 0" for t in span(0, n) if u[t] == 0]
        for k in self.periods:
            for l in span(k, n):
                if u[k - 1] == d(k, l):
                    found.append(f"u[{k - 1}] = d({k},{l})")
                if u[k - 1] == d(k, l) + u[l]:
                    found.append(f"u[{k - 1}] = d({k},{l}) + u[{l}]")
        return found

    def p(self, k: int, l: int) -> int:
        """The first period of [k, l] that a full stock u[k-1] does not cover, or l + 1."""
        return next((t for t in range(k, l + 1) if self.d(k, t) > self.u[k - 1]), l + 1)

    def q(self, k: int, l: int) -> int:
        """The first period of [k, l] that leaves nothing of a full stock u[k-1], or l + 1."""
        return next((t for t in range(k, l + 1) if self.d(k, t) >= self.u[k - 1]), l + 1)

    def b(self, k: int, l: int) -> int:
        """The first period of [k, l] with a positive demand, or l + 1."""
        return next((t for t in range(k, l + 1) if self.d[t] > 0), l + 1)

    def _orders_and_stocks(self, label: str) -> None:
        self.y = y = self.continuous("y", self.periods)
        self.x = self.binary("x", self.periods)
        self.i = i = self.continuous("i", span(0, self.n))
        for t in self.periods:
            self.add(i[t - 1] + y[t] - i[t] == self.d[t], label)


@paper.model
class Lsbi(BoundedInventory):
    """The set P: orders y with setups x, and stocks i of at most u."""

    name = "lsbi"
    source = "Section 3"

    def build(self) -> None:
        self._orders_and_stocks("balance")
        for t in span(0, self.n):
            self.add(self.i[t] <= self.u[t], "capacity")
        for t in self.periods:
            self.add(self.y[t] <= (self.d[t] + self.u[t]) * self.x[t], "setup")


@paper.model
class LsbiFixed(BoundedInventory):
    """The set Q: orders y with setups x, and stocks i of at most u with setups z."""

    name = "lsbi-fixed"
    source = "Section 4"

    def build(self) -> None:
        self._orders_and_stocks("balance")
        self.z = self.binary("z", span(0, self.n))
        for t in span(0, self.n):
            self.add(self.i[t] <= self.u[t] * self.z[t], "capacity")
        for t in self.periods:
            self.add(self.y[t] <= (self.d[t] + self.u[t]) * self.x[t], "setup")


@paper.model
class LsbiWagnerWhitin(BoundedInventory):
    """The rows of Theorem 11, for Wagner-Whitin costs. The stocks keep their sign from (28)."""

    name = "lsbi-ww"
    source = "(29)-(35)"

    def build(self) -> None:
        self._orders_and_stocks("(32)")
        n, d, y, x, i = self.n, self.d, self.y, self.x, self.i
        self.z = z = self.binary("z", span(0, n))
        for t in self.periods:
            for k in span(t, n):
                self.add(total(y[j] - d(j, k) * x[j] for j in span(t, k)) <= i[k], "(29)")
            if (l := self.p(t, n)) <= n:
                self.add(x.total(span(t, l)) >= 1, "(30)")
            if (b := self.b(t, n)) <= n:
                self.add(z[t - 1] + x.total(span(t, b)) >= 1, "(31)")


def assumption_2(m: BoundedInventory) -> dict[str, bool]:
    return {"u[t-1] >= d[t] (Assumption 2)": all(m.u[t - 1] >= m.d[t] for t in m.periods)}


def assumption_3(m: BoundedInventory) -> dict[str, bool]:
    holds = all(m.u[t - 1] <= m.d[t] + m.u[t] for t in m.periods)
    return {"u[t-1] <= d[t] + u[t] (Assumption 3)": holds}


def tightened(d: Iterable[Number], u: Iterable[Number]) -> list[Number]:
    """Bounds that meet Assumption 3 and allow the same plans.

    >>> tightened([11, 12, 13, 14, 15], [99, 30, 99, 99, 99, 5])
    [41, 30, 47, 34, 20, 5]
    """
    bounds = list(u)
    for t, demand in reversed(list(enumerate(d, 1))):
        bounds[t - 1] = min(bounds[t - 1], demand + bounds[t])
    return bounds
