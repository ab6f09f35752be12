"""Where in the space of data a formula is valid, and where it is a facet.

A formula stops being valid where its slack at some vertex changes sign, or where the vertices
themselves change. The factors of those slacks are the candidate conditions. Exact hulls at many
samples choose among them, and fresh samples, aimed at the candidates left out, test the choice.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, reduce
from operator import and_
from random import Random
from typing import NamedTuple

import numpy as np

from polylab.errors import InputError, TooLargeError
from polylab.geometry.faces import INVALID
from polylab.geometry.matrices import Matrix, narrowed, primitive_rows
from polylab.model.model import Model
from polylab.settings import progress
from polylab.theory.discovery.chamber import Chamber
from polylab.theory.discovery.fitting import NoFormulaError
from polylab.theory.discovery.polynomials import Evaluator, Polynomial, Row, factors, order, sign_at
from polylab.theory.discovery.search import Search
from polylab.theory.discovery.shortening import Shortener
from polylab.theory.discovery.space import DataSpace, Sample

_FIRST, _FRESH, _AIMED, _ROUNDS = 160, 60, 100, 6
_CLOUD, _FAR_CHAMBERS = 3000, 12
_MOST_CONDITIONS, _MOST_TERMS, _LEAST_CONFIRMED = 8, 24, 3


class Bound(NamedTuple):
    """The condition that a polynomial is positive or, if not ``strict``, not negative."""

    polynomial: Polynomial
    strict: bool


@dataclass(frozen=True)
class Extent:
    """Where one property holds. ``bounds`` is None if no few conditions suffice for it.

    It holds at ``seen`` samples, ``outside`` of which fail the bounds. Of the samples drawn after
    the bounds were chosen, ``confirmed`` meet them, and it holds at all of those.
    """

    bounds: tuple[Bound, ...] | None
    seen: int
    outside: int = 0
    confirmed: int = 0


class Atlas:
    """The verdict on each formula at each sample. A set of samples is the bits of an integer."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self.samples: list[Sample] = []
        self.valid = dict.fromkeys(rows, 0)
        self.facet = dict(self.valid)
        self._batches: list[tuple[int, Evaluator]] = []
        self._signs: dict[Polynomial, tuple[int, int, int]] = {}

    @property
    def everywhere(self) -> int:
        return (1 << len(self.samples)) - 1

    def add(self, models: Mapping[Sample, Model]) -> None:
        if not models:
            return
        at = Evaluator(list(models))
        table = np.stack([at.rows(row) for row in self.valid], axis=1)
        self._batches.append((len(self.samples), at))
        with progress("Testing the formulas", len(models)) as advance:
            for done, (sample, model) in enumerate(models.items()):
                advance(done, "")
                body, bit = model.hull()._body, 1 << len(self.samples)
                dimensions = body.face_dimensions(primitive_rows(narrowed(table[done]))).tolist()
                for row, dimension in zip(self.valid, dimensions, strict=True):
                    self.valid[row] |= bit * (dimension != INVALID)
                    self.facet[row] |= bit * (0 <= dimension == body.dimension - 1)
                self.samples.append(sample)

    def meeting(self, bounds: Iterable[Bound]) -> int:
        return reduce(and_, map(self.where, bounds), self.everywhere)

    def where(self, bound: Bound) -> int:
        done, positive, zero = self._signs.get(bound.polynomial, (0, 0, 0))
        for start, at in self._batches[done:]:
            signs = at.signs(bound.polynomial)
            positive, zero = positive | _bits(signs > 0) << start, zero | _bits(signs == 0) << start
        self._signs[bound.polynomial] = len(self._batches), positive, zero
        return positive if bound.strict else positive | zero


