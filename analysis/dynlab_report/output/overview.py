"""The report's first picture: where each algorithm's time goes, beside where its misses fall."""
from __future__ import annotations

from dataclasses import dataclass
from itertools import cycle
from typing import Any, Mapping

from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ..model import Variant
from ..wording import number
from . import charts
from .palette import phase_colors, phase_title

NARROW = 3.9  # inches
FONT = 6.5
FEWEST_CHARACTERS = 10  # that make a name
SMALLEST_NUMBERED = 0.06
STRUCTURE_COLORS = ("#8FD0BC", "#C9E8DD", "#C7B3DD")
REST_COLOR = "#E4E4E4"
Segment = tuple[float, str, str]  # its share, its color and its label


@dataclass(frozen=True)
class Overview:
    times: Mapping[Variant, float]
    phases: Mapping[Variant, Mapping[str, float]]  # shares that add up to 1
    misses: Mapping[Variant, Mapping[str, float]]  # per update, by container
    level: str  # in words
    disturbed: frozenset[Variant] = frozenset()  # whose time is the thread's CPU time


def _structures(misses: Mapping[str, float], inches: float) -> list[Segment]:
    """Those with room for a name; the rest are one gray segment."""
    total, colors, segments = sum(misses.values()), cycle(STRUCTURE_COLORS), []
    for name in sorted(misses, key=lambda name: -misses[name]) if total else ():
        share = misses[name] / total
        labels = [name, *(f"{name[:cut]}…" for cut in reversed(range(FEWEST_CHARACTERS - 1, len(name) - 1)))]
        if label := next((text for text in labels if charts.text_inches(text, FONT) <= share * inches), ""):
            segments.append((share, next(colors), label))
    return [*segments, (1 - sum(share for share, *_ in segments), REST_COLOR, "")] if total else []


def _draw_row(panel: Any, row: int, segments: list[Segment], total: float | None) -> None:
    left = 0.0
    for share, color, label in segments:
        panel.add_patch(charts.bar(100 * left, row, 100 * share, color))
        panel.text(100 * (left + share / 2), row, label, ha="center", va="center_baseline", size=FONT)
        left += share
    if not segments:
        panel.text(1, row, "none" if total == 0 else "not measured", va="center", size=FONT, color="#666666")
    if total is not None:
        panel.text(102, row, number(total), va="center", size=FONT)


def _draw_times(panel: Any, times: Mapping[Variant, float]) -> None:
    for row, time in enumerate(times.values()):
        panel.add_patch(charts.bar(0, row, time, "#999999"))
        panel.annotate(number(time), (time, row), (3, 0), textcoords="offset points", va="center", size=FONT)
    panel.set(xlim=(0, 1.15 * max(times.values())), xlabel="time per update (ns)")


def draw_overview(data: Overview, note: str, narrow: bool = False) -> Any:
    count, height = 1 + bool(data.misses), 0.8 + 0.22 * len(data.times)
    if narrow:
        figure, axes = charts.panels(count, 1, count * height, width=NARROW)
    else:
        figure, axes = charts.panels(1, count, height, sharey=True, width_ratios=(2, 3)[:count])
    inches = 0.85 * (NARROW - 1.1 if narrow else 0.6 * (charts.WIDTH - 1.3))  # of a bar of misses
    colors = phase_colors(phase for shares in data.phases.values() for phase in shares)
    first, last = axes.flat[0], axes.flat[-1]
    for panel in axes.flat:
        charts.name_rows(panel, [v.label + " (CPU time)" * (v in data.disturbed) for v in data.times])
        panel.set(xlim=(0, 115), xticks=(0, 50, 100))
    for row, (variant, time) in enumerate(data.times.items()):
        if data.phases:
            shares = data.phases.get(variant, {})
            segments = [
                (s, colors[p], f"{100 * s:.0f}" * (s >= SMALLEST_NUMBERED)) for p, s in shares.items()
            ]
            _draw_row(first, row, segments, time)
        if data.misses:
            misses = data.misses.get(variant, {})
            _draw_row(last, row, _structures(misses, inches), sum(misses.values()) if misses else None)
    if data.phases:
        first.set(title="time by phase (measured)", xlabel="share (%), and ns per update")
    else:
        first.xaxis.set_major_locator(MaxNLocator(5))
        _draw_times(first, data.times)
    if data.misses:
        last.set(title=f"{data.level} by structure (simulated)", xlabel="share (%), and count per update")
    return charts.finish(
        figure, note, [Patch(color=color, label=phase_title(p)) for p, color in colors.items()]
    )
