"""What .poi and .ieq files share: the DIM line, keywords, comments and row labels."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

from polylab.algebra.numbers import abridged
from polylab.errors import unknown_name
from polylab.formats.source import MAX_DIMENSION, Source

POI_KEYWORDS = ("CONV_SECTION", "CONE_SECTION")
IEQ_KEYWORDS = (
    "INEQUALITIES_SECTION",
    "VALID",
    "LOWER_BOUNDS",
    "UPPER_BOUNDS",
    "ELIMINATION_ORDER",
)

# Rows begin with a label, a digit, a sign or a variable, so any other letter may begin a keyword.
_WORDY_LINE = re.compile(r"\n[ \t]*+([A-WYZa-wyz].*)")
_DIM = re.compile(r"(?i)DIM\s*+=?\s*+([^\s#]*+)")
_LABEL = re.compile(r"\n[ \t]*+\([^)\n]*+\)")
_ROW = re.compile(r"[-+\d\s/.]*\d\s*|[-+\d\s/.x]*x\s*\d[-+\d\s/.x]*[<>=]+[-+\d\s/.x]+")
_SPELLINGS = {word.replace("_", ""): word for word in (*POI_KEYWORDS, *IEQ_KEYWORDS, "END")}


class Section(NamedTuple):
    """``text`` is all that follows the keyword's ``line``, starting with that line's end."""

    line: int
    text: str

    def rows(self) -> str:
        """The text without labels and comments, line for line."""
        text = _LABEL.sub("\n", self.text) if "(" in self.text else self.text
        return re.sub(r"#.*", "", text) if "#" in text else text


class Sections(NamedTuple):
    dimension: int
    found: dict[str, Section]
    comments: tuple[str, ...]


def split(source: Source, keywords: Collection[str]) -> Sections:
    """A file's sections up to END. Only the ``keywords`` may open one."""
    text = "\n" + source.text
    shouts = "\nEND" in text
    dimension, found, comments = 0, {}, []
    current, opened, start = "", 0, 0
    line = position = 0
    for match in _WORDY_LINE.finditer(text):
        line += text.count("\n", position, match.start() + 1)
        position, content = match.start() + 1, match[1].strip()
        word = _keyword(content)
        # In a comment, 'end' and 'valid' are English, unless the file's keywords are lower case.
        english = word in ("END", "VALID") and shouts and not content.startswith(word)
        if current == "COMMENT" and (not word or english or (word == "DIM" and dimension)):
            continue
        if not word:
            if current == "INEQUALITIES_SECTION" and re.search("[<>=]", content):
                continue
            if not dimension:
                raise source.error("the file must begin with DIM = n", line)
            cause = unknown_name("keyword", abridged(content), [*keywords, "COMMENT", "END"]).cause
            raise source.error(cause, line)
        section = Section(opened, text[start : match.start()])
        if current in keywords:
            found[current] = section
        elif current == "COMMENT":
            comments.append(section.text)
            _mention_lost_rows(source, section)
        else:
            _refuse_stray_rows(source, section, keywords if dimension else ())
        current, opened, start = word, line, match.start(1) if word == "COMMENT" else match.end()
        if word == "DIM":
            if dimension:
                raise source.error("DIM is given twice", line)
            dimension = _dimension(source, content, line)
        elif word != "COMMENT" and not dimension:
            raise source.error("the file must begin with DIM = n", line)
        elif word == "END":
            _mention_late_sections(source, Section(line, text[start:]))
            return Sections(dimension, found, tuple(comments))
        elif word in found:
            raise source.error(f"{word} is given twice", line)
        elif word not in (*keywords, "COMMENT"):
            kind = "an .ieq" if word in IEQ_KEYWORDS else "a .poi"
            raise source.error(f"{word} belongs in {kind} file", line)
    if not dimension:
        raise source.error("the file must begin with DIM = n", 1)
    raise source.error("the line END is missing: is the file cut short?", source.last_line)


def _keyword(content: str) -> str:
    squeezed = re.sub(r"[\s_]|:\s*$", "", content.partition("#")[0]).upper()
    if squeezed.startswith("COMMENT"):
        return "COMMENT"
    return "DIM" if re.match(r"DIM[=\d]", squeezed) else _SPELLINGS.get(squeezed, "")


def _dimension(source: Source, content: str, line: int) -> int:
    found = _DIM.match(content)
    dimension = source.size(found[1].rstrip(";,") if found else "", "DIM", MAX_DIMENSION, line)
    if not dimension:
        raise source.error("DIM must be at least 1", line)
    return dimension


def _refuse_stray_rows(source: Source, section: Section, keywords: Collection[str]) -> None:
    for line, row in enumerate(section.rows().split("\n"), section.line):
        if row.strip():
            sections = " or ".join(word for word in keywords if word.endswith("SECTION"))
            raise source.error(f"{sections or 'DIM = n'} must come before this line", line)


def _mention_lost_rows(source: Source, comment: Section) -> None:
    for line, row in enumerate(comment.rows().split("\n"), comment.line):
        if len(row) < 1000 and _ROW.fullmatch(row):
            remark = "this looks like a row, but follows COMMENT and is ignored, as in PORTA"
            source.remark(remark, line)
            return


def _mention_late_sections(source: Source, rest: Section) -> None:
    for match in _WORDY_LINE.finditer(rest.text):
        if (word := _keyword(match[1])) in (*POI_KEYWORDS, *IEQ_KEYWORDS):
            line = rest.line + rest.text.count("\n", 0, match.start() + 1)
            source.remark(f"{word} follows END and is ignored, as in PORTA", line)
            return
