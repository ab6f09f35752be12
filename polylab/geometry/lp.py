"""Exact linear programs. Whoever solves one, its answer is checked here before it is given."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import Literal

import numpy as np

from polylab import settings
from polylab.errors import CrossCheckError
from polylab.geometry import lp_cdd
from polylab.geometry.descriptions import Constraints
from polylab.geometry.lp_cdd import Answer
from polylab.geometry.matrices import Matrix, as_matrix, empty, narrowed, products, stack

Row = Matrix | Sequence[int | Fraction]
Vector = tuple[Fraction, ...]


@dataclass(frozen=True)
class LpResult:
    """The minimum of an objective, with its proof.

    ``point`` is feasible, and optimal if there is an optimum; along ``ray`` the objective falls
    without end. ``multipliers`` holds one number an inequality, none negative, and one an equation.
    They add the rows up to the objective less ``value``, or to ``-1 >= 0`` if there is no point.
    """

    status: Literal["optimal", "unbounded", "infeasible"]
    value: Fraction | None = None
    point: Vector | None = None
    ray: Vector | None = None
    multipliers: tuple[Vector, Vector] | None = None


@dataclass(frozen=True)
class Combination:
    """Multipliers by row index, zeros left out, and a constant that is not negative."""

    rows: dict[int, Fraction]
    equations: dict[int, Fraction]
    constant: Fraction


def minimize(constraints: Constraints, objective: Row) -> LpResult:
    """Minimise ``c0 + c.x``, given as the row ``(c0, c)``.

    >>> triangle = Constraints(np.array([[0, 1, 0], [0, 0, 1], [3, -2, -2]]), empty(3))
    >>> minimize(triangle, [1, -1, 0]).value
    Fraction(-1, 2)
    """
    return Program(constraints).minimize(objective)


def first_violation(constraints: Constraints, rows: Matrix) -> tuple[int, Vector] | None:
    """The first of the rows that the constraints do not imply, and a point that shows it."""
    program = Program(constraints)
    with settings.progress("Testing rows by linear programs", len(rows)) as advance:
        for index, row in enumerate(rows):
            advance(index, "")
            result = program.minimize(row)
            if result.status == "infeasible":
                return None
            if (point := violating_point(result, row)) is not None:
                return index, point
    return None


def violating_point(result: LpResult, row: Row) -> Vector | None:
    """A feasible point where the minimised row is negative, if there is one."""
    if result.point is None:
        return None
    entries, scale = scaled(row)
    value = (entries[0] + _dot(entries[1:], result.point)) / scale
    if value < 0:
        return result.point
    if result.ray is None:
        return None
    steps = value * scale // -_dot(entries[1:], result.ray) + 1
    return tuple(x + steps * r for x, r in zip(result.point, result.ray, strict=True))


def combination(target: Row, rows: Matrix, equations: Matrix) -> Combination | None:
    """Write the target as a sum of few rows, any equations, and a constant that is not negative.

    >>> found = combination([1, 2, 1], np.array([[0, 1, 0], [0, 0, 1]]), empty(3))
    >>> found.rows, found.constant
    ({0: Fraction(2, 1), 1: Fraction(1, 1)}, Fraction(1, 1))
    """
    result = minimize(Constraints(rows, equations), target)
    if result.status == "infeasible":
        # Rows without a common point have no minimum to read the sum from; their cone has one.
        always = np.eye(1, rows.shape[1], dtype=np.int64)
        cone = Constraints(_with_column(stack(rows, always), 0, 0), _with_column(equations, 0, 0))
        result = minimize(cone, [0, *target])
        if result.multipliers is None:
            return None
        (*weights, constant), free = result.multipliers
        return Combination(_sparse(weights), _sparse(free), constant)
    if result.value is None or result.multipliers is None or result.value < 0:
        return None
    return Combination(_sparse(result.multipliers[0]), _sparse(result.multipliers[1]), result.value)


def scaled(row: Row) -> tuple[list[int], int]:
    """A rational row as integers over their least common denominator."""
    entries = row.tolist() if isinstance(row, np.ndarray) else row
    scale = lcm(*(int(entry.denominator) for entry in entries))
    return [int(entry.numerator) * (scale // int(entry.denominator)) for entry in entries], scale


class Program:
    """One system, over which many objectives may be minimised."""

    def __init__(self, constraints: Constraints) -> None:
        self._constraints = constraints
        self._rows = stack(*constraints)
        self._count = len(constraints.inequalities)

    def minimize(self, objective: Row) -> LpResult:
        entries, scale = scaled(objective)
        answer = self._solve(entries)
        if answer.status == "optimal":
            value = (entries[0] + _dot(entries[1:], answer.primal)) / scale
            dual = answer.dual if scale == 1 else tuple(y / scale for y in answer.dual)
            return LpResult("optimal", value, answer.primal, None, self._split(dual))
        point, farkas = self._point_or_farkas()
        if farkas is not None:
            return LpResult("infeasible", multipliers=self._split(farkas))
        if answer.status != "descent":
            raise CrossCheckError("a linear program was found both infeasible and feasible")
        return LpResult("unbounded", point=point, ray=answer.primal)

    def _solve(self, objective: list[int]) -> Answer:
        if len(objective) == 1:
            answer = Answer("optimal", (), (Fraction(0),) * len(self._rows))
            return answer if self._proves(answer, objective) else Answer("infeasible")
        answer = lp_cdd.solve(self._constraints, objective)
        if answer.status != "infeasible" and not self._proves(answer, objective):
            raise CrossCheckError("cddlib's answer to a linear program fails its exact check")
        return answer

    def _proves(self, answer: Answer, objective: list[int]) -> bool:
        """Whether the answer's own numbers show that it is right."""
        generator, _ = scaled([int(answer.status == "optimal"), *answer.primal])
        slacks = products(self._rows, _one_row(generator))[:, 0]
        if (slacks[: self._count] < 0).any() or slacks[self._count :].any():
            return False
        if answer.status == "descent":
            return sum(c * r for c, r in zip(objective, generator, strict=True)) < 0
        used = [i for i, weight in enumerate(answer.dual) if weight]
        weights, scale = scaled([answer.dual[i] for i in used])
        if slacks[used].any() or any(
            w < 0 for i, w in zip(used, weights, strict=True) if i < self._count
        ):
            return False
        total = products(_one_row(weights), self._rows[used].T)[0].tolist()
        return bool(total[1:] == [scale * c for c in objective[1:]])

    def _point_or_farkas(self) -> tuple[Vector, Vector | None]:
        """Minimise an amount by which all rows may be missed; its duals prove it positive."""
        inequalities, equations = self._constraints
        width = self._constraints.width
        amount = [0] * width + [1]
        loosened = _with_column(stack(inequalities, equations, -equations), width, 1)
        rows = stack(loosened, as_matrix([amount], width + 1))
        answer = Program(Constraints(rows, empty(width + 1)))._solve(amount)
        if answer.status != "optimal":
            raise CrossCheckError("cddlib found no optimum of a linear program that has one")
        missed = answer.primal[-1]
        if not missed:
            return answer.primal[:-1], None
        dual = list(answer.dual[: len(self._rows)])
        for index, weight in enumerate(answer.dual[len(self._rows) : -1]):
            dual[self._count + index] -= weight
        return (), tuple(weight / missed for weight in dual)

    def _split(self, dual: Vector) -> tuple[Vector, Vector]:
        return dual[: self._count], dual[self._count :]


def _dot(row: Sequence[int], vector: Vector) -> Fraction:
    return sum((a * x for a, x in zip(row, vector, strict=True) if a and x), Fraction(0))


def _one_row(entries: list[int]) -> Matrix:
    return narrowed(np.array([entries], dtype=object))


def _with_column(matrix: Matrix, position: int, value: int) -> Matrix:
    return np.insert(matrix, position, value, axis=1)


def _sparse(weights: Sequence[Fraction]) -> dict[int, Fraction]:
    return {index: weight for index, weight in enumerate(weights) if weight}
