"""Shares of data structures as stacked bars.

Names differ between algorithms and are longer than their segments, so each algorithm has its own key above
its bars, and a letter ties a segment to it. A container's parts share its hue.
"""
from __future__ import annotations

from dataclasses import dataclass
from itertools import cycle
from string import ascii_uppercase
from typing import Any, Iterable, Mapping, Sequence

from matplotlib.colors import to_hex, to_rgb
from matplotlib.patches import Patch
from matplotlib.transforms import blended_transform_factory

from ..model import MISSES, Variant
from ..wording import number
from . import charts
from .palette import COMMON_COLORS, CONTAINER_COLORS

SMALLEST_NAMED = 0.04  # in any of an algorithm's bars
MOST_NAMED = 16
SMALLEST_LETTERED, SMALLEST_NUMBERED = 0.025, 0.09
LUMP = "smaller ones together: those that an algorithm's key leaves out"
LUMP_COLOR = "#444444"
FONT = 6.5
ROW, KEY_LINE, GAP = 0.185, 0.8, 0.45  # the inches of a bar's row, and two fractions of that
MARGIN, KEY_INDENT, SWATCH = 0.08, 1.05, 0.1  # inches

Misses = Mapping[str, float]  # per update, by structure
Bars = Mapping[Variant, Mapping[str, Misses]]  # by level, for those measured


@dataclass(frozen=True)
class Segment:
    name: str | None  # None for the lump, since any text may be a structure's name
    letter: str
    look: dict[str, Any]

    @property
    def label(self) -> str:
        return charts.shortened(self.name or "", 44)


def _container(name: str) -> str:
    return name.partition(": ")[0]


def _tint(color: str, white: float) -> str:
    return str(to_hex([channel + white * (1 - channel) for channel in to_rgb(color)]))


def _look(name: str, color: str) -> dict[str, Any]:
    part = name.partition(": ")[2]
    if part.endswith("headers"):
        hatch = "//////" if part == "headers" else "\\" * 6
        return {"facecolor": _tint(color, 0.85), "edgecolor": _tint(color, 0.3), "hatch": hatch}
    return {"facecolor": _tint(color, 0.55) if part else color, "edgecolor": "white"}


def segments_of(bars: Iterable[Misses]) -> list[Segment]:
    """One algorithm's, in order: its largest container first, with the elements before the other parts."""
    peak: dict[str, float] = {}
    for bar in bars:
        for name, misses in bar.items():
            if misses:
                peak[name] = max(peak.get(name, 0), misses / sum(bar.values()))
    by_size = sorted(peak, key=lambda name: (-peak[name], name))
    named = [name for name in by_size if peak[name] >= SMALLEST_NAMED][:MOST_NAMED]
    own = dict.fromkeys(_container(name) for name in named if _container(name) not in COMMON_COLORS)
    colors = dict(zip(own, cycle(CONTAINER_COLORS))) | COMMON_COLORS
    named.sort(key=lambda name: (list(colors).index(_container(name)), name))
    segments = [
        Segment(name, letter, _look(name, colors[_container(name)]))
        for name, letter in zip(named, ascii_uppercase)
    ]
    lump = Segment(None, "", {"facecolor": LUMP_COLOR, "edgecolor": "white"})
    return segments + ([lump] if len(named) < len(peak) else [])


def shares_of(bar: Misses, segments: Sequence[Segment]) -> list[float]:
    total, named = sum(bar.values()), {segment.name for segment in segments}
    rest = sum(misses for name, misses in bar.items() if name not in named)
    return [(rest if s.name is None else bar.get(s.name, 0)) / total for s in segments]


def _key_places(heading: str, segments: Sequence[Segment]) -> list[tuple[float, int]]:
    """The inches from the left, and the line, of each entry."""
    x, line, places = max(KEY_INDENT, MARGIN + charts.text_inches(heading, 8, "bold") + 0.15), 0, []
    for segment in segments:
        width = 1.4 * SWATCH + charts.text_inches(segment.label, FONT)
        if x + width > charts.WIDTH - MARGIN:
            x, line = KEY_INDENT, line + 1
        places.append((x, line))
        x += width + 0.1
    return places


