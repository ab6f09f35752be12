from dataclasses import replace
from itertools import combinations, product
from random import Random

import pytest

from polylab import (
    IndexSet,
    InputError,
    check_facets,
    coverage,
    fractional_vertices,
    span,
    subsets,
    total,
)
from polylab.papers.arslan import Lss, LssMc, LssMc4, covering, lsv, paper, pub, two_covering
from polylab.papers.arslan.costs import Costs
from polylab.papers.arslan.coverings import covering_member
from polylab.papers.arslan.families import lsv_member


def stored(model, name):
    return next(i.model for i in paper.instances if type(i.model) is model and i.name == name)


@pytest.mark.parametrize(
    ("model", "name", "sizes", "explained", "distinct"),
    [
        (Lss, "1x3", (6, 27, 13), (11, 2, 0), {"pub": 1, "lsv": 10}),
        (Lss, "2x1", (3, 4, 4), (4, 0, 0), {"pub": 0, "lsv": 2}),
        (Lss, "2x2", (9, 56, 18), (14, 4, 0), {"pub": 2, "lsv": 12}),
        (Lss, "3x2", (14, 432, 32), (23, 9, 0), {"pub": 3, "lsv": 20}),
        (Lss, "2x3", (15, 960, 76), (25, 33, 18), {"pub": 8, "lsv": 44}),
        (Lss, "3x3", (23, 20160, 1588), (39, 235, 1314), {"pub": 12, "lsv": 250}),
        (LssMc, "example-2.1", (15, 608, 34), (28, 6, 0), {"two-covering": 6}),
    ],
)
def test_counts_agree_with_an_independent_computation(model, name, sizes, explained, distinct):
    m = stored(model, name)
    hull, found = m.hull(), coverage(m)
    assert (hull.dimension, len(hull.vertices), len(hull.facets)) == sizes
    assert (found.formulation, found.families, found.unexplained) == explained
    assert found.distinct == distinct


@pytest.mark.parametrize("name", [n for n, c in paper.claims.items() if c.kind != "separation"])
def test_verdicts(name):
    duplicates = name in ("arslan-thm-3.1", "arslan-thm-3.4")
    claim = paper.claims[name]
    # The 28,000 covering inequalities at P = T = 3 are left to the audit.
    result = claim.check(i for i in claim.instances() if i.name != "3x3")
    assert result.verdict == ("holds-up-to-duplicates" if duplicates else "holds")
    assert result.applicable


def test_check_facets_lsv(cli):
    ran = cli("check-facets lsv --json")
    assert (ran.status, ran.json["verdict"]) == (0, "holds-up-to-duplicates")
    assert len(ran.json["results"]) > 5
    assert all(r["invalid"] == r["disagreements"] == 0 for r in ran.json["results"])
    assert 44 in [r["distinct_facets"] for r in ran.json["results"]]


@pytest.mark.parametrize("condition", ["a", "b", "c"])
def test_theorem_3_4_fails_without_any_one_condition(condition):
    m = stored(Lss, "2x3")
    result = check_facets(lsv.without(condition), [m])
    assert result.verdict == "refuted"
    (refuted,) = (claim for claim in result.claims if claim.verdict == "refuted")
    witness = refuted.refutation.outcome.witnesses[0]
    assert m.hull().check(witness.inequality).verdict in ("face", "equation")
    assert not lsv_member(m, **witness.member.index).facet_conditions[condition]


def test_theorem_3_3_fails_without_its_condition():
    m = stored(Lss, "2x2")
    result = check_facets(lsv.without("3.3 (a) or (b)"), [m])
    witness = result.claims[0].refutation.outcome.witnesses[0]
    assert result.verdict == "refuted"
    assert all(row.holds_at(witness.point) for row, _ in m.formulation)
    assert not witness.inequality.holds_at(witness.point)


def literal_lsv(m):
    """(28), Assumption 3.3 and Theorem 3.3 symbol for symbol, with no shared work."""
    for l in m.periods:
        for words in product(product("SsVv", repeat=l), repeat=m.P):
            kind = {(p, i): words[p - 1][i - 1] for p in m.plants for i in span(1, l)}
            sigma = {
                (p, i): max(j for j in span(i, l) if all(kind[p, k] in "Vv" for k in span(i, j)))
                if letter == "v"
                else i - 1
                for (p, i), letter in kind.items()
            }
            if any(sigma[i] == l for i in kind if kind[i] == "v"):
                continue
            left = total(
                {
                    "S": m.x[i],
                    "s": m.d(i[1], l) * m.y[i],
                    "V": m.v[i],
                    "v": m.v[i] + m.d(sigma[i] + 1, l) * m.y[i],
                }[letter]
                for i, letter in kind.items()
            )
            end = l if any(w[0] in "SV" for w in words) else max(sigma[p, 1] for p in m.plants)
            valid = all(
                any("V" not in w[:k] and set(w[k:end]) <= set("Vv") for k in span(0, end))
                for w in words
            )
            yield str(left >= m.d(1, l)), valid


@pytest.mark.parametrize("data", [{"P": 2, "d": [5, 7, 8]}, {"P": 1, "d": [1, 2, 4, 8, 16]}])
def test_the_generator_gives_the_papers_definition(data):
    m = Lss(**data)
    ours = [(str(c.inequality), all(c.validity_conditions.values())) for c in lsv.candidates(m)]
    assert sorted(ours) == sorted(literal_lsv(m))


