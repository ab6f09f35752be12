from fractions import Fraction

import numpy as np
import pytest

from polylab import Expression, InputError, Point, Variables, span, subsets, total

x, y = Expression({"x": 1}), Expression({"y": 1})


def test_arithmetic_is_exact_and_cancels():
    assert (x / 3 + 2 * x / 3 - x + y - 1).terms == {"y": 1}
    assert (10**40 * x + 1).at({"x": Fraction(1, 10**40)}) == 2
    assert (np.int64(3) * x).terms == {"x": 3}


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: 0 <= x <= 1, "two inequalities"),
        (lambda: 0.1 * x, "not exact"),
        (lambda: x <= 0.5, "not exact"),
        (lambda: x * y, "not linear"),
        (lambda: x < 1, "closed"),
        (lambda: x != 1, "closed"),
        (lambda: Variables("x", span(1, 3))[0], r"no variable x\[0\]"),
    ],
)
def test_what_would_lose_meaning_is_refused(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_an_empty_sum_still_makes_an_inequality():
    assert not (total([]) >= 1).holds_at({})


def test_violation_has_the_sign_of_the_miss():
    point = Point({"x": 3, "y": 1})
    assert [row.violation(point) for row in (x <= y, x >= y, y == x)] == [2, -2, 2]


def test_objects_print_as_mathematics():
    x1 = Variables("x1", span(1, 2))
    row = x1[2] - Fraction(3, 2) * Variables("y", [(1, 3)])[1, 3] >= -1
    assert repr(row) == "x1[2] - 3/2 y[1,3] >= -1"
    assert row._repr_latex_() == r"$x^{1}_{2} - \tfrac{3}{2} y_{1,3} \ge -1$"


def test_index_sets_stay_ordered():
    assert list(span(1, 100) & {64, 8, 99, 1}) == [1, 8, 64, 99]
    assert len(set(subsets(span(1, 5)))) == 32
