"""Time per update, and whether the ranking survives a change of layout."""
from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import combinations, product
from typing import Any, Iterator

from ..dataset import Dataset
from ..estimates import Estimate, Values
from ..model import Instance, Variant, panels_of
from ..output import charts
from ..output.document import Cell, Column, Figure, Finding, Item, Table
from ..output.palette import Palette
from ..ranking import is_ahead, leaders, place
from ..wording import factor, listed, number, percent, some_of, span, whole
from .selection import (
    Series,
    averaging,
    by_panel,
    by_problem,
    families,
    geomeans,
    instances_of,
    largest_first,
    machine,
    merged,
    scope,
)

TITLE = "Time per update, by layout"
INTRODUCTION = (
    "A layout is a choice of containers, on which the same algorithms run. The others are set against the "
    "paper layout. With lookahead an algorithm sees later updates and prefetches for them, so "
    "it is set only against others with the same, and against itself without."
)
NOTABLE_SET_UP = 0.1  # of the updates' time
SET_UP = Column("set-up over the updates' time, from a tenth", factor)


def _draw(problems: dict[str, Series], palette: Palette, note: str, clock: str = "time") -> Any:
    points = geomeans(merged(problems))
    names, height = charts.dot_rows(points)
    figure, axes = charts.panels(1, 1, height + 0.7)
    charts.dots(axes[0, 0], names, points, points, palette, most=10)
    axes[0, 0].set_xlabel(f"{clock} per update (ns, log scale)")
    return charts.finish(figure, note, charts.storage_keys(points))


def _ranking(points: dict[Variant, Estimate], panel: str) -> list[Variant]:
    return sorted(
        (v for v in points if v.panel == panel and not v.is_extra),
        key=lambda variant: points[variant].value,
    )


def _gain(series: Series, variant: Variant, baseline: Variant) -> Estimate | None:
    return (series.get(baseline, Values()) / series[variant]).ratio() if baseline != variant else None


def _speedup(series: Series, variant: Variant) -> Estimate | None:
    return _gain(series, variant, replace(variant, layout="paper"))


def _set_up(dataset: Dataset, variant: Variant, instances: frozenset[Instance]) -> float | None:
    mean = dataset.set_up(variant).among(instances).geomean()
    return mean.value if mean and mean.value >= NOTABLE_SET_UP else None


def _rivals(series: Series, panel: str) -> Series:
    return {variant: series[variant] for variant in _ranking(geomeans(series), panel)}


def _unranked(dataset: Dataset, series: Series, panel: str) -> list[str]:
    """The rivals that are absent because they were disturbed. Nobody wins by their absence."""
    problem, instances = next(iter(series)).problem, instances_of(series)
    absent = {run.variant for run in dataset.disturbed if run.instance in instances} - series.keys()
    rivals = (v for v in absent if (v.problem, v.panel) == (problem, panel) and not v.is_extra)
    return sorted(variant.label for variant in rivals)


def _rows(dataset: Dataset, problems: dict[str, Series]) -> Iterator[list[Cell]]:
    for series in problems.values():
        for variant, point in geomeans(series).items():
            rivals = {} if _unranked(dataset, series, variant.panel) else _rivals(series, variant.panel)
            yield [
                variant.name,
                variant.storage,
                point.count,
                point,
                dataset.deferred(variant).among(point.instances).mean(),
                _set_up(dataset, variant, point.instances),
                place(variant, rivals) if variant in rivals and len(rivals) > 1 else None,
                (series[variant] / next(iter(rivals.values()))).ratio() if rivals else None,
                _speedup(series, variant),
                _gain(series, variant, replace(variant, lookahead=0)),
            ]


def _narrowed(dataset: Dataset, problems: dict[str, Series], grid: frozenset[Instance]) -> str:
    """Names the inputs that some of these algorithms ran on, and that their means do not cover."""
    lost = {
        run.instance
        for run in dataset.runs
        if run.instance in grid and run.variant in (series := problems.get(run.variant.problem, {}))
        if run.instance not in series[run.variant].instances
    }
    names = some_of([instance.name for instance in largest_first(lost)])
    return f" This leaves out {names}, where not every algorithm has an undisturbed time." if lost else ""


def _fastest(dataset: Dataset, problem: str, series: Series, panel: str) -> str:
    rivals = _rivals(series, panel)
    ns = {variant: values.typical() for variant, values in rivals.items()}
    if unranked := _unranked(dataset, series, panel):
        return f"the {problem}s are not ranked, since the runs of {listed(unranked)} were disturbed."
    first = leaders(rivals)
    names, time = listed(v.label for v in first), f"{span([ns[v] for v in first], number)} ns per update"
    if len(rivals) == 1:
        return f"{names} takes {time}."
    rest = [f"{v.label} at {factor(ns[v] / ns[first[0]])}" for v in rivals if v not in first]
    lead = f"the fastest {problem} is {names}" if len(first) == 1 else f"{names} tie among the {problem}s"
    return f"{lead} at {time}" + (f", followed by {listed(rest)} that time." if rest else ".")


