"""What Theorems 1 and 5 say of two formulations in further variables."""

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

from polylab import Inequality, Model, Outcome, Projection, Witness, separating_point, span, total
from polylab.papers.yaman.families import llss
from polylab.papers.yaman.models import Substitution, SubstitutionVariables, TwoItems


def same_objective(m: Substitution) -> Outcome:
    """The objectives (1) and (12) agree on the whole relaxation, for all costs with c = 0."""
    extended = SubstitutionVariables(m.n, **m.data)
    identities = list(_cost_identities(extended))
    found = separating_point(extended, extended.with_rows(identities))
    text = "the two objectives differ at this point"
    return Outcome.of(
        [Witness(text, found.inequality, found.point)] if found else [],
        f"the objectives {'differ' if found else 'agree'} on {len(identities)} holding costs",
        members=len(identities),
    )


def _cost_identities(m: SubstitutionVariables) -> Iterator[Inequality]:
    """(1) = (12) for each holding cost alone, with the substitution costs that make c zero.

    Both objectives are linear in the costs, and agree term by term in all the others.
    """
    for t in m.periods:
        before = span(1, t)
        yield m.s1[t] + m.a12.total(before) == total(m.x1[l] - m.d1[l] for l in before)
        yield m.s2[t] - m.a12.total(before) == total(m.x2[l] - m.d2[l] for l in before)


def rows_of_theorem_5(m: Substitution) -> TwoItems:
    """(5), (6), (10), (13), y <= 1 and (16). That y >= 0 follows from the first three."""
    listed = TwoItems(m.n, **m.data)
    listed.add_total_production()
    return listed.with_rows((member.inequality for member in llss.members(m)), "(16)")


class ProjectionWithFirstSetup(Projection):
    """``extended`` projects onto the rows of ``onto`` and y1[1] = 1. Is that last row needed?"""

    def examine(self, model: Model) -> Outcome:
        listed = cast("TwoItems", self.onto(model))
        meant = listed.with_first_setup()
        outcome = Projection.examine(replace(self, onto=lambda m: meant), model)
        found = separating_point(listed, meant)
        text = "the printed list alone admits this point, which misses y1[1] = 1"
        evidence = (Witness(text, found.inequality, found.point),) if found else ()
        return replace(outcome, evidence=evidence, needed={"y1[1] = 1": bool(found)})
