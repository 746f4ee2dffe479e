"""Time per update, and whether the ranking survives a change of layout."""
from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any, Iterator

from ..estimates import Estimate, Values
from ..model import EXTRAS, Instance, Variant
from ..output import charts
from ..output.document import Cell, Column, Figure, Finding, Item, Table
from ..output.palette import Palette
from ..study import Study
from ..wording import factor, listed, number, percent, whole
from .selection import (
    Series,
    averaging,
    by_panel,
    by_problem,
    families,
    geomeans,
    machine,
    merged,
    scope,
    settling_note,
)

TITLE = "Time per update, by layout"
INTRODUCTION = (
    "The paper layout has the containers that the paper names; the tuned layout runs the same "
    "algorithms on faster ones. Lookahead is software prefetching, so the effect of the containers "
    "alone is that of the tuned layout without it."
)


def _draw(problems: dict[str, Series], palette: Palette, note: str) -> Any:
    points = geomeans(merged(problems))
    names, height = charts.dot_rows(points)
    figure, axes = charts.panels(1, 1, height + 0.7)
    charts.dots(axes[0, 0], names, points, palette, most=10)
    axes[0, 0].set_xlabel("time per update (ns, log scale)")
    return charts.finish(figure, note, charts.storage_keys(points))


def _ranking(points: dict[Variant, Estimate], panel: str) -> list[Variant]:
    return sorted(
        (v for v in points if v.panel == panel and v.algorithm not in EXTRAS),
        key=lambda variant: points[variant].value,
    )


def _speedup(series: Series, variant: Variant) -> Estimate | None:
    baseline = series.get(replace(variant, layout="paper", lookahead=0), Values())
    return (baseline / series[variant]).ratio() if variant.layout == "tuned" else None


def _rows(study: Study, problems: dict[str, Series]) -> Iterator[list[Cell]]:
    for series in problems.values():
        points = geomeans(series)
        for variant, point in points.items():
            ranking = _ranking(points, variant.panel)
            place = ranking.index(variant) + 1 if variant in ranking and len(ranking) > 1 else None
            slowdown = (series[variant] / series[ranking[0]]).ratio() if ranking else None
            yield [
                variant.name,
                variant.storage,
                point.count,
                point,
                study.settling(variant).among(point.instances).mean(),
                place,
                slowdown,
                _speedup(series, variant),
            ]


def _fastest(problems: dict[str, Series], panel: str, disturbed: set[Variant]) -> Iterator[Finding]:
    for problem, series in problems.items():
        points = geomeans(series)
        if ranking := _ranking(points, panel):
            best, where = ranking[0], f"On {scope({problem: series})}, {panel} layout,"
            time = f"{number(points[best].value)} ns per update"
            rest = [f"{v.label} at {factor(points[v].value / points[best].value)}" for v in ranking[1:]]
            unranked = sorted(v.label for v in disturbed if v.problem == problem and v not in series)
            if unranked:
                where += f" and without {listed(unranked)}, whose runs were disturbed,"
            yield Finding(
                f"{where} the fastest {problem} is {best.label} at {time}, followed by "
                f"{listed(rest)} its time."
                if rest
                else f"{where} {best.label} takes {time}."
            )


def _is_ahead(series: Series, first: Variant, second: Variant) -> bool:
    ratio = (series[first] / series[second]).ratio()
    return ratio is not None and ratio.interval is not None and ratio.interval[1] < 1


def _reordering(series: Series, tuned: list[Variant]) -> str:
    """`tuned` is in its own order. An overtaking counts if the intervals show it in both layouts."""
    paper = {variant: replace(variant, layout="paper") for variant in tuned}
    points = geomeans(series)
    if tuned == sorted(tuned, key=lambda variant: points[paper[variant]].value):
        return "their order stays the same"
    clear = [
        f"{a.name} overtakes {b.name}"
        for a, b in combinations(tuned, 2)
        if _is_ahead(series, a, b) and _is_ahead(series, paper[b], paper[a])
    ]
    order = f"the order of the means becomes {', '.join(variant.name for variant in tuned)}"
    return f"{order}; " + (
        f"beyond the intervals, {listed(clear)}" if clear else "no interval confirms the change"
    )


def _survival(problems: dict[str, Series]) -> Iterator[Finding]:
    for problem, series in problems.items():
        gains = {v: gain.value for v in _ranking(geomeans(series), "tuned") if (gain := _speedup(series, v))}
        if len(gains) > 1:
            yield Finding(
                f"On {scope({problem: series})}, tuned containers without lookahead run the {problem}s "
                f"{factor(min(gains.values()))} to {factor(max(gains.values()))} as fast, and "
                f"{_reordering(series, list(gains))}."
            )


def _every_time(study: Study) -> Table:
    rows: list[list[Cell]] = []
    disturbed = {(run.variant, run.instance) for run in study.disturbed}
    for instance in sorted(study.instances, key=lambda instance: instance.name):
        for variant in study.variants:
            time = study.time(variant)
            if instance in time.rows:
                rows.append(
                    [
                        instance.name,
                        variant.name,
                        variant.storage,
                        time.at(instance),
                    ]
                )
            elif instance in time.stopped:
                rows.append([instance.name, variant.name, variant.storage, "not completed"])
            elif (variant, instance) in disturbed:
                rows.append([instance.name, variant.name, variant.storage, "disturbed"])
    return Table(
        "times",
        "Time per update on every input: the median of the repeats.",
        [Column("input"), Column("algorithm"), Column("layout"), Column("ns per update")],
        rows,
        folded=True,
    )


def items(study: Study, palette: Palette) -> Iterator[Item]:
    columns = [
        Column("algorithm"),
        Column("layout"),
        Column("instances", whole),
        Column("ns per update"),
        Column("of it, settling", percent),
        Column("rank in layout", whole),
        Column("slowdown to first", factor),
        Column("speedup over paper layout", factor),
    ]
    first = True
    for family in families(study):
        grid = family.grid(study)
        grid = frozenset(filter(Instance.is_large, grid)) or grid
        problems = by_problem(study.variants, lambda variant: study.time(variant).among(grid))
        if not problems:
            continue
        caption = f"Time per update on {scope(problems)}: {averaging(merged(problems))}."
        caption += f" {settling_note(study, merged(problems))}"
        if absent := {
            v.label for v in study.variants if study.time(v).among(grid) and v not in merged(problems)
        }:
            caption += f" Left out for lack of some of these instances: {listed(sorted(absent))}."
        main = first or family.workload in ("random", "file", "wikipedia")
        if main:
            panel = min(variant.panel for variant in merged(problems))
            variants = by_panel(study)[panel]
            disturbed = {run.variant for run in study.disturbed if run.instance in grid} & {*variants}
            yield from _fastest(by_problem(variants, lambda v: study.time(v).among(grid)), panel, disturbed)
            yield from _survival(problems)
        if main or family.workload == "prefix" or len({variant.panel for variant in merged(problems)}) > 1:
            yield Figure(
                f"time-{family.slug}",
                caption,
                partial(_draw, problems, palette, f"{caption} {machine(study)}"),
            )
        yield Table(f"time-{family.slug}", caption, columns, list(_rows(study, problems)), folded=True)
        first = False
    yield _every_time(study)
