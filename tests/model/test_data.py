from fractions import Fraction

import pytest

from polylab import Count, InputError, Model, Table, Vector


class Sample(Model):
    name = "sample"
    P = Count("the number of suppliers", default=2)
    d = Vector("a demand")
    u = Vector("a bound", first=0, default=lambda m: [m.d(1, m.n)] * (m.n + 1))
    pairs = Table("a pair", columns=2, default=[])

    def build(self):
        self.binary("y", self.periods)


def test_defaults_follow_the_data_that_is_given():
    assert Sample(d="2, 3").data == {"P": 2, "d": (2, 3), "u": (5, 5, 5), "pairs": ()}
    assert Sample(u=[1, 2]).n == 1


def test_a_label_reads_back():
    model = Sample(p=3, D="0.5,2/3", pairs="[[1, 2], [3, 4]]")
    assert model.d[1] == Fraction(1, 2)
    assert Sample(**dict(item.split("=") for item in model.label.split())).data == model.data


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"d": [1, -2]}, r"d\[2\] = -2, but a demand must not be negative"),
        ({"d": [1, 2], "u": [1, 2]}, r"lengths differ.*starts at u\[0\]"),
        ({"n": 3, "d": [1]}, "lengths differ"),
        ({"dd": [1]}, "did you mean 'd'"),
        ({"d": ""}, "too few"),
        ({"d": "1,,2"}, "not a number"),
        ({"d": [0.1]}, "not exact"),
        ({"P": "3/2"}, "whole"),
        ({"n": 0}, "at least 1"),
        ({"n": 10**9}, "limit"),
        ({"pairs": "1,2;3"}, "row 2"),
    ],
)
def test_bad_data_is_named(data, cause):
    with pytest.raises(InputError, match=cause):
        Sample(**data)


def test_a_period_out_of_range_does_not_wrap_around():
    with pytest.raises(InputError, match=r"periods 1\.\.3, not 0"):
        Sample().d[0]
