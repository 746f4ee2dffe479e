"""The scoreboard as tables."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Iterator, Sequence

from dynlab_report.estimates import Estimate
from dynlab_report.output.document import Cell, Column, Table
from dynlab_report.output.tables import markdown_table, markdown_text
from dynlab_report.wording import counted

from .claims.judge import TOO_SMALL, VERDICTS, Judged
from .claims.rules import NO_FIGURE, NOT_MEASURED, Aside, Check

NO_INTERVAL = "no interval"


@dataclass(frozen=True)
class Line:
    """A check, or a figure beside one, on one graph family, in words."""

    what: str
    graph: str
    article: str
    ours: str = "–"
    count: str = ""
    rule: str = ""
    verdict: str = ""


def _basis(estimate: Estimate) -> str:
    seeds = f", {estimate.seeds} seeds" if estimate.seeds else ""
    return counted(len(estimate.instances), "instance") + seeds if estimate.instances else ""


def lines_of(entry: Check | Aside, judged: Judged) -> Iterator[Line]:
    if isinstance(entry, Aside):
        article, style, bounds, outcomes = entry.article, entry.style, "", dict.fromkeys(entry.estimates, "")
    else:
        rule = entry.rule
        article, style, outcomes = rule.article, rule.style, entry.outcomes
        bounds = f"interval {rule.describe(rule.direction)}; estimate {rule.describe(rule.size)}"
        if not entry.estimates:
            yield Line(entry.what, "", article, rule=bounds, verdict=NOT_MEASURED)
    for graph, estimate in entry.estimates.items():
        ours = estimate.show(style) + (", simulated" if entry.basis.startswith("simulated") else "")
        outcome = "" if judged.verdict == TOO_SMALL else outcomes[graph].replace(NOT_MEASURED, NO_INTERVAL)
        yield Line(entry.what, graph.upper(), article, ours, _basis(estimate), bounds, outcome)


def lines(judged: Judged) -> list[Line]:
    entries: list[Check | Aside] = [*judged.claim.checks, *judged.claim.asides]
    return [line for entry in entries for line in lines_of(entry, judged)]


def gist(judged: Judged) -> str:
    """The deciding check's figures beside the article's, or the first that there are."""
    claim = judged.claim
    if not (measured := [check for check in claim.checks if check.estimates]):
        return ""
    check = claim.deciding if judged.has_verdict else measured[0]
    ours = "; ".join(f"{line.graph} {line.ours}".strip() for line in lines_of(check, judged))
    return f"{check.what}: {ours}" + (
        f" (article: {check.rule.article})" if check.rule.article != NO_FIGURE else ""
    )


def tally(board: Sequence[Judged]) -> dict[str, list[str]]:
    found = {verdict: [j.claim.id for j in board if j.verdict == verdict] for verdict in VERDICTS}
    return {verdict: ids for verdict, ids in found.items() if ids}


def as_table(board: Sequence[Judged], machine: str) -> Table:
    rows: list[list[Cell]] = [
        [j.claim.id, j.headline, line.what, line.graph, line.article, line.ours, line.count, line.verdict]
        for j in board
        for line in lines(j)
    ]
    titles = ("claim", "verdict", "check", "graphs", "article", "ours [95% interval]", "based on", "outcome")
    return Table(
        "scoreboard", f"The claims of Henzinger and Noe, judged by {machine}", list(map(Column, titles)), rows
    )


def as_markdown(board: Sequence[Judged], machine: str) -> str:
    def figures(judged: Judged) -> list[str]:
        return [
            f"{line.what}{line.graph and ', ' + line.graph}: {line.ours}"
            + (f", {NO_INTERVAL}" if line.verdict == NO_INTERVAL else "")
            + (f" (article: {line.article})" if line.article not in ("", NO_FIGURE) else "")
            for line in lines(judged)
        ]

    counts = ", ".join(f"{verdict}: {len(ids)}" for verdict, ids in tally(board).items())
    rows: list[list[str | Sequence[str]]] = [
        [j.claim.id, j.claim.statement, figures(j), j.headline, j.notes] for j in board
    ]
    return (
        markdown_text(f"{counts.capitalize()}. Measured by {machine}")
        + "\n\n"
        + markdown_table(("id", "claim", "ours [95% interval]", "verdict", "notes"), rows)
    )
