"""A convex function that is built up from lines, for the separation of (8)."""

from collections.abc import Sequence
from typing import Any

Line = tuple[Any, Any, int | None]
"""The line constant - slope * D, and its label. As a change to other lines, one with a label
replaces them, and one without is added to them."""


def _changed(line: Line | None, change: Line) -> Line:
    if line is None or change[2] is not None:
        return change
    return line[0] + change[0], line[1] + change[1], line[2]


class Envelope:
    """The highest of some lines at each of n rising points. At first there is only 0, labelled 0.

    The points form a search tree: the range [low, high) has its root in the middle, and a root
    keeps the change that its subtrees still await. So each method takes O(log n) steps.

    >>> envelope = Envelope([1, 2, 3])
    >>> envelope.include(5, 2, label=7)
    >>> envelope.add_positive_part(2, 1)
    >>> [envelope.at(j) for j in range(3)]
    [(4, 7), (1, 7), (0, 0)]
    """

    def __init__(self, points: Sequence[Any]) -> None:
        self.points = points
        self.lines: list[Line] = [(0, 0, 0)] * len(points)
        self.awaited: list[Line | None] = [None] * len(points)

    def at(self, j: int) -> tuple[Any, Any]:
        """The height at the point with index j, and the label of the line that attains it."""
        low, high = 0, len(self.points)
        while (root := self._open(low, high)) != j:
            low, high = (low, root) if j < root else (root + 1, high)
        constant, slope, label = self.lines[j]
        return constant - slope * self.points[j], label

    def add_positive_part(self, constant: Any, slope: Any) -> None:
        """Add max(constant - slope * D, 0), for a slope that is not negative."""
        low, high, change = 0, len(self.points), (constant, slope, None)
        while low < high:
            root = self._open(low, high)
            if constant > slope * self.points[root]:
                self.lines[root] = _changed(self.lines[root], change)
                self._change(low, root, change)
                low = root + 1
            else:
                high = root

    def include(self, constant: Any, slope: Any, label: int) -> None:
        """Take the maximum with a line. By convexity, the points at which it wins are adjacent."""
        line = constant, slope, label
        ranges = [(0, len(self.points), False, False)]
        while ranges:
            low, high, wins_before, wins_after = ranges.pop()
            if wins_before and wins_after:
                self._change(low, high, line)
            elif low < high:
                root = self._open(low, high)
                old_constant, old_slope, _ = self.lines[root]
                wins = constant - old_constant > (slope - old_slope) * self.points[root]
                if wins:
                    self.lines[root] = line
                if wins or slope > old_slope:
                    ranges.append((low, root, wins_before, wins))
                if wins or slope < old_slope:
                    ranges.append((root + 1, high, wins, wins_after))

    def _change(self, low: int, high: int, change: Line) -> None:
        if low < high:
            root = (low + high) // 2
            self.lines[root] = _changed(self.lines[root], change)
            self.awaited[root] = _changed(self.awaited[root], change)

    def _open(self, low: int, high: int) -> int:
        """The root of a range, once it has passed on what its subtrees await."""
        root = (low + high) // 2
        if change := self.awaited[root]:
            self.awaited[root] = None
            self._change(low, root, change)
            self._change(root + 1, high, change)
        return root