def chart(
    space: DataSpace, found: Search, shortener: Shortener, random: Random
) -> tuple[Atlas, dict[Row, tuple[Extent, Extent]]]:
    """For each formula where it is valid, and under which further bounds it is a facet.

    The given data is the atlas's first sample.
    """
    atlas = Atlas(found.formulas)
    atlas.add({space.given: space.model, **dict(zip(found.samples, found.models, strict=True))})
    nearby = atlas.everywhere
    far = _usable(space, atlas, (space.far(random) for _ in range(20 * _FIRST)), _FIRST)
    atlas.add(far)
    candidates = _candidates(space, found, far, shortener)
    cloud = _Cloud(space, random)
    chosen: dict[Row, _Choice] = {}
    for _ in range(_ROUNDS):
        stale = [row for row in found.formulas if row not in chosen or chosen[row].fails(atlas)]
        if not stale:
            break
        chosen |= {row: _Choice(atlas, row, candidates[row], nearby) for row in stale}
        aimed = cloud.aimed([(chosen[row], candidates[row]) for row in stale])
        fresh = (space.far(random) if i % 6 else space.near(random) for i in range(20 * _FRESH))
        atlas.add(_usable(space, atlas, aimed, _AIMED) | _usable(space, atlas, fresh, _FRESH))
    return atlas, {row: choice.extents(atlas) for row, choice in chosen.items()}


class _Choice:
    """The bounds that suffice on the samples so far, for validity and then for a facet."""

    def __init__(self, atlas: Atlas, row: Row, candidates: Sequence[Bound], nearby: int) -> None:
        self._row, self._fitted = row, len(atlas.samples)
        options = {bound: atlas.where(bound) for bound in candidates}
        needed = atlas.facet[row] & nearby
        self.valid = _cover(options, atlas.valid[row], atlas.everywhere, needed)
        inside = atlas.meeting(self.valid or ())
        self.facet = (
            None if self.valid is None else _cover(options, atlas.facet[row], inside, needed)
        )

    def fails(self, atlas: Atlas) -> bool:
        valid, facet = self.extents(atlas)
        return (valid.bounds, facet.bounds) != (self.valid, self.facet)

    def extents(self, atlas: Atlas) -> tuple[Extent, Extent]:
        valid = self._extent(atlas, self.valid, atlas.valid[self._row], atlas.everywhere)
        further = None if valid.bounds is None else self.facet
        inside = atlas.meeting(valid.bounds or ())
        return valid, self._extent(atlas, further, atlas.facet[self._row], inside)

    def _extent(
        self, atlas: Atlas, bounds: tuple[Bound, ...] | None, holds: int, among: int
    ) -> Extent:
        inside = atlas.meeting(bounds or ()) & among
        confirmed = (inside >> self._fitted).bit_count()
        if bounds is None or inside & ~holds or confirmed < _LEAST_CONFIRMED:
            return Extent(None, holds.bit_count())
        return Extent(bounds, holds.bit_count(), (holds & ~inside).bit_count(), confirmed)


def _cover(
    options: Mapping[Bound, int], holds: int, among: int, needed: int
) -> tuple[Bound, ...] | None:
    """Few bounds that shut out each sample where a property fails, and few where it holds.

    They keep the ``needed`` samples, though the first, the given data, only if they can.
    """
    for keep in dict.fromkeys((needed & among, needed & among & ~1)):
        usable = {bound: where for bound, where in options.items() if not keep & ~where}
        if not reduce(and_, usable.values(), among) & ~holds:
            break
    else:
        return None
    chosen, inside = [], among
    while inside & ~holds:

        def merit(bound: Bound, inside: int = inside) -> float:
            out = inside & ~usable[bound]
            gained, lost = (out & ~holds).bit_count(), (out & holds).bit_count()
            return gained / (1 + 30 * lost) / (4 + len(bound.polynomial))

        chosen.append(max(usable, key=merit))
        inside &= usable[chosen[-1]]
    for bound in sorted(chosen, key=lambda bound: order(bound.polynomial), reverse=True):
        if not reduce(and_, (usable[b] for b in chosen if b != bound), among) & ~holds:
            chosen.remove(bound)
    ordered = tuple(sorted(chosen, key=lambda bound: order(bound.polynomial)))
    return ordered if len(ordered) <= _MOST_CONDITIONS else None


