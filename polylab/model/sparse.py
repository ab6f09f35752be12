"""A short form of an inequality that is only determined up to equations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import gcd

Row = list[int]


def sparsest(row: Row, equations: Sequence[Row]) -> Row:
    """The same inequality with few terms and small numbers, by steepest descent.

    The result depends only on the arguments, so canonical input gives canonical output.

    >>> sparsest([7, -1, -1, 0], [[-9, 1, 1, 1]])
    [-2, 0, 0, 1]
    """
    while equations:
        best = min((moved for e in equations for moved in _moves(row, e)), key=_cost, default=row)
        if _cost(best) >= _cost(row):
            break
        row = best
    return row


def sparse_basis(equations: Sequence[Row]) -> list[Row]:
    """A basis of the same equations, each shortened by the others."""
    basis = list(equations)
    for position, equation in enumerate(basis):
        basis[position] = sparsest(equation, basis[:position] + basis[position + 1 :])
    return basis


def _moves(row: Row, equation: Row) -> Iterator[Row]:
    """The rows in which a multiple of the equation cancels a term."""
    ratios = set()
    for entry, pivot in zip(row[1:], equation[1:], strict=True):
        if entry and pivot:
            divisor = gcd(entry, pivot) * (1 if pivot > 0 else -1)
            ratios.add((pivot // divisor, entry // divisor))
    for scale, multiple in sorted(ratios):
        moved = [scale * a - multiple * b for a, b in zip(row, equation, strict=True)]
        divisor = gcd(*moved)
        yield [entry // divisor for entry in moved] if divisor > 1 else moved


def _cost(row: Row) -> tuple[int, int]:
    return len(row) - row.count(0) - (row[0] != 0), sum(map(abs, row))
