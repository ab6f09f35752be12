"""The order in which sizes are tried. It depends on the model and the claims, never on a clock."""

from __future__ import annotations

import heapq
from collections.abc import Container, Iterator, Sequence
from itertools import chain, islice
from math import ceil
from typing import NamedTuple

from polylab.model.data import Count
from polylab.model.model import Model
from polylab.settings import current
from polylab.theory.claim import Claim, FamilyClaim
from polylab.theory.search.values import built

MOST_PERIODS = 32

Size = tuple[tuple[str, int], ...]
"""``n``, then each of the model's counts."""

# In units of work, some half a millisecond each: any instance, and a batch of light instances.
_LEAST_WORK, _BATCH_WORK = 8, 160
_MEMBERS_A_UNIT = 3
# What one more 0/1 variable does to the time of a check on the built-in models: where it judges
# members, where it lists facets, and otherwise.
_GROWTH_FOR_MEMBERS, _GROWTH_FOR_FACETS, _GROWTH = 2.0, 3.2, 2.5
# A claim's ``on`` mostly keeps out the sizes that take too long, so these wait longer.
_OUTSIDE_DEFAULTS = 16
# One or two periods have few cases to tell apart, and so get fewer turns.
_WAITS = {1: 8, 2: 2}


class Batch(NamedTuple):
    """Some instances of one size. ``turn`` counts the batches of that size before it."""

    size: Size
    turn: int
    instances: int


class _Due(NamedTuple):
    """A size's next batch. ``steps`` says how far its counts have grown.

    ``counted`` is the work on the members counted so far, and None once it is part of ``cost``.
    """

    time: float
    cost: float
    size: Size
    steps: int
    counted: float | None
    turn: int = 0


def work(claim: Claim, model: Model) -> float:
    """A guess at the cost of checking a claim on a model, from the model's size alone."""
    growth = _GROWTH_FOR_MEMBERS if isinstance(claim, FamilyClaim) else _GROWTH
    bits = min(max(len(model.integers), len(model.variables) / 4), 100)
    return float(_LEAST_WORK + (_GROWTH_FOR_FACETS if claim.needs_facets else growth) ** bits)


def batches(claims: Sequence[Claim], closed: Container[Size] = ()) -> Iterator[Batch]:
    """The smallest sizes first, and from then on each size in its turn.

    A size joins once each smaller one has had more work than one of its instances takes, so a
    longer search reaches larger sizes. A size that is put in ``closed`` gets no more batches,
    which leaves the order of the others as it was.
    """
    kind = claims[0].model
    counts = {name: p for name, p in kind.parameters().items() if isinstance(p, Count)}
    queue: list[_Due] = []
    templates: dict[Size, Model | None] = {}

    def admit(size: Size, steps: int, before: float = _LEAST_WORK, now: float = 0) -> None:
        if size in templates or size[0][1] > MOST_PERIODS or steps > MOST_PERIODS:
            return
        model = templates[size] = built(kind, dict(size))
        if model is None or len(model.integers) <= current().max_binaries:
            # A count need not add variables, and must not grow for ever on that account.
            cost = _cost(claims, model) * (1 + steps / 2) if model else 2 * before
            heapq.heappush(queue, _Due(max(now, _wait(cost)), cost, size, steps, 0))

    admit((("n", 1), *((name, int(p.minimum or 0)) for name, p in counts.items())), 0)
    if usual := built(kind, {}):
        admit((("n", 1), *((name, getattr(usual, name)) for name in counts)), 0)
    while queue:
        time, cost, size, steps, counted, turn = heapq.heappop(queue)
        if size in closed:
            continue
        if counted is not None:
            # Families can grow far faster than hulls, so members are counted a stretch at a time.
            most = 2 * (cost + counted)
            counted = _work_on_members(claims, templates[size], most)
            due = _Due(max(time, _wait(cost + counted)), cost, size, steps, counted)
            whole = due._replace(cost=cost + counted, counted=None)
            heapq.heappush(queue, whole if counted < most else due)
            continue
        yield Batch(size, turn, max(1, int(_BATCH_WORK / cost)))
        wait = max(_wait(cost), _BATCH_WORK * _WAITS.get(size[0][1], 1))
        heapq.heappush(queue, _Due(time + wait, cost, size, steps, None, turn + 1))
        for grown, _ in size if turn == 0 else ():
            larger = tuple((name, value + (name == grown)) for name, value in size)
            admit(larger, steps + (grown != "n"), cost, time)


def _wait(cost: float) -> float:
    """Dear sizes get less than an equal share: most counterexamples are small, but rare."""
    return float(_BATCH_WORK * max(cost / _BATCH_WORK, 1) ** 1.5)


def _cost(claims: Sequence[Claim], model: Model) -> float:
    usual = any(not callable(claim.on) or claim.on(model) for claim in claims)
    return max(work(claim, model) for claim in claims) * (1 if usual else _OUTSIDE_DEFAULTS)


def _work_on_members(claims: Sequence[Claim], model: Model | None, most: float) -> float:
    if model is None:
        return 0
    families = dict.fromkeys(
        f for claim in claims if not claim.unmet(model) for f in claim.subjects
    )
    members = chain.from_iterable(family.generate(model) for family in families)
    return sum(1 for _ in islice(members, ceil(most * _MEMBERS_A_UNIT))) / _MEMBERS_A_UNIT