def _candidates(
    space: DataSpace, found: Search, far: Mapping[Sample, Model], shortener: Shortener
) -> dict[Row, list[Bound]]:
    """For each formula the bounds that hold where it was found, the simple and weak ones first."""

    @cache
    def turning(polynomial: Polynomial) -> list[Polynomial]:
        if not polynomial or shortener.definite(polynomial):
            return []
        short = (factor for factor in factors(polynomial)[1] if len(factor) <= _MOST_TERMS)
        return [factor for factor in short if not shortener.definite(factor)]

    ring = next(iter(found.formulas))[0].ring
    chambers = list(dict.fromkeys(found.formulas.values()))
    # A vertex that appears only far away has walls that no chamber nearby knows.
    for sample, model in list(far.items())[:_FAR_CHAMBERS]:
        chambers.append(Chamber(space, ring, sample, model, found.formulations))
    walls: set[Polynomial] = set()
    for chamber in chambers:
        with suppress(NoFormulaError):
            walls.update(factor for wall in set(chamber.walls()) for factor in turning(wall))
    candidates = {}
    for row, chamber in found.formulas.items():
        own = set(walls)
        with suppress(NoFormulaError):
            own.update(f for slack in (*row, *chamber.slacks(row)) for f in turning(slack))
        signed = [factor * sign_at(factor, chamber.sample) for factor in sorted(own, key=order)]
        candidates[row] = [Bound(f, strict) for f in signed if f for strict in (False, True)]
    return candidates


class _Cloud:
    """Many samples without hulls, among which to look for those that are worth one."""

    def __init__(self, space: DataSpace, random: Random) -> None:
        self._space, self._random = space, random
        self._samples = [space.far(random) for _ in range(_CLOUD)]
        self._signs = cache(Evaluator(self._samples, float).signs)
        self._where = cache(lambda bound: _bits(self._signs(bound.polynomial) >= bound.strict))
        self._unused = (1 << _CLOUD) - 1

    def aimed(self, choices: Sequence[tuple[_Choice, Sequence[Bound]]]) -> list[Sample]:
        """Samples that meet a choice's bounds; most of them fail a candidate that it left out."""
        targets: dict[int, None] = {}
        for choice, candidates in choices:
            for further in ((), choice.facet or ()) if choice.valid is not None else ():
                bounds = (*(choice.valid or ()), *further)
                inside = reduce(and_, map(self._where, bounds), self._unused)
                targets |= dict.fromkeys([inside, *(inside & ~self._where(b) for b in candidates)])
        taken, samples = 0, []
        # The smallest targets come first, since chance is the least likely to hit them.
        for target in sorted(targets, key=int.bit_count):
            while (target & taken).bit_count() < _LEAST_CONFIRMED and (
                left := target & self._unused
            ):
                later = left & -(1 << self._random.randrange(left.bit_length()))
                bit = later & -later
                self._unused ^= bit
                if self._space.at(sample := self._samples[bit.bit_length() - 1]) is not None:
                    taken |= bit
                    samples.append(sample)
            if len(samples) >= _AIMED:
                break
        return samples


def _usable(
    space: DataSpace, atlas: Atlas, samples: Iterable[Sample], most: int
) -> dict[Sample, Model]:
    """The first new samples that the model accepts, and where its hull is in reach."""
    known, usable = set(atlas.samples), dict[Sample, Model]()
    for sample in samples:
        if len(usable) == most:
            break
        if sample not in known and (model := space.at(sample)) is not None:
            with suppress(TooLargeError, InputError):
                if model.hull().dimension >= 0:
                    usable[sample] = model
    return usable


def _bits(truths: Matrix) -> int:
    return int.from_bytes(np.packbits(truths, bitorder="little").tobytes(), "little")
