"""Reading an inequality as people type it, or paste it from a paper."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction

from polylab.algebra.linear import Expression, Inequality, Sense, total
from polylab.algebra.numbers import DECIMAL, MAX_DIGITS, abridged, parse_number, plain_signs
from polylab.errors import InputError, unknown_name

MAX_NESTING = 50

_NAME = re.compile(r"[^\W\d]\w*(?:\s*\[[^\[\]]*\])?")
_NUMBER = re.compile(DECIMAL)
_SIGN = re.compile(r"<=|=<|>=|=>|==|!=|[-+*/()<>=]")
_SPACE = re.compile(r"\s*")
_SENSES: dict[str, Sense] = {"<=": "<=", "=<": "<=", ">=": ">=", "=>": ">=", "=": "=", "==": "="}
_MAX_BITS = 8 * MAX_DIGITS


def parse_inequality(text: str, variables: Iterable[str] | None = None) -> Inequality:
    """An inequality or equation from text. If ``variables`` are given, no others may occur.

    >>> parse_inequality("x[1] + 2(1 − y[1, 2]) ≤ 0.5")
    x[1] - 2 y[1,2] + 2 <= 1/2
    """
    return Parser(variables).inequality(text)


class Parser:
    """Reads many inequalities or expressions over the same variables."""

    def __init__(self, variables: Iterable[str] | None = None) -> None:
        self._known = None if variables is None else dict.fromkeys(variables)
        # Names from LP files, such as x(1,2), can only be recognised by looking for them.
        odd = [n for n in self._known or () if not _NAME.fullmatch(n) or " " in n]
        odd = sorted((n for n in odd if not _NUMBER.fullmatch(n)), key=len, reverse=True)
        self._odd = re.compile(f"(?:{'|'.join(map(re.escape, odd))})(?!\\w)") if odd else None
        self._tokens: list[tuple[str, str]] = []

    def inequality(self, text: str) -> Inequality:
        """Two expressions with one relation between them."""
        self._scan(text)
        left = self._sum(0)
        kind, relation = self._tokens.pop()
        if kind == "end":
            raise InputError(f"{abridged(text.strip())!r} has no relation: write <=, >= or =")
        if relation in ("<", ">", "!="):
            raise InputError(f"a polyhedron is closed: write <=, >= or =, not {relation}")
        if relation not in _SENSES:
            raise InputError(f"unexpected {relation!r}")
        right = self._sum(0)
        if self._tokens[-1][1] in _SENSES:
            raise InputError("more than one relation: write a chain as separate inequalities")
        self._expect_end()
        return Inequality(left, _SENSES[relation], right)

    def expression(self, text: str) -> Expression:
        """A linear expression alone."""
        self._scan(text)
        result = self._sum(0)
        self._expect_end()
        return result

    def variable(self, name: str) -> str:
        """The known variable that a name stands for, whatever its spaces and letter case."""
        if self._known is not None and name in self._known:
            return name
        name = "".join(name.split())
        if self._known is None or name in self._known:
            return name
        alike = [known for known in self._known if known.lower() == name.lower()]
        if len(alike) != 1:
            raise unknown_name("variable", abridged(name), self._known)
        return alike[0]

    def _scan(self, text: str) -> None:
        # A formula pasted from a paper may end in the sentence's punctuation.
        text = plain_signs(text).rstrip()
        text = text[:-1] if text.endswith((".", ",", ";")) else text
        patterns = (("name", self._odd), ("number", _NUMBER), ("name", _NAME), ("sign", _SIGN))
        tokens, at = [], 0
        while (at := _skip_space(text, at)) < len(text):
            for kind, pattern in patterns:
                if pattern and (found := pattern.match(text, at)):
                    if kind == "number":
                        self._refuse_ambiguous(text, found)
                    tokens.append((kind, found.group()))
                    at = found.end()
                    break
            else:
                comma = text[at] == "," and text[at - 1 : at + 2].replace(",", "").isdigit()
                hint = "; write decimals with a point, and no thousands separator" if comma else ""
                raise InputError(f"unexpected {text[at]!r} at column {at + 1}{hint}")
        self._tokens = [("end", ""), *reversed(tokens)]

    def _refuse_ambiguous(self, text: str, number: re.Match[str]) -> None:
        exponent = number.group().lower().find("e")
        name = _NAME.match(text, number.start() + exponent) if exponent > 0 else None
        if name and self._known and name.group() in self._known:
            raise InputError(
                f"{number.group()!r} may be one number or a multiple of the variable "
                f"{name.group()}: put a space or * before the variable, or write the number out"
            )

    def _expect_end(self) -> None:
        kind, text = self._tokens[-1]
        if kind != "end":
            raise InputError(f"unexpected {text!r}")

    def _take(self, *signs: str) -> str | None:
        kind, text = self._tokens[-1]
        return self._tokens.pop()[1] if kind == "sign" and text in signs else None

    def _sum(self, depth: int) -> Expression:
        parts = [self._product(depth)]
        while sign := self._take("+", "-"):
            term = self._product(depth)
            parts.append(-term if sign == "-" else term)
        return total(parts)

    def _product(self, depth: int) -> Expression:
        sign = self._take("+", "-")
        result = self._factor(depth)
        while True:
            kind, text = self._tokens[-1]
            if self._take("/"):
                divisor = self._factor(depth)
                if divisor.terms or divisor.constant == 0:
                    raise InputError(f"cannot divide by {abridged(str(divisor))}")
                result = result * (1 / Fraction(divisor.constant))
            elif self._take("*") or kind == "name" or text == "(":
                result = result._times(self._factor(depth))
            elif kind == "number":
                raise InputError(f"a sign is missing before {abridged(text)!r}")
            else:
                return -result if sign == "-" else result
            for value in (result.constant, *result.terms.values()):
                if max(value.numerator.bit_length(), value.denominator.bit_length()) > _MAX_BITS:
                    raise InputError(f"a product is past the limit of {MAX_DIGITS:,} digits")

    def _factor(self, depth: int) -> Expression:
        kind, text = self._tokens.pop()
        if kind == "number":
            return Expression(constant=parse_number(text))
        if kind == "name":
            return Expression({self.variable(text): 1})
        if text != "(":
            where = f"before {text!r}" if text else "at the end"
            raise InputError(f"a number or a variable is missing {where}")
        if depth >= MAX_NESTING:
            raise InputError(f"brackets are nested past the limit of {MAX_NESTING}")
        inner = self._sum(depth + 1)
        if not self._take(")"):
            raise InputError("a bracket is not closed")
        return inner


def _skip_space(text: str, at: int) -> int:
    found = _SPACE.match(text, at)
    return found.end() if found else at