def _draw_key(panel: Any, heading: str, segments: Sequence[Segment], top: float) -> None:
    """It runs across all panels, so it is placed in inches and kept out of their layout."""
    across = blended_transform_factory(panel.figure.dpi_scale_trans, panel.transData)
    free = {"transform": across, "clip_on": False, "in_layout": False}
    panel.text(MARGIN, top, heading, va="center", weight="bold", **free)
    for segment, (x, line) in zip(segments, _key_places(heading, segments)):
        y = top + KEY_LINE * line
        swatch = charts.bar(x, y, 1.1 * SWATCH, "white")
        swatch.set(y=y - 0.32, height=0.64, **segment.look, **free)
        panel.add_artist(swatch)
        panel.text(x + 0.55 * SWATCH, y, segment.letter, ha="center", va="center_baseline", size=6, **free)
        panel.text(x + 1.4 * SWATCH, y, segment.label, va="center_baseline", size=FONT, **free)


def _draw_bar(panel: Any, y: float, bar: Misses | None, segments: Sequence[Segment]) -> None:
    if not bar or not any(bar.values()):
        panel.text(1, y, "no misses" if bar else "not measured", va="center", size=FONT, color="#666666")
        return
    left = 0.0
    for segment, share in zip(segments, shares_of(bar, segments)):
        if share > 0:
            patch = charts.bar(100 * left, y, 100 * share, "white")
            patch.set(**segment.look)
            panel.add_patch(patch)
        if share >= SMALLEST_LETTERED and segment.letter:
            text = segment.letter + (f" {100 * share:.0f}" if share >= SMALLEST_NUMBERED else "")
            panel.text(100 * (left + share / 2), y, text, ha="center", va="center_baseline", size=6)
        left += share
    panel.text(102, y, number(sum(bar.values())), va="center", size=FONT)


def draw_structures(bars: Bars, levels: Sequence[str], note: str) -> Any:
    keys: list[tuple[str, list[Segment], float]] = []
    rows: list[tuple[Variant, list[Segment], float]] = []
    y = 0.0
    for name in dict.fromkeys(variant.name for variant in bars):
        variants, heading = [variant for variant in bars if variant.name == name], charts.shortened(name)
        segments = segments_of(bar for variant in variants for bar in bars[variant].values())
        named = [segment for segment in segments if segment.name is not None]
        keys.append((heading, named, y))
        y += KEY_LINE * max((line for _, line in _key_places(heading, named)), default=0) + 1
        rows += [(variant, segments, y + i) for i, variant in enumerate(variants)]
        y += len(variants) + GAP
    figure, axes = charts.panels(1, len(levels), 0.85 + ROW * y, sharey=True)
    for panel, level in zip(axes[0], levels):
        for variant, segments, row in rows:
            _draw_bar(panel, row, bars[variant].get(level), segments)
        panel.set_yticks([row for *_, row in rows], [charts.shortened(v.storage) for v, *_ in rows])
        panel.tick_params(axis="y", length=0)
        panel.set(
            xlim=(0, 112),
            ylim=(y - GAP - 0.3, -0.6),
            xticks=(0, 25, 50, 75, 100),
            title=MISSES[level],
            xlabel="simulated share (%)",
        )
        panel.spines["bottom"].set_bounds(0, 100)
        panel.spines["left"].set_visible(False)
    for heading, segments, top in keys:
        _draw_key(axes[0][-1], heading, segments, top)  # the last panel is drawn over the others
    lumped = any(segment.name is None for _, segments, _ in rows for segment in segments)
    return charts.finish(
        figure,
        f"{note} Each algorithm has its own key; headers are hatched. In a segment: its letter and its "
        "share. Beside each bar: the simulated count per update.",
        [Patch(color=LUMP_COLOR, label=LUMP)] if lumped else [],
    )
