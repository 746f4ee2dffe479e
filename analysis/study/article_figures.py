"""The article's seven figures from our runs, each beside the same plot of the article's tables."""
from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any, Callable, Collection, Iterator

import numpy as np

from dynlab_report.dataset import Dataset
from dynlab_report.estimates import Values, least
from dynlab_report.model import Instance, Variant
from dynlab_report.output import charts
from dynlab_report.output.document import Figure
from dynlab_report.output.palette import Palette
from dynlab_report.sections.selection import Series, instances_of, machine, shared
from dynlab_report.wording import counted, whole

from .algorithms import OF_ARTICLE
from .article import AUTHORS, FAMILIES, article_dataset, wikipedia_name

TIME = "time per update (ns, log scale)"
SLOWDOWN = "slowdown to the fastest (×, log scale)"
LINES = {"rhg": "--"}


@dataclass(frozen=True)
class Plot:
    problem: str
    family: str
    table: str
    label: str
    x: Callable[[Instance], float]


def _edges(instance: Instance) -> float:
    return (instance.n or 0) * (instance.density or 0)


PLOTS = (
    Plot("coloring", "random", "color-by-graph", "edges inserted, m (log scale)", _edges),
    Plot(
        "coloring",
        "clash-recursecol",
        "clash-recursecol",
        "degree bound Δ (log scale)",
        lambda i: i.delta or 0,
    ),
    Plot(
        "coloring", "clash-countcol", "clash-countcol", "degree bound Δ (log scale)", lambda i: i.delta or 0
    ),
    Plot("coloring", "equal", "equal-degree", "fill (average degree over Δ-1)", lambda i: 1 - (i.fill or 0)),
    Plot("matching", "random", "match-by-graph", "edges inserted, m (log scale)", _edges),
    Plot("matching", "window", "sliding-window", "", lambda i: i.eta or 0),
    Plot("matching", "wikipedia", "wikipedia", "", lambda i: 0),
)


def beside_article(dataset: Dataset, problem: str, family: str) -> Series:
    """The article's algorithms in the paper layout, and the user's."""
    grid = dataset.grid(family)
    found = {
        variant: dataset.time(variant).among(grid)
        for variant in dataset.variants
        if variant.problem == problem and variant.panel == "paper" and not variant.is_extra
    }
    return {variant: values for variant, values in found.items() if values or values.stopped}


def references(variants: Collection[Variant]) -> list[Variant]:
    """What a slowdown may refer to. A user's algorithm would shift our slowdowns and not the article's."""
    return [variant for variant in variants if variant.algorithm in OF_ARTICLE[variant.problem]] or [
        *variants
    ]


def _all_values(*sides: Series) -> list[float]:
    return [row.value for series in sides for values in series.values() for row in values.rows.values()]


def _trend(values: Values, x: Callable[[Instance], float]) -> tuple[list[float], list[float]]:
    """Only where every instance was completed, or a line would bend toward the easy ones."""
    broken = set(map(x, values.stopped))
    points = sorted(values.geomeans_by(x).items())
    return [a for a, _ in points], [np.nan if a in broken else b for a, b in points]


def _scatter(panel: Any, series: Series, plot: Plot, palette: Palette, joined: bool) -> None:
    for variant, values in series.items():
        instances, color = sorted(values.instances), palette.color(variant)
        panel.plot(
            list(map(plot.x, instances)),
            list(map(values.at, instances)),
            palette.marker(variant),
            color=color,
            markersize=3.5,
            alpha=0.7,
            markeredgewidth=0,
        )
        for graph, part in values.by_graph().items() if joined else ():
            panel.plot(*_trend(part, plot.x), color=color, linestyle=LINES.get(graph, "-"))
    xs = list(map(plot.x, instances_of(series)))
    if plot.family == "equal":
        panel.set_xscale("symlog", linthresh=1e-4, linscale=0.8)
        ticks = [gap for gap in (1, 0.1, 0.01, 1e-3, 1e-4, 0) if gap < 5 * max(*xs, 0.01)]
        panel.set_xticks(ticks, [f"{1 - gap:g}" for gap in ticks])
        panel.set_xlim(1.6 * max(*xs, *ticks), -3e-5)
        panel.minorticks_off()
    else:
        charts.doubling(panel, xs, charts.raised if plot.family == "random" else whole)
    panel.set_xlabel(plot.label)


def _by_graph(panel: Any, series: Series, palette: Palette) -> None:
    instances = sorted(instances_of(series), key=wikipedia_name)
    for variant, values in series.items():
        done = sorted(values.instances)
        panel.plot(
            list(map(instances.index, done)),
            list(map(values.at, done)),
            palette.marker(variant),
            color=palette.color(variant),
        )
    panel.set_xticks(
        range(len(instances)),
        [charts.shortened(wikipedia_name(i), 18) for i in instances],
        rotation=40,
        ha="right",
    )
    panel.set(xlim=(-0.5, len(instances) - 0.5), xlabel="graph")


