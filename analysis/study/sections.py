"""What the study adds to a report."""
from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Iterator

import jinja2

from dynlab_report.dataset import Dataset
from dynlab_report.output import tables
from dynlab_report.output.document import Column, Section, Table
from dynlab_report.output.palette import Palette
from dynlab_report.sections.selection import machine

from . import article_tables, scoreboard
from .claims.judge import TOO_SMALL, judge

ARTICLE = (
    "The article is Monika Henzinger and Alexander Noe's “Random Rank-Based, Hierarchical or Trivial: Which "
    "Dynamic Graph Algorithm Performs Best in Practice?”."
)


def sections(dataset: Dataset, palette: Palette, other: Dataset | None) -> Iterator[Section]:
    board = judge(dataset)
    beside = Table(
        "beside-verdicts",
        "The verdicts here, and on the other machine.",
        list(map(Column, ("id", "claim", "here", "there"))),
        [
            [a.claim.id, a.claim.statement, a.headline, b.headline]
            for a, b in zip(board, judge(other) if other else ())
        ],
        folded=True,
    )
    page = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    ).from_string(Path(__file__).with_name("scoreboard.html").read_text("utf-8"))
    table = scoreboard.as_table(board, machine(dataset))
    yield replace(
        Section.of("scoreboard", f"The article's {len(board)} claims", ARTICLE, [beside]),
        html=page.render(board=board, scoreboard=scoreboard, too_small=TOO_SMALL),
        files={
            "scoreboard.csv": tables.as_csv(table),
            "scoreboard.tex": tables.as_latex(table),
            "scoreboard.md": scoreboard.as_markdown(board, machine(dataset)),
        },
    )
    yield Section.of(
        "article", article_tables.TITLE, article_tables.INTRODUCTION, article_tables.items(dataset, palette)
    )
