"""Files of inequalities that are to be checked against some other set."""

from __future__ import annotations

import re
from collections.abc import Sequence

from polylab.algebra.linear import Expression, Inequality
from polylab.algebra.numbers import abridged
from polylab.algebra.parsing import Parser
from polylab.english import counted
from polylab.errors import InputError
from polylab.formats.source import Source, numbered
from polylab.formats.subjects import Subject
from polylab.model.mixed import MixedIntegerSet

_LABEL = re.compile(r"\s*+(?:\(?\s*+\d++\s*+\)(?=\s)|[\w.\[\](),]++\s*+:)")
_END = re.compile(r"(?im)^end$")
_LEGEND = re.compile(r"(?m)^(?:\* )?(x[0-9]++) = (.+)$")
_ROUND = str.maketrans("[]", "()")


def from_text(source: Source, variables: Sequence[str]) -> list[Inequality]:
    """One inequality a line, perhaps after a label such as ``(3)`` or ``cut:``."""
    parser, rows = Parser(variables), []
    comment = re.compile(r"(?<!\S)#" if any("#" in name for name in variables) else "#")
    for line, raw in enumerate(source.text.split("\n"), 1):
        text = comment.split(raw, maxsplit=1)[0]
        label = _LABEL.match(text)
        if number := re.match(r"\s*+(\d++)\.\s", text):
            cause = f"'{abridged(number[1])}.' may be a label or a factor"
            raise source.error(
                f"{cause}: put a label in brackets, and no point after a factor", line
            )
        if text.strip():
            with source.at(line):
                rows.append(parser.inequality(text[label.end() :] if label else text))
    if not rows:
        raise source.error("the file holds no inequality", source.last_line)
    return rows


def from_subject(
    source: Source, subject: Subject, variables: Sequence[str], kind: str
) -> list[Inequality]:
    """A file's rows and bounds, its variables matched by name, by its legend, or by position."""
    if not isinstance(subject, MixedIntegerSet):
        raise source.error("the file holds points, and inequalities are needed", None)
    if not subject.formulation:
        raise source.error("the file holds no inequality", source.last_line)
    own, wanted, named = subject.variables, tuple(variables), kind in (".lp", ".mps")
    try:
        names = (not named and _by_legend(source, own, wanted)) or _matched(own, wanted, named)
    except InputError as error:
        raise source.error(error.cause, None) from None
    rows = [row.inequality for row in subject.formulation]
    if all(old == name for old, name in names.items()):
        return rows
    values = {old: Expression({name: 1}) for old, name in names.items()}
    return [row.substitute(values) for row in rows]


def _by_legend(source: Source, own: tuple[str, ...], wanted: tuple[str, ...]) -> dict[str, str]:
    """The legend's names, if the target has names of its own and these are among them."""
    end = _END.search(source.text)
    if end is None or wanted == numbered(len(wanted)):
        return {}
    legend = dict(_LEGEND.findall(source.text, end.end()))
    fits = legend.keys() == set(own) and len(set(legend.values()) & set(wanted)) == len(own)
    return legend if fits else {}


def _matched(own: tuple[str, ...], wanted: tuple[str, ...], named: bool) -> dict[str, str]:
    if named:
        # Solvers' files spell x[1] as x(1).
        known = {name.translate(_ROUND): name for name in wanted} | {n: n for n in wanted}
        found = {name: known.get(name) or known.get(name.translate(_ROUND), "") for name in own}
        if all(found.values()):
            return found
        if set(own) != set(numbered(len(own))):
            return {name: found[name] or Parser(wanted).variable(name) for name in own}
    if len(own) != len(wanted):
        size = counted(len(own), "variable")
        raise InputError(f"the file has {size}, and the target has {len(wanted):,}")
    columns = numbered(len(own))
    return dict(zip(columns, columns if set(wanted) == set(columns) else wanted, strict=True))
