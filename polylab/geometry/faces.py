"""The dimension of the face on which a row is tight, from generators and ranks alone."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from polylab import settings
from polylab.geometry.matrices import NARROW, Matrix, magnitude, products, stack
from polylab.geometry.rank import rank
from polylab.geometry.switches import Skeleton

INVALID = -2
"""Stands for a face's dimension where the row is violated."""

_ENTRIES_A_BATCH = 1 << 20


def folded(rows: Matrix, skeleton: Skeleton) -> Matrix:
    """The rows with each switch whose loosening lowers them put at its loose value.

    At a minimal vertex, such a row takes the least value over all vertices that it stands for.
    """
    wide = magnitude(rows) * rows.shape[1] >= NARROW
    rows = rows.astype(object if wide else np.int64)
    for column, loose in skeleton.switches.items():
        lowering = rows[:, column] < 0 if loose else rows[:, column] > 0
        rows[lowering, 0] += loose * rows[lowering, column]
        rows[lowering, column] = 0
    return rows


class FaceJudge:
    """Judges rows against one polyhedron, and remembers the faces that it has ranked."""

    def __init__(self, skeleton: Skeleton) -> None:
        self._skeleton = skeleton
        self._point_count = len(skeleton.generators.points)
        self._generators = stack(*skeleton.generators)
        self._first_line = len(self._generators) - len(skeleton.generators.lines)
        self._can_loosen = skeleton.can_loosen(skeleton.generators.points)
        self._known: dict[bytes, int] = {}

    def dimensions(self, rows: Matrix) -> NDArray[np.int64]:
        """For each row ``INVALID``, or its face's dimension."""
        result = np.full(len(rows), -1, dtype=np.int64)
        if not self._point_count:
            return result
        step = max(1, _ENTRIES_A_BATCH // len(self._generators))
        with settings.progress("Judging rows", len(rows)) as advance:
            for start in range(0, len(rows), step):
                batch = rows[start : start + step]
                values = products(folded(batch, self._skeleton), self._generators)
                invalid = (values < 0).any(axis=1) | (values[:, self._first_line :] != 0).any(
                    axis=1
                )
                for index, tight in enumerate(values == 0):
                    result[start + index] = (
                        INVALID if invalid[index] else self._dimension(batch[index], tight)
                    )
                advance(start + len(batch), f"{len(self._known):,} distinct faces")
        return result

    def _dimension(self, row: Matrix, tight: NDArray[np.bool_]) -> int:
        if not tight[: self._point_count].any():
            return -1
        columns = np.array(list(self._skeleton.switches), dtype=int)
        loose = np.array(list(self._skeleton.switches.values()), dtype=bool)
        movable = self._can_loosen[tight[: self._point_count]].any(axis=0)
        free = movable & (row[columns] == 0)
        held = movable & ~free & ((row[columns] > 0) == loose)
        key = np.packbits(np.concatenate([tight, free, held])).tobytes()
        if key not in self._known:
            spanning = np.delete(self._generators[tight], columns[~held], axis=1)
            self._known[key] = int(free.sum()) + rank(spanning) - 1
        return self._known[key]
