"""Which generators lie on which facets, and who is adjacent to whom."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from polylab import settings
from polylab.geometry.matrices import Matrix, products

_ENTRIES_A_BATCH = 1 << 22


def incidence(rows: Matrix, generators: Matrix) -> NDArray[np.bool_]:
    """Whether each row is tight at each generator."""
    table = np.zeros((len(rows), len(generators)), dtype=bool)
    step = max(1, _ENTRIES_A_BATCH // max(1, len(generators)))
    for start in range(0, len(rows), step):
        table[start : start + step] = products(rows[start : start + step], generators) == 0
    return table


def adjacent_pairs(table: NDArray[np.bool_], least_shared: int) -> list[tuple[int, int]]:
    """The pairs of rows of an incidence table whose shared columns no third row has.

    That is adjacency among the extreme rays of a pointed cone, or among its facets. A pair
    that shares fewer than ``least_shared`` columns is not looked at.
    """
    packed = np.packbits(table, axis=1)
    words = np.pad(packed, ((0, 0), (0, -packed.shape[1] % 8))).copy(order="C").view(np.uint64)
    pairs = []
    with settings.progress("Finding neighbours", len(table)) as advance:
        for first, own in enumerate(words):
            advance(first, "")
            shared = words & own
            sizes = np.bitwise_count(shared).sum(axis=1, dtype=np.int64)
            others = np.flatnonzero(sizes >= least_shared)
            others = others[others != first]
            others = others[np.argsort(-sizes[others])]
            # A maximal shared set is a face with just two rays. So the largest set that is left
            # belongs to a neighbour, and rules out those that it contains.
            while len(others):
                second, others = int(others[0]), others[1:]
                others = others[(shared[others] & ~shared[second]).any(axis=1)]
                if first < second:
                    pairs.append((first, second))
    return sorted(pairs)
