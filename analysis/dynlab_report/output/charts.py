"""The look of the figures, and the few kinds of chart that they are built from."""
from __future__ import annotations

import io
import math
import os
import re
import textwrap
import warnings
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from itertools import cycle
from multiprocessing import get_context, parent_process
from threading import Thread
from typing import Any, Callable, Iterable, Mapping, Sequence

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from ..estimates import Estimate
from ..model import Caches, Variant
from ..wording import number
from .palette import Palette

WIDTH = 7.0  # inches: the text width of a two-column paper
LINE = 0.16  # inches for a line of a legend or a note
MOST_WORKERS = 8
STYLE = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#E6E6E6",
    "lines.markersize": 4.5,
    "lines.linewidth": 1.2,
    "text.parse_math": False,  # a $ in a user's name is a dollar sign
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.hashsalt": "dynlab",
}
METADATA: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def render(draw: Callable[[], Figure], formats: Iterable[str]) -> dict[str, bytes]:
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it is drawn as a box
        figure, files = draw(), {}
        for kind in formats:
            buffer = io.BytesIO()
            figure.savefig(buffer, format=kind, metadata=METADATA.get(kind), dpi=130)
            files[kind] = buffer.getvalue()
        return files


_waiting: list[Callable[[], dict[str, bytes]]] = []  # forked workers inherit what could not be sent to them


def _render_waiting(index: int) -> dict[str, bytes]:
    return _waiting[index]()


def _end_with_parent() -> None:
    """A worker would wait for ever for the next figure of a report that was killed."""

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    Thread(target=watch, daemon=True).start()


def render_all(draws: Sequence[Callable[[], Figure]], formats: Sequence[str]) -> list[dict[str, bytes]]:
    """On several cores where processes can be had, since this is most of a report's time."""
    _waiting[:] = [partial(render, draw, formats) for draw in draws]
    workers = min(len(draws) // 2, len(os.sched_getaffinity(0)), MOST_WORKERS)
    if workers > 1:
        with suppress(OSError, BrokenProcessPool):
            with ProcessPoolExecutor(workers, get_context("fork"), _end_with_parent) as pool:
                return list(pool.map(_render_waiting, range(len(draws))))
    return [task() for task in _waiting]


def panels(
    rows: int, columns: int, height: float, width: float = WIDTH, **options: Any
) -> tuple[Figure, Any]:
    figure = Figure(figsize=(width, height))
    FigureCanvasAgg(figure)
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def finish(figure: Figure, note: str, legend: Sequence[Any] = ()) -> Figure:
    """Adds a legend above and a note below. The note travels with a figure that is pasted elsewhere."""
    longest = max((len(handle.get_label()) for handle in legend), default=0)
    most = max(1, int(figure.get_figwidth() / (0.5 + 0.062 * longest)))
    legend_lines = math.ceil(len(legend) / most)
    lines = textwrap.wrap(note, int(125 * figure.get_figwidth() / WIDTH))
    above, below = LINE * 1.15 * legend_lines, LINE * 0.8 * len(lines)
    height = figure.get_figheight() + above + below
    figure.set_figheight(height)
    if legend:
        # matplotlib leaves out a label that starts with an underscore.
        figure.legend(
            legend,
            [" " + handle.get_label() for handle in legend],
            loc="upper center",
            ncol=math.ceil(len(legend) / legend_lines),
            handletextpad=0.2,
            columnspacing=1.2,
            borderaxespad=0.1,
        )
    figure.text(0.01, 0.04 / height, "\n".join(lines), fontsize=7, color="#444444", va="bottom")
    figure.tight_layout(rect=(0, below / height, 1, 1 - above / height))
    figure.set_layout_engine(None)
    return figure


def text_inches(text: str, size: float, weight: str = "normal") -> float:
    font = FontProperties(size=size, weight=weight)
    points = text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
    return 1.06 * float(points) / 72  # hinting widens text on a screen


def shortened(text: str, length: int = 30) -> str:
    return text if len(text) <= length else f"{text[:length // 2 - 1]}…{text[-(length // 2):]}"


def key(label: str, color: str = "#444444", marker: str = "o", filled: bool = True) -> Line2D:
    return Line2D(
        [],
        [],
        label=shortened(label),
        color=color,
        marker=marker,
        linestyle="",
        markerfacecolor=color if filled else "white",
    )


def algorithm_keys(variants: Iterable[Variant], palette: Palette) -> list[Line2D]:
    named = {variant.name: variant for variant in sorted(variants, key=Variant.order)}
    return [key(name, palette.color(variant), palette.marker(variant)) for name, variant in named.items()]


def _plain(value: float, _position: object = None) -> str:
    for scale, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if value >= scale:
            return f"{value / scale:g}{suffix}"
    return f"{value:g}"


def raised(value: float) -> str:
    return "2" + f"{math.log2(value):.0f}".translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def logarithmic(axes: Axes, which: str, values: Iterable[float], most: int = 6, room: float = 0.0) -> None:
    """A log scale round the values, with at most `most` round ticks, and `room` to spare at the top."""
    shown = [value for value in values if value > 0] or [1.0]
    margin = max(1.15, (max(shown) / min(shown)) ** 0.06)
    low, high = min(shown) / margin, max(shown) * margin
    high *= (high / low) ** room
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    choices = [
        [tick for decade in decades for step in steps if low <= (tick := step * 10.0**decade) <= high]
        for steps in ((1, 2, 5), (1, 3), (1,))
    ]
    ticks = next(
        (c for c in choices if len(c) <= most), choices[-1][:: max(1, math.ceil(len(choices[-1]) / most))]
    )
    if len(choices[0]) < 3:
        ticks = [tick for tick in MaxNLocator(most - 1).tick_values(low, high) if low <= tick <= high]
    axes.set(**{f"{which}lim": (low, high), f"{which}scale": "log"})
    _ticks(axes, which, ticks, _plain)


def doubling(
    axes: Axes, values: Iterable[float], style: Callable[[float], str] = raised, most: int = 6
) -> None:
    """A logarithmic x axis with ticks at powers of two."""
    exponents = [math.log2(value) for value in values]
    low, high = math.floor(min(exponents)), math.ceil(max(exponents))
    margin = max(0.3, 0.04 * (high - low))
    axes.set(xscale="log", xlim=(2 ** (low - margin), 2 ** (high + margin)))
    _ticks(
        axes,
        "x",
        [2.0**e for e in range(low, high + 1, math.ceil((high - low + 1) / most))],
        lambda value, _: style(value),
    )


def _ticks(axes: Axes, which: str, ticks: Sequence[float], style: Callable[[float, object], str]) -> None:
    axis = getattr(axes, f"{which}axis")
    axis.set_major_locator(FixedLocator(ticks))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(style))
    axes.grid(True, axis=which)


