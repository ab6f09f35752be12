import json
import shlex
from typing import NamedTuple

import pytest
from click.testing import CliRunner

import polylab
from polylab.cli.main import main


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli():
    """Runs a command line in this process: ``cli("hull uls --n 3", path)``."""

    def run(line, *words):
        arguments = [*shlex.split(line), *map(str, words)]
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
        return Ran(result.exit_code, result.stdout, result.stderr)

    return run


@pytest.fixture(params=["kernel", "cdd"])
def backend(request):
    """Runs a test once on each back end."""
    with polylab.using(backend=request.param):
        yield request.param