def _draw_sides(ours: Series, theirs: Series, plot: Plot, palette: Palette, note: str) -> Any:
    figure, axes = charts.panels(1, 2, 2.9, sharey=True)
    for panel, series, title in zip(axes[0], (ours, theirs), ("dynlab", AUTHORS)):
        if plot.family == "wikipedia":
            _by_graph(panel, series, palette)
        else:
            # Each of the article's fills has another n or Δ, so a line through them would show no trend.
            _scatter(panel, series, plot, palette, joined=series is ours or plot.family != "equal")
        charts.logarithmic(panel, "y", _all_values(ours, theirs), most=8)
        panel.set_title(title)
    axes[0, 0].set_ylabel(TIME)
    return charts.finish(figure, note, charts.algorithm_keys([*ours, *theirs], palette))


def _boxes(panel: Any, series: Series, plot: Plot, palette: Palette) -> None:
    etas = sorted(set(map(plot.x, instances_of(series))))
    for i, (variant, values) in enumerate(series.items()):
        color, width = palette.color(variant), 0.84 / len(series)
        line = {"color": color, "linewidth": 0.8}
        for place, eta in enumerate(etas):
            if times := [values.at(instance) for instance in values.instances if plot.x(instance) == eta]:
                x = place - 0.42 + (i + 0.5) * width
                panel.boxplot(
                    [times],
                    positions=[x],
                    widths=0.8 * width,
                    manage_ticks=False,
                    boxprops=line,
                    whiskerprops=line,
                    medianprops=line,
                    showcaps=False,
                    flierprops={"marker": ".", "markeredgecolor": color, "markersize": 2},
                )
                panel.plot(x, np.median(times), palette.marker(variant), color=color, markersize=2.5)
    panel.set_xticks(range(len(etas)), [f"{eta:g}" for eta in etas])
    panel.set(xlim=(-0.55, len(etas) - 0.45), xlabel="η (probability)", ylabel=TIME, title="dynlab")
    charts.logarithmic(panel, "y", _all_values(series), most=8)


def _draw_windows(ours: Series, theirs: Series, plot: Plot, palette: Palette, note: str) -> Any:
    """The article's figures for windows are not per update, so only slowdowns can stand side by side."""
    figure, axes = charts.panels(1, 3, 2.9, gridspec_kw={"width_ratios": (1.9, 1, 1)})
    _boxes(axes[0, 0], ours, plot, palette)
    sides = []
    for series in (shared(ours), theirs):
        means = {variant: values.grouped(plot.x) for variant, values in series.items()}
        fastest = least([means[variant] for variant in references(means)])
        sides.append({variant: values / fastest for variant, values in means.items()})
    for panel, series, title in zip(axes[0, 1:], sides, ("dynlab", AUTHORS)):
        for variant, values in series.items():
            style = {"color": palette.color(variant), "marker": palette.marker(variant), "markersize": 3.5}
            for graph, part in values.by_graph().items():
                panel.plot(*_trend(part, plot.x), linestyle=LINES.get(graph, "-"), **style)
        charts.logarithmic(panel, "y", _all_values(*sides), most=8)
        panel.set(title=title, xlabel="η (probability)", xticks=(0, 0.5, 1))
    axes[0, 1].set_ylabel(SLOWDOWN)
    return charts.finish(figure, note, charts.algorithm_keys([*ours, *theirs], palette))


def figures(dataset: Dataset, palette: Palette) -> Iterator[tuple[str, Figure]]:
    """Each with the article's table that it stands beside."""
    for number, plot in enumerate(PLOTS, 1):
        ours = beside_article(dataset, plot.problem, plot.family)
        if not instances_of(ours):
            continue
        theirs = beside_article(article_dataset(plot.table), plot.problem, plot.family)
        marks = {
            "window": "Boxes span the quartiles of the instances.",
            "wikipedia": "A point is a graph.",
        }.get(plot.family, "A point is an instance, and lines join geometric means.")
        if plot.family == "random":
            marks += " The article's points are means over ρ."
        if plot.family in ("random", "window"):
            marks += " Dashed lines are RHG."
        stopped = [f"{v.label} on {len(values.stopped)}" for v, values in ours.items() if values.stopped]
        caption = (
            f"{plot.problem.capitalize()} on {FAMILIES[plot.family]} "
            f"({counted(len(instances_of(ours)), 'instance')}), paper layout, beside the tables of "
            f"{AUTHORS}. {marks}"
            + (f" Not completed, so not drawn: {', '.join(stopped)}." if stopped else "")
        )
        draw = _draw_windows if plot.family == "window" else _draw_sides
        yield plot.table, Figure(
            f"article-{number}-{plot.problem}-{plot.family}",
            caption,
            partial(draw, ours, theirs, plot, palette, f"{caption} {machine(dataset)}"),
        )
