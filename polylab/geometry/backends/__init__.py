"""The back ends. Each answers two questions about cones, and all conversions rest on those."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple, Protocol, cast

import numpy as np

from polylab import settings
from polylab.errors import CrossCheckError
from polylab.geometry.matrices import Matrix, sorted_rows


class Cone(NamedTuple):
    """A canonical basis of a cone's lines, and its extreme rays in normal form modulo them."""

    rays: Matrix
    lines: Matrix


class Backend(Protocol):
    """The given rays are distinct and primitive, and none is zero."""

    def dual(self, rays: Matrix, lines: Matrix, noun: str) -> Cone:
        """The cone ``rays @ x >= 0, lines @ x = 0``. Progress calls its rays ``noun``."""

    def irredundant(self, rays: Matrix, lines: Matrix) -> Cone:
        """The cone that the rays and lines generate."""


def answer(question: Callable[[Backend], Cone]) -> Cone:
    """Ask the back end that the settings choose, or both if they call for a cross-check."""
    current = settings.current()
    if not current.cross_check:
        return _ask("cddlib" if current.backend == "cdd" else "native", question)
    ours, theirs = _ask("native", question), _ask("cddlib", question)
    if not all(map(np.array_equal, ours, theirs)):
        raise CrossCheckError(
            f"the back ends disagree: the kernel finds {len(ours.rays)} extreme rays and "
            f"{len(ours.lines)} lines, cddlib {len(theirs.rays)} and {len(theirs.lines)}, "
            "and they are not the same"
        )
    return ours


def _ask(name: str, question: Callable[[Backend], Cone]) -> Cone:
    cone = question(cast(Backend, import_module(f"{__name__}.{name}")))
    return Cone(sorted_rows(cone.rays), cone.lines)
