"""The projection of a system of rows, without a list of the system's own vertices."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from polylab import settings
from polylab.geometry import conversion
from polylab.geometry.descriptions import Constraints, Generators, contradiction
from polylab.geometry.lp import Program
from polylab.geometry.matrices import as_matrix, empty, products, stack


def project(constraints: Constraints, variables: Sequence[int]) -> Constraints:
    """Rows, perhaps redundant, that describe the projection on these variables, in this order."""
    kept = [0, *(variable + 1 for variable in variables)]
    return _by_oracle(constraints, kept)


def _by_oracle(constraints: Constraints, kept: list[int]) -> Constraints:
    """Grow a hull inside the projection until linear programs confirm each of its rows.

    This is the convex hull method of Lassez and Lassez (1992), with rays.
    """
    program, width = Program(constraints), len(kept)
    start = program.minimize([0] * constraints.width).point
    if start is None:
        return contradiction(width)
    known = as_matrix([[1, *(start[j - 1] for j in kept[1:])]], width)
    confirmed: set[tuple[int, ...]] = set()
    with settings.progress("Projecting") as advance:
        while True:
            is_point = known[:, 0] != 0
            hull = conversion.to_constraints(
                Generators(known[is_point], known[~is_point], empty(width))
            )
            found = empty(width)
            for row in stack(hull.equations, -hull.equations, hull.inequalities):
                key = tuple(row.tolist())
                if key in confirmed or (products(found, row[None]) < 0).any():
                    continue
                objective = np.zeros(constraints.width, dtype=row.dtype)
                objective[kept] = row
                result = program.minimize(objective)
                if result.value is not None and result.value >= 0:
                    confirmed.add(key)
                else:
                    beyond = result.ray or result.point
                    assert beyond is not None
                    generator = [Fraction(result.ray is None), *(beyond[j - 1] for j in kept[1:])]
                    found = stack(found, as_matrix([generator], width))
                advance(len(confirmed), f"{len(confirmed):,} rows confirmed")
            if not len(found):
                return hull
            known = stack(known, found)
