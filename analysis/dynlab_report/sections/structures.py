"""Which data structures the simulated misses fall in."""
from __future__ import annotations

from functools import partial
from statistics import fmean
from typing import Iterator, Sequence

from ..dataset import Dataset
from ..model import MISSES, Counters, Run, problems_of
from ..output.document import Cell, Column, Figure, Item, Table
from ..output.palette import Palette
from ..output.structure_bars import draw_structures
from ..wording import counted, sentences, slug
from .selection import (
    Cells,
    Family,
    counter_note,
    counter_slug,
    families,
    instance_note,
    largest_first,
    on_one_instance,
)

TITLE = "Misses by data structure"
INTRODUCTION = (
    "The one-pass simulator charges each miss to the structure that holds the address. A container's name "
    "alone stands for its elements, and a colon sets off its other parts, such as its headers. “Other” is "
    "memory that has no name. A figure shows one input, so that its parts add up; the tables have every "
    "input and every structure."
)
DRAWN = ("l1d_misses", "memory_lines")
COUNTS = MISSES | {
    "dtlb_misses": "dTLB misses",
    "l2_prefetched_lines": "L2 lines prefetched",
    "llc_prefetched_lines": "last-level lines prefetched",
}
LINE_USE = {"l1d_bytes_used_per_line": "L1d", "llc_bytes_used_per_line": "last-level"}


def _names(runs: Sequence[Run]) -> list[str]:
    return sorted({name for run in runs for name in run.structures})


def _per_update(runs: Sequence[Run], name: str, metric: str) -> float | None:
    """The mean, since medians do not add up. A repeat that lacks the structure had no misses in it."""
    counts = [run.structures[name].get(metric) for run in runs if name in run.structures]
    return None if None in counts else sum(filter(None, counts)) / len(runs) / runs[0].instance.updates()


def _per_line(runs: Sequence[Run], name: str, metric: str) -> float | None:
    found = [run.structures[name][metric] for run in runs if metric in run.structures.get(name, {})]
    return fmean(found) if found else None


def whole_levels(runs: Sequence[Run]) -> dict[str, dict[str, float]]:
    """Without a level that some structure lacks, where the shares of the rest would be wrong."""
    names = _names(runs)
    found = {
        level: {name: misses for name in names if (misses := _per_update(runs, name, level)) is not None}
        for level in DRAWN
    }
    return {level: parts for level, parts in found.items() if len(parts) == len(names)}


def is_mostly_cold(run: Run) -> bool:
    """Whether most of its lines from memory are first touches, which no cache saves."""
    last_level = (run.caches and run.caches.llc) or 0
    larger = [misses for size, misses in run.miss_curve.items() if size >= last_level]
    return bool(larger) and larger[0] <= 2 * larger[-1]


def _rows(cells: Cells) -> Iterator[list[Cell]]:
    for instance in largest_first(instance for found in cells.values() for instance in found):
        for variant, found in cells.items():
            runs = found.get(instance, [])
            for name in _names(runs):
                yield [
                    instance.name,
                    variant.name,
                    variant.storage,
                    name,
                    *(_per_update(runs, name, metric) for metric in COUNTS),
                    *(_per_line(runs, name, metric) for metric in LINE_USE),
                ]


def _of_family(dataset: Dataset, counters: Counters, family: Family) -> Iterator[Item]:
    cells = dataset.cells_with(counters, family.members, lambda run: run.structures)
    name = f"structures-{counter_slug(dataset, counters)}-{family.slug}"
    shown = on_one_instance(cells)
    bars = {variant: whole_levels(runs) for variant, runs in shown.items()}
    if levels := [level for level in DRAWN if any(level in found for found in bars.values())]:
        source = counter_note(dataset, counters, (runs[0].instance for runs in shown.values()))
        caption = f"Misses by data structure on {instance_note(shown, cells)}; {source}."
        caption += sentences(counters.miss_caveats())
        if cold := sum(any(map(is_mostly_cold, runs)) for runs in shown.values()):
            rows = counted(len(shown), "row")
            caption += f" In {cold} of {rows} the lines from memory are mostly first touches."
        yield Figure(name, caption, partial(draw_structures, bars, levels, caption))
    for problem in problems_of(cells):
        yield Table(
            f"{name}-{slug(problem)}",
            f"Misses by data structure for {problem} on {family.title}, as means over any repeats; "
            f"{counters.describe()}.{sentences(counters.miss_caveats())}"
            + sentences(f"in line use, {caveat}" for caveat in counters.line_use_caveats()),
            [
                *map(Column, ("input", "algorithm", "layout", "structure")),
                *(Column(f"simulated {count} per update") for count in COUNTS.values()),
                *(Column(f"simulated bytes used per {level} line") for level in LINE_USE.values()),
            ],
            list(_rows({variant: found for variant, found in cells.items() if variant.problem == problem})),
            folded=True,
        )


def items(dataset: Dataset, palette: Palette) -> Iterator[Item]:
    for counters in dataset.counters:
        for family in families(dataset) if counters.simulated else ():
            yield from _of_family(dataset, counters, family)
