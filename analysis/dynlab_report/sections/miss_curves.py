"""Simulated misses against the size of the cache."""
from __future__ import annotations

import math
from functools import partial
from statistics import fmean
from typing import Any, Iterator, Mapping, Sequence

from ..dataset import Dataset
from ..model import SIMULATORS, Caches, Counters, Run, Variant, panels_of, problems_of
from ..output import charts
from ..output.document import Cell, Column, Figure, Item, Table
from ..output.palette import Palette
from ..wording import size, slug, whole
from .selection import Cells, Family, counter_slug, families, instance_note, largest_first, on_one_instance

TITLE = "Misses against cache size"
INTRODUCTION = (
    "A curve falls where a part of the working set begins to fit, and levels off at the first touches. "
    "It is that of a fully associative cache with no prefetcher, so at the model's sizes it need not equal "
    "the misses counted there. A figure shows one input, since a mean would blur the steps; the tables "
    "have every input."
)
MOST_COLUMNS = 2
MARKER_STEP = 8  # points of a curve


def _curve(runs: Sequence[Run]) -> dict[float, float]:
    sizes = sorted({count for run in runs for count in run.miss_curve})
    return {count: fmean(run.miss_curve[count] for run in runs if count in run.miss_curve) for count in sizes}


def _common_caches(runs: Sequence[Run]) -> Caches:
    """The sizes that hold for every one of the runs."""

    def agreed(level: str) -> float | None:
        sizes: set[float | None] = {getattr(run.caches, level, None) for run in runs}
        return sizes.pop() if len(sizes) == 1 else None

    return Caches(agreed("l1d"), agreed("l2"), agreed("llc"))


def _draw_panel(panel: Any, title: str, shown: Mapping[Variant, list[Run]], palette: Palette) -> None:
    curves = {variant: _curve(runs) for variant, runs in shown.items()}
    for i, (variant, curve) in enumerate(curves.items()):
        panel.plot(
            list(curve),
            [misses or math.nan for misses in curve.values()],  # a log scale has no place for 0
            color=palette.color(variant),
            marker=palette.marker(variant),
            markersize=3.5,
            markevery=(2 * i % min(MARKER_STEP, len(curve)), MARKER_STEP),  # so that they do not coincide
        )
    caches = _common_caches([run for runs in shown.values() for run in runs])
    sizes = [count for curve in curves.values() for count in curve]
    charts.doubling(panel, [*sizes, *caches.sizes().values()], size)
    panel.set_title(title, pad=6 + charts.mark_caches(panel, caches))
    panel.set_xlabel("cache size (log scale)")


def _draw(shown: Mapping[Variant, list[Run]], palette: Palette, note: str) -> Any:
    rows: list[tuple[str, list[str]]] = []
    for problem in problems_of(shown):
        layouts = panels_of(variant for variant in shown if variant.problem == problem)
        rows += [(problem, layouts[i:i + MOST_COLUMNS]) for i in range(0, len(layouts), MOST_COLUMNS)]
    columns = max(len(layouts) for _, layouts in rows)
    figure, axes = charts.panels(len(rows), columns, 2.5 * len(rows), sharey="row")
    for row, (problem, layouts) in zip(axes, rows):
        of_problem = {variant: runs for variant, runs in shown.items() if variant.problem == problem}
        charts.logarithmic(row[0], "y", (y for runs in of_problem.values() for y in _curve(runs).values()))
        row[0].set_ylabel("simulated misses per update\n(log scale)")
        for panel, layout in zip(row, layouts):
            members = {variant: runs for variant, runs in of_problem.items() if variant.panel == layout}
            _draw_panel(panel, f"{problem}, {charts.shortened(layout)} layout", members, palette)
            panel.grid(True, axis="y")
        for unused in row[len(layouts):]:
            unused.remove()
    return charts.finish(figure, note, charts.algorithm_keys(shown, palette))


def _table(name: str, caption: str, cells: Cells) -> Table:
    rows: list[list[Cell]] = []
    for instance in largest_first(instance for found in cells.values() for instance in found):
        curves = [_curve(found.get(instance, [])) for found in cells.values()]
        for count in sorted({count for curve in curves for count in curve}):
            rows.append([instance.name, count, *(curve.get(count) for curve in curves)])
    columns = [Column(f"{v.name}, {v.storage}: simulated misses per update") for v in cells]
    return Table(name, caption, [Column("input"), Column("cache bytes", whole), *columns], rows, folded=True)


def _of_family(dataset: Dataset, counters: Counters, family: Family, palette: Palette) -> Iterator[Item]:
    if not (cells := dataset.cells_with(counters, family.members, lambda run: run.miss_curve)):
        return
    name = f"miss-curves-{counter_slug(dataset, counters)}-{family.slug}"
    # Not the series' own description: neither its cache model nor its prefetcher bears on a curve.
    source = (
        f"simulated ({SIMULATORS[counters.simulator]}) for a fully associative LRU cache with no prefetcher, "
        "below an 8-way one of 32 KiB, from sampled reuse distances"
    )
    shown = on_one_instance(cells)
    drawn = [run for runs in shown.values() for run in runs]
    sizes = f" ({drawn[0].caches.describe()})" if drawn[0].caches and counters.scaled else ""
    alike = len({run.caches for run in drawn}) == 1
    caption = (
        f"Misses per update against cache size on {instance_note(shown, cells)}; {source}. Dotted lines, on "
        f"which the curves do not depend: the sizes of cache model {counters.detail}"
        + (f"{sizes}." if alike else ", where they hold for a whole panel.")
        + (" Zeros are not drawn." if any(0 in _curve(runs).values() for runs in shown.values()) else "")
    )
    yield Figure(name, caption, partial(_draw, shown, palette, caption))
    for problem in problems_of(cells):
        yield _table(
            f"{name}-{slug(problem)}",
            f"Misses per update against cache size for {problem} on {family.title}, as means over any "
            f"repeats; {source}.",
            {variant: found for variant, found in cells.items() if variant.problem == problem},
        )


def items(dataset: Dataset, palette: Palette) -> Iterator[Item]:
    for counters in dataset.counters:
        for family in families(dataset) if counters.simulated else ():
            yield from _of_family(dataset, counters, family, palette)
