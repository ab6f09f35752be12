from fractions import Fraction
from random import Random

import networkx
import pytest

from polylab import Expression, InputError, span, total
from polylab.papers.atamturk import Lsbi, LsbiFixed, LsbiWagnerWhitin, lsbi_9, paper
from polylab.papers.atamturk.experiments import cap_q, fixed_costs, lin_q, unc_q
from polylab.papers.atamturk.models import tightened
from polylab.papers.atamturk.networks import flow_network, separation_network
from polylab.papers.atamturk.optimization import compact, wagner_whitin_extended
from polylab.papers.atamturk.separation import separate_8
from polylab.papers.atamturk.separation_fixed import in_network, separator_9
from polylab.solve import (
    CorrectSeparation,
    DynamicProgram,
    Experiment,
    RandomData,
    Separator,
    Values,
    branch_and_cut,
    optimize,
)

RECURSION = {program.model: program for program in paper.extras(DynamicProgram)}
RANDOM = {data.model: data for data in paper.extras(RandomData)}
EXACTNESS = [claim for claim in paper.claims.values() if isinstance(claim, CorrectSeparation)]


def small(model, rng, n):
    d = [rng.randint(0, 6) for _ in range(n)]
    return model(d=d, u=tightened(d, [rng.randint(1, 14) for _ in range(n + 1)]))


def relaxed_point(m, rng):
    """A point of the relaxation at which setups are nearly as small as they may be."""
    stock = [Fraction(rng.randint(0, 4), 4) * m.u[0]]
    point = {}
    for t in m.periods:
        least = max(stock[-1] - m.d[t], 0)
        stock.append(least + Fraction(rng.choice([0, 0, 1, 3, 4]), 4) * (m.u[t] - least))
        point[f"y[{t}]"] = stock[t] + m.d[t] - stock[t - 1]
        point[f"x[{t}]"] = point[f"y[{t}]"] / (m.d[t] + m.u[t])
    for t, amount in enumerate(stock):
        point |= {f"i[{t}]": amount, f"z[{t}]": amount / m.u[t]}
    return point


@pytest.mark.parametrize("claim", EXACTNESS, ids=lambda claim: claim.name)
def test_separators_match_brute_force(claim):
    rng = Random(claim.name)
    result = claim.check([small(claim.model, rng, n) for n in (1, 2, 3, 4, 5)])
    assert result.verdict == "holds"
    assert sum(outcome.figures["cut off by brute force"] for _, outcome in result.trials) > 20


@pytest.mark.parametrize("separator", paper.extras(Separator), ids=lambda s: s.name)
def test_amounts_are_the_violations_on_exact_and_float_points(separator):
    m, _ = RANDOM[separator.family.model].draw(25, 1)
    point = relaxed_point(m, Random(2))
    found = separator.candidates(m, point)
    assert [c.amount for c in found] == [c.build().inequality.violation(point) for c in found]
    rounded = separator.most_violated(m, {name: float(v) for name, v in point.items()})
    assert rounded.inequality.violation(point) == pytest.approx(found[0].amount)


@pytest.mark.parametrize("seed", range(20))
def test_the_separator_of_8_finds_the_best_k_for_each_l(seed):
    rng = Random(seed)
    m = LsbiFixed(d=rng.choices([0, 1, 2, 5], k=30), u=[60] * 31)
    scale = {"i": 12, "y": 2, "x": Fraction(1, 16), "z": Fraction(1, 4)}
    point = Values({name: rng.randint(0, 4) * scale[name[0]] for name in m.variables})
    y, x, i, z = map(point.of, (m.y, m.x, m.i, m.z))

    def amount(k, l):
        stock = i[k - 1] - m.d(k, l) * z[k - 1] if k else 0
        return stock + sum(max(y[t] - m.d(t, l) * x[t], 0) for t in span(k or 1, l)) - i[l]

    expected = [max(amount(k, l) for k in span(0, l)) for l in m.periods]
    found = list(separate_8(m, point))
    assert [c.amount for c in found] == expected
    assert [-c.build().inequality.slack.at(point) for c in found] == expected


