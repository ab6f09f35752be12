"""Exact integer matrices: ``int64`` where every entry fits, Python integers otherwise."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Any

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[Any]

# Entries of an int64 matrix stay below this, so that negating one or adding two is safe.
NARROW = 2**62


def magnitude(matrix: Matrix) -> int:
    """The largest absolute value of an entry."""
    return max(int(matrix.max()), -int(matrix.min())) if matrix.size else 0


def narrowed(matrix: Matrix) -> Matrix:
    """The same integers, as ``int64`` if they fit."""
    return matrix.astype(np.int64 if magnitude(matrix) < NARROW else object, copy=False)


def primitive(row: Sequence[int | Fraction]) -> list[int]:
    """The positive multiple of a rational row whose entries are coprime integers.

    >>> primitive([Fraction(1, 2), 0, -3])
    [1, 0, -6]
    """
    scale = lcm(*(entry.denominator for entry in row))
    whole = [int(entry.numerator) * (scale // int(entry.denominator)) for entry in row]
    divisor = gcd(*whole)
    return whole if divisor <= 1 else [entry // divisor for entry in whole]


def as_matrix(rows: Iterable[Sequence[int | Fraction]], width: int) -> Matrix:
    """Rational rows as a matrix, each scaled to coprime integers."""
    scaled = [primitive(row) for row in rows]
    return narrowed(np.array(scaled, dtype=object).reshape(len(scaled), width))


def empty(width: int) -> Matrix:
    """A matrix with no rows."""
    return np.zeros((0, width), dtype=np.int64)


def stack(*matrices: Matrix) -> Matrix:
    """The rows of several matrices, one below the other."""
    return np.concatenate(matrices)


def products(rows: Matrix, others: Matrix) -> Matrix:
    """``rows @ others.T``, without overflow."""
    if max(magnitude(rows), 1) * max(magnitude(others), 1) * rows.shape[1] < NARROW:
        return rows.astype(np.int64, copy=False) @ others.astype(np.int64, copy=False).T
    return narrowed(rows.astype(object) @ others.astype(object).T)
