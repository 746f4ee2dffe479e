"""Runs and simulations that did not complete, disturbed runs, and repeats that stand out."""
from __future__ import annotations

from typing import Iterator

from ..dataset import OUTLIER_FACTOR, Dataset
from ..output.document import Cell, Column, Finding, Item, Table
from ..output.palette import Palette
from ..wording import counted, factor, percent, whole

TITLE = "Stopped runs, disturbed runs and outliers"
INTRODUCTION = (
    "An algorithm with a stopped or failed repeat on an instance has no figure for it anywhere in "
    "this report. An outlying repeat is kept, since the median resists it."
)
MOST_UNFOLDED = 15
SAME_SPEED = 1.15


def _unsimulated(dataset: Dataset, named: list[Column]) -> Iterator[Item]:
    runs = sorted(
        (run for run in dataset.runs if run.simulation_missing),
        key=lambda run: (run.instance.name, run.variant.order(), run.repeat),
    )
    yield Table(
        "unsimulated",
        "Runs whose simulation did not finish. Their native figures are valid, and are used.",
        [*named, Column("reason")],
        [[r.instance.name, r.variant.name, r.variant.storage, r.repeat, r.simulation_missing] for r in runs],
        folded=len(runs) > MOST_UNFOLDED,
    )
    if runs:
        yield Finding(f"The simulation of {counted(len(runs), 'run')} did not finish; native figures stand.")


def _noise(dataset: Dataset, named: list[Column]) -> Iterator[Item]:
    runs = sorted(dataset.disturbed, key=lambda run: (run.instance.name, run.variant.order(), run.repeat))
    yield Table(
        "disturbed",
        "Disturbed runs, which did not have their CPU. Their times by the clock and their hardware counts "
        "are used nowhere. The thread's CPU time runs high, since other work has emptied the caches.",
        [*named, Column("CPU ns per update")],
        [
            [r.instance.name, r.variant.name, r.variant.storage, r.repeat, r.figures.get("cpu_ns_per_update")]
            for r in runs
        ],
        folded=len(runs) > MOST_UNFOLDED,
    )
    if runs:
        yield Finding(
            f"The times of {counted(len(runs), 'disturbed run')} are left out. Make them again on a quiet "
            "machine; in a sweep, --retry does so."
        )
    if (spread := dataset.speed_spread() or 1) > SAME_SPEED:
        yield Finding(
            f"The CPU's own speed differed by {factor(spread)} between runs, which is in their times. "
            "With --precision, or precision in a plan, runs wait for its full speed."
        )


def items(dataset: Dataset, palette: Palette) -> Iterator[Item]:
    named = [Column("input"), Column("algorithm"), Column("layout"), Column("repeat", whole)]
    unfinished = sorted(
        (run for run in dataset.runs if run.status != "ok"),
        key=lambda run: (run.status, run.instance.name, run.variant.order(), run.repeat),
    )
    rows: list[list[Cell]] = [
        [
            run.instance.name,
            run.variant.name,
            run.variant.storage,
            run.repeat,
            run.status.replace("_", " "),
            run.figures["timed_updates"] / run.instance.updates()
            if "timed_updates" in run.figures and run.instance.updates() > 0
            else None,
            run.reason,
        ]
        for run in unfinished
    ]
    yield Table(
        "unfinished",
        "Runs that were stopped or failed.",
        [*named, Column("status"), Column("updates done", percent), Column("reason")],
        rows,
        folded=len(rows) > MOST_UNFOLDED,
    )
    if unfinished:
        failed = sum(run.status == "failed" for run in unfinished)
        wrong = sum(run.verified is False for run in unfinished)
        yield Finding(
            f"Of {counted(len(dataset.runs), 'run')}, {len(unfinished) - failed} met a limit and {failed} "
            f"failed{f', {wrong} with a wrong solution' if wrong else ''}; none of these is ranked."
        )
    yield from _unsimulated(dataset, named)
    yield from _noise(dataset, named)
    rows = [
        [
            run.instance.name,
            run.variant.name,
            run.variant.storage,
            run.repeat,
            run.ns(),
            median,
            run.ns() / median,
        ]
        for run, median in dataset.outliers()
    ]
    yield Table(
        "outliers",
        f"{counted(len(rows), 'repeat')} more than {factor(OUTLIER_FACTOR)} from the median of "
        "three or more.",
        [*named, Column("ns per update"), Column("median (ns)"), Column("ratio", factor)],
        rows,
        folded=len(rows) > MOST_UNFOLDED,
    )
