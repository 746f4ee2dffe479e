"""Shares of phases as stacked bars, with a panel for each kind of update."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Mapping

from matplotlib.patches import Patch

from ..estimates import Estimate
from ..model import LANES, PARTS, Variant
from ..wording import number
from . import charts
from .palette import PHASE_COLORS, PHASE_NAMES

SMALLEST_LABELED = 0.13


@dataclass(frozen=True)
class Bar:
    shares: dict[str, Estimate]
    total: Estimate | None


Bars = dict[str, dict[Variant, Bar]]  # by lane


def exclusive(shares: Mapping[str, float]) -> dict[str, float]:
    """In the order in which they are drawn, with each part taken out of its phase."""
    widths = {phase: shares[phase] for phase in PHASE_COLORS if phase in shares}
    return widths | {phase: widths[phase] - widths.get(part, 0) for part, phase in PARTS.items()}


def draw_bars(bars: Bars, quantity: str, unit: str, note: str) -> Any:
    variants = list(bars["all"])
    figure, axes = charts.panels(1, len(bars), 0.95 + 0.21 * len(variants), sharey=True)
    for panel, (lane, lane_bars) in zip(axes[0], bars.items()):
        segments = {
            variants.index(variant): exclusive({phase: share.value for phase, share in bar.shares.items()})
            for variant, bar in lane_bars.items()
        }
        left = dict.fromkeys(segments, 0.0)
        for phase, color in PHASE_COLORS.items():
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
            if variant not in lane_bars:
                panel.text(2, row, "no share measured", va="center", fontsize=6.5, color="#666666")
            elif total := lane_bars[variant].total:
                panel.text(102, row, number(total.value), va="center", fontsize=6.5)
        charts.name_rows(panel, [variant.label for variant in variants])
        panel.set(
            xlim=(0, 100 + 8 * len(bars)),
            xticks=(0, 50, 100),
            title=LANES[lane],
            xlabel=f"share of {quantity} (%)",
        )
        panel.spines["bottom"].set_bounds(0, 100)
    counts = {(variant, bar.shares["other"].count) for lane in bars.values() for variant, bar in lane.items()}
    fewer = " A panel covers the instances with updates of its kind." if len(counts) > len(variants) else ""
    used = {phase for bar in bars["all"].values() for phase in bar.shares}
    return charts.finish(
        figure,
        f"{note} Beside each bar: {unit} per update of that kind.{fewer}",
        [Patch(color=color, label=PHASE_NAMES[p]) for p, color in PHASE_COLORS.items() if p in used],
    )
