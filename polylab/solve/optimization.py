"""Optimal plans from HiGHS, made exact where their floats are plainly fractions."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from polylab.algebra.linear import Expression
from polylab.algebra.numbers import Number, exact
from polylab.model.mixed import MixedIntegerSet
from polylab.model.model import Model
from polylab.solve.algorithms import ExtendedFormulation, Plan, infeasibility

_LARGEST_DENOMINATOR = 10**6


def optimize(
    model: MixedIntegerSet,
    costs: Expression,
    *,
    relax: bool = False,
    extended: ExtendedFormulation | None = None,
) -> Plan:
    """Minimise the costs over a set or, with ``relax``, over its relaxation.

    With ``extended``, that formulation is solved, and the plan is given in the model's variables.

    >>> from polylab.papers.uls import Uls
    >>> m = Uls(d=[1, 1])
    >>> costs = 3 * m.y[1] + m.y[2] + m.x[1]
    >>> optimize(m, costs).objective, optimize(m, costs, relax=True).objective
    (5, Fraction(7, 2))
    """
    if extended is None:
        return _optimize(model, costs, relax)
    assert isinstance(model, Model)
    formulation = extended.build(model)
    links = extended.express(model, formulation) if extended.express else {}
    plan = _optimize(formulation, costs.substitute(links), relax)
    if plan.values is None:
        return plan
    values = {
        name: links[name].at(plan.values) if name in links else plan.values[name]  # type: ignore[arg-type]
        for name in model.variables
        if name in links or name in plan.values
    }
    return Plan(plan.status, plan.objective, values, plan.exact)


def _optimize(formulation: MixedIntegerSet, costs: Expression, relax: bool) -> Plan:
    from polylab.solve.program import Program

    program = Program(formulation, costs)
    status = program.relax()
    if status == "unbounded" and not relax:
        # With rational data, an unbounded relaxation leaves only the question of feasibility.
        feasible = _optimize(formulation, Expression(), relax=False).status == "optimal"
        return Plan("unbounded" if feasible else "infeasible")
    if status != "optimal":
        return Plan("unbounded" if status == "unbounded" else "infeasible")
    value, floats = program.value, program.point
    if not relax:
        search = program.search()
        if search.point is None or search.objective is None:
            return Plan("infeasible")
        value, floats = search.objective, search.point
        # A setup of 1e-7 passes for 0 and still lets goods through; fixing it ends that.
        program.fix_integers(floats)
        if program.relax() == "optimal":
            value, floats = program.value, program.point
    values = dict(zip(formulation.variables, floats, strict=True))
    point = _fractions(values)
    cost = exact(costs.at(point))
    close = abs(cost - value) <= 1e-9 * max(1.0, abs(value))
    if close and not infeasibility(formulation, point, integer=not relax):
        return Plan("optimal", cost, point)
    return Plan("optimal", value, values, exact=False)


def _fractions(values: Mapping[str, float]) -> dict[str, Number]:
    return {
        name: int(value)
        if value.is_integer()
        else exact(Fraction(value).limit_denominator(_LARGEST_DENOMINATOR))
        for name, value in values.items()
    }
