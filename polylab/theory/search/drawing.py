"""Data for a batch, drawn from the model's declared parameters alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil
from random import Random
from typing import Any

from polylab.algebra.numbers import Number
from polylab.model.data import Count, Parameter, Table, Vector
from polylab.model.model import Model
from polylab.theory.claim import Claim
from polylab.theory.search.schedule import Batch
from polylab.theory.search.ties import quantities, ties_of
from polylab.theory.search.values import Values, built, changed, places, read, values_of

# Fresh draws before a walk is tried, and before a size is taken to have no data that will do.
_DRAWS, _DRAWS_IN_VAIN = 6, 200
_WIDENINGS = 8
_TIE_ATTEMPTS = 12
_FEWEST_FOR_SMALL_NUMBERS = 3


def drawn(claims: Sequence[Claim], batch: Batch, seed: int, generic: bool) -> Iterator[Model]:
    """Models that each meet the assumptions of one of the claims, and if ``generic`` have no ties.

    A light size begins with the default data and small numbers, whatever the seed. After that,
    data without ties alternates with data into which ties are put.
    """
    small = batch.turn == 0 and batch.instances >= _FEWEST_FOR_SMALL_NUMBERS
    rng = Random(f"{batch.size} {batch.turn} {'small' if small else seed}")
    sources = [_Source(claim, dict(batch.size), rng) for claim in claims]
    first = batch.turn * batch.instances
    for number in range(first, first + batch.instances):
        rng.shuffle(sources)
        for source in sources:
            if small and not generic:
                model = source.default() if number == 0 else None
                model = model or source.any(2 + number // 3)
            elif generic or number % 2 == 0:
                model = source.untied(3 if small else rng.choice((5, 10, 30)), strictly=generic)
            else:
                model = source.tied(rng.choice((2, 4, 8, 15)))
            if model is not None:
                yield model
                break


class _Source:
    """Data of one size for one claim. ``top`` is about the largest number wanted."""

    def __init__(self, claim: Claim, size: Values, rng: Random) -> None:
        self._claim, self._kind, self._size, self._rng = claim, claim.model, size, rng
        self._parameters = self._kind.parameters()
        self._template = built(self._kind, size)
        self._last: Model | None = None
        self._barren = False

    def default(self) -> Model | None:
        return self._template if self._template and not self._claim.unmet(self._template) else None

    def any(self, top: int) -> Model | None:
        """A fresh draw or, where few of those meet the assumptions, a walk among those that do."""
        if self._barren:
            return None
        model = self._fresh(top, _DRAWS)
        if model is None and (start := self._last or self.default()):
            model = self._walk(start, top)
        self._last = model or self._fresh(top, _DRAWS_IN_VAIN)
        self._barren = self._last is None
        return self._last

    def untied(self, top: int, *, strictly: bool) -> Model | None:
        """Ties grow rare as the numbers grow. Some assumptions force one all the same."""
        for widening in range(_WIDENINGS):
            model = self.any(top * 2**widening)
            if model is None or not ties_of(model):
                return model
        return None if strictly else model

    def tied(self, top: int) -> Model | None:
        """Data in which some numbers are set to 0, to another quantity, or to a sum of two."""
        model, rng = self.any(top), self._rng
        wanted = rng.choice((1, 1, 2, 3))
        for _ in range(_TIE_ATTEMPTS):
            if model is None or not wanted or not (others := [q.value for q in quantities(model)]):
                break
            values = values_of(model)
            place, one, two = rng.choice(places(self._kind, values)), *rng.choices(others, k=2)
            targets: list[Number] = [0, one, one, one + two, max(one - two, two - one)]
            number = rng.choice(targets)
            other = self._admitted(changed(values, {place: number}))
            if other is not None and len(ties_of(other)) > len(ties_of(model)):
                model, wanted = other, wanted - 1
        return model

    def _admitted(self, values: Values) -> Model | None:
        model = built(self._kind, values)
        return model if model is not None and not self._claim.unmet(model) else None

    def _fresh(self, top: int, draws: int) -> Model | None:
        for draw in range(draws):
            # An assumption may ask for large numbers.
            scale = top * 10 ** (draw % 4 if draws > _DRAWS else 0)
            free = ((name, p) for name, p in self._parameters.items() if not isinstance(p, Count))
            values = self._size | {name: self._datum(p, scale) for name, p in free}
            if model := self._admitted(values):
                return model
        return None

    def _walk(self, model: Model, top: int) -> Model:
        rng, values = self._rng, values_of(model)
        numbers = {place: read(values, place) for place in places(self._kind, values)}
        if (largest := max(numbers.values(), default=0)) > 0 and 2 * largest <= top:
            scaled = {place: number * (top // largest) for place, number in numbers.items()}
            model = self._admitted(changed(values, scaled)) or model
        for place in 2 * places(self._kind, values, lists=True):
            values = values_of(model)
            reach = max(2, abs(read(values, place) // 2))
            number = read(values, place) + rng.choice((-1, 1)) * rng.randint(1, reach)
            model = self._admitted(changed(values, {place: number})) or model
        return model

    def _datum(self, parameter: Parameter[Any], top: int) -> object:
        rng, n = self._rng, self._size["n"]
        usual: Any = self._template.data[parameter.name] if self._template else None
        # Data of different kinds differ in scale: a capacity may hold several periods' demand.
        top *= rng.choice((1, 1, 2, n))
        if isinstance(parameter, Vector):
            return self._series(parameter, n - parameter.first + 1, top)
        if not isinstance(parameter, Table):
            return self._series(parameter, 1, top)[0]
        if parameter.columns is None:
            rows = len(usual) if usual else rng.randint(1, 3)
            return tuple(self._series(parameter, n, top) for _ in range(rows))
        rows = len(usual) if usual and rng.random() < 0.3 else rng.randint(0, n * n)
        if parameter.columns > n or rng.random() < 0.2:
            return tuple(self._series(parameter, parameter.columns, top) for _ in range(rows))
        # Most lists hold indices, as the edges of a graph do.
        chosen = [rng.sample(range(1, n + 1), parameter.columns) for _ in range(rows)]
        return tuple(sorted(set(map(tuple, map(sorted, chosen) if rows % 2 else chosen))))

    def _series(self, parameter: Parameter[Any], length: int, top: int) -> tuple[Number, ...]:
        rng, least = self._rng, parameter.minimum
        low = -top if least is None else ceil(least) + (least == 0 and rng.random() < 0.8)
        numbers: list[Number] = [rng.randint(low, max(top, low + top - 1)) for _ in range(length)]
        pattern = rng.randrange(24)
        if pattern == 0:
            numbers = numbers[:1] * length
        elif pattern in (1, 2):
            numbers.sort(reverse=pattern == 2)
        elif pattern == 3 and top > 8:
            divisor = rng.choice((2, 3, top + 1))
            numbers = [Fraction(number, divisor) for number in numbers]
        return tuple(numbers)
