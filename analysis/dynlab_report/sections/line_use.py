"""Time against misses, and the use made of each cache line."""
from __future__ import annotations

from functools import partial
from typing import Any, Iterator

from ..dataset import Dataset
from ..estimates import Estimate, rank_correlation
from ..model import MISSES, Counters, Variant
from ..output import charts
from ..output.document import Cell, Column, Figure, Item, Table
from ..output.palette import Palette
from ..wording import decimal, sentences, whole
from .selection import (
    Family,
    Series,
    by_panel,
    by_problem,
    counter_note,
    counter_slug,
    families,
    geomeans,
    instances_of,
    merged,
    scope,
)

TITLE = "Time against counts, and the use of each line"
INTRODUCTION = (
    "An algorithm that misses more also runs more instructions, so neither these plots nor their rank "
    "correlations can tell the two causes apart; the locality experiment does."
)
FEWEST_RANKED = 3
LINE_USE = {
    "llc_bytes_used_per_line": "bytes used per 64-byte line",
    "llc_accesses_per_line": "accesses per line",
}
NAMES = MISSES | {"instructions": "instructions"}


def _with_times(dataset: Dataset, counters: Counters, counts: Series) -> Series:
    return {v: dataset.time_counted(v, counters).among(values.instances) for v, values in counts.items()}


def _draw_scatter(
    dataset: Dataset, counts: dict[str, dict[str, Series]], counters: Counters, palette: Palette, note: str
) -> Any:
    problems = sorted({problem for found in counts.values() for problem in found})
    figure, axes = charts.panels(len(problems), len(counts), 2.3 * len(problems), sharey="row")
    variants: list[Variant] = []
    for row, problem in zip(axes, problems):
        all_times = []
        for panel, (metric, found) in zip(row, counts.items()):
            series = found.get(problem, {})
            xs, ys = geomeans(series), geomeans(_with_times(dataset, counters, series))
            for variant in (variant for variant in xs if xs[variant].value > 0):
                color = palette.color(variant)
                panel.plot(
                    xs[variant].value,
                    ys[variant].value,
                    palette.marker(variant),
                    color=color,
                    markersize=6,
                    markerfacecolor=color if variant.panel == "paper" else "white",
                )
            variants += series
            all_times += [mean.value for mean in ys.values()]
            charts.logarithmic(panel, "x", (mean.value for mean in xs.values()), most=5)
            panel.set_xlabel(f"{NAMES[metric]} per update\n({'simulated, ' * counters.simulated}log scale)")
            panel.grid(True, axis="y")
        charts.logarithmic(row[0], "y", all_times)
        row[0].set_ylabel(f"{problem}: time per update\n(ns, log scale)")
    return charts.finish(figure, note, charts.algorithm_keys(variants, palette))


def _correlations(dataset: Dataset, counters: Counters, family: Family) -> Iterator[Item]:
    rows: list[list[Cell]] = []
    metrics = [*reversed(dataset.levels(counters)), "instructions"]
    for panel, variants in by_panel(dataset).items():
        for metric in metrics:
            for problem, series in by_problem(
                (variant for variant in variants if not variant.is_extra),
                lambda v: dataset.count(v, counters, metric).among(family.members),
            ).items():
                times = _with_times(dataset, counters, series)
                mean = rank_correlation([*series.values()], [*times.values()]).mean()
                if mean and len(series) >= FEWEST_RANKED:
                    source = counters.describe_for(metric)
                    rows.append([problem, panel, NAMES[metric], source, len(series), mean.count, mean])
    yield Table(
        f"correlation-{counter_slug(dataset, counters)}-{family.slug}",
        f"Spearman's correlation between time and each count across algorithms, averaged over "
        f"{family.title}; {counters.describe()}.{sentences(counters.miss_caveats())}",
        [
            Column("problem"),
            Column("layout"),
            Column("count"),
            Column("source"),
            Column("algorithms", whole),
            Column("instances", whole),
            Column("correlation with time", decimal),
        ],
        rows,
        folded=True,
    )


def _draw_line_use(points: dict[str, dict[Variant, Estimate]], palette: Palette, note: str) -> Any:
    variants = [variant for found in points.values() for variant in found]
    names, height = charts.dot_rows(variants)
    figure, axes = charts.panels(1, len(points), height + 0.85, sharey=True)
    for panel, (metric, found) in zip(axes[0], points.items()):
        charts.dots(panel, names, found, variants, palette)
        panel.set_xlabel(f"{LINE_USE[metric]}\n(simulated, log scale)")
    return charts.finish(figure, note, charts.storage_keys(variants))


def _line_use(dataset: Dataset, counters: Counters, family: Family, palette: Palette) -> Iterator[Item]:
    found = {
        metric: by_problem(
            dataset.variants, lambda v: dataset.count(v, counters, metric).among(family.members)
        )
        for name in LINE_USE
        for metric in (name, name.replace("llc", "l1d"))
    }
    if not (problems := found["llc_bytes_used_per_line"]):
        return
    points = {metric: geomeans(merged(series)) for metric, series in found.items()}
    source = counter_note(dataset, counters, instances_of(merged(problems)))
    basis = (
        f"on {scope(problems)}; {source}.{sentences(counters.line_use_caveats())} "
        "Accesses are a harmonic mean over the lines."
    )
    name = f"line-use-{counter_slug(dataset, counters)}-{family.slug}"
    caption = f"Use of each line fetched into the last-level cache before it leaves, {basis}"
    yield Figure(name, caption, partial(_draw_line_use, {m: points[m] for m in LINE_USE}, palette, caption))
    yield Table(
        name,
        f"Use of each cache line fetched, {basis}",
        [
            Column("algorithm"),
            Column("layout"),
            *(Column(f"simulated {metric.replace('_', ' ')}") for metric in points),
        ],
        [[v.name, v.storage, *(means.get(v) for means in points.values())] for v in merged(problems)],
        folded=True,
    )


def items(dataset: Dataset, palette: Palette) -> Iterator[Item]:
    variants = [variant for variant in dataset.variants if not variant.is_baseline and not variant.lookahead]
    for counters in dataset.counters:
        levels = dataset.levels(counters)
        for family in families(dataset):
            counts = {
                metric: problems
                for metric in dict.fromkeys([*levels[-1:], *levels[:1], "instructions"])
                if (
                    problems := by_problem(
                        variants,
                        lambda v: dataset.count(v, counters, metric).among(
                            family.members & dataset.time(v).instances
                        ),
                    )
                )
            }
            problems = next(iter(counts.values()), {})
            if levels and len(merged(problems)) > 1:
                caption = (
                    f"Native time against counts of the same work on {scope(problems)}, as geometric means; "
                    f"{counter_note(dataset, counters, instances_of(merged(problems)))}. "
                    "Filled: the paper layout, or an algorithm's own. Hollow: the others, without lookahead."
                    + sentences(counters.miss_caveats())
                )
                yield Figure(
                    f"time-against-{counter_slug(dataset, counters)}-{family.slug}",
                    caption,
                    partial(_draw_scatter, dataset, counts, counters, palette, caption),
                )
            yield from _correlations(dataset, counters, family)
            yield from _line_use(dataset, counters, family, palette)