def test_only_the_members_set_aside_have_the_face_of_25f():
    m = stored(Lss, "2x3")
    hull = m.hull()
    first_period = hull.normal_form(m.y[1, 1] + m.y[2, 1] >= 1)
    for member in lsv.members(m):
        same = hull.normal_form(member.inequality) == first_period
        assert member.facet_conditions["not (25f)"] != same


def test_a_member_is_brought_to_assumption_3_3_and_must_be_a_partition():
    m, none, L = Lss(P=1, d=[5, 7]), [IndexSet()], [span(1, 2)]
    assert lsv_member(m, 2, none, none, none, L).index["V"] == tuple(L)
    with pytest.raises(InputError, match="partition"):
        lsv_member(m, 2, L, none, none, L)


def test_theorem_3_1_has_one_duplicate_at_one_plant_and_two_periods(backend):
    outcome = paper.claims["arslan-thm-3.1"].outcome(Lss(P=1, d=[5, 7]))
    assert (outcome.verdict, outcome.duplicates) == ("holds-up-to-duplicates", 1)
    assert str(outcome.evidence[0].inequality) == "x[1,1] <= 12 y[1,1]"


@pytest.mark.parametrize("name", ["1x3", "2x2", "3x2", "2x3"])
def test_theorem_3_1_holds_outright_elsewhere(name):
    assert paper.claims["arslan-thm-3.1"].outcome(stored(Lss, name)).verdict == "holds"


def test_theorem_3_1_notices_a_changed_hull():
    m = Lss(d=[5, 7])
    outcome = paper.claims["arslan-thm-3.1"].outcome(m.with_rows([m.x[1, 2] <= 3 * m.y[1, 2]]))
    assert outcome.verdict == "refuted"


def test_theorem_3_2_needs_its_condition():
    assert check_facets(pub.without("P >= 2 or t >= 2"), [Lss(P=1, n=3)]).verdict == "refuted"


def test_theorem_3_6_does_not_extend_to_three_periods():
    claim = replace(paper.claims["arslan-thm-3.6"], assumes=None)
    assert claim.outcome(stored(Lss, "2x3")).verdict == "refuted"


@pytest.mark.parametrize("name", ["1x4", "2x3"])
def test_condition_ii_of_theorem_2_1_implies_i_and_decides_validity(name):
    m = stored(LssMc, name)
    candidates = list(covering.candidates(m))
    for c, status in zip(
        candidates, m.hull().classify(c.inequality for c in candidates), strict=True
    ):
        assert c.validity_conditions["ii"] == (status != "invalid")
        assert c.validity_conditions["i"] or not c.validity_conditions["ii"]


def test_theorem_2_1_with_three_periods_in_I_at_two_plants():
    m, rng = stored(LssMc, "2x4"), Random(1)

    def pairs(i):
        first = {(p, 1) for p in m.plants if rng.random() < 0.6}
        return frozenset(first | {(rng.randint(1, 2), rng.randint(2, i)) for _ in range(2)})

    sample = [covering_member(m, {i: pairs(i) for i in (2, 3, 4)}) for _ in range(500)]
    meets = [all(c.validity_conditions.values()) for c in sample]
    assert meets == [s != "invalid" for s in m.hull().classify(c.inequality for c in sample)]
    assert set(meets) == {True, False}


def test_condition_i_of_theorem_2_1_against_all_coverings():
    for c in covering.candidates(stored(LssMc, "1x4")):
        V = c.index["V"]
        least = min(
            len(U) for U in subsets(span(2, 4)) if all(any((1, t) in V[i] for t in U) for i in V)
        )
        assert c.validity_conditions["i"] == (least >= sum((1, 1) not in V[i] for i in V))


def test_two_coverings_are_coverings_and_cut_off_the_fractional_vertices():
    m = stored(LssMc, "example-2.1")
    rows = {str(member.inequality) for member in covering.members(m)}
    assert {str(member.inequality) for member in two_covering.members(m)} <= rows
    found = fractional_vertices(m)
    assert (len(found.fractional), found.uncut) == (32, ())


def test_the_three_formulations_have_one_optimum():
    data = {"P": 2, "d": [5, 7, 8]}
    pairs = list(product((1, 2), (1, 2, 3)))
    for a, b in combinations((3, 5, 7, 11), 2):
        f, gamma, delta = ({(p, t): (c * t + p * p) % 13 for p, t in pairs} for c in (a, b, a * b))
        costs = Costs(f, gamma, delta, 4)
        natural, three, four = Lss(**data), LssMc(**data), LssMc4(**data)
        best = natural.hull().minimize(costs.natural(natural)).value
        assert three.hull().minimize(costs.three_index(three)).value == best
        assert four.hull().minimize(costs.four_index(four)).value == best


def test_proposition_2_2_fails_with_another_shipping_cost(monkeypatch):
    monkeypatch.setattr(Costs, "H", lambda costs, p, t, u: costs.delta[p, t])
    assert paper.claims["arslan-prop-2.2"].outcome(LssMc4(n=3)).verdict == "refuted"


@pytest.mark.parametrize("d", [[0], [0, 3], [2, 0, 1]])
def test_zero_demands_are_outside_every_claim(d):
    for claim in paper.claims.values():
        assert claim.outcome(claim.model(d=d)).verdict == "not-applicable"
    assert coverage(LssMc(d=d)).distinct == {}


@pytest.mark.parametrize("P", [1, 2, 3])
def test_one_period_refutes_nothing(P):
    for claim in paper.claims.values():
        assert claim.outcome(claim.model(P=P, n=1)).verdict in ("holds", "not-applicable")
