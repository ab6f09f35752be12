"""The paper's costs, and the objective that they give each formulation."""

from collections.abc import Mapping
from typing import NamedTuple

from polylab import Expression, Number, span, total
from polylab.papers.arslan.models import Lss, LssMc, LssMc4

ByPlantAndPeriod = Mapping[tuple[int, int], Number]


class Costs(NamedTuple):
    """Setup costs f, and the costs gamma and delta and the constant C left by eliminating stock."""

    f: ByPlantAndPeriod
    gamma: ByPlantAndPeriod
    delta: ByPlantAndPeriod
    C: Number = 0

    def H(self, p: int, t: int, u: int) -> Number:
        """The least cost of shipping what plant p makes in period t for period u."""
        return min(self.delta[p, s] for s in span(t, u))

    def natural(self, m: Lss) -> Expression:
        """The objective (7)."""
        flows = total(self.gamma[i] * m.x[i] + self.delta[i] * m.v[i] for i in self.f)
        return _fixed(self, m) + flows

    def four_index(self, m: LssMc4) -> Expression:
        """The objective (15)."""
        return _fixed(self, m) + total(
            (self.gamma[p, t] + self.delta[p, s]) * m.phi[p, t, s, u]
            for p, t in self.f
            for s in span(t, m.T)
            for u in span(s, m.T)
        )

    def three_index(self, m: LssMc) -> Expression:
        """The objective (20)."""
        return _fixed(self, m) + total(
            (self.gamma[p, t] + self.H(p, t, u)) * m.phi[p, t, u]
            for p, t in self.f
            for u in span(t, m.T)
        )


def _fixed(costs: Costs, m: Lss | LssMc | LssMc4) -> Expression:
    return total(f * m.y[i] for i, f in costs.f.items()) - costs.C
