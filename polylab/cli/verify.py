"""``polylab verify``."""

from __future__ import annotations

from collections.abc import Iterator

import click

from polylab import verifier
from polylab.cli.common import REFUTED, Run, command
from polylab.errors import InputError
from polylab.files import read_text
from polylab.formats.stored import read_json
from polylab.report import text

_SHOWN = 12


@command("verify")
@click.argument("files", metavar="FILE...", nargs=-1)
@click.option("--all", "everything", is_flag=True, help="List every statement that is proved.")
@click.option("--source", is_flag=True, help="Print the checker: one file, which runs alone.")
def main(run: Run, files: tuple[str, ...], everything: bool, source: bool) -> int:
    """Check certificates, with code that shares nothing with the engine that wrote them.

    Exits with 1 if one is rejected.

    \b
    Examples:
      polylab check uls "x[1] + y[2] >= 2" --certificate proof.json
      polylab verify proof.json
      polylab verify --source > verifier.py; python verifier.py proof.json
    """
    if source:
        click.echo(read_text(verifier.__file__), nl=False)
        return 0
    if not files:
        raise InputError("name a certificate to verify")
    results = [_verify(file) for file in files]
    worst = "rejected" if any(reason for _, reason in results) else "verified"

    def lines() -> Iterator[str]:
        for file, (proved, reason) in zip(files, results, strict=True):
            yield f"{file}: {text.bold(f'rejected: {reason}' if reason else 'verified')}"
            if everything or len(proved) <= _SHOWN:
                yield from (f"  {statement}" for statement in proved)
            else:
                yield from (f"  {statement}" for statement in (*proved[: _SHOWN - 1], proved[-1]))
                yield from text.rest(len(proved), _SHOWN)

    records = [
        {"file": file, "proved": proved, "reason": reason}
        for file, (proved, reason) in zip(files, results, strict=True)
    ]
    run.show(lines, lambda: {"verdict": worst, "results": records})
    return REFUTED * (worst == "rejected")


def _verify(file: str) -> tuple[list[str], str | None]:
    try:
        return verifier.verify(read_json(file, verifier.parse)), None
    except verifier.Rejected as reason:
        return [], str(reason)
