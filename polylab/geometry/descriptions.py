"""The two descriptions of a polyhedron, in homogeneous integer coordinates.

Column 0 holds a row's constant, a point's positive denominator, or a direction's zero. A row
holds at a generator when their product is not negative.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from polylab.geometry.matrices import Matrix, empty


class Constraints(NamedTuple):
    """Rows ``(b, a)`` that mean ``b + a.x >= 0`` and ``b + a.x = 0``."""

    inequalities: Matrix
    equations: Matrix

    @property
    def width(self) -> int:
        return int(self.inequalities.shape[1])


class Generators(NamedTuple):
    """Points ``(q, q x)``, rays and lines ``(0, r)``. With no point, the set is empty."""

    points: Matrix
    rays: Matrix
    lines: Matrix

    @property
    def width(self) -> int:
        return int(self.points.shape[1])


def no_generators(width: int) -> Generators:
    """The empty set, by its generators."""
    return Generators(empty(width), empty(width), empty(width))


def contradiction(width: int) -> Constraints:
    """The empty set, by the one row ``-1 >= 0``."""
    return Constraints(-unit_row(width), empty(width))


def unit_row(width: int) -> Matrix:
    """The row ``1 >= 0``, which holds at every point and is tight at every direction."""
    return np.eye(1, width, dtype=np.int64)
