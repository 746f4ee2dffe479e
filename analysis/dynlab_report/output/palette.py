"""One color per algorithm and per phase, from the color-blind-safe schemes of Okabe and Ito and of Paul Tol.

Algorithms that share a panel also differ in their markers, so that color is never the only cue.
"""
from __future__ import annotations

from itertools import cycle
from typing import Iterable

from ..model import Variant

KNOWN = {
    "RecurseCol": ("#0072B2", "o"),
    "CountCol": ("#56B4E9", "s"),
    "RandRCol": ("#E69F00", "^"),
    "HierCol": ("#CC79A7", "D"),
    "ScanCol": ("#009E73", "v"),
    "RandRColStamp": ("#663300", "P"),
    "TrivialMatch": ("#332288", "o"),
    "Hier1Match": ("#882255", "s"),
    "Hier2Match": ("#44AA99", "D"),
    "RandR1Match": ("#D55E00", "v"),
    "RandR2Match": ("#117733", "^"),
    "HierLogMatch": ("#88CCEE", "P"),
    "GraphOnly": ("#888888", "h"),
}
SPARE = (("#000000", "X"), ("#999933", "*"), ("#AA4499", "<"), ("#DDAA33", ">"), ("#EE8866", "p"))
PHASE_COLORS = {
    "neighborhood": "#77AADD",
    "rekey": "#AAD4F5",
    "hierarchy": "#EEDD88",
    "repair": "#EE8866",
    "sort": "#F7C4AE",
    "deferred": "#BBCC33",
    "other": "#DDDDDD",
}
PHASE_NAMES = {
    "neighborhood": "neighborhood",
    "rekey": "neighborhood: re-keying",
    "hierarchy": "hierarchy",
    "repair": "recolor / rematch",
    "sort": "rematch: sorting",
    "deferred": "deferred work",
    "other": "other",
}
CONTAINER_COLORS = ("#77AADD", "#EE8866", "#44BB99", "#EECC55", "#CC88BB", "#AAAA00", "#66CCEE", "#FFAABB")
# What is in any run, whatever the algorithm.
COMMON_COLORS = {
    "allocator": "#A6A6A6",
    "update stream": "#D4D4D4",
    "stack": "#BDBDBD",
    "fields": "#909090",
    "other": "#E4E4E4",
}


class Palette:
    def __init__(self, variants: Iterable[Variant]) -> None:
        unknown = sorted({variant.name for variant in variants} - KNOWN.keys())
        self._styles = KNOWN | dict(zip(unknown, cycle(SPARE)))

    def color(self, variant: Variant) -> str:
        return self._styles[variant.name][0]

    def marker(self, variant: Variant) -> str:
        return self._styles[variant.name][1]
