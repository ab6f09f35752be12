from dataclasses import replace
from fractions import Fraction
from functools import partial
from random import Random

import pytest

from polylab import InputError, Member, span
from polylab.papers.uls import Uls, ls
from polylab.papers.uls.families import ls_member
from polylab.papers.uls.separation import ls_separator, separate_ls
from polylab.solve import CorrectSeparation, Violated
from polylab.solve.points import parse_point

NAMES = Uls(n=2).variables


def outcome(find=separate_ls, d=(3, 5, 2, 7), **changes):
    separator = replace(ls_separator, find=find, **changes)
    return CorrectSeparation(name="c", statement="", separator=separator).outcome(Uls(d=d))


def skipping_l_2(m, point):
    return (found for l, found in enumerate(separate_ls(m, point), 1) if l != 2)


@pytest.mark.parametrize("seed", range(6))
def test_exact_and_float_points_give_the_largest_violation(seed):
    rng = Random(seed)
    m = Uls(d=[rng.randint(1, 9) for _ in range(5)])
    point = {name: Fraction(rng.randint(0, 8), 9 if "y" in name else 2) for name in m.variables}
    most = max(member.inequality.violation(point) for member in ls.members(m))
    for given in (point, {name: float(value) for name, value in point.items()}):
        assert ls_separator.most_violated(m, given).inequality.violation(point) == most


def test_rounding_is_no_violation_but_a_tiny_fraction_is():
    m = Uls(d=[1])
    assert ls_separator.most_violated(m, {"x[1]": 1.0, "y[1]": 1 - 1e-9}) is None
    assert ls_separator.most_violated(m, {"x[1]": 1, "y[1]": 1 - Fraction(1, 10**30)})


@pytest.mark.parametrize("d", [(3, 5, 2, 7), ("1/2", "2/3", 4), (4, 1, 6, 2, 9, 3, 5)])
def test_the_claim_holds_for_ls_and_fails_if_a_subproblem_is_skipped(d):
    good = outcome(d=d)
    assert good.verdict == "holds"
    assert good.figures["fractional vertices"] and good.figures["cut off by brute force"] > 10
    witness = outcome(skipping_l_2, d).witnesses[0]
    most = max(member.inequality.violation(witness.point) for member in ls.members(Uls(d=d)))
    assert witness.member.index["l"] == 2
    assert witness.inequality.violation(witness.point) == most


def test_skipping_is_allowed_to_a_heuristic_and_outside_the_scope():
    assert outcome(skipping_l_2, exact=False).verdict == "holds"
    scope = {"covers": lambda m, member: member.index["l"] != 2, "scope": "l other than 2"}
    assert outcome(skipping_l_2, **scope).verdict == "holds"


def test_a_wrong_ranking_is_refuted():
    def backwards(m, point):
        return (Violated(1 / Fraction(v), build) for v, build in separate_ls(m, point) if v > 0)

    assert outcome(backwards).verdict == "refuted"


def test_even_a_heuristic_must_return_true_violated_members():
    def stranger(m, point):
        yield Violated(1, lambda: Member(m.y[1] >= 2))

    def satisfied(m, point):
        yield Violated(1, partial(ls_member, m, 1, span(1, 0)))

    assert "no member" in outcome(stranger, exact=False).witnesses[0].text
    assert "satisfies" in outcome(satisfied, exact=False).witnesses[0].text


@pytest.mark.parametrize(
    "text",
    [
        "x=3,1/2 y=0,0.25",
        "(x[1] = 3, x[2] = 1/2, y[2] = 1/4)",
        "# a point\nX[ 1 ] = 3;\nx[2] = 1 / 2\n\ny = [0 2.5e−1]\n",
        '{"x": [3, "1/2"], "y[2]": 0.25}',
        '{"status": "optimal", "plan": {"x[1]": "3", "x[2]": "1/2", "y[2]": "1/4"}}',
    ],
)
def test_spellings_of_a_point(text):
    assert list(parse_point(text, NAMES).values()) == [3, Fraction(1, 2), 0, Fraction(1, 4)]


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("x=1,2\nz=3", "p:2: unknown variable 'z'"),
        ("\n\nx=1,2,3", "p:3: x needs 2 values, not 3"),
        ("x[1]=0,5", "p:1: x[1] needs one value, not 2"),
        ("x=1,2\nx[2]=1", "p:2: x[2] is given twice"),
        ("x[1]=nan", "p:1: 'nan' is not a number"),
        ("x[1]=1/", "p:1: '1/' is not a number"),
        ("\n1 2 3 4", "p:2: unexpected '1 2 3 4'"),
        ('{"x[1]": 1,\n"y[1]": true}', "p:2: 'True' is not a number"),
        ('{"x[1]": 1,\n', "p:2: not valid JSON"),
        ("# nothing", "p: the point is empty"),
    ],
)
def test_bad_points(text, error):
    with pytest.raises(InputError) as raised:
        parse_point(text, NAMES, "p")
    assert str(raised.value).startswith(error)


def test_the_command_agrees_with_brute_force(cli, tmp_path):
    (tmp_path / "point").write_text("x = 3, 2, 4\r\ny = 1, 1/3, 1\r\n", encoding="utf-16")
    line = "separate ls --set d=3,2,4"
    found = cli(f"{line} --json", tmp_path / "point").json
    assert (found["violation"], found["member"]["index"]) == ("4/3", {"l": 2, "S": [2]})
    assert cli(f"{line} x=3,2,4 y=1,1/3,1 --brute-force --json").json["violation"] == "4/3"
    assert "x[1] + 2 y[2] >= 5" in cli(f"{line} x=3,2,4 y=1,1/3,1").out
    assert "no member of ls is violated" in cli(f"{line} x[1]=9 y[1]=1").out
    assert "the point violates" in cli(f"{line} x[1]=9").err


@pytest.mark.parametrize(
    ("words", "error"),
    [
        ("ls", "give a point"),
        ("ls x[4]=1", "--n or --set"),
        ("ls missing.txt", "cannot read the file"),
        ("ls x[1]=1 --heuristic", "no heuristic"),
        ("nothing x[1]=1", "unknown family"),
    ],
)
def test_the_command_refuses_bad_input(cli, words, error):
    ran = cli(f"separate {words}")
    assert ran.status == 2 and error in ran.err
