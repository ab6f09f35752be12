"""A proof that an inequality is valid: a branching tree with multipliers at its leaves."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from polylab.algebra.linear import Expression, Inequality
from polylab.errors import CrossCheckError
from polylab.geometry.descriptions import Constraints
from polylab.geometry.lp import minimize
from polylab.geometry.matrices import stack
from polylab.model.coordinates import Coordinates
from polylab.settings import Advance, progress
from polylab.theory.reproducible import reproducibly

Tree = dict[str, Any]


class Prover:
    """Proves inequalities over one system of rows, by branch and bound on exact linear programs.

    Multipliers refer to the rows by position; each branch appends one more.
    """

    def __init__(
        self, coordinates: Coordinates, rows: Sequence[Inequality], integers: Sequence[str]
    ) -> None:
        self._coordinates, self._integers = coordinates, integers
        self._count, self._leaves = len(rows), 0
        self._system = coordinates.constraints(rows)
        # The position and the scale of each row of the two matrices.
        places = [(position, coordinates.scale(row)) for position, row in enumerate(rows)]
        self._inequalities = [place for place in places if not rows[place[0]].is_equation]
        self._equations = [place for place in places if rows[place[0]].is_equation]

    def prove(self, slack: Expression) -> Tree:
        """A tree that shows ``slack >= 0``. For the constant -1 it shows that there is no point."""
        with progress("branching") as advance, reproducibly(self._system):
            return self._node(slack, [], advance)

    def _node(self, slack: Expression, branches: list[Inequality], advance: Advance) -> Tree:
        coordinates = self._coordinates
        inequalities = stack(self._system.inequalities, coordinates.matrix(branches))
        result = minimize(Constraints(inequalities, self._system.equations), coordinates.row(slack))
        if result.multipliers is not None and (result.value is None or result.value >= 0):
            self._leaves += 1
            advance(self._leaves, f"{self._leaves:,} leaves")
            added = [(self._count + depth, Fraction(1)) for depth in range(len(branches))]
            places = [*self._inequalities, *added, *self._equations]
            weights = zip(places, (*result.multipliers[0], *result.multipliers[1]), strict=True)
            used = sorted((position, w * scale) for (position, scale), w in weights if w)
            return {"multipliers": {str(position): str(weight) for position, weight in used}}
        point = dict(zip(coordinates.variables, result.point or (), strict=True))
        fractional = [name for name in self._integers if point[name].denominator != 1]
        if not fractional:
            raise CrossCheckError(f"{slack} >= 0 was judged valid, but branching refutes it")
        # A variable of the inequality itself moves the bound most.
        name = min(fractional, key=lambda name: name not in slack.terms)
        variable, below = Expression({name: 1}), math.floor(point[name])
        return {
            "branch": name,
            "at": str(below),
            "down": self._node(slack, [*branches, variable <= below], advance),
            "up": self._node(slack, [*branches, variable >= below + 1], advance),
        }
