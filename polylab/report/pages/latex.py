"""Blocks as LaTeX. Each table and display needs only amsmath, so it pastes into a paper."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from polylab.algebra.notation import latex_text
from polylab.algebra.numbers import plain_signs
from polylab.algebra.point import Point
from polylab.report.pages import blocks as b

_PREAMBLE = r"""\documentclass[10pt]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath}
\allowdisplaybreaks
\sloppy
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\begin{document}"""

# Measured in characters: a line of a table, the widest column that does not wrap, a whole table.
_LINE, _NARROW, _TABLE = 105, 14, 2600
_TERMS_A_LINE = 8
_LAST_LATIN_1 = 0xFF


def render(pages: Sequence[b.Page]) -> str:
    parts = [f"% {b.MARK}", _PREAMBLE]
    for page in pages:
        parts += [rf"\section*{{{escape(page.title)}}}", *_blocks(page.blocks)]
    return "\n\n".join([*parts, r"\end{document}"]) + "\n"


def escape(text: str) -> str:
    """Text that pdfLaTeX prints as it stands, or by its code where it has no such letter."""
    text = latex_text(re.sub(r"\s+", " ", plain_signs(text)))
    return _printable(re.sub(r"([-,`'!?])(?=[-,`'])", r"\1{}", text))


def _printable(text: str) -> str:
    return "".join(
        c if ord(c) <= _LAST_LATIN_1 and c.isprintable() else f"U+{ord(c):04X}" for c in text
    )


def _blocks(blocks: Iterable[b.Block]) -> Iterator[str]:
    for block in blocks:
        match block:
            case b.Heading(text, level):
                yield rf"\{'sub' * (level - 1)}section*{{{_text(text)}}}"
            case b.Paragraph(text):
                yield _text(text)
            case b.Table():
                yield from _tables(block)
            case b.Display(lines):
                rows = " \\\\\n".join(map(_line, lines))
                yield f"\\begin{{align*}}\n{rows}\n\\end{{align*}}"
            case b.Command(text):
                yield rf"{{\raggedright\small {_text(b.Code(text))}\par}}"
            case b.Panel(inner, summary):
                yield from [rf"\textit{{{escape(summary)}}}"] * bool(summary)
                yield from _blocks(inner)


def _text(text: b.Text) -> str:
    return "".join(map(_inline, b.pieces(text)))


def _inline(piece: b.Inline) -> str:
    match piece:
        case str(text) | b.PageLink(text, _):
            return escape(text)
        case int():
            return f"{piece:,}"
        case b.Strong(text):
            return rf"\textbf{{{escape(text)}}}"
        case b.Badge(text):
            return rf"\textsc{{{escape(text.replace('-', ' '))}}}"
        case b.Code(text) | b.FileLink(text):
            return r"\texttt{" + escape(text).replace("'", r"\textquotesingle{}") + "}"
    return f"${_math(piece)}$"


def _math(math: b.Math) -> str:
    return _printable(math.latex if isinstance(math, b.Formula) else math.latex())


def _line(line: b.Line) -> str:
    """One row of an ``align``, broken between terms where it is long."""
    separator = r"(?<=,\\ )" if isinstance(line.math, Point) else r"(?= [-+] )"
    terms, depth = [""], 0
    for piece in re.split(separator, _math(line.math)):
        terms[-1] += piece
        depth += len(re.findall(r"(?<!\\)\{|\\left", piece))
        depth -= len(re.findall(r"(?<!\\)\}|\\right", piece))
        terms += [""] * (depth == 0)
    most = _TERMS_A_LINE // 2 if isinstance(line.math, b.Formula) else _TERMS_A_LINE
    rows = ["".join(terms[i : i + most]).strip() for i in range(0, len(terms) - 1, most)]
    rows = [row.removesuffix("\\") for row in rows]
    if line.lead:
        rows[0] = rf"\text{{{escape(line.lead)}}}\quad " + rows[0]
    if line.remark and (len(terms) > most // 2 or len(line.remark) > _LINE // 3):
        rows.append("")
    if line.remark:
        rows[-1] += rf" \quad\text{{\small({escape(line.remark)})}}"
    return "& " + " \\\\\n& \\qquad ".join(rows)


def _tables(table: b.Table) -> Iterator[str]:
    """One ``tabular``, or several where a page would not hold it."""
    body = [[_text(cell) for cell in row] for row in table.rows]
    lengths = [[len(re.sub(r"\\[a-z]+|[{}]", "", cell)) for cell in row] for row in body]
    widths = [
        max(*column, *map(len, name.split()))
        for name, column in zip(table.header, zip(*lengths, strict=True), strict=True)
    ]
    wraps = [
        width > _NARROW or " " in name for name, width in zip(table.header, widths, strict=True)
    ]
    room = _LINE - sum(2 + width * (width <= _NARROW) for width in widths)
    shares = sum(width**0.6 for width in widths if width > _NARROW)
    columns = ""
    for width, wrap, right in zip(widths, wraps, b.numeric_columns(table), strict=True):
        size = width + 2 if width <= _NARROW else min(width * 1.2, room * width**0.6 / shares)
        size = max(size, min(width, _NARROW))
        columns += rf"p{{{size / _LINE:.2f}\linewidth}}" if wrap else "r" if right else "l"

    def row(cells: Iterable[str]) -> str:
        # The braces keep a cell that begins with [ or * from being read as part of the line break.
        cells = (r"\raggedright " * w + c for c, w in zip(cells, wraps, strict=True))
        return "{}" + " & ".join(cells) + r" \tabularnewline"

    parts: list[list[str]] = [[]]
    used = 0
    for cells, sizes in zip(body, lengths, strict=True):
        used += max(_LINE, 2 * max(sizes))
        if used > _TABLE * len(parts) and parts[-1]:
            parts.append([])
        parts[-1].append(row(cells))
    head = [r"{\small\setlength{\tabcolsep}{4pt}", rf"\begin{{tabular}}{{{columns}}}", r"\hline"]
    head += [row(map(escape, table.header)), r"\hline"]
    for part in parts:
        yield "\n".join([*head, *part, r"\hline", r"\end{tabular}}"])
