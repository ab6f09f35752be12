"""The networks of Figures 1 and 3, as networkx graphs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from polylab import span
from polylab.papers.arslan.models import Lss

if TYPE_CHECKING:
    import networkx


def supply_network(m: Lss) -> networkx.DiGraph[tuple[int | str, int]]:
    """Figure 1. Node (p, 0) supplies plant p, and the customer's node ("C", t) has a ``demand``.

    Each arc's ``flow`` names its variable in (1)-(6).

    >>> supply_network(Lss(n=5)).edges[(2, 3), ("C", 3)]
    {'flow': 'v[2,3]'}
    """
    import networkx

    graph: networkx.DiGraph[tuple[int | str, int]] = networkx.DiGraph()
    for t in m.periods:
        graph.add_node(("C", t), demand=m.d[t])
        for p in m.plants:
            graph.add_edge((p, 0), (p, t), flow=f"x[{p},{t}]")
            graph.add_edge((p, t), ("C", t), flow=f"v[{p},{t}]")
    for t in span(1, m.T - 1):
        graph.add_edge(("C", t), ("C", t + 1), flow=f"sigma[{t}]")
        for p in m.plants:
            graph.add_edge((p, t), (p, t + 1), flow=f"s[{p},{t}]")
    return graph


def separation_network(
    m: Lss, point: Mapping[str, Any], p: int, l: int
) -> networkx.DiGraph[tuple[int, int]]:
    """Figure 3: the network G_l^p of Algorithm 1, from (0, 0) to (l + 1, l + 1).

    An arc has a ``weight``, and ``joins`` names the set that takes the window of its head (i, j).
    An arc to the last node puts the remaining periods in V.
    """
    import networkx

    x, v, y = ({i: z[p, i].at(point) for i in span(1, l)} for z in (m.x, m.v, m.y))
    graph: networkx.DiGraph[tuple[int, int]] = networkx.DiGraph()
    for j in span(0, l):
        tails = [(i, j) for i in span(1, j)] or [(0, 0)]
        for k in span(j + 1, l):
            window = span(j + 1, k)
            weight, joins = min(
                (sum(x[i] for i in window), "S"),
                (sum(m.d(i, l) * y[i] for i in window), "Sbar"),
                (sum(v[i] + m.d(k + 1, l) * y[i] for i in window), "Vbar"),
            )
            graph.add_edges_from(((tail, (j + 1, k)) for tail in tails), weight=weight, joins=joins)
        rest = sum(v[i] for i in span(j + 1, l))
        graph.add_edges_from(((tail, (l + 1, l + 1)) for tail in tails), weight=rest, joins="V")
    return graph
