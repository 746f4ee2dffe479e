"""Shares of phases as stacked bars, with a panel for each kind of update."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Mapping

from matplotlib.patches import Patch

from ..dataset import INCLUSIVE
from ..estimates import Estimate
from ..model import UPDATE_KINDS, Variant, in_order, whole_of
from ..wording import number
from . import charts
from .palette import phase_colors, phase_title

SMALLEST_LABELED = 0.13


@dataclass(frozen=True)
class Bar:
    shares: dict[str, Estimate]
    total: Estimate | None


Bars = dict[str, dict[Variant, Bar]]  # by kind of update


def exclusive(shares: Mapping[str, float]) -> dict[str, float]:
    """In the order in which they are drawn, with each part taken out of its phase."""
    widths = {phase: shares[phase] for phase in in_order(shares) if phase != INCLUSIVE}
    for part in (phase for phase in shares if "/" in phase):
        widths[whole_of(part)] -= shares[part]
    return widths


def draw_bars(bars: Bars, quantity: str, unit: str, note: str) -> Any:
    variants = list(bars["all"])
    colors = phase_colors({phase for bar in bars["all"].values() for phase in bar.shares} - {INCLUSIVE})
    figure, axes = charts.panels(1, len(bars), 0.95 + 0.21 * len(variants), sharey=True)
    for panel, (kind, kind_bars) in zip(axes[0], bars.items()):
        segments = {
            variants.index(variant): exclusive({phase: share.value for phase, share in bar.shares.items()})
            for variant, bar in kind_bars.items()
        }
        left = dict.fromkeys(segments, 0.0)
        for phase, color in colors.items():
            for row, widths in segments.items():
                if (width := widths.get(phase, 0)) > 0:
                    panel.add_patch(charts.bar(100 * left[row], row, 100 * width, color))
                if width >= SMALLEST_LABELED:
                    panel.text(
                        100 * (left[row] + width / 2),
                        row,
                        f"{100 * width:.0f}",
                        ha="center",
                        va="center",
                        fontsize=6.5,
                    )
                left[row] += width
        for row, variant in enumerate(variants):
            if variant not in kind_bars:
                panel.text(2, row, "no share measured", va="center", fontsize=6.5, color="#666666")
            elif total := kind_bars[variant].total:
                panel.text(102, row, number(total.value), va="center", fontsize=6.5)
        charts.name_rows(panel, [variant.label for variant in variants])
        panel.set(
            xlim=(0, 100 + 8 * len(bars)),
            xticks=(0, 50, 100),
            title=UPDATE_KINDS[kind],
            xlabel=f"share of {quantity} (%)",
        )
        panel.spines["bottom"].set_bounds(0, 100)
    counts = {(variant, bar.shares["other"].count) for kind in bars.values() for variant, bar in kind.items()}
    fewer = " A panel covers the instances with updates of its kind." if len(counts) > len(variants) else ""
    return charts.finish(
        figure,
        f"{note} Beside each bar: {unit} per update of that kind.{fewer}",
        [Patch(color=color, label=phase_title(phase)) for phase, color in colors.items()],
    )