def mark_caches(axes: Axes, caches: Caches) -> float:
    """On an x axis of bytes whose limits are set. Returns the points that the names take above it."""
    low, high = axes.get_xlim()
    lines: list[float] = []  # where each line's last name ends, as a share of the axis
    for name, count in sorted(caches.sizes().items(), key=lambda mark: mark[1]):
        place, half = math.log(count / low) / math.log(high / low), 0.011 * len(name)
        line = next((i for i, end in enumerate(lines) if end <= place - half), len(lines))
        lines[line:line + 1] = [place + half]
        axes.axvline(count, color="#666666", linestyle=":", linewidth=0.9)
        axes.annotate(
            name,
            (count, 1),
            (0, 2 + 8 * line),
            xycoords=("data", "axes fraction"),
            textcoords="offset points",
            ha="center",
            fontsize=6.5,
        )
    return 8 * len(lines)


def name_rows(axes: Axes, names: Sequence[str]) -> None:
    axes.set_yticks(range(len(names)), [shortened(name) for name in names])
    axes.set_ylim(len(names) - 0.45, -0.55)
    axes.tick_params(axis="y", length=0)


def bar(left: float, row: float, width: float, color: str) -> Rectangle:
    return Rectangle((left, row - 0.38), width, 0.76, facecolor=color, edgecolor="white", linewidth=0.4)


def storage_markers(variants: Iterable[Variant]) -> dict[str, tuple[str, bool]]:
    """A marker for each layout and lookahead, and whether it is filled."""
    shapes = {"paper": "o", "own": "X", "tuned": "s"}
    spare = cycle("D^vP<>")
    ordered = sorted(variants, key=lambda v: (v.layout != "paper", v.layout, v.lookahead))
    return {
        storage: (shapes.get(storage) or next(spare), storage in ("paper", "own"))
        for storage in dict.fromkeys(variant.storage for variant in ordered)
    }


def storage_keys(variants: Iterable[Variant]) -> list[Line2D]:
    return [
        key(re.sub("^[^,]*", r"\g<0> layout", storage), marker=marker, filled=filled)
        for storage, (marker, filled) in storage_markers(variants).items()
    ]


def dots(
    axes: Axes,
    names: Sequence[str],
    points: Mapping[Variant, Estimate],
    among: Iterable[Variant],
    palette: Palette,
    most: int = 6,
) -> None:
    """A row per algorithm and a labeled dot per layout, on a log scale. The figure's key is of `among`."""
    name_rows(axes, names)
    logarithmic(axes, "x", (point.value for point in points.values()), most, room=1.2 / most)
    floor, markers = axes.get_xlim()[0], storage_markers(among)
    for row, name in enumerate(names):
        if row:
            axes.axhline(row - 0.5, color="#F0F0F0", linewidth=0.6)
        variants = [variant for variant in points if variant.name == name]
        for i, variant in enumerate(variants):
            point, color, (marker, filled) = points[variant], palette.color(variant), markers[variant.storage]
            y = row + 0.9 * ((i + 0.5) / len(variants) - 0.5)
            if point.value > 0:  # a log scale has no place for 0, which is only written
                axes.plot(point.value, y, marker, color=color, markerfacecolor=color if filled else "white")
            axes.annotate(
                number(point.value),
                (max(point.value, floor), y),
                (4, 0),
                textcoords="offset points",
                va="center",
                fontsize=6.5,
                color="#333333",
            )


def dot_rows(points: Iterable[Variant]) -> tuple[list[str], float]:
    """The rows for `dots`, and the inches that they need."""
    names = [variant.name for variant in sorted(set(points), key=Variant.order)]
    rows = list(dict.fromkeys(names))
    return rows, len(rows) * (0.09 + 0.11 * max(map(names.count, rows)))
