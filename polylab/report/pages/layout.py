"""What stands on the overview and on a paper's page, and in which order."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from polylab.english import counted, sentence
from polylab.report.pages import claims, hulls, searches
from polylab.report.pages.blocks import (
    Block,
    Code,
    FileLink,
    Heading,
    Inline,
    Page,
    PageLink,
    Paragraph,
    Table,
    Text,
)
from polylab.theory.results import VERDICTS
from polylab.theory.study import Study

OVERVIEW = "README"


def paper_page(
    study: Study, certificates: Mapping[str, str], folder: Path, flags: Sequence[str]
) -> Page:
    """The page for a reader who knows the paper and has two minutes."""
    stated = [result for result in study.claims if not result.claim.ours]
    summary: list[Inline] = [f"{counted(len(stated), 'claim')} checked exactly on small instances"]
    blocks = [
        *([Paragraph(sentence(study.paper.citation))] if study.paper.citation else []),
        Paragraph([*summary, ": " * bool(stated), *claims.tally(stated), "."]),
        *claims.verdicts(study.claims, certificates, flags),
        *searches.section(study.claims, folder),
        *claims.dimensions(study.claims),
        *claims.members(study.claims),
        *hulls.models(study, flags),
        *hulls.instances(study),
    ]
    return Page(study.paper.key, study.paper.title, blocks)


def overview(studies: Sequence[Study], folder: Path) -> Page:
    """All papers at a glance."""
    return Page(OVERVIEW, "Theory against computation", list(_overview(studies, folder)))


def _overview(studies: Sequence[Study], folder: Path) -> Iterator[Block]:
    yield Paragraph(
        "Each claim was checked in exact arithmetic on small instances. A refutation comes with a "
        "witness and is a proof; agreement on these instances is evidence, not proof."
    )
    summary: list[Sequence[Text]] = []
    against: list[Sequence[Text]] = []
    for study in studies:
        paper, stated = study.paper, [r for r in study.claims if not r.claim.ours]
        counts = [sum(result.verdict == verdict for result in stated) for verdict in VERDICTS]
        summary.append((PageLink(paper.title, paper.key), len(stated), *counts, len(study.hulls)))
        for result in stated:
            if result.refutation is not None:
                instance, outcome = result.refutation
                link, data = PageLink(paper.key, paper.key), Code(instance.model.label)
                against.append((link, claims.title(result), data, claims.gist(outcome)))
    header = ("Paper", "Claims", "Refuted", "Hold up to duplicates", "Hold", "Not applicable")
    yield Table((*header, "Instances"), summary)
    if against:
        yield Heading("Disagreements")
        yield Table(("Paper", "Claim", "Smallest witness", "What was computed"), against)
    tables = [
        file
        for study in studies
        for file in sorted(folder.glob("experiments/*.md"))
        if file.name.startswith(f"{study.paper.key}-")
    ]
    if tables:
        yield Heading("Computational tables")
        line: list[Inline] = [
            Code("polylab experiment"),
            " gives these beside the published figures",
        ]
        for position, file in enumerate(tables):
            line += [", " if position else ": ", FileLink(f"experiments/{file.name}")]
        yield Paragraph([*line, "."])
