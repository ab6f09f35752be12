"""The conversions, on every back end: small sets with known answers, then random ones."""

import random
from fractions import Fraction
from itertools import combinations, permutations, product

import numpy as np
import pytest
import sympy

from polylab import settings
from polylab.geometry.conversion import (
    minimal_constraints,
    minimal_generators,
    to_constraints,
    to_generators,
)
from polylab.geometry.descriptions import Constraints, Generators
from polylab.geometry.matrices import as_matrix, primitive, products, stack
from polylab.geometry.reduction import Monotone, Reduced, reduced


@pytest.fixture(params=["kernel", "cdd"])
def backend(request):
    with settings.using(backend=request.param):
        yield


def constraints(width, inequalities=(), equations=()):
    return Constraints(as_matrix(inequalities, width), as_matrix(equations, width))


def generators(width, points=(), rays=(), lines=()):
    return Generators(
        as_matrix([[1, *point] for point in points], width),
        as_matrix([[0, *ray] for ray in rays], width),
        as_matrix([[0, *line] for line in lines], width),
    )


def listed(description):
    return [matrix.tolist() for matrix in description]


def counts(description):
    return [len(matrix) for matrix in description]


@pytest.mark.usefixtures("backend")
class TestSmallSets:
    def test_a_cone_has_its_apex(self):
        orthant = constraints(4, [[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
        units = [[0, 0, 0, 1], [0, 0, 1, 0], [0, 1, 0, 0]]
        assert listed(to_generators(orthant)) == [[[1, 0, 0, 0]], units, []]
        assert listed(to_constraints(to_generators(orthant))) == [units, []]

    @pytest.mark.parametrize(
        "nothing",
        [
            constraints(2, [[-1, 1], [0, -1]]),
            constraints(4, [[-1, 2, -1, 0]], [[0, 0, 1, 1], [-1, 0, 1, 1]]),
            constraints(3, [[-1, 1, 0], [0, -1, 0], [0, 0, 1]]),
            constraints(1, [[-1]]),
            constraints(1, [], [[1]]),
        ],
    )
    def test_empty_sets(self, nothing):
        contradiction = [[[-1] + [0] * (nothing.width - 1)], []]
        assert listed(to_generators(nothing)) == [[], [], []]
        assert listed(minimal_constraints(nothing)) == contradiction
        assert listed(to_constraints(to_generators(nothing))) == contradiction

    def test_directions_without_a_point_are_the_empty_set(self):
        assert counts(minimal_generators(generators(2, rays=[[1]]))) == [0, 0, 0]

    def test_no_variables(self):
        assert listed(to_generators(constraints(1, [[3], [0]]))) == [[[1]], [], []]
        assert listed(to_constraints(generators(1, [[], []]))) == [[], []]
        assert listed(minimal_generators(generators(1, [[], []]))) == [[[1]], [], []]

    def test_a_line(self):
        wedge = to_generators(constraints(4, [[0, -1, 0, 0], [0, 0, -1, 0]]))
        assert listed(wedge) == [[[1, 0, 0, 0]], [[0, -1, 0, 0], [0, 0, -1, 0]], [[0, 0, 0, 1]]]

    def test_a_half_plane(self):
        half = to_generators(constraints(3, [[8, -15, -9]]))
        assert listed(half) == [[[15, 8, 0]], [[0, -1, 0]], [[0, -3, 5]]]
        assert listed(to_constraints(half)) == [[[8, -15, -9]], []]

    def test_the_whole_space(self):
        plane = to_generators(constraints(3))
        assert listed(plane) == [[[1, 0, 0]], [], [[0, 1, 0], [0, 0, 1]]]
        assert counts(to_constraints(plane)) == [0, 0]

    def test_hidden_lines(self):
        plane = generators(3, [[4, 5]], rays=[[1, 0], [0, 1], [-1, -1]])
        assert counts(to_constraints(plane)) == [0, 0]
        assert listed(minimal_generators(plane)) == [[[1, 0, 0]], [], [[0, 1, 0], [0, 0, 1]]]

    def test_row_order(self):
        for rows in permutations([[-1, 0, 1, 0], [2, 0, -1, 0], [-1, 0, 0, 1]]):
            strip = to_generators(constraints(4, rows, [[-2, 1, 0, 0]]))
            assert listed(strip) == [[[1, 2, 1, 1], [1, 2, 2, 1]], [[0, 0, 0, 1]], []]

    def test_repeated_and_inner_points(self):
        units = np.concatenate([np.eye(3, dtype=int), -np.eye(3, dtype=int)])
        sums = generators(4, [(a + b).tolist() for a, b in product(units, repeat=2)])
        assert counts(minimal_generators(sums)) == [6, 0, 0]
        assert counts(to_constraints(sums)) == [8, 0]

    def test_repeated_rows(self):
        rows = Constraints(np.array([[1, -1], [2, -2], [5, -1]]), as_matrix([], 2))
        assert listed(minimal_constraints(rows)) == [[[1, -1]], []]

    @pytest.mark.parametrize("scale", [10**7, 10**30])
    def test_scaling(self, scale):
        rows = np.array([[0, 1, 0], [0, 0, scale], [scale, -scale, -scale]], dtype=object)
        triangle = to_generators(Constraints(rows, as_matrix([], 3)))
        assert listed(triangle) == [[[1, 0, 0], [1, 0, 1], [1, 1, 0]], [], []]

    def test_rows_on_which_cddlib_s_linear_programs_crash(self):
        units, large = np.eye(8, dtype=int).tolist(), 10**12 + 1
        rows = [[-(large**2), 0, -large, 5 * 10**12, 0, 0, 0, 0], units[3], units[1]]
        rows += [[1, 0, 0, 0, -1, 0, 0, 0]]
        given = constraints(8, rows, [[-large - 2, 2, -1, 0, 0, 0, 0, 0]])
        assert listed(minimal_constraints(given)) == listed(to_constraints(to_generators(given)))

    def test_an_equation_as_two_rows(self):
        tenth = Fraction(1, 10)
        segment = constraints(3, [[0, 1, 0], [0, -1, 0], [-tenth, 0, 1], [3 * tenth, 0, -1]])
        assert listed(to_generators(segment)) == [[[10, 0, 1], [10, 0, 3]], [], []]
        assert listed(minimal_constraints(segment)) == [[[-1, 0, 10], [3, 0, -10]], [[0, 1, 0]]]

    def test_an_integer_hull(self):
        points = [
            (x, y)
            for x, y in product(range(8), repeat=2)
            if 4 * x + y <= 28 and x + 4 * y <= 27 and x - y <= 1
        ]
        facets = to_constraints(generators(3, points)).inequalities.tolist()
        assert len(facets) == 6 and [15, -1, -2] in facets
        assert counts(minimal_generators(generators(3, points))) == [6, 0, 0]

    @pytest.mark.parametrize("seed", range(5))
    def test_facets_agree_with_brute_force(self, seed):
        rng = random.Random(seed)
        points = [[1] + [rng.randint(-2, 2) for _ in range(3)] for _ in range(9)]
        expected = set()
        for triple in combinations(points, 3):
            normal, *others = sympy.Matrix(triple).nullspace()
            row = np.array(primitive([Fraction(entry.p, entry.q) for entry in normal]))
            if not others:
                expected |= {tuple(side) for side in (row, -row) if (points @ side >= 0).all()}
        hull = to_constraints(generators(4, [point[1:] for point in points]))
        assert hull.inequalities.tolist() == sorted(map(list, expected))


def random_rows(rng, count, width):
    """Small entries make degeneracy likely; the large ones straddle each width of number."""
    size = rng.choice([1, 1, 1, 2, 3, 2**7, 2**15, 2**31, 2**62, 10**30])
    entries = [0, 1, -1, size, -size, size - 1]
    pick = rng.choice([lambda: rng.choice(entries), lambda: rng.randint(-size, size)])
    return [[pick() for _ in range(width)] for _ in range(count)]


def random_constraints(rng):
    width = rng.randint(1, 6)
    rows = random_rows(rng, rng.randint(0, 10), width)
    if rng.random() < 0.6:
        rows = [[abs(row[0]), *row[1:]] for row in rows]
    rows += [[-entry for entry in row] for row in rows[: rng.choice([0, 0, 0, 1])]]
    return constraints(width, rows, random_rows(rng, rng.choice([0, 0, 0, 1, 2]), width))


def random_generators(rng):
    width = rng.randint(1, 6)
    denominators = rng.choice([[1], [1], [1, 2, 3]])
    points = [
        [Fraction(entry, rng.choice(denominators)) for entry in row]
        for row in random_rows(rng, rng.randint(1, 10), width - 1)
    ]
    rays = random_rows(rng, rng.choice([0, 0, 1, 2, 4]), width - 1)
    return generators(width, points, rays, random_rows(rng, rng.choice([0, 0, 0, 1]), width - 1))


def shuffled(description, rng):
    return type(description)(*(m[rng.sample(range(len(m)), len(m))] for m in description))


def assert_satisfied(rows, by):
    assert (products(rows.inequalities, stack(by.points, by.rays)) >= 0).all()
    assert (products(rows.inequalities, by.lines) == 0).all()
    assert (products(rows.equations, stack(*by)) == 0).all()


@pytest.mark.parametrize("seed", range(10))
def test_the_back_ends_agree_on_random_constraints(seed):
    rng = random.Random(seed)
    with settings.using(cross_check=True):
        for _ in range(20):
            given = random_constraints(rng)
            found = to_generators(given)
            assert_satisfied(given, found)
            assert listed(to_generators(shuffled(given, rng))) == listed(found)
            assert listed(minimal_constraints(given)) == listed(to_constraints(found))


@pytest.mark.parametrize("seed", range(10))
def test_the_back_ends_agree_on_random_generators(seed):
    rng = random.Random(seed)
    with settings.using(cross_check=True):
        for _ in range(12):
            given = random_generators(rng)
            found = to_constraints(given)
            assert_satisfied(found, given)
            assert listed(to_constraints(shuffled(given, rng))) == listed(found)
            vertices = minimal_generators(given)
            with settings.using(cross_check=False):
                assert listed(to_generators(found)) == listed(vertices)


def random_monotone_set(rng):
    """Points closed under moving some variables to a bound, with or without a ray."""
    size = rng.randint(2, 5)
    unit = rng.choice([1, 1, Fraction(2, 3), 10**25, Fraction(1, 3**200)])
    points = {tuple(rng.randint(0, 2) for _ in range(size)) for _ in range(rng.randint(1, 5))}
    moving = rng.sample(range(size), rng.randint(1, min(3, size)))
    for column in moving:
        bound = rng.choice([0, 2])
        points |= {(*point[:column], bound, *point[column + 1 :]) for point in points}
    ray = [0 if column in moving[1:] else rng.randint(-1, 1) for column in range(size)]
    scaled = [[unit * entry for entry in point] for point in sorted(points)]
    return generators(size + 1, scaled + scaled[:2], [ray] if rng.random() < 0.3 else [])


@pytest.mark.usefixtures("backend")
def test_the_reduction_changes_no_result():
    rng = random.Random(0)
    sets = [random_monotone_set(rng) for _ in range(80)]
    assert {v.direction for given in sets for v in reduced(given).monotone} == {1, -1}
    assert sum(len(reduced(given).generators.points) < len(given.points) for given in sets) > 50
    for given in sets:
        plain = listed(to_constraints(Reduced(given)))
        assert listed(to_constraints(given)) == plain == listed(to_constraints(reduced(given)))


def test_a_reduction_that_would_multiply_the_facets_is_declined():
    """With every variable lowered without bound, a simplex has a facet for each subset."""
    units = np.eye(12, dtype=int).tolist()
    lowered = Reduced(generators(13, units), tuple(Monotone(j + 1, -1, 0) for j in range(12)))
    assert not reduced(generators(13, [[0] * 12, *units])).monotone
    assert not lowered.reviewed().monotone
    assert counts(to_constraints(lowered)) == [13, 0]
