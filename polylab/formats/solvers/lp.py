"""Reading LP files, in the dialects of CPLEX, Gurobi, SCIP, HiGHS, Pyomo and PuLP."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field

from polylab.algebra.linear import Sense
from polylab.algebra.numbers import Number, abridged
from polylab.errors import InputError
from polylab.formats.solvers.draft import Column, Draft, Extended
from polylab.formats.solvers.lp_tokens import Token, refuse_ambiguous_exponents, sections
from polylab.formats.source import Source
from polylab.model.mixed import MixedIntegerSet

_FLIPPED: dict[Sense, Sense] = {"<=": ">=", ">=": "<=", "=": "="}
_NO_NAMES = {
    r"/[\d.]{1,99}$": "put the factor first",
    r";$": "put no semicolon after a row",
    r"^[^,(\[]*+,$": "separate names by blanks, not commas",
}


def read(source: Source) -> MixedIntegerSet:
    """The feasible set, its variables in order of appearance unless they are x1 to xn."""
    draft = Draft(source)
    for heading, tokens in sections(source):
        reader = _Reader(draft, heading, tokens)
        if heading.kind == "objective":
            reader.objective()
        elif tokens and heading.kind == "cuts":
            source.remark("user cuts are no part of the model, and are ignored", heading.line)
        elif tokens and heading.kind == "unsupported":
            cause = f"the section {heading.text} cannot be read: only linear constraints can"
            raise source.error(cause, heading.line)
        else:
            step = {"bounds": reader.bound, "rows": reader.row, "lazy": reader.row}
            while reader.next.kind != "end":
                step.get(heading.kind, reader.integer)()
    refuse_ambiguous_exponents(source, draft.columns)
    return draft.finish()


@dataclass
class _Sum:
    """The constants stay text, since a lone one may stand for infinity."""

    terms: dict[str, Number] = field(default_factory=dict)
    constants: list[Token] = field(default_factory=list)


class _Reader:
    def __init__(self, draft: Draft, heading: Token, tokens: list[Token]) -> None:
        self.draft, self.section = draft, heading.kind
        self.tokens = [*tokens, Token("end", "", tokens[-1].line if tokens else heading.line)]
        self.at = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def objective(self) -> None:
        """Only its variables matter. It may be quadratic."""
        names = [token for token in self.tokens if token.kind == "name"]
        for token, after in zip(self.tokens, self.tokens[1:], strict=False):
            if after.kind == "relation" or token.kind == after.kind == "name":
                cause = f"unexpected {abridged(after.text)!r} in the objective"
                raise self._error(f"{cause}: is a sign or the line Subject To missing?", after)
            if after.kind == "other" and after.text not in "[]*^/":
                raise self._unexpected(after, "a term")
        for token in names:
            self._column(token)

    def row(self) -> None:
        label, line = self._take("label"), self.next.line
        name = label.text if label else ""
        left = self._sum()
        sense = self._relation()
        start = self.at
        right = self._sum(self.next.line)
        if right.terms and left.constants and not left.terms:
            stop, self.at = self.at, start
            middle = self._sum()
            if self.next.kind == "relation":
                if self._relation() != sense or sense == "=":
                    raise self._error("the two relations of a range must point the same way")
                self._add(left, sense, middle, name, line)
                left, right = middle, self._sum(self.next.line)
            else:
                self.at = stop
        if not right.terms and not right.constants:
            raise self._unexpected(self.next, "the right side")
        if self.next.kind not in ("label", "end") and self.next.line == self._last.line:
            raise self._unexpected(self.next, "the end of the row")
        self._add(left, sense, right, name, line)

    def bound(self) -> None:
        value: Extended | None = None
        sense: Sense = "="
        if self.next.kind != "name":
            value, sense = self._bound(), _FLIPPED[self._relation()]
        column = self._declared()
        if value is not None:
            _limit(column, sense, value)
        if self.next.kind == "name" and self.next.text.lower() == "free":
            column.lower, column.upper = -math.inf, math.inf
            self.at += 1
        elif value is None or self.next.kind == "relation":
            second = self._relation()
            if value is not None and (second == "=" or second != _FLIPPED[sense]):
                raise self._error("the two relations of a bound must point the same way")
            _limit(column, second, self._bound())
        if self.next.kind != "end" and self.next.line == self._last.line:
            raise self._unexpected(self.next, "the end of the bound")

    def integer(self) -> None:
        column = self._declared()
        column.binary |= self.section == "binaries"
        column.integer = True

    @property
    def _last(self) -> Token:
        return self.tokens[self.at - 1]

    def _take(self, *kinds: str, line: int | None = None) -> Token | None:
        if self.next.kind not in kinds or line not in (None, self.next.line):
            return None
        self.at += 1
        return self._last

    def _sum(self, line: int | None = None) -> _Sum:
        """A sum of terms, perhaps of none. A right side must stay on its ``line``."""
        found = _Sum()
        while True:
            start, sign = self.at, self._sign(line)
            if self.at == start and (found.terms or found.constants):
                return found
            number = self._take("number", "infinity", line=line)
            times = number and self.next.text == "*" and self._take("other")
            if name := self._take("name", line=line):
                self._column(name)
                value = self.draft.number(number.text, number.line) if number else 1
                value = -value if sign else value
                found.terms[name.text] = found.terms.get(name.text, 0) + value
            elif number and not times:
                found.constants.append(number._replace(text=sign + number.text))
            elif self.at == start:
                return found
            else:
                raise self._unexpected(self.next, "a number or a variable")

    def _sign(self, line: int | None = None) -> str:
        negative = False
        while sign := self._take("sign", line=line):
            negative ^= sign.text == "-"
        return "-" * negative

    def _relation(self) -> Sense:
        if not (token := self._take("relation")):
            raise self._unexpected(self.next, "a sign or a relation")
        return "<=" if "<" in token.text else ">=" if ">" in token.text else "="

    def _bound(self) -> Extended:
        sign = self._sign()
        if not (token := self._take("number", "infinity")):
            raise self._unexpected(self.next, "a number")
        return self.draft.bound(sign + token.text, token.line)

    def _add(self, left: _Sum, sense: Sense, right: _Sum, label: str, line: int) -> None:
        if right.terms and not left.terms:
            left, sense, right = right, _FLIPPED[sense], left
        terms = dict(left.terms)
        for name, value in right.terms.items():
            terms[name] = terms.get(name, 0) - value
        side: Extended
        if len(right.constants) == 1 and not left.constants:
            side = self.draft.side(right.constants[0].text, terms, right.constants[0].line)
        else:
            less, more = (
                sum(self.draft.number(token.text, token.line) for token in part.constants)
                for part in (left, right)
            )
            side = more - less
        self.draft.add(terms, sense, side, label, line)

    def _column(self, token: Token) -> Column:
        if token.text not in self.draft.columns:
            for pattern, advice in _NO_NAMES.items():
                if re.search(pattern, token.text):
                    cause = f"{abridged(token.text)!r} would be the name of one variable"
                    raise self._error(f"{cause}: {advice}", token)
        return self.draft.column(token.text, token.line)

    def _declared(self) -> Column:
        if not (token := self._take("name")):
            raise self._unexpected(self.next, "a variable")
        is_new, column = token.text not in self.draft.columns, self._column(token)
        if is_new:
            remark = f"{abridged(token.text)} is in no row and not in the objective"
            self.draft.remark_once("unused", f"{remark}; it is read as a new variable", token.line)
        return column

    def _error(self, cause: str, token: Token | None = None) -> InputError:
        return self.draft.source.error(cause, (token or self._last).line)

    def _unexpected(self, token: Token, wanted: str) -> InputError:
        if token.kind == "arrow":
            return self._error("an indicator constraint is not linear", token)
        if token.kind == "other" and token.text in "[^*":
            return self._error("a quadratic constraint is not linear", token)
        if token.kind in ("end", "label"):
            return self._error(f"{wanted} is missing")
        hint = "; write decimals with a point" * (token.text == ",")
        return self._error(f"expected {wanted}, not {abridged(token.text)!r}{hint}", token)


def _limit(column: Column, sense: Sense, value: Extended) -> None:
    if sense != "<=":
        column.lower = value
    if sense != ">=":
        column.upper = value
