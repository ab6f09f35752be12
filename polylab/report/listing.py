"""What the papers contain, for ``polylab list``."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from polylab.english import counted
from polylab.report import records, text
from polylab.report.records import Record
from polylab.theory.paper import Paper, summary_of

KINDS = ["papers", "models", "families", "claims", "instances"]


def overview(papers: Sequence[Paper]) -> Iterator[str]:
    for paper in papers:
        yield f"{text.bold(paper.key)}: {paper.title}"
        rows = [
            (f"{model.name} ({', '.join(model.parameters()) or 'n'})", ", ".join(names))
            for model in dict.fromkeys(
                [*paper.models.values(), *(f.model for f in paper.families.values())]
            )
            for names in [[f.name for f in paper.families.values() if f.model is model]]
        ]
        yield from text.table(rows, ("model (data)", "families"))
        yield f"  {counted(len(paper.claims), 'claim')}, {counted(len(paper.instances), 'instance')}"
        yield ""
    yield text.dim(f"`polylab list {'|'.join(KINDS[1:])} [PAPER]` says more.")


def lines(papers: Sequence[Paper], kinds: Sequence[str]) -> Iterator[str]:
    found = record(papers, kinds)
    for position, kind in enumerate(kinds):
        yield from [""] * bool(position)
        yield text.bold(kind.capitalize())
        if kind == "instances":
            yield from text.table(
                (f"{i.model.name}:{i.name}", i.model.label, text.dim(i.note))
                for paper in papers
                for i in paper.instances
            )
            continue
        for item in found[kind]:
            where = item.get("citation") or item.get("source")
            about = f" of {item['model']}" if kind == "families" else ""
            yield f"  {item['name']}{about}{' [ours]' * item.get('ours', False)}  {text.dim(where or '')}".rstrip()
            yield from text.wrap(item["summary"], 6)
            if data := item.get("data"):
                yield from text.wrap(
                    "Data: " + "; ".join(f"{k}, {v}" for k, v in data.items()) + ".", 6
                )


def record(papers: Sequence[Paper], kinds: Sequence[str]) -> Record:
    return {
        kind: [{"paper": paper.key} | item for paper in papers for item in _items(paper, kind)]
        for kind in kinds
    }


def _items(paper: Paper, kind: str) -> list[Record]:
    if kind == "papers":
        return [{"name": paper.key, "summary": paper.title, "citation": paper.citation}]
    if kind == "models":
        return [
            {
                "name": name,
                "summary": summary_of(model),
                "source": model.source,
                "data": {key: parameter.meaning for key, parameter in model.parameters().items()},
            }
            for name, model in paper.models.items()
        ]
    if kind == "instances":
        return [
            {"name": i.name, "summary": i.note} | records.data(i.model) for i in paper.instances
        ]
    things = (
        [(family, family.summary) for family in paper.families.values()]
        if kind == "families"
        else [(claim, claim.statement) for claim in paper.claims.values()]
    )
    return [
        {
            "name": t.name,
            "summary": summary,
            "model": t.model.name,
            "source": t.source,
            "ours": t.ours,
        }
        for t, summary in things
    ]
