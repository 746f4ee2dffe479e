"""Cache misses per update, by level and against the size of the graph."""
from __future__ import annotations

from collections import defaultdict
from functools import partial
from typing import Any, Iterator

from ..dataset import Dataset
from ..estimates import Values
from ..model import MISSES, Caches, Counters, Instance, Variant, problems_of
from ..output import charts
from ..output.document import Cell, Column, Figure, Item, Table
from ..output.palette import Palette
from ..wording import capital, sentences, size, slug, whole
from .selection import (
    Series,
    averaging,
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

TITLE = "Cache misses"
INTRODUCTION = (
    "A miss is not a stall: a processor overlaps misses and streams a scan. The simulators model a "
    "stream prefetcher, unless a caption says that it is off, but neither software prefetching nor "
    "overlap. "
    "Where a working set fits a cache, the misses there are mostly first touches."
)
FEWEST_SIZES = 2


def _unit(counters: Counters) -> str:
    return f"{'simulated ' if counters.simulated else ''}count per update"


def _draw_levels(levels: dict[str, Series], counters: Counters, palette: Palette, note: str) -> Any:
    variants = [variant for series in levels.values() for variant in series]
    names, height = charts.dot_rows(variants)
    figure, axes = charts.panels(1, len(levels), height + 1.0, sharey=True)
    for panel, (level, series) in zip(axes[0], levels.items()):
        charts.dots(panel, names, geomeans(series), variants, palette, most=5)
        panel.set(title=MISSES[level], xlabel=f"{_unit(counters)}\n(log scale)")
    return charts.finish(figure, note, charts.storage_keys(variants))


def _by_level(dataset: Dataset, counters: Counters, palette: Palette) -> Iterator[Item]:
    metrics = sorted(
        {name for run in dataset.counted if run.counters == counters for name in run.counts},
        key=lambda name: (name not in MISSES, name),
    )
    for family in families(dataset):
        found = {
            metric: by_problem(
                dataset.variants, lambda v: dataset.count(v, counters, metric).among(family.members)
            )
            for metric in metrics
            if not metric.endswith("_per_line")
        }
        levels = {level: merged(found[level]) for level in MISSES if found.get(level)}
        name = f"misses-{counter_slug(dataset, counters)}-{family.slug}"
        if levels:
            scopes = {MISSES[level]: scope(found[level]) for level in levels}
            where = (
                min(scopes.values())
                if len(set(scopes.values())) == 1
                else "; ".join(f"{text} for {level}" for level, text in scopes.items())
            )
            used = [instance for series in levels.values() for instance in instances_of(series)]
            caption = (
                f"Misses per update on {where}: {averaging(*levels.values())}; "
                f"{counter_note(dataset, counters, used)}.{sentences(counters.miss_caveats())}"
            )
            yield Figure(name, caption, partial(_draw_levels, levels, counters, palette, caption))
        rows: list[list[Cell]] = [
            [variant.name, variant.storage, metric, counters.describe_for(metric), mean.count, mean]
            for metric, problems in found.items()
            for variant, mean in geomeans(merged(problems)).items()
        ]
        yield Table(
            name,
            f"Every count per update on {family.title}; {counters.describe()}."
            + sentences(counters.miss_caveats()),
            [
                Column("algorithm"),
                Column("layout"),
                Column("event"),
                Column("source"),
                Column("instances", whole),
                Column("per update"),
            ],
            rows,
            folded=True,
        )


def _size_series(counts: Series) -> list[Instance]:
    """The longest series of generated instances that differ in n alone."""
    groups: dict[object, list[Instance]] = defaultdict(list)
    for instance in sorted(instances_of(counts)):
        if instance.family not in ("file", "wikipedia", "reread", "prefix", "copies"):
            groups[instance.family, instance.apart_from("n")].append(instance)
    longest: list[Instance] = max(
        groups.values(), key=lambda group: len({instance.n for instance in group}), default=[]
    )
    return longest if len({instance.n for instance in longest}) >= FEWEST_SIZES else []


def _curve(values: Values) -> dict[float, float]:
    return dict(sorted(values.geomeans_by(lambda instance: instance.n or 0).items()))


def _draw_sizes(
    counts: Series, memory: Series, caches: Caches, label: str, palette: Palette, note: str
) -> Any:
    problems = problems_of(counts)
    figure, axes = charts.panels(len(problems), 2, 2.5 * len(problems), sharey="row")
    for (by_n, by_memory), problem in zip(axes, problems):
        curves = {v: (_curve(counts[v]), _curve(memory[v])) for v in counts if v.problem == problem}
        for variant, (misses, bytes_used) in curves.items():
            style = {"color": palette.color(variant), "marker": palette.marker(variant)}
            drawn = [n for n in misses if misses[n] > 0]
            by_n.plot(drawn, [misses[n] for n in drawn], **style)
            fitting = [n for n in drawn if n in bytes_used and bytes_used[n] <= (caches.llc or 0)]
            by_n.plot(fitting, [misses[n] for n in fitting], linestyle="", markerfacecolor="white", **style)
            known = [n for n in drawn if n in bytes_used]
            by_memory.plot([bytes_used[n] for n in known], [misses[n] for n in known], **style)
        charts.logarithmic(by_n, "y", (value for misses, _ in curves.values() for value in misses.values()))
        charts.doubling(by_n, (n for misses, _ in curves.values() for n in misses))
        footprints = [count for _, used in curves.values() for count in used.values() if count > 0]
        charts.doubling(by_memory, [*footprints, *caches.sizes().values()] or [1], size, most=5)
        by_memory.grid(True, axis="y")
        charts.mark_caches(by_memory, caches)
        by_n.set(title=problem, xlabel="vertices n (log scale)", ylabel=label)
        by_memory.set_xlabel("peak memory of the algorithm (log scale)")
    return charts.finish(figure, note, charts.algorithm_keys(counts, palette))


def _by_size(dataset: Dataset, counters: Counters, palette: Palette) -> Iterator[Item]:
    if counters.scaled or not dataset.levels(counters):  # a cache that grows with n shows no step
        return
    level = dataset.levels(counters)[-1]
    for panel, variants in by_panel(dataset).items():
        counts = {v: dataset.count(v, counters, level) for v in variants if not v.is_baseline}
        series = _size_series(counts)
        counts = {v: kept for v, values in counts.items() if (kept := values.among(series))}
        if not counts:
            continue
        memory: dict[Variant, Values] = {v: dataset.memory_in(v, counters).among(series) for v in counts}
        caches = dataset.caches(counters, series)[0]
        caption = (
            f"{capital(MISSES[level])} against n, {panel} layout, on "
            f"{min(series, key=lambda i: i.n or 0).name} and its larger versions; {counters.describe()}. "
            "Hollow markers: the working set fits the last level. Dotted lines: the cache sizes"
            + ("." if counters.simulated else f" as the system reports them ({caches.describe()}).")
            + sentences(counters.miss_caveats())
        )
        name = slug(f"misses-by-n-{counter_slug(dataset, counters)}-{panel}")
        label = f"{MISSES[level]} (log scale):\n{_unit(counters)}"
        yield Figure(name, caption, partial(_draw_sizes, counts, memory, caches, label, palette, caption))
        yield Table(
            name,
            f"{capital(MISSES[level])} against n, {panel} layout; {counters.describe()}."
            + sentences(counters.miss_caveats()),
            [Column("algorithm"), Column("n", whole), Column("peak bytes", whole), Column(_unit(counters))],
            [
                [v.label, n, _curve(memory[v]).get(n), value]
                for v in counts
                for n, value in _curve(counts[v]).items()
            ],
            folded=True,
        )


def _events(dataset: Dataset) -> Table:
    def notes(counters: Counters, metric: str) -> str:
        runs = (run for run in dataset.counted if run.counters == counters)
        return "; ".join(sorted({run.notes[metric] for run in runs if metric in run.notes}))

    rows: list[list[Cell]] = []
    for series in dataset.counters:
        start: list[Cell] = [counter_slug(dataset, series), series.source]
        for event in series.events:
            rows.append(
                [*start, event.metric, event.name, event.counts, event.method, notes(series, event.metric)]
            )
        filled = {metric for run in dataset.counted if run.counters == series for metric in run.notes}
        for metric in sorted(filled) if series.simulated else ():
            rows.append([*start, metric, "", series.describe(), "", notes(series, metric)])
    return Table(
        "events",
        "The event behind each hardware count, and the metrics that were simulated for want of one. "
        "Counts of different events are never pooled; each series has its own figures.",
        list(map(Column, ("series", "source", "metric", "event", "what it counts", "split by", "note"))),
        rows,
    )


def items(dataset: Dataset, palette: Palette) -> Iterator[Item]:
    yield _events(dataset)
    for counters in dataset.counters:
        yield from _by_level(dataset, counters, palette)
        yield from _by_size(dataset, counters, palette)
