"""Who is ahead. A lead that the noise could explain is none."""
from __future__ import annotations

from typing import Mapping

from .estimates import Values
from .model import Variant

CLEAR_LEAD = 1.25  # where there is no interval


def is_ahead(first: Values, second: Values) -> bool:
    if not (ratio := (second / first).ratio()):
        return False
    return ratio.interval[0] > 1 if ratio.interval else ratio.value >= CLEAR_LEAD


def leaders(times: Mapping[Variant, Values]) -> list[Variant]:
    """That with the least mean, and those that tie with it."""
    best, *rest = sorted(times, key=lambda variant: times[variant].typical())
    return [best, *(variant for variant in rest if not is_ahead(times[best], times[variant]))]


def place(variant: Variant, times: Mapping[Variant, Values]) -> int:
    """Those that tie share theirs."""
    return 1 + sum(is_ahead(other, times[variant]) for other in times.values())
