"""Two machines' results side by side. Nothing is pooled, and only equal workloads are compared."""
from __future__ import annotations

from typing import Iterator, Sequence

from ..claims.scoreboard import Judged, judge
from ..copies import Experiment, experiments
from ..estimates import Values
from ..model import WINNERS, Instance, Variant
from ..output.document import Cell, Column, Finding, Item, Table
from ..study import Study
from ..wording import factor, percent
from .selection import swept

TITLE = "Beside another machine"


def introduction(other: Study) -> str:
    machine = other.setup.describe() if other.setup else "a machine that is not named"
    return (
        f"“Here” is this page, and “there” is {machine}. Compare the ratios; the times depend on the machine."
    )


def _in_cell(study: Study, variant: Variant, cell: str) -> Values:
    return study.time(variant).where(lambda instance: instance.cell == cell)


def _times(study: Study, other: Study) -> Iterator[list[Cell]]:
    theirs = {instance.cell for instance in other.instances}
    shared: dict[str, Instance] = {i.cell: i for i in set(study.instances) - swept(study) if i.cell in theirs}
    for name, cell in sorted(
        (instance.name.partition(" seed=")[0], cell) for cell, instance in shared.items()
    ):
        for variant in study.variants:
            times = [_in_cell(side, variant, cell) for side in (study, other)]
            if all(times):
                winner = WINNERS.get(variant.problem, variant)
                ratios = (time / _in_cell(side, winner, cell) for time, side in zip(times, (study, other)))
                has_ratio = variant != winner and not variant.lookahead
                yield [
                    name,
                    variant.name,
                    variant.storage,
                    *(time.geomean() for time in times),
                    *(ratio.ratio() if has_ratio else None for ratio in ratios),
                ]


def _shares(study: Study, other: Study) -> Iterator[list[Cell]]:
    def design(experiment: Experiment) -> tuple[str, str]:
        return experiment.first.cell, experiment.last.cell

    theirs = {design(experiment): experiment for experiment in experiments(other)}
    for ours in experiments(study):
        if ours.starts_in_cache and (same := theirs.get(design(ours))):
            for variant in ours.variants():
                shares = (None if e.is_uneven(variant) else e.added_share(variant) for e in (ours, same))
                yield [ours.describe(), variant.name, variant.storage, *shares]


def items(study: Study, board: Sequence[Judged], other: Study) -> Iterator[Item]:
    named = [Column("input"), Column("algorithm"), Column("layout")]
    shares, times = list(_shares(study, other)), list(_times(study, other))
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
        "Time per update, and over that of RecurseCol or TrivialMatch in the paper layout.",
        [
            *named,
            Column("ns here"),
            Column("ns there"),
            Column("ratio here", factor),
            Column("ratio there", factor),
        ],
        times,
        folded=True,
    )
    yield Table(
        "beside-verdicts",
        "The verdicts.",
        list(map(Column, ("id", "claim", "here", "there"))),
        [[a.claim.id, a.claim.statement, a.headline, b.headline] for a, b in zip(board, judge(other))],
        folded=True,
    )
