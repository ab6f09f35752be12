"""One exact linear program on cddlib."""

from __future__ import annotations

from fractions import Fraction

from polylab.geometry.backends.child import in_child
from polylab.geometry.descriptions import Constraints
from polylab.geometry.lp_answer import Answer, scaled
from polylab.geometry.matrices import magnitude

# Up to this many entries cddlib answers in a small part of a second, so it may hold the process.
_BRIEF = 4_000


def solve(constraints: Constraints, objective: list[int]) -> Answer:
    """Minimise over a system with at least one variable."""
    import cdd.gmp  # noqa: F401  (a child process must find it loaded)

    inequalities, equations = constraints
    arguments = inequalities.tolist(), equations.tolist(), objective
    words = 1 + max(map(magnitude, constraints)).bit_length() // 64
    if (inequalities.size + 2 * equations.size) * words <= _BRIEF:
        return _solve(*arguments)
    return in_child(_solve, *arguments)


def _solve(
    inequalities: list[list[int]], equations: list[list[int]], objective: list[int]
) -> Answer:
    import cdd
    import cdd.gmp

    opposites = [[-entry for entry in row] for row in equations]
    always = [1] + [0] * (len(objective) - 1)  # cddlib needs at least one row
    rows = [*inequalities, *equations, *opposites, always]
    program = cdd.gmp.linprog_from_array([*rows, objective], cdd.LPObjType.MIN)
    cdd.gmp.linprog_solve(program)
    status = cdd.LPStatusType
    if program.status in (status.DUAL_INCONSISTENT, status.STRUC_DUAL_INCONSISTENT):
        return Answer("descent", scaled([0, *program.primal_solution])[0])
    if program.status != status.OPTIMAL:
        return Answer("infeasible")
    dual: list[int | Fraction] = [0] * (len(inequalities) + len(equations))
    for index, value in program.dual_solution:
        if index < len(dual):
            dual[index] -= value
        elif index < len(dual) + len(equations):
            dual[index - len(equations)] += value
    return Answer("optimal", scaled([1, *program.primal_solution])[0], *scaled(dual))
