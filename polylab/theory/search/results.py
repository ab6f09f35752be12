"""What a search for counterexamples is asked, and what it gives."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from polylab.theory.claim import Claim
from polylab.theory.results import Verdict
from polylab.theory.search.counterexample import Counterexample

Ending = Literal["refuted", "other claim refuted", "budget", "instances", "no more data", "printed"]


@dataclass(frozen=True, kw_only=True)
class Terms:
    """A search ends after ``budget`` seconds or so many ``instances``, whichever comes first."""

    budget: float | None = None
    instances: int | None = None
    seed: int = 0
    generic: bool = False


@dataclass(frozen=True)
class Search:
    """The search on one claim.

    ``by_n`` counts the distinct instances that met its assumptions, and ``with_ties`` those among
    them that had a tie. ``unmet`` names assumptions that stood in the way of a whole size.
    ``shared`` says that the other claims of its family were tried on the same data.
    """

    claim: Claim
    terms: Terms
    verdict: Verdict
    ending: Ending
    by_n: tuple[tuple[int, int], ...] = ()
    with_ties: int = 0
    members: int = 0
    unmet: tuple[str, ...] = ()
    counterexample: Counterexample | None = None
    shared: bool = False

    @property
    def instances(self) -> int:
        return sum(count for _, count in self.by_n)

    @property
    def largest_n(self) -> int | None:
        return max((n for n, _ in self.by_n), default=None)

    @property
    def starved(self) -> bool:
        """Whether the time ran out before anything was learnt."""
        return self.ending == "budget" and not self.by_n and not self.unmet
