"""Reading MPS files, free and fixed."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from polylab.algebra.linear import Sense
from polylab.algebra.numbers import Number, abridged
from polylab.errors import InputError, unknown_name
from polylab.formats.solvers.draft import Draft, Extended
from polylab.formats.source import Source
from polylab.model.mixed import MixedIntegerSet

_ROW_SECTIONS = ("ROWS", "LAZYCONS", "USERCUTS")
_OBJECTIVE = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "QUADOBJ", "QMATRIX")
_NOT_LINEAR = ("SOS", "SETS", "QCMATRIX", "QSECTION", "CSECTION", "INDICATORS", "GENCONS", "PWLOBJ")
_SECTIONS = (*_ROW_SECTIONS, "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA", *_OBJECTIVE)
_SENSES: dict[str, Sense | None] = {"L": "<=", "G": ">=", "E": "=", "N": None}
_WITH_VALUE, _WITHOUT_VALUE = ("UP", "LO", "FX", "LI", "UI"), ("FR", "MI", "PL", "BV")
_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))


@dataclass
class _Row:
    """A row without a ``sense`` constrains nothing."""

    sense: Sense | None
    line: int
    terms: dict[str, Number] = field(default_factory=dict)
    vectors: dict[str, Extended] = field(default_factory=dict)


def read(source: Source) -> MixedIntegerSet:
    """The feasible set, its variables in the order of COLUMNS."""
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.draft = source, Draft(source)
        self.rows: dict[str, _Row] = {}
        self.vectors: dict[str, str] = {}
        self.section, self.line = "", 0
        self.marked = self.fixed = False

    def read(self) -> MixedIntegerSet:
        for line, text in enumerate(self.source.text.split("\n"), 1):
            self.line, words = line, text.split()
            if words and not words[0].startswith("*"):
                with self.source.at(self.line):
                    if not self._heading(text, words):
                        self._entry(text, words)
                if self.section == "ENDATA":
                    return self._finish()
        cause = "the line ENDATA is missing: is the file cut short?"
        raise self.source.error(cause, self.source.last_line)

    def _heading(self, text: str, words: list[str]) -> bool:
        word = words[0].upper()
        flush = not text[0].isspace()
        titled = not self.section or (flush and self.section not in ("COLUMNS", "RHS", "RANGES"))
        titled |= flush and len(words) == 2 and word in _NOT_LINEAR
        if word in (*_SECTIONS, *_NOT_LINEAR) and (len(words) == 1 or titled):
            self.section = word
            return True
        if not self.section or (len(words) == 1 and self.section not in _OBJECTIVE):
            raise unknown_name("section", abridged(words[0]), _SECTIONS)
        return False

    def _entry(self, text: str, words: list[str]) -> None:
        if self.section in _NOT_LINEAR:
            raise InputError(f"{self.section} cannot be read: only linear constraints can")
        if self.section == "NAME" and len(words) > 1:
            raise InputError("ROWS must come before this line")
        if self.section in _OBJECTIVE:
            return
        # Only the fixed format allows blanks in a name. Gurobi puts numbers after an objective's.
        self.fixed |= self.section == "ROWS" and len(words) > 2 and len(text.rstrip()) <= 12
        if self.fixed:
            words = [word for start, stop in _FIXED_FIELDS if (word := text[start:stop].strip())]
        if self.section in _ROW_SECTIONS:
            self._row(words)
        elif self.section == "COLUMNS":
            self._column(words)
        elif self.section == "BOUNDS":
            self._bound(words)
        else:
            self._vector(words)

    def _row(self, words: list[str]) -> None:
        kind = words[0].upper() if words else ""
        if kind not in _SENSES or len(words) < 2 or (len(words) > 2 and kind != "N"):
            raise InputError("a row is declared by N, L, G or E, and a name")
        if words[1] in self.rows:
            raise InputError(f"the row {abridged(words[1])} is declared twice")
        if self.section == "USERCUTS":
            remark = "user cuts are no part of the model, and are ignored"
            self.draft.remark_once("cuts", remark, self.line)
        self.rows[words[1]] = _Row(_SENSES["N" if self.section == "USERCUTS" else kind], self.line)

    def _column(self, words: list[str]) -> None:
        if len(words) == 3 and words[1].strip("'\"").upper() == "MARKER":
            marker = words[2].strip("'\"").upper()
            if marker not in ("INTORG", "INTEND"):
                raise InputError(f"a marker is 'INTORG' or 'INTEND', not {abridged(words[2])}")
            self.marked = marker == "INTORG"
            return
        for row, word in self._pairs(words[1:]):
            if words[0] in row.terms:
                raise InputError(f"{abridged(words[0])} has two coefficients in one row")
            row.terms[words[0]] = self.draft.number(word, self.line) if row.sense else 0
        self.draft.column(words[0], self.line).integer |= self.marked

    def _vector(self, words: list[str]) -> None:
        named = len(words) % 2
        self._same_vector(words[0] if named else "")
        for row, word in self._pairs(words[named:]):
            if self.section in row.vectors:
                raise InputError(f"a row has two entries in {self.section}")
            row.vectors[self.section] = self.draft.side(word, row.terms, self.line)

    def _pairs(self, words: list[str]) -> Iterator[tuple[_Row, str]]:
        if not words or len(words) % 2:
            raise InputError("expected a name, then pairs of a row and a number")
        for name, word in zip(words[::2], words[1::2], strict=True):
            if name not in self.rows:
                raise unknown_name("row", abridged(name), self.rows)
            yield self.rows[name], word

    def _same_vector(self, name: str) -> None:
        if self.vectors.setdefault(self.section, name) != name:
            raise InputError(f"{self.section} has a second set, or this line lacks a field")

    def _bound(self, words: list[str]) -> None:
        kind, *rest = [words[0].upper(), *words[1:]] if words else [""]
        if kind in ("SC", "SI"):
            raise InputError("a semi-continuous variable is not linear")
        if kind not in (*_WITH_VALUE, *_WITHOUT_VALUE):
            raise unknown_name("kind of bound", abridged(kind), (*_WITH_VALUE, *_WITHOUT_VALUE))
        if len(rest) not in ((2, 3) if kind in _WITH_VALUE else (1, 2, 3)):
            raise InputError(f"{kind} is followed by a set's name, a variable and a number")
        value = self.draft.bound(rest.pop(), self.line) if kind in _WITH_VALUE else math.inf
        name = rest[:2][-1]
        self._same_vector(rest[0] if len(rest) > 1 else "")
        if name not in self.draft.columns:
            raise unknown_name("variable", abridged(name), self.draft.columns)
        column = self.draft.columns[name]
        column.line = self.line
        column.integer |= kind in ("LI", "UI")
        column.binary |= kind == "BV"
        if kind in ("LO", "LI", "FX", "FR", "MI"):
            column.lower = value if kind in _WITH_VALUE else -math.inf
        if kind in ("UP", "UI", "FX", "FR", "PL"):
            column.upper = value

    def _finish(self) -> MixedIntegerSet:
        for name, column in self.draft.columns.items():
            if column.lower is None and column.upper is not None and column.upper < 0:
                cause = f"{name} has a negative upper bound, and solvers disagree on its lower one"
                raise self.source.error(f"{cause}: add LO or MI", column.line)
            if column.integer and not column.binary and column.lower is column.upper is None:
                remark = f"the integer {name} has no bounds, and is read as 0/1, as solvers do"
                self.draft.remark_once("binary", remark, column.line)
                column.binary = True
        for label, row in self.rows.items():
            for sense, side in self._sides(row):
                self.draft.add(row.terms, sense, side, label, row.line)
        return self.draft.finish()

    def _sides(self, row: _Row) -> list[tuple[Sense, Extended]]:
        side, span = row.vectors.get("RHS", 0), row.vectors.get("RANGES")
        if row.sense is None:
            return []
        if span is None or isinstance(side, float):
            return [(row.sense, side)]
        downwards = row.sense == "<=" or (row.sense == "=" and span < 0)
        step = min(span, -span) if downwards else max(span, -span)
        other = step if isinstance(step, float) else side + step
        return [(">=", min(side, other)), ("<=", max(side, other))]
