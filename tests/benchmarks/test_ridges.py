"""The second route to a facet count accepts a whole list, and nothing else."""

import numpy as np
import pytest
from click.testing import CliRunner

from benchmarks import classics
from benchmarks.processes import BenchmarkError
from benchmarks.ridges import main, require_all_facets
from polylab.geometry.conversion import to_constraints


def cone(generators):
    return generators.points, to_constraints(generators).inequalities


@pytest.mark.parametrize(
    "generators", [classics.travelling_salesman(5), classics.random_corners(14, 5)]
)
def test_the_loss_of_any_facet_is_noticed(generators):
    points, facets = cone(generators)
    assert require_all_facets(points, facets) > 0
    for lost in range(len(facets)):
        with pytest.raises(BenchmarkError, match="exactly two"):
            require_all_facets(points, np.delete(facets, lost, axis=0))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda rows: [*rows, 2 * rows[0]], "twice"),
        (lambda rows: [*rows, rows[0] + rows[1]], "no facet"),
        (lambda rows: [-rows[0], *rows[1:]], "no facet"),
        (lambda rows: rows[:2], "too few"),
    ],
)
def test_a_wrong_list_is_refused(change, cause):
    points, facets = cone(classics.travelling_salesman(5))
    with pytest.raises(BenchmarkError, match=cause):
        require_all_facets(points, np.array(change(facets)))


def test_the_command_confirms_a_known_count():
    assert "the hull 81 facets" in CliRunner().invoke(main, ["echelon", "4"]).output
