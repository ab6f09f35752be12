from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

from polylab import Series, coverage, fractional_vertices, span
from polylab.papers.yaman import Substitution, SubstitutionUfl, examples, llss, paper
from polylab.papers.yaman.facet_form import Form, fifteen_properties, theorem_form, trivial_number

ITEMS = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv".split()  # noqa: SIM905


def stored(name):
    return next(instance.model for instance in paper.instances if instance.name == name)


@pytest.mark.parametrize(
    ("name", "sizes", "explained"),
    [
        ("unit-2", (6, 29, 12), (9, 3, 0)),
        ("unit-3", (10, 291, 45), (15, 27, 3)),
        ("unit-4", (14, 2973, 271), (21, 152, 98)),
        ("generic-4", (14, 2973, 355), (21, 152, 182)),
    ],
)
def test_counts_agree_with_an_independent_computation(name, sizes, explained):
    m = stored(name)
    hull, found = m.hull(), coverage(m)
    assert (hull.dimension, len(hull.vertices), len(hull.facets)) == sizes
    assert (found.formulation, found.families, found.unexplained) == explained
    assert found.distinct == {"llss": explained[1]}


@pytest.mark.parametrize("name", paper.claims)
def test_every_claim_holds(name):
    claim = paper.claims[name]
    # Projections at n = 4 are left to the audit.
    chosen = [i for i in claim.instances() if claim.kind != "projection" or i.model.n < 4]
    assert claim.check(chosen).verdict == "holds"


@pytest.mark.parametrize("n", [1, 2, 3])
def test_the_printed_list_of_theorem_5_lacks_the_first_setup(backend, n):
    m = Substitution(n=n)
    outcome = paper.claims["yaman-thm-5"].outcome(m)
    assert (outcome.verdict, outcome.needed) == ("holds", {"y1[1] = 1": True})
    (witness,) = outcome.evidence
    assert all(member.inequality.holds_at(witness.point) for member in llss.members(m))
    ufl = SubstitutionUfl(n=n)
    assert witness.point["y1[1]"] < ufl.relaxation().minimize(ufl.y1[1]).value == 1


def test_theorem_5_needs_a_first_demand_and_no_other():
    claim, rng = paper.claims["yaman-thm-5"], Random(5)
    for _ in range(20):
        n = rng.randint(1, 3)
        m = Substitution(d1=rng.choices([0, 1, 2, 7], k=n), d2=rng.choices([0, 1, 2], k=n))
        assert claim.examine(m).verdict == ("holds" if m.d1[1] else "refuted"), m.label


def test_theorem_5_fails_with_the_formulation_in_place_of_16():
    claim = replace(paper.claims["yaman-thm-5"], onto=lambda m: m)
    assert claim.outcome(Substitution(n=2)).verdict == "refuted"


def test_zero_demands_are_outside_section_3_only():
    m = stored("zero-first")
    assert paper.claims["yaman-thm-2"].outcome(m).unmet == ("every demand is positive",)
    assert paper.claims["yaman-thm-1"].outcome(m).verdict == "holds"
    assert paper.claims["yaman-valid"].outcome(m).verdict == "holds"


def test_the_command_gives_appendix_b(cli):
    found = cli('fractional substitution --n 3 --with llss --add "y1[1] = 1" --json').json
    names = Substitution(n=3).variables
    points = [[str(v["point"].get(name, 0)) for name in names] for v in found["fractional"]]
    printed = [line.split() for line in examples.APPENDIX_B.strip().splitlines()]
    assert found["counts"]["fractional"] == 10
    assert sorted(points) == sorted(printed)


def test_appendix_b_needs_the_first_setup():
    assert len(fractional_vertices(Substitution(n=3), adding=[llss]).fractional) == 279


def test_l1_below_l2_is_invalid():
    assert paper.claims["yaman-valid"].outcome(stored("unit-3")).needed == {"l1 >= l2": True}


