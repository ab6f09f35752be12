from random import Random
from statistics import mean

import networkx
import pytest

from polylab import Expression, total
from polylab.papers.yaman import Substitution, SubstitutionVariables, experiments, llss, paper
from polylab.papers.yaman import published as figures
from polylab.papers.yaman.networks import fixed_charge_network
from polylab.papers.yaman.optimization import (
    random_costs,
    random_data,
    random_demands,
    substitution_variables,
    ufl,
)
from polylab.papers.yaman.separation import llss_separator
from polylab.solve import Cuts, Problem, branch_and_cut, optimize


def test_the_separator_is_exact():
    assert paper.claims["yaman-separation"].check().verdict == "holds"


def test_the_separator_takes_floats():
    m, rng = Substitution(d1=[3, 5, 2, 7], d2=[4, 1, 7, 6]), Random(1)
    members = list(llss.members(m))
    for _ in range(10):
        point = {name: rng.random() * (4 if name[0] == "x" else 0.6) for name in m.variables}
        found = llss_separator.most_violated(m, point).inequality.violation(point)
        assert found == pytest.approx(max(k.inequality.violation(point) for k in members))


@pytest.mark.parametrize("seed", range(4))
def test_every_formulation_finds_the_best_vertex(seed):
    m, costs = random_data.draw(3, seed)
    best = min(costs.at(vertex) for vertex in m.hull().vertices)
    for extended in (None, ufl, substitution_variables):
        assert optimize(m, costs, extended=extended).objective == pytest.approx(best)


@pytest.mark.parametrize("seed", range(3))
def test_cutting_planes_reach_the_bound_of_the_ufl_formulation(seed):
    m, costs = random_data.draw(10, seed)
    attempt = branch_and_cut(Problem(m.with_first_setup(), costs, [Cuts(llss_separator, m)]))
    assert attempt.bounds[0] < attempt.root
    assert attempt.root == pytest.approx(optimize(m, costs, relax=True, extended=ufl).objective)


def test_the_costs_with_K_are_those_of_the_plan_with_stocks():
    rng = Random(3)
    demands, c = random_demands(rng, 6), random_costs(rng, 6)
    m, e = Substitution(**demands), SubstitutionVariables(**demands)
    original = total(
        c.p1[t] * e.x1[t]
        + c.p2[t] * e.x2[t]
        + c.h[t] * (e.s1[t] + e.s2[t])
        + c.chi * (e.y1[t] + e.y2[t])
        for t in e.periods
    )
    expected = optimize(e, original).objective
    assert optimize(m, c.objective(m) + c.K(m)).objective == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(3))
def test_figure_1_carries_the_cheapest_flow_when_setups_are_free(seed):
    rng = Random(seed)
    m = SubstitutionVariables(**random_demands(rng, 5))
    price = {name: rng.randint(0, 20) for name in m.variables if name[0] != "y"}
    graph = fixed_charge_network(m)
    for _, _, arc in graph.edges(data=True):
        arc["weight"] = price[arc["flow"]]
    assert networkx.min_cost_flow_cost(graph) == optimize(m, Expression(price)).objective


@pytest.mark.parametrize("n", experiments.SIZES)
def test_the_published_tables_add_up_to_the_published_summary(n):
    rows = figures.table(n).values()
    averages = [mean(row[column] for row in rows) for column in (0, 3, 5)]
    assert averages == pytest.approx(figures.TABLE_5[f"n={n}"], abs=0.011)


def test_gaps_for_ten_periods_are_near_the_published_ones_only_without_K():
    def average_gap(recipe):
        gaps = []
        for seed, cell in enumerate(paper.extras(experiments.Experiment)[0].full):
            drawn = recipe(Random(seed), **cell)
            natural, strong = (branch_and_cut(k.build(drawn), k) for k in experiments.METHODS)
            assert strong.root > 0.99 * strong.objective
            gaps.append(100 * (1 - natural.root / strong.objective))
        return mean(gaps)

    printed = figures.TABLE_5["n=10"][0]
    assert average_gap(experiments.section_4) == pytest.approx(printed, abs=0.6)
    assert average_gap(experiments.section_4_with_K) > 1.5 * printed
