"""The random instances of section 4, and the formulations that ``polylab solve`` offers."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from random import Random

from polylab import Expression, Number, Series, total
from polylab.papers.yaman.models import (
    Substitution,
    SubstitutionUfl,
    SubstitutionVariables,
    TwoItems,
    paper,
)
from polylab.solve import ExtendedFormulation, RandomData


@dataclass(frozen=True)
class Costs:
    """Unit costs p1 and p2 before holding, a holding cost h for both items, and setups at chi."""

    p1: Series
    p2: Series
    h: Series
    chi: int

    def objective(self, m: TwoItems) -> Expression:
        """(12) without its constant K."""
        return total(
            (self.p1[t] + self.h(t, m.n)) * m.x1[t]
            + (self.p2[t] + self.h(t, m.n)) * m.x2[t]
            + self.chi * (m.y1[t] + m.y2[t])
            for t in m.periods
        )

    def K(self, m: TwoItems) -> Number:
        return -sum(self.h[t] * (m.d1(1, t) + m.d2(1, t)) for t in m.periods)


def random_demands(rng: Random, n: int, delta: int = 600) -> dict[str, list[int]]:
    return {name: [100 + rng.randint(1, delta) for _ in range(n)] for name in ("d1", "d2")}


def random_costs(rng: Random, n: int, eta: float = 0.1, chi: int = 5000) -> Costs:
    p1, p2 = ([base + rng.randint(1, 10) for _ in range(n)] for base in (50, 40))
    # In floats, a product that is whole could be rounded up once more.
    h = [ceil(Fraction(str(eta)) * (a + b)) for a, b in zip(p1, p2, strict=True)]
    return Costs(Series(p1), Series(p2), Series(h), chi)


def _priced(rng: Random, m: TwoItems) -> Expression:
    costs = random_costs(rng, m.n)
    return costs.objective(m) + costs.K(m)


random_data = paper.add(
    RandomData(model=Substitution, data=lambda rng, m: random_demands(rng, m.n), costs=_priced)
)
ufl = paper.add(
    ExtendedFormulation(
        model=Substitution,
        name="ufl",
        build=lambda m: SubstitutionUfl(m.n, **m.data),
        source="(23)-(31)",
    )
)
substitution_variables = paper.add(
    ExtendedFormulation(
        model=Substitution,
        name="substitution-variables",
        build=lambda m: SubstitutionVariables(m.n, **m.data),
        source="(1)-(11)",
    )
)
