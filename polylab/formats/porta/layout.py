"""Writing .poi and .ieq files: PORTA's order of rows, its aligned columns and its table."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from polylab.algebra.numbers import Number
from polylab.formats.tables import Cells, Places, Table, joined
from polylab.geometry.matrices import Matrix

_COUNTED = (-5, -4, -3, -2, -1, 1, 2, 3, 4, 5)
_GROUP = 5


def as_written(rows: Table) -> Table:
    """Rows ``b + a.x >= 0`` as ``(b, -a)``, for ``-a.x <= b``. The functions here take that."""
    flipped = -rows.rows
    flipped[:, 0] = rows.rows[:, 0]
    return Table(flipped, rows.scales)


def order(table: Table) -> Places:
    """By column 0, then by how many entries are -5, ..., -1, 1, ..., 5, then by the entries."""
    columns = [table.column(j) for j in range(table.rows.shape[1])]
    first, *ranks = (places.astype(np.min_scalar_type(len(v))) for v, places in columns)
    return np.lexsort([*ranks[::-1], *_statistics(columns[1:])[::-1], first])


def in_order(table: Table) -> Table:
    return table.take(order(table))


def ieq_text(
    equations: Table,
    inequalities: Table,
    vectors: Mapping[str, Sequence[Number]],
    *,
    comments: Iterable[str] = (),
    statistics: bool = False,
    eliminated: Iterable[int] = (),
) -> Iterator[str]:
    """An .ieq file up to END. The inequalities leave no room for the ``eliminated`` columns."""
    yield from _head(equations, comments)
    for keyword, vector in vectors.items():
        yield f"{keyword}\n{''.join(f'{value} ' for value in vector)}\n\n"
    yield "INEQUALITIES_SECTION\n"
    if len(equations.rows):
        yield from row_lines(equations, "==", statistics)
        yield "\n"
    yield from row_lines(inequalities, "<=", statistics, frozenset(eliminated))
    yield "\nEND\n"


def poi_text(
    table: Table, *, comments: Iterable[str] = (), statistics: bool = False
) -> Iterator[str]:
    """A .poi file up to END: the rays, then the points. The empty set has no rows."""
    yield from _head(table, comments)
    is_point = table.rows[:, 0] != 0
    for keyword, which in (("CONE_SECTION", ~is_point), ("CONV_SECTION", is_point)):
        if which.any() or (keyword == "CONV_SECTION" and not len(which)):
            part = table.take(which)
            columns = [part.column(j) for j in range(1, table.rows.shape[1])]
            cells = [(_entries(values), places) for values, places in columns]
            yield f"{keyword}\n"
            yield from joined([_labels(len(part.rows)), *cells, *_remarks(columns, statistics)])
            yield "\n"
    yield "END\n"


def integer_points_text(points: Matrix) -> Iterator[str]:
    """The .poi file of vint, whose columns are not aligned."""
    table, width = Table.whole(points), points.shape[1]
    cells = [([f"{v} " for v in values], at) for values, at in map(table.column, range(1, width))]
    yield f"DIM ={width - 1:3}\n\nCONV_SECTION\n"
    yield from joined([_labels(len(points)), *cells])
    yield "\nEND\n"


def row_lines(
    table: Table, relation: str, statistics: bool = False, eliminated: frozenset[int] = frozenset()
) -> Iterator[str]:
    """Numbered and aligned rows.

    >>> print(*row_lines(Table.whole(np.array([[3, 1, -12], [-1, 0, 1]])), "<="), end="")
    (  1) +x1-12x2 <=  3
    (  2)    +  x2 <= -1
    """
    size, width = table.rows.shape
    columns = {j: table.column(j) for j in range(1, width) if j not in eliminated}
    cells = [(_terms(values, j), places) for j, (values, places) in columns.items()]
    # PORTA reads a row that starts with its relation as a keyword, so an empty side is 0x1.
    blank = ~(table.rows[:, 1:] != 0).any(axis=1)
    cells.append((["", "0x1"], blank.astype(np.intp)))
    sides, places = table.column(0)
    cells.append(([f" {relation} {side}" for side in _right_sides(sides)], places))
    return joined([_labels(size), *cells, *_remarks(list(columns.values()), statistics)])


def validity_table(tight: NDArray[np.bool_], rows: str, columns: str) -> Iterator[str]:
    """The incidence matrix that follows END. The two titles are written diagonally."""
    count = tight.shape[1]
    span = count + max(count - 1, 0) // _GROUP
    numbers = "".join(f"{n:<{_GROUP + 1}}" for n in range(1, count + 1, _GROUP)).rstrip()
    yield "\nstrong validity table : \n"
    for line in range(8):
        corner = [" "] * 10
        corner[line] = "\\"
        corner[line + 2] = columns[line : line + 1] or " "
        if line >= 2:
            corner[line - 2] = rows[line - 2 : line - 1] or " "
        right = f" {numbers:<{span + 1}}| #" if line == 3 else f"{'':{span + 2}}|"
        yield f"{''.join(corner[:9])}|{right}\n"
    yield "-" * (span + 16) + "\n"
    marks = np.full(span, ord(" "), dtype=np.uint8)
    spots = np.arange(count) + np.arange(count) // _GROUP
    for number, row in enumerate(tight, 1):
        marks[spots] = np.where(row, ord("*"), ord("."))
        yield f"{number:<9}| {marks.tobytes().decode()} :{row.sum():3}\n"
    yield " " * 10 + "." * (span + 6) + "\n"
    totals = [str(total or "") for total in tight.sum(axis=0).tolist()]
    for place in range(max(map(len, totals), default=0)):
        digits = (
            (total[place : place + 1] or " ") + " " * (n % _GROUP == 0)
            for n, total in enumerate(totals, 1)
        )
        yield f"{'' if place else '#':<9}| {''.join(digits)}\n"
    yield "\n"


def _head(table: Table, comments: Iterable[str]) -> Iterator[str]:
    yield f"DIM = {table.rows.shape[1] - 1}\n\n"
    yield from (f"COMMENT{comment[len('COMMENT') :].rstrip()}\n\n" for comment in comments)


def _labels(size: int) -> Cells:
    return [f"({number:3}) " for number in range(1, size + 1)], np.arange(size)


def _widths(values: Sequence[Number]) -> tuple[int, int]:
    """The digits of the largest numerator, and the room for a slash and a denominator."""
    top = max((abs(value.numerator) for value in values), default=0)
    bottom = max((value.denominator for value in values), default=1)
    return len(str(top)), 0 if bottom == 1 else 1 + len(str(bottom))


def _aligned(value: Number, top: int, bottom: int) -> str:
    if value.denominator == 1:
        return f"{value.numerator:{top + bottom}}"
    return f"{value.numerator:{top}}/{value.denominator:{bottom - 1}}"


def _entries(values: Sequence[Number]) -> list[str]:
    top, bottom = _widths(values)
    top += bool(values) and values[0] < 0
    return [_aligned(value, top, bottom) + " " for value in values]


def _terms(values: Sequence[Number], index: int) -> list[str]:
    name = f"x{index}"
    if not any(values):
        return [" " * (len(name) - 2)]
    top, bottom = (0, 0) if set(values) <= {-1, 0, 1} else _widths(values)
    room = " " * (top + bottom)
    return [
        "-+"[value > 0]
        + (room if abs(value) == 1 else _aligned(max(value, -value), top, bottom))
        + name
        if value
        else room + " " * (1 + len(name))
        for value in values
    ]


def _right_sides(values: Sequence[Number]) -> list[str]:
    if not any(values):
        return ["0    "]
    top, bottom = _widths(values)
    top += values[0] < 0
    return [
        _aligned(value, top, 0) if value.denominator == 1 else _aligned(value, top, bottom) + "   "
        for value in values
    ]


def _statistics(columns: Sequence[tuple[list[Number], Places]]) -> list[Matrix]:
    counts = [np.zeros(len(columns[0][1]), dtype=np.uint16) for _ in _COUNTED]
    for values, places in columns:
        for count, counted in zip(counts, _COUNTED, strict=True):
            if counted in values:
                count += places == values.index(counted)
    return counts


def _remarks(columns: Sequence[tuple[list[Number], Places]], wanted: bool) -> Iterator[Cells]:
    """The comment of the option -s."""
    if wanted and columns:
        leads = {-5: "# -5..-1,1..5 :", 1: "   "}
        for counted, counts in zip(_COUNTED, _statistics(columns), strict=True):
            cells = [f"{leads.get(counted, '')} {n:2}" for n in range(counts.max(initial=0) + 1)]
            yield cells, counts.astype(np.intp)
