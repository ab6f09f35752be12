"""The errors that polylab raises on purpose. Each is one line that a user can act on."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike


class PolylabError(Exception):
    """The base of polylab's own errors."""


class InputError(PolylabError, ValueError):
    """Bad data, a bad file or bad usage. The command line exits with status 2."""

    def __init__(
        self, cause: str, file: str | PathLike[str] | None = None, line: int | None = None
    ) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        return f"{place}: {self.cause}" if place else self.cause


class LimitError(PolylabError):
    """A limit on time or memory ended the computation. The command line exits with status 3."""


class TooLargeError(LimitError):
    """The computation was refused for its size before it began."""


class CrossCheckError(PolylabError):
    """Two routes to one answer disagree: a fault of polylab, and no verdict is given."""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, with the nearest known ones.

    >>> print(unknown_name("model", "echelons", ["uls", "echelon"]))
    unknown model 'echelons'; did you mean 'echelon'?
    """
    from difflib import get_close_matches

    names = list(known)
    near = [n for n in names if n.lower() == name.lower()] or get_close_matches(
        name[:200], names, n=2
    )
    if near:
        hint = "did you mean " + " or ".join(map(repr, near)) + "?"
    elif names:
        hint = "choose from " + ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")
    else:
        hint = "there are none"
    shown = name if len(name) <= 60 else name[:57] + "..."
    return InputError(f"unknown {kind} {shown!r}; {hint}")
