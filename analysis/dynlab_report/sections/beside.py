"""Two machines' results side by side. Nothing is pooled, and only equal workloads are compared."""
from __future__ import annotations

from typing import Iterator

from ..copies import Experiment, experiments
from ..dataset import Dataset
from ..estimates import Values
from ..model import Instance, Variant, panels_of
from ..output.document import Cell, Column, Finding, Item, Table
from ..wording import factor, percent
from .selection import swept

TITLE = "Beside another machine"


def introduction(other: Dataset) -> str:
    machine = other.setup.describe() if other.setup else "a machine that is not named"
    return (
        f"“Here” is this page, and “there” is {machine}. Compare the ratios; the times depend on the machine."
    )


def _in_cell(dataset: Dataset, variant: Variant, cell: str) -> Values:
    return dataset.time(variant).where(lambda instance: instance.cell == cell)


def _times(dataset: Dataset, other: Dataset) -> Iterator[list[Cell]]:
    theirs = {instance.cell for instance in other.instances}
    shared: dict[str, Instance] = {
        i.cell: i for i in set(dataset.instances) - swept(dataset) if i.cell in theirs
    }
    for name, cell in sorted(
        (instance.name.partition(" seed=")[0], cell) for cell, instance in shared.items()
    ):
        times = {v: [_in_cell(side, v, cell) for side in (dataset, other)] for v in dataset.variants}
        both = [variant for variant in times if all(times[variant])]
        for variant in both:
            rivals = (v for v in both if v.problem == variant.problem)
            first = min(rivals, key=lambda v: v.panel != panels_of(both)[0])
            ratios = [(time / base).ratio() for time, base in zip(times[variant], times[first])]
            over: list[Cell] = [f"{first.name} ({first.storage})", *ratios]
            yield [
                name,
                variant.name,
                variant.storage,
                *(time.geomean() for time in times[variant]),
                *(over if variant != first and variant.lookahead == first.lookahead else [None] * 3),
            ]


def _shares(dataset: Dataset, other: Dataset) -> Iterator[list[Cell]]:
    def design(experiment: Experiment) -> tuple[str, str]:
        return experiment.first.cell, experiment.last.cell

    theirs = {design(experiment): experiment for experiment in experiments(other)}
    for ours in experiments(dataset):
        if ours.starts_in_cache and (same := theirs.get(design(ours))):
            for variant in ours.variants():
                shares = (None if e.is_uneven(variant) else e.added_share(variant) for e in (ours, same))
                yield [ours.describe(), variant.name, variant.storage, *shares]


def items(dataset: Dataset, other: Dataset) -> Iterator[Item]:
    named = [Column("input"), Column("algorithm"), Column("layout")]
    shares, times = list(_shares(dataset, other)), list(_times(dataset, other))
    if not shares and not times:
        yield Finding("The two have no workload in common. To compare their figures, run the same plan.")
    yield Table(
        "beside-locality",
        "The share of the time that lost locality adds.",
        [*named, Column("here", percent), Column("there", percent)],
        shares,
    )
    yield Table(
        "beside-times",
        "Time per update, and over that of the problem's first algorithm that both have.",
        [
            *named,
            Column("ns here"),
            Column("ns there"),
            Column("over"),
            Column("ratio here", factor),
            Column("ratio there", factor),
        ],
        times,
        folded=True,
    )
