"""The (l,S,T) inequalities."""

from collections.abc import Iterator
from itertools import pairwise

from polylab import IndexSet, Member, span, subsets, total
from polylab.papers.van_hoesel.models import Elss, paper


def lst_member(m: Elss, l: int, S: IndexSet, T: IndexSet) -> Member:
    """Inequality (2.11)."""
    L = span(1, l)
    p = {i: before for before, i in pairwise([0, *S])}
    return Member(
        m.x.total(L - S)
        + total(m.d(i, l) * m.y[i] for i in T)
        + total(m.d(i, l) * m.z.total(span(p[i] + 1, i)) for i in S - T)
        >= m.d(1, l),
        index={"l": l, "S": S, "T": T},
        validity_conditions={"the first of S is in T": not S or min(S) in T},
    )


@paper.family("lst", model=Elss, source="(2.11)")
def lst(m: Elss) -> Iterator[Member]:
    """The demand up to l is produced outside S, after a setup in T, or after a start-up."""
    for l in m.periods:
        for S in subsets(span(1, l)):
            for T in subsets(S):
                yield lst_member(m, l, S, T)
