"""The sections of an LP file, and the words in them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from polylab.algebra.numbers import DECIMAL, abridged
from polylab.formats.source import Source

_HEADINGS = {
    "objective": r"m(?:ax|in)(?:imi[sz]e|imum)?",
    "rows": r"subject\s+to|such\s+that|s\.t\.?|st\.?",
    "lazy": r"lazy\s+constraints",
    "cuts": r"user\s+cuts",
    "unsupported": r"general\s+constraints?|semi-continuous|semis?|sos[12]?|pwlobj|scenario",
    "bounds": r"bounds?",
    "integers": r"generals?|gen|integers?",
    "binaries": r"binary|binaries|bin",
    "end": r"end",
}
HEADING = re.compile(
    r"(?i)\s*+(?:"
    + "|".join(f"(?P<{name}>{pattern})" for name, pattern in _HEADINGS.items())
    + r")(?![^\s:])"
)

# Gurobi and SCIP leave any index in a name as it is, a sign too: x[1,-2].
_NAME = (
    r"[^\s\d.,;+\-*/^<>=:()\[\]]"
    r"(?:\[[^\s\]]{0,255}+\]|\([^\s)]{0,255}+\)|[^\s+\-*^<>=:\[\]])*+"
)
_TOKEN = re.compile(
    rf"(?P<number>{DECIMAL}(?:/{DECIMAL})?)|(?P<label>{_NAME})\s*+:|(?P<name>{_NAME})"
    r"|(?P<arrow>->)|(?P<sign>[-+])|(?P<relation><=|=<|>=|=>|==|[<>=])|(?P<other>\S)"
)
_LABEL = re.compile(r"\s*+([^\s:<>=]++)\s*+:")
_LIKE_AN_EXPONENT = re.compile(r"[eE]\d")
_FACTOR_AND_NAME = re.compile(rf"(?<![^\s+\-<>=:/])[\d.]++({_NAME})")
_LP_SOLVE = re.compile(r"(?im)\A\s*+(?:/\*|//)|^[ \t]*+m(?:ax|in):[^\n;]*+;")
_INFINITE = ("inf", "infinity", "∞")


class Token(NamedTuple):
    kind: str
    text: str
    line: int


def sections(source: Source) -> Iterator[tuple[Token, list[Token]]]:
    """Each heading up to End, with the tokens under it."""
    heading: Token | None = None
    tokens: list[Token] = []
    names: set[str] = set()
    last_line, lines = source.last_line, source.text.split("\n")
    if other := _LP_SOLVE.search(source.text):
        cause = "this is lp_solve's LP format, not CPLEX's: let lp_solve write it as MPS"
        raise source.error(cause, source.line_at(other.end()))
    for line, raw in enumerate(lines, 1):
        text = raw.partition("\\")[0]
        found = HEADING.match(text)
        # In a list of integer variables, one that is called gen or bin looks like a heading.
        listing = heading and heading.kind in ("integers", "binaries") and line < last_line
        if found and listing and found[0].strip() in names:
            found = None
        if found and _opens(found.lastgroup or "", text[found.end() :].strip(), heading):
            if heading:
                names.update(token.text for token in tokens if token.kind == "name")
                yield heading, tokens
            heading, tokens = Token(found.lastgroup or "", found[0].strip(), line), []
            if heading.kind == "end":
                _mention_rest(source, lines, line)
                return
            text = text[found.end() :].lstrip().removeprefix(":")
        if heading:
            tokens += _tokens(text, line)
        elif text.strip():
            raise source.error("an LP file begins with Minimize, Maximize or Subject To", line)
    raise source.error("the line End is missing: is the file cut short?", last_line)


def refuse_ambiguous_exponents(source: Source, names: Collection[str]) -> None:
    """Where a variable is called e1, ``2e1`` may well not mean 20."""
    if any(map(_LIKE_AN_EXPONENT.match, names)):
        for line, raw in enumerate(source.text.split("\n"), 1):
            for found in _FACTOR_AND_NAME.finditer(raw.partition("\\")[0]):
                if _LIKE_AN_EXPONENT.match(found[1]) and found[1] in names:
                    raise source.error(
                        f"{abridged(found[0])!r} may have an exponent or the variable "
                        f"{abridged(found[1])}: put a space before it, or write the number out",
                        line,
                    )


def _mention_rest(source: Source, lines: list[str], end: int) -> None:
    for line, raw in enumerate(lines[end:], end + 1):
        if raw.partition("\\")[0].strip():
            source.remark("this follows End and is ignored", line)
            return


def _opens(kind: str, rest: str, current: Token | None) -> bool:
    """Whether a heading's word is one here, since a row or a variable may have its name."""
    if kind == "objective":
        return current is None
    if kind == "rows":
        return current is None or current.kind == "objective"
    if kind == "end":
        return not rest
    return not rest or not (rest[0] in "+-<>=:" or rest.lower() == "free")


def _tokens(text: str, line: int) -> Iterator[Token]:
    label = _LABEL.match(text)
    if label:
        yield Token("label", label[1], line)
    for found in _TOKEN.finditer(text, label.end() if label else 0):
        kind = found.lastgroup or "other"
        word = found[kind]
        yield Token(
            "infinity" if kind == "name" and word.lower() in _INFINITE else kind, word, line
        )
