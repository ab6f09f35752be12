"""The network of Figure 1, as a networkx graph."""

from __future__ import annotations

from typing import TYPE_CHECKING

from polylab.papers.yaman.models import TwoItems

if TYPE_CHECKING:
    import networkx


def fixed_charge_network(m: TwoItems) -> networkx.DiGraph[tuple[str, int]]:
    """Figure 1. The nodes ("item 1", t), ("item 2", t) and ("demand 2", t) are (2), (3) and (4).

    All production leaves ("source", 0). Each node has a ``demand``, each arc's ``flow`` names its
    variable, and a production arc's ``setup`` names the variable that opens it.

    >>> from polylab.papers.yaman import Substitution
    >>> fixed_charge_network(Substitution(n=5)).edges[("source", 0), ("item 2", 3)]
    {'flow': 'x2[3]', 'setup': 'y2[3]'}
    """
    import networkx

    graph: networkx.DiGraph[tuple[str, int]] = networkx.DiGraph()
    graph.add_node(("source", 0), demand=-m.d1(1, m.n) - m.d2(1, m.n))
    for t in m.periods:
        graph.add_node(("demand 2", t), demand=m.d2[t])
        for i in (1, 2):
            item = f"item {i}"
            graph.add_node((item, t), demand=m.d1[t] if i == 1 else 0)
            graph.add_edge(("source", 0), (item, t), flow=f"x{i}[{t}]", setup=f"y{i}[{t}]")
            graph.add_edge((item, t), ("demand 2", t), flow=f"a{i}2[{t}]")
            if t > 1:
                graph.add_edge((item, t - 1), (item, t), flow=f"s{i}[{t - 1}]")
    return graph