@pytest.mark.parametrize("dropped", ["i", "ii", "iii"])
def test_each_alternative_of_theorem_6_has_facets_of_its_own(dropped):
    m, alone = stored("unit-4"), []
    for member in llss.members(m):
        l1, l2, S1, S2 = member.index.values()
        rest1, rest2 = span(1, l1) - S1, span(1, l2) - S2
        met = {
            "i": any(t <= l2 + 1 for t in rest1),
            "ii": rest1 and rest2,
            "iii": len(S1) == 4 and rest2,
        }
        if [name for name in met if met[name]] == [dropped]:
            alone.append(member.inequality)
    assert set(m.hull().classify(alone)) == {"facet"}


def test_the_form_of_theorem_4_is_the_same_facet_however_it_was_written():
    m = stored("generic-3")
    hull, T = m.hull(), m.periods

    def numbers(form):
        return [*form.alpha1, *form.alpha2, *form.beta1, *form.beta2, form.gamma]

    excess = m.x1.total(T) + m.x2.total(T) - m.d1(1, 3) - m.d2(1, 3)
    for facet in hull.facets:
        form = theorem_form(m, facet)
        disguised = facet.slack - Fraction(7, 3) * excess + 5 * (m.y1[1] - 1) >= 0
        assert numbers(theorem_form(m, disguised)) == numbers(form)
        assert form.beta1[1] == 0 == min(*form.alpha1, *form.alpha2)
        parts = ((form.alpha1, m.x1), (form.alpha2, m.x2), (form.beta1, m.y1), (form.beta2, m.y2))
        row = sum(c[t] * v[t] for c, v in parts for t in T) >= form.gamma
        assert hull.normal_form(row) == hull.normal_form(facet)


def test_theorem_4_meets_every_facet_but_the_trivial_ones():
    m = stored("generic-4")
    assert paper.claims["yaman-thm-4"].outcome(m).members == 355 - (6 * 4 - 3)
    numbers = [trivial_number(m, facet) for facet in m.hull().facets]
    assert [numbers.count(k) for k in range(17, 23)] == [3, 4, 3, 4, 3, 4]


@pytest.mark.parametrize(
    ("item", "change"),
    [
        ("i", {"beta2": (1, -1, 0)}),
        ("ii", {"gamma": 0}),
        ("ii", {"alpha1": (0, 0, 0)}),
        ("iii", {"alpha1": (1, 2, 0)}),
        ("iii", {"alpha2": (2, 0, 0)}),
        ("iv", {"alpha2": (0, 0, 1)}),
        ("v", {"beta1": (0, 5, 0)}),
        ("vi", {"alpha1": (1, 1, 0)}),
        ("vii", {"beta2": (4, 0, 0)}),
        ("viii", {"alpha2": (1, 0, 0), "beta2": (0, 3, 0)}),
        ("ix", {"alpha2": (1, 0, 0)}),
        ("ix", {"beta2": (0, 1, 0)}),
        ("x", {"beta1": (0, 0, 0)}),
        ("xi", {"beta2": (0, 0, 0)}),
        ("xii", {"beta1": (0, 0, 0), "beta2": (0, 0, 0)}),
        ("xiii", {"beta1": (0, 0, 0), "beta2": (1, 1, 0)}),
        ("xiv", {"beta1": (0, 2, 1), "beta2": (0, 1, 0)}),
        ("xv", {"beta2": (1, 0, 1)}),
    ],
)
def test_each_property_of_theorem_4_can_fail(item, change):
    m = Substitution(n=3)
    # The facet x1[1] + y1[2] + y2[1] >= 3.
    form = Form(*map(Series, [(1, 0, 0), (0, 0, 0), (0, 1, 0), (1, 0, 0)]), 3)
    assert fifteen_properties(m, form) == dict.fromkeys(ITEMS, True)
    changed = {name: v if name == "gamma" else Series(v) for name, v in change.items()}
    assert not fifteen_properties(m, replace(form, **changed))[item]


@pytest.mark.parametrize(
    ("name", "row"), [("yaman-cor-1", "x1[1] >= y1[1]"), ("yaman-cor-2", "y1[2] + y2[1] >= 0")]
)
def test_the_corollaries_would_notice_a_facet_in_one_kind_of_variable(name, row):
    m = Substitution(n=2)
    found = paper.claims[name].properties(m, m.hull().check(row).inequality)
    assert list(found.values()) == [False]
