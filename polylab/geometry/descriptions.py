"""The two descriptions of a polyhedron, in homogeneous integer coordinates.

Column 0 holds a row's constant, a point's positive denominator, or a direction's zero. A row
holds at a generator when their product is not negative.
"""

from __future__ import annotations

from typing import NamedTuple

from polylab.geometry.matrices import Matrix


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
