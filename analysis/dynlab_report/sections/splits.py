"""The tables of the locality experiment: each time and each gap, in cache and added."""
from __future__ import annotations

from itertools import combinations
from typing import Iterator

from ..copies import CLEAR_GAP, LEVEL, Experiment, Split, gap_shares
from ..model import Variant, problems_of
from ..output.document import Cell, Column, Table
from ..output.palette import phase_title
from ..wording import change, factor, listed, percent
from .selection import by_panel

SPLIT = [Column("ns in cache"), Column("ns added")]


def _cells(split: Split) -> list[Cell]:
    return [*(split.parts() or (None, None))]


def _pairs(experiment: Experiment) -> Iterator[tuple[Variant, Variant]]:
    for panel in by_panel(experiment.dataset):
        for problem in problems_of(experiment.dataset.variants):
            yield from combinations(experiment.ranking(problem, panel), 2)


def _work(experiment: Experiment, *variants: Variant) -> str:
    if any(map(experiment.is_uneven, variants)):
        return "changed"
    return "level" if all(map(experiment.instructions, variants)) else "not counted"


def totals(experiment: Experiment, name: str) -> Iterator[Table]:
    rows: list[list[Cell]] = []
    sources = set()
    for variant in experiment.variants():
        instructions, counters = experiment.instructions(variant) or (None, None)
        sources |= {counters.describe()} if counters else set()
        rows.append(
            [
                variant.name,
                variant.storage,
                *_cells(experiment.time(variant)),
                experiment.added_share(variant),
                instructions and instructions.value,
                _work(experiment, variant),
            ]
        )
    yield Table(
        f"locality-split-{name}",
        f"Each algorithm's time per update on {experiment.describe()}, as means over seeds. The work is "
        f"level if the instructions stay within {LEVEL - 1:.0%}"
        + (f"; they are {listed(sorted(sources))}." if sources else ", but none were counted."),
        [
            Column("algorithm"),
            Column("layout"),
            *SPLIT,
            Column("added, of its time", percent),
            Column("change in instructions", change),
            Column("work"),
        ],
        rows,
    )
    rows = []
    for fast, slow in _pairs(experiment):
        ahead, behind = experiment.time(fast), experiment.time(slow)
        ratios = behind / ahead
        rows.append(
            [
                slow.name,
                fast.name,
                slow.storage,
                *_cells(behind - ahead),
                gap_shares(ahead, behind).share(),
                ratios.in_cache.ratio(),
                ratios.interleaved.ratio(),
                _work(experiment, fast, slow),
            ]
        )
    yield Table(
        f"locality-gaps-{name}",
        f"Each gap between two algorithms on {experiment.describe()}. It has no share unless the ratio when "
        f"interleaved is at least {CLEAR_GAP}.",
        [
            Column("slower"),
            Column("faster"),
            Column("layout"),
            *SPLIT,
            Column("added, of the gap", percent),
            Column("ratio in cache", factor),
            Column("ratio interleaved", factor),
            Column("work"),
        ],
        rows,
        folded=True,
    )


def by_phase(experiment: Experiment, name: str) -> Iterator[Table]:
    phases = {variant: experiment.phases(variant) for variant in experiment.variants()}
    basis = f"by phase on {experiment.describe()}, as means over seeds."
    yield Table(
        f"locality-phases-{name}",
        f"Each algorithm's time per update {basis}",
        [Column("algorithm"), Column("layout"), Column("phase"), *SPLIT],
        [
            [variant.name, variant.storage, phase_title(phase), *_cells(split)]
            for variant, found in phases.items()
            for phase, split in found.items()
        ],
        folded=True,
    )
    yield Table(
        f"locality-gap-phases-{name}",
        f"Each gap between two algorithms {basis}",
        [Column("slower"), Column("faster"), Column("layout"), Column("phase"), *SPLIT],
        [
            [
                slow.name,
                fast.name,
                slow.storage,
                phase_title(phase),
                *_cells(split - phases[fast][phase]),
            ]
            for fast, slow in _pairs(experiment)
            for phase, split in phases[slow].items()
            if phase in phases[fast]
        ],
        folded=True,
    )
