import shlex
import subprocess
import sys

import pytest

from polylab.cli.main import main


def test_hull_leads_with_the_answer_and_fits_two_screens(cli):
    lines = cli("hull --n 4").out.splitlines()
    assert lines[0].endswith("dimension 12, 729 vertices, 81 facets")
    assert [line.split()[0] for line in lines[1:4]] == ["18", "48", "15"]
    assert len(lines) <= 50 < 81 < len(cli("hull --n 4 --all").out.splitlines())


def test_hull_as_json(cli):
    found = cli("hull --n 4 --json").json
    assert found["dimension"] == 12
    assert found["counts"] == {"vertices": 729, "rays": 0, "lines": 0, "equations": 4, "facets": 81}
    assert found["coverage"] == {"formulation": 18, "families": 48, "unexplained": 15}
    for facet in found["facets"][::20]:
        assert cli("check echelon --n 4 --json", facet["inequality"]).json["verdict"] == "facet"


def test_output_is_the_same_on_every_back_end(cli):
    flags = ["", "--backend cdd", "--cross-check", "--threads 1"]
    assert len({cli(f"hull --n 3 --all --vertices {flag}").out for flag in flags}) == 1


@pytest.mark.parametrize(
    ("row", "verdict", "dimension", "status"),
    [
        ("x[1] + 5 y[2] ≥ 8", "facet", 3, 0),
        ("-x[2] <= 0", "facet", 3, 0),
        ("y[1] = 1", "equation", 4, 0),
        ("x[1] >= 3", "face", 2, 0),
        ("x[1] >= 4", "invalid", None, 1),
    ],
)
def test_check(cli, row, verdict, dimension, status):
    ran = cli("check uls --set d=3,5,2 --json", row)
    assert (ran.json["verdict"], ran.json.get("face_dimension")) == (verdict, dimension)
    assert ran.status == status
    assert cli("check uls --set d=3,5,2", row).out.startswith(verdict)


def test_a_refutation_prints_a_command_that_reproduces_it(cli):
    status, out, _ = cli("check-facets ls --without 'S not empty'")
    (command,) = (line.split("$ polylab ")[1] for line in out.splitlines() if "$ polylab" in line)
    assert status == cli(command).status == 1


def test_unmet_assumptions_are_named(cli):
    status, out, _ = cli("check-facets ls --set d=1,0")
    assert (status, out.split()[1]) == (0, "not-applicable")
    assert "every demand is positive" in out


def test_check_dim(cli):
    (row,) = cli("check-dim uls --n 5 --json").json["results"]
    assert (row["predicted"], row["computed"], row["verdict"]) == (8, 8, "holds")


def test_fractional(cli):
    found = cli("fractional uls --n 2 --json --add 'y[1] = 1'").json
    assert found["counts"] == {"vertices": 3, "fractional": 0, "uncut": 0}
    found = cli("fractional uls --n 3 --json --add 'y[1] = 1'").json
    assert [vertex["point"]["y[2]"] for vertex in found["fractional"]] == ["1/2"]
    assert found["fractional"][0]["cut_by"][0]["index"] == {"l": 2, "S": [2]}


def test_list(cli):
    assert "two-echelon" in cli("list").out
    assert [item["name"] for item in cli("list families uls --json").json["families"]] == ["ls"]
    assert "uls:unit-4" in cli("list uls").out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("hull uls --set d=1,-2", "must not be negative"),
        ("hull --set d1=1,2 --set d2=1", "lengths differ"),
        ("hull echelom", "did you mean 'echelon'"),
        ("hull uls --set D1=1", "unknown datum"),
        ("hull uls --set d", "NAME=VALUE"),
        ("hull --n 1000000000", "limit"),
        ("hull missing.lp", "missing.lp: cannot read"),
        ("check-facets lvs", "did you mean"),
        ("check uls 'z[1] >= 0'", "unknown variable"),
        ("fractional uls --with lsv", "a family of lss"),
        ("hull lsv", "a family of the model lss"),
        ("check-facets lss", "its families are pub, lsv"),
        ("audit zang", "did you mean 'zhang'"),
    ],
)
def test_bad_input_gets_one_line(cli, line, cause):
    status, out, error = cli(line)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert cause in error


@pytest.mark.parametrize("line", ["hul", "hull --bakend cdd", "check uls", "hull --memory-limit x"])
def test_bad_usage_gets_one_line(line):
    command = [sys.executable, "-m", "polylab", *shlex.split(line)]
    ran = subprocess.run(command, capture_output=True, text=True)
    assert (ran.returncode, ran.stderr.count("\n")) == (2, 1)


@pytest.mark.parametrize(
    "line",
    ["hull --n 40", "check-facets ls --n 40", "fractional uls --n 40", "hull uls --n 40 --relax"],
)
def test_a_hopeless_size_is_refused_with_the_flag_that_lifts_the_limit(cli, line):
    status, _, error = cli(line)
    assert status == 3
    assert "2^" in error
    assert "--max-binaries" in error


@pytest.mark.parametrize("name", main.list_commands(None))
def test_every_command_has_examples_in_its_help(cli, name):
    assert f"polylab {name} " in cli(f"{name} --help").out.partition("Examples:")[2]
