"""The (l,S) inequalities."""

from collections.abc import Iterator

from polylab import IndexSet, Member, span, subsets, total
from polylab.papers.uls.models import Uls, paper


def ls_member(m: Uls, l: int, S: IndexSet) -> Member:
    L = span(1, l)
    return Member(
        m.x.total(L - S) + total(m.d(t, l) * m.y[t] for t in S) >= m.d(1, l),
        index={"l": l, "S": S},
        facet_conditions={"l < n": l < m.n, "1 not in S": 1 not in S, "S not empty": bool(S)},
    )


@paper.family("ls", model=Uls, source="(l,S) inequalities")
def ls(m: Uls) -> Iterator[Member]:
    """The demand up to l is produced outside S, or after a setup in S."""
    for l in m.periods:
        for S in subsets(span(1, l)):
            yield ls_member(m, l, S)
