"""The networks of the paper's figures, as networkx graphs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from polylab import InputError, span
from polylab.papers.zhang.models import Echelon
from polylab.solve import Real, Values

if TYPE_CHECKING:
    import networkx


def flow_network(m: Echelon) -> networkx.DiGraph[object]:
    """Figure 1. The node (t, i) is echelon i in period t, and the node 0 supplies all.

    Nodes have a ``demand``, and each arc names its ``variable`` in ``echelon-flow``.

    >>> flow_network(Echelon(n=2)).edges[(1, 1), (2, 1)]
    {'variable': 's1[1]'}
    """
    import networkx

    graph: networkx.DiGraph[object] = networkx.DiGraph()
    graph.add_node(0, demand=-m.d1(1, m.n) - m.d2(1, m.n))
    for t in m.periods:
        for i, d, supplier in ((1, m.d1, 0), (2, m.d2, (t, 1))):
            graph.add_node((t, i), demand=d[t])
            graph.add_edge(supplier, (t, i), variable=f"x{i}[{t}]")
            if t > 1:
                graph.add_edge((t - 1, i), (t, i), variable=f"s{i}[{t - 1}]")
    return graph


def separation_network(
    m: Echelon, point: Mapping[str, Real], k: int, l: int
) -> networkx.DiGraph[str]:
    """Figure 3. The node "i" says that a run of T2 starts at i, and "i'" that i is not in T2.

    By ``weight``, the distance from "1'" to the sink, which is named k + 1, is the least left side
    of (16) with 1 not in T2. Every arc into the sink carries the terms of the periods [k+1,l].
    """
    import networkx

    if not 2 <= k <= l <= m.n:
        raise InputError(f"the network needs 2 <= k <= l <= n = {m.n}, not k = {k} and l = {l}")
    x1, y1, x2, y2 = map(Values(point).of, (m.x1, m.y1, m.x2, m.y2))
    d1, d2 = m.d1, m.d2

    def first(i: int, v: int, after: int) -> Real:
        return sum(min(x1[t], (d1(t, k) + d2(after, l)) * y1[t]) for t in span(i, v))

    def second(i: int, v: int) -> Real:
        return sum(min(x2[t], d2(t, v) * y2[t]) for t in span(i, v))

    graph: networkx.DiGraph[str] = networkx.DiGraph()
    for i in span(1, k - 1):
        graph.add_edge(f"{i}'", f"{i + 1}", weight=first(i, i, i))
        graph.add_edge(f"{i}'", f"{i + 1}'", weight=first(i, i, i))
    graph.add_edge(f"{k}'", f"{k + 1}", weight=first(k, k, k) + second(k + 1, l))
    for i in span(2, k):
        for v in span(i, k - 1):
            graph.add_edge(f"{i}", f"{v + 1}'", weight=first(i, v, v + 1) + second(i, v))
        graph.add_edge(f"{i}", f"{k + 1}", weight=first(i, k, l + 1) + second(i, l))
    return graph