def test_the_longest_path_of_figure_4_is_the_most_violated_member():
    rng = Random(4)
    m = LsbiFixed(d=[11, 12, 13, 14, 15], u=[41, 30, 47, 34, 20, 5])
    members = [member for member in lsbi_9.members(m) if in_network(m, member)]
    intervals = {(member.index["k"], member.index["l"]) for member in members}

    def longest(point, k, l):
        graph = separation_network(m, point, k, l)
        for _, _, arc in graph.edges(data=True):
            arc["negated"] = -arc["length"]
        length = -networkx.bellman_ford_path_length(graph, k - 1, l + 1, "negated")
        return length - m.u[k - 1] + point[f"i[{k - 1}]"] - point[f"i[{l}]"]

    violated = 0
    for _ in range(8):
        point = relaxed_point(m, rng)
        by_paths = max(longest(point, k, l) for k, l in intervals)
        assert by_paths >= max(member.inequality.violation(point) for member in members)
        if by_paths > 0:
            violated += 1
            assert separator_9.most_violated(m, point).inequality.violation(point) == by_paths
    assert violated
    with pytest.raises(InputError, match="network needs"):
        separation_network(m, point, 2, 3)


def test_a_cheapest_flow_is_a_cheapest_plan_without_setup_costs():
    m, rng = RANDOM[Lsbi].draw(8, 3)[0], Random(3)
    costs = {name: rng.randint(-3, 9) for name in m.variables if name not in m.integers}
    graph = flow_network(m)
    for _, _, arc in graph.edges(data=True):
        arc["weight"] = costs.get(arc.get("variable"), 0)
    assert networkx.min_cost_flow_cost(graph) == RECURSION[Lsbi].run(m, Expression(costs)).objective


@pytest.mark.parametrize("model", [Lsbi, LsbiFixed])
def test_the_recursion_finds_the_best_vertex_for_any_data_and_signs(model):
    rng = Random(1)
    for _ in range(30):
        n = rng.randint(1, 4)
        m = model(d=rng.choices(range(6), k=n), u=rng.choices(range(12), k=n + 1))
        for least in (0, -3, -20):
            costs = Expression({name: rng.randint(least, 20) for name in m.variables})
            assert RECURSION[model].run(m, costs).objective == m.hull().minimize(costs).value


@pytest.mark.parametrize("model", [Lsbi, LsbiFixed])
def test_the_recursion_agrees_with_the_mip_in_both_formulations(model):
    m, costs = RANDOM[model].draw(15, 0)
    best = RECURSION[model].run(m, costs).objective
    assert optimize(m, costs).objective == pytest.approx(best)
    assert optimize(wagner_whitin_extended(m), costs).objective == pytest.approx(best)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("model", [Lsbi, LsbiFixed])
def test_wagner_whitin_costs_make_the_linear_programs_tight(model, seed):
    rng = Random(seed)
    m = small(model, rng, 12)
    p = [0, *(rng.randint(0, 4) for _ in m.periods), 0]
    costs = total(p[t] * m.y[t] for t in m.periods)
    costs += total((p[t + 1] - p[t] + rng.randint(0, 2)) * m.i[t] for t in span(0, m.n))
    costs += Expression({name: rng.randint(0, 40) for name in m.integers})
    programs = [wagner_whitin_extended(m)]
    if model is LsbiFixed:
        programs += [compact(m), LsbiWagnerWhitin(**m.data)]
    best = RECURSION[model].run(m, costs).objective
    assert optimize(m, costs, relax=True).objective < best
    for program in programs:
        assert optimize(program, costs, relax=True).objective == pytest.approx(best)


def test_the_compact_formulation_drops_only_redundant_rows():
    m = small(LsbiFixed, Random(6), 5)
    printed = [row.inequality for row in LsbiWagnerWhitin(**m.data).rows]
    relaxation = compact(m).relaxation()
    assert all(relaxation.minimize(row.slack).value >= 0 for row in printed)


def test_cuts_with_bounds_and_fixed_charges_close_the_most():
    instance = fixed_costs(Random(0), n=20, f=1000, g=10, c=2)
    best = RECURSION[LsbiFixed].run(*instance).objective
    unc, lin, cap = (branch_and_cut(k.build(instance), k) for k in (unc_q, lin_q, cap_q))
    assert [run.objective for run in (unc, lin, cap)] == pytest.approx([best] * 3)
    assert cap.bounds[0] < max(unc.root, lin.root) < cap.root <= best + 1e-4


def test_the_published_averages_match_their_rows_but_for_two_that_are_noted():
    tables, odd = paper.extras(Experiment), []
    assert [table.name for table in tables] == list("123456")
    for table in tables:
        for column in zip(*table.published.values(), strict=True):
            *rows, average = (float(str(figure).rstrip("*")) for figure in column)
            if sum(rows) / 12 != pytest.approx(average, rel=0.003, abs=0.6):
                odd.append((table.name, average))
                assert f"is {average:,g}, while" in table.notes[-1]
    assert odd == [("1", 28.5), ("2", 57119)]
