"""A number for each variable: a point to separate, or the costs of a plan."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from polylab.algebra.variables import Variables

Real = int | Fraction | float


class Values(dict[str, Real]):
    """Numbers by variable name, all exact or all floats.

    >>> Values({"x[1]": 3, "x[2]": 0, "y[1]": 1}).of(Variables("x", [1, 2]))
    {1: 3, 2: 0}
    """

    def of(self, variables: Variables) -> dict[Any, Any]:
        """The numbers of one letter, by index."""
        names = (name for variable in variables for name in variable.terms)
        return {index: self[name] for index, name in zip(variables.indices, names, strict=True)}
