"""``polylab check``."""

from __future__ import annotations

import os
import re

import click

from polylab.cli.common import REFUTED, Run, command
from polylab.cli.data import Data, data_options
from polylab.cli.targets import integrality_options, resolve
from polylab.report import records, terminal


@command("check", algorithms=False)
@click.argument("target")
@click.argument("inequality")
@data_options
@integrality_options
@click.option("--all", "everything", is_flag=True, help="Show all the evidence.")
def main(
    run: Run,
    target: str,
    inequality: str,
    data: Data,
    relax: bool,
    integer: tuple[str, ...],
    everything: bool,
) -> int:
    """Say whether INEQUALITY is invalid, an equation, a facet or a lower face of TARGET's hull.

    The facets are never listed, so this reaches larger instances than `hull`. INEQUALITY may also
    be a file: one inequality a line, or a PORTA, cdd or LP file. Exits with 1 if one is invalid.

    \b
    Examples:
      polylab check uls "x[1] + 2 y[2] >= 5" --set d=3,2,4
      polylab check model.lp "x + 2y <= 15"
      polylab check points.poi candidates.ieq
    """
    found = resolve(run, target, data, relax, integer)
    subject, polyhedron = found.subject, found.polyhedron
    if os.path.isfile(inequality) or re.fullmatch(r"[^<>=≤≥]*\.[A-Za-z]{2,4}", inequality):
        from polylab.formats import read_inequalities

        faces = [polyhedron.check(row) for row in read_inequalities(inequality, subject.variables)]
        run.show(
            lambda: terminal.faces(found.title, faces, everything=everything),
            lambda: records.subject(subject) | records.faces(faces),
        )
        return REFUTED * any(face.verdict == "invalid" for face in faces)
    face = polyhedron.check(inequality)
    run.show(
        lambda: terminal.face(found.title, face, everything=everything),
        lambda: records.subject(subject) | records.face(face),
    )
    return REFUTED * (face.verdict == "invalid")
