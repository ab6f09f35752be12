from dataclasses import replace
from fractions import Fraction
from random import Random

import networkx
import pytest

from polylab import span, strengthened
from polylab.papers.arslan import Lss, lsv, paper
from polylab.papers.arslan.experiments import (
    capacitated,
    mc3,
    mc4,
    natural,
    table_1,
    table_2,
    uncapacitated,
)
from polylab.papers.arslan.networks import separation_network, supply_network
from polylab.papers.arslan.optimization import WithStock, four_index, random_data, random_prices
from polylab.papers.arslan.separation import (
    by_plant,
    heuristic_separator,
    in_reach_of_algorithm_1,
    lsv_separator,
    printed_separator,
    pub_separator,
    shortest_path,
)
from polylab.solve import CorrectSeparation, Values, branch_and_cut, optimize


def random_point(m, seed):
    rng = Random(seed)
    scale = {"x": 9, "v": 9, "y": 1}
    return {name: Fraction(rng.randint(0, 10), 10) * scale[name[0]] for name in m.variables}


@pytest.mark.parametrize(
    "claim",
    [c for c in paper.claims.values() if isinstance(c, CorrectSeparation)],
    ids=lambda c: c.name,
)
def test_separators_against_brute_force(claim):
    result = claim.check([i for i in claim.instances() if i.name in ("1x4", "2x3", "2x3-ties")])
    assert result.verdict == ("refuted" if claim.name.endswith("complete") else "holds")
    assert any(outcome.figures["cut off by the separator"] for _, outcome in result.applicable)


def test_algorithm_1_misses_the_facets_with_l_1(backend):
    """The point meets every member with l >= 2, so no algorithm that skips l = 1 cuts it off."""
    m = Lss(d=[5, 7, 8])
    others = (member.inequality for member in lsv.members(m) if member.index["l"] >= 2)
    facet = m.v[1, 1] + 5 * m.y[2, 1] >= 5
    point = m.with_rows(others).relaxation().minimize(facet.slack).point
    assert not facet.holds_at(point)
    assert m.hull().classify([facet]) == ["facet"]
    assert printed_separator.most_violated(m, point) is None
    assert lsv_separator.most_violated(m, point).index["l"] == 1


def test_starting_at_l_1_is_all_that_the_facets_need():
    claim = paper.claims["arslan-algorithm-1-complete"]

    def from_1(m, point):
        return list(lsv_separator.find(m, point))[:-1]

    mended = replace(claim, separator=replace(claim.separator, find=from_1))
    assert mended.check([Lss(d=[5, 7]), Lss(d=[5, 7, 8])]).verdict == "holds"


def test_the_printed_range_leaves_out_members_of_theorem_3_3_b():
    m = Lss(n=4)
    inner = [c for c in lsv.members(m) if c.index["l"] == 3 and not in_reach_of_algorithm_1(m, c)]
    assert inner
    assert not any(c.facet_conditions["a"] for c in inner)


@pytest.mark.parametrize("seed", range(4))
def test_the_labels_give_a_shortest_path_of_figure_3(seed):
    m = Lss(d=[Random(seed + t).randint(1, 9) for t in range(7)])
    point = random_point(m, seed)
    for p, (x, v, y) in enumerate(by_plant(m, Values(point)), 1):
        for l in m.periods:
            graph = separation_network(m, point, p, l)
            assert len(graph) == l * (l + 1) // 2 + 2
            length = networkx.shortest_path_length(graph, (0, 0), (l + 1, l + 1), "weight")
            D = [0, *(m.d(i, l) for i in span(1, l + 1))]
            assert shortest_path(x, v, y, D, l, l).length == length


@pytest.mark.parametrize("separator", [pub_separator, lsv_separator, heuristic_separator], ids=str)
def test_amounts_at_exact_and_float_points_of_a_larger_instance(separator):
    m = Lss(P=3, d=[Random(t).randint(1, 9) for t in range(12)])
    point = {
        name: value / (4 if name[0] in "vy" else 1) for name, value in random_point(m, 1).items()
    }
    exact = separator.candidates(m, point)
    floats = separator.candidates(m, {name: float(value) for name, value in point.items()})
    assert exact
    assert [c.amount for c in floats] == pytest.approx([float(c.amount) for c in exact])
    for candidate in exact:
        violation = candidate.build().inequality.violation(point)
        assert violation == candidate.amount if separator.exact else violation >= candidate.amount


def test_the_cutting_plane_loop_reaches_the_bound_of_the_whole_family():
    gains = []
    for seed in range(6):
        m, prices, _ = drawn = uncapacitated(Random(seed), 3, 2, 25)
        costs = prices.without_stock(m).natural(m)
        whole = optimize(strengthened(m, lsv), costs, relax=True).objective
        bounds = branch_and_cut(natural(drawn, lsv_separator)).bounds
        assert bounds[-1] == pytest.approx(float(whole))
        gains.append(bounds[-1] - bounds[0])
    assert max(gains) > 1


def test_figure_1_carries_the_cheapest_flow_when_every_plant_is_set_up():
    m, _ = random_data.draw(5, 2)
    prices = random_prices(Random(2), m, delta=0)
    formulation = WithStock(m)
    costs, graph = formulation.objective(prices), supply_network(m)
    for _, _, arc in graph.edges(data=True):
        arc["weight"] = costs.terms.get(arc["flow"], 0)
    graph.add_node("source", demand=-m.d(1, m.T))
    graph.add_edges_from(("source", (p, 0)) for p in m.plants)
    assert networkx.min_cost_flow_cost(graph) == optimize(formulation, costs).objective


@pytest.mark.parametrize("seed", range(4))
def test_every_formulation_gives_the_best_vertex(seed):
    m, prices, _ = drawn = uncapacitated(Random(seed), 3, 2, 25)
    costs = prices.without_stock(m).natural(m)
    best = m.hull().minimize(costs).value
    assert optimize(m, costs).objective == best
    assert optimize(m, costs, extended=four_index).objective == best
    for problem in (natural(drawn), mc3(drawn), mc4(drawn)):
        assert optimize(problem.formulation, problem.costs).objective == best


def test_capacities_bind_alike_in_both_formulations():
    drawn = capacitated(Random(0), "5-6", 2, 250)
    free = drawn._replace(capacity=None)
    one, other, loose = (
        optimize(p.formulation, p.costs) for p in (natural(drawn), mc4(drawn), natural(free))
    )
    assert one.objective == other.objective > loose.objective
    assert max(value for name, value in one.values.items() if name[0] in "xv") == drawn.capacity


@pytest.mark.parametrize("table", [table_1, table_2], ids=str)
def test_no_method_cuts_off_the_optimum(table):
    drawn = table.recipe(Random(1), n=6, P=2, delta=100)
    runs = [branch_and_cut(method.build(drawn), method) for method in table.methods]
    problem = natural(drawn)
    best = float(optimize(problem.formulation, problem.costs).objective)
    assert any(run.cuts for run in runs)
    assert all(run.bounds[0] <= run.root <= best + 1e-4 for run in runs)
    assert runs[-1].objective == pytest.approx(best, rel=0.001)