def _findings(dataset: Dataset, panel: str, grid: frozenset[Instance]) -> Iterator[Finding]:
    for problem, series in by_problem(
        by_panel(dataset)[panel], lambda v: dataset.time(v).among(grid)
    ).items():
        where = f"On {scope({problem: series})}, {panel} layout,"
        if _rivals(series, panel):
            outcome = _fastest(dataset, problem, series, panel)
            yield Finding(f"{where} {outcome}{_narrowed(dataset, {problem: series}, grid)}")
        set_ups = {v: found for v in series if (found := _set_up(dataset, v, series[v].instances))}
        if slow := [f"{factor(found)} for {v.label}" for v, found in set_ups.items() if found >= 1]:
            yield Finding(f"{where} the set-up takes longer than all the updates: {listed(slow)}.")


def _reordering(series: Series, ranking: list[Variant]) -> str:
    """`ranking` is that of another layout. An overtaking counts if the lead is clear in both layouts."""
    paper = {variant: replace(variant, layout="paper") for variant in ranking}
    points = geomeans(series)
    if ranking == sorted(ranking, key=lambda variant: points[paper[variant]].value):
        return "their order stays the same"
    clear = [
        f"{a.name} overtakes {b.name}"
        for a, b in combinations(ranking, 2)
        if is_ahead(series[a], series[b]) and is_ahead(series[paper[b]], series[paper[a]])
    ]
    order = f"the order of the means becomes {', '.join(variant.name for variant in ranking)}"
    return f"{order}; " + (
        f"beyond the noise, {listed(clear)}" if clear else "the noise could explain the change"
    )


def _survival(problems: dict[str, Series]) -> Iterator[Finding]:
    layouts = panels_of(variant for variant in merged(problems) if not variant.lookahead)
    for (problem, series), layout in product(problems.items(), layouts):
        gains = {v: gain.value for v in _ranking(geomeans(series), layout) if (gain := _speedup(series, v))}
        if len(gains) > 1:
            yield Finding(
                f"On {scope({problem: series})}, {layout} containers without lookahead run the {problem}s "
                f"{factor(min(gains.values()))} to {factor(max(gains.values()))} as fast, and "
                f"{_reordering(series, list(gains))}."
            )


def _every_time(dataset: Dataset) -> Table:
    rows: list[list[Cell]] = []
    disturbed = {(run.variant, run.instance) for run in dataset.disturbed}
    cpu_times = {variant: dataset.cpu_time(variant) for variant in dataset.variants}
    for instance in sorted(dataset.instances, key=lambda instance: instance.name):
        for variant, cpu in cpu_times.items():
            time, set_up = dataset.time(variant), dataset.set_up(variant).rows.get(instance)
            named: list[Cell] = [instance.name, variant.name, variant.storage]
            if instance in time.rows:
                notable = set_up.value if set_up and set_up.value >= NOTABLE_SET_UP else None
                rows.append([*named, time.at(instance), None, notable])
            elif instance in time.stopped:
                rows.append([*named, "not completed", None, None])
            elif (variant, instance) in disturbed:
                rows.append([*named, "disturbed", cpu.at(instance) if instance in cpu.rows else None, None])
    return Table(
        "times",
        "Time per update on every input: the median of the repeats.",
        [*map(Column, ("input", "algorithm", "layout", "ns per update", "CPU ns per update")), SET_UP],
        rows,
        folded=True,
    )


def _cpu_times(dataset: Dataset, name: str, grid: frozenset[Instance], palette: Palette) -> Iterator[Figure]:
    if problems := by_problem(dataset.variants, lambda variant: dataset.cpu_time(variant).among(grid)):
        caption = (
            f"The thread's CPU time per update on {scope(problems)}, since every pass was disturbed. It runs "
            "high, and bears no ranking."
        )
        note = f"{caption} {machine(dataset)}"
        yield Figure(name, caption, partial(_draw, problems, palette, note, "CPU time"))


def items(dataset: Dataset, palette: Palette) -> Iterator[Item]:
    columns = [
        Column("algorithm"),
        Column("layout"),
        Column("instances", whole),
        Column("ns per update"),
        Column("of it, deferred work", percent),
        SET_UP,
        Column("rank in layout", whole),
        Column("slowdown to first", factor),
        Column("speedup over paper layout", factor),
        Column("speedup from lookahead", factor),
    ]
    first = True
    for family in families(dataset):
        grid = family.grid(dataset)
        grid = frozenset(filter(Instance.is_large, grid)) or grid
        problems = by_problem(dataset.variants, lambda variant: dataset.time(variant).among(grid))
        if not problems:
            yield from _cpu_times(dataset, f"cpu-time-{family.slug}", grid, palette)
            continue
        caption = f"Time per update on {scope(problems)}: {averaging(merged(problems))}."
        caption += _narrowed(dataset, problems, grid)
        if absent := {
            v.label for v in dataset.variants if dataset.time(v).among(grid) and v not in merged(problems)
        }:
            caption += f" Left out for lack of some of these instances: {listed(sorted(absent))}."
        main = first or family.workload in ("random", "file", "wikipedia")
        if main:
            yield from _findings(dataset, panels_of(merged(problems))[0], grid)
            yield from _survival(problems)
        if main or family.workload == "prefix" or len({variant.panel for variant in merged(problems)}) > 1:
            yield Figure(
                f"time-{family.slug}",
                caption,
                partial(_draw, problems, palette, f"{caption} {machine(dataset)}"),
            )
        yield Table(f"time-{family.slug}", caption, columns, list(_rows(dataset, problems)), folded=True)
        first = False
    yield _every_time(dataset)
