"""The figures of the locality experiment."""
from __future__ import annotations

from typing import Any, Mapping, Sequence

from matplotlib.patches import Patch

from ..model import Variant, problems_of
from ..prediction import Model
from ..wording import number, size
from . import charts
from .palette import Palette

IN_CACHE, ADDED = "#33608C", "#F0B27A"
OFF_SCALE = 2.5  # times the next longest bar
Parts = Mapping[Variant, tuple[float, float]]  # ns in cache, and added


def _reach(totals: Sequence[float]) -> float:
    longest, *rest = sorted(totals, reverse=True)
    return 1.1 * rest[0] if len(rest) > 2 and longest > OFF_SCALE * rest[0] else longest


def draw_split(panels: Mapping[str, Parts], note: str) -> Any:
    """Bars in nanoseconds, on one scale for all panels. One that would dwarf the rest ends in an arrow."""
    variants = sorted({variant for parts in panels.values() for variant in parts}, key=Variant.order)
    figure, axes = charts.panels(1, len(panels), 0.85 + 0.23 * len(variants), sharey=True)
    reach = _reach([max(max(p[v][0], sum(p[v])) for p in panels.values() if v in p) for v in variants])
    for panel, (title, parts) in zip(axes[0], panels.items()):
        for variant, (start, added) in parts.items():
            row, end = variants.index(variant), min(max(start, start + added), reach)
            panel.add_patch(charts.bar(0, row, min(start, end), IN_CACHE))
            if end > start:
                panel.add_patch(charts.bar(start, row, end - start, ADDED))
            if cut := start + added > 1.001 * reach:
                panel.plot(end, row, marker=9, markersize=6, color=ADDED if end > start else IN_CACHE)
            text = f"{number(start)} {'+' if added >= 0 else '−'} {number(abs(added))}"
            panel.annotate(
                text, (end, row), (9 if cut else 3, 0), textcoords="offset points", va="center", size=6.5
            )
        for row in (row for row, variant in enumerate(variants) if variant not in parts):
            panel.text(0.01 * reach, row, "not measured", va="center", size=6.5, color="#666666")
        charts.name_rows(panel, [variant.label for variant in variants])
        panel.set(title=title, xlabel="time per update (ns)", xlim=(0, reach * (1.05 + 0.17 * len(panels))))
    keys = [Patch(color=IN_CACHE, label="there in cache"), Patch(color=ADDED, label="added by lost locality")]
    return charts.finish(figure, note, keys)


def draw_curves(curves: Mapping[Variant, Mapping[float, float]], palette: Palette, note: str) -> Any:
    """Time by bytes of working set."""
    problems = problems_of(curves)
    figure, axes = charts.panels(1, len(problems), 2.9, sharey=True)
    for panel, problem in zip(axes[0], problems):
        for variant, curve in curves.items():
            if variant.problem == problem:
                panel.plot(*zip(*curve.items()), color=palette.color(variant), marker=palette.marker(variant))
        charts.doubling(panel, (count for curve in curves.values() for count in curve), size, most=5)
        charts.logarithmic(panel, "y", (time for curve in curves.values() for time in curve.values()), most=8)
        panel.set(title=problem, xlabel="working set (log scale)")
    axes[0, 0].set_ylabel("time per update (ns, log scale)")
    return charts.finish(figure, note, charts.algorithm_keys(curves, palette))


def draw_predictions(models: Sequence[Model], simulated: bool, palette: Palette, note: str) -> Any:
    figure, axes = charts.panels(1, len(models), 3.0, sharey=True)
    pairs = [[(p, x) for p, x in model.predicted.items() if x > 0 and p.added > 0] for model in models]
    extent = [time for found in pairs for point, predicted in found for time in (point.added, predicted)]
    for panel, model, found in zip(axes[0], models, pairs):
        for which in "xy":
            charts.logarithmic(panel, which, extent)
        panel.plot(panel.get_xlim(), panel.get_xlim(), color="#999999", linewidth=0.8)
        for point, predicted in found:
            panel.plot(
                predicted, point.added, palette.marker(point.variant), color=palette.color(point.variant)
            )
        panel.set(
            title=f"from {'simulated ' if simulated else ''}{model.name}",
            xlabel="predicted (ns per update, log scale)",
        )
    axes[0, 0].set_ylabel("added time, measured\n(ns per update, log scale)")
    variants = [point.variant for model in models for point in model.predicted]
    return charts.finish(figure, note, charts.algorithm_keys(variants, palette))
