"""Numbers and lists as a reader sees them."""
from __future__ import annotations

import math
from typing import Callable, Iterable, Sequence


def number(value: float) -> str:
    """Three significant digits, but every digit before the point."""
    if value == 0:
        return "0"
    digits = 2 - math.floor(math.log10(abs(float(f"{value:.3g}"))))
    return f"{value:,.{max(digits, 0)}f}" if digits < 7 else f"{value:.1e}"


def factor(value: float) -> str:
    return number(value) + "×"


def percent(share: float) -> str:
    return "<0.1%" if 0 < share < 0.0005 else f"{100 * share:.1f}%"


def rough(share: float) -> str:
    """For a sentence."""
    return f"{round(100 * share)}%"


def change(ratio: float) -> str:
    return f"{100 * (ratio - 1):+.2f}%"


def decimal(value: float) -> str:
    return f"{value:.2f}"


def whole(value: float) -> str:
    return f"{value:,.0f}"


def size(count: float) -> str:
    for unit in ("B", "KiB", "MiB"):
        if count < 1024:
            return f"{count:.4g} {unit}"
        count /= 1024
    return f"{count:.4g} GiB"


def power(value: float) -> str:
    """As workloads spell it: 2^16."""
    exponent = math.log2(value) if value > 0 else 0.0
    return f"2^{exponent:.0f}" if exponent.is_integer() and exponent >= 9 else f"{value:.10g}"


def span(values: Sequence[float], style: Callable[[float], str]) -> str:
    """From the least to the greatest, or one figure if they read alike."""
    return " to ".join(dict.fromkeys(map(style, (min(values), max(values)))))


def slug(text: str) -> str:
    return "-".join("".join(c if c.isascii() and c.isalnum() else " " for c in text[:60]).lower().split())


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def sentences(remarks: Iterable[str]) -> str:
    """To follow another sentence."""
    return "".join(f" {capital(remark)}." for remark in remarks)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[str]) -> str:
    words = list(items)
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def some_of(names: Sequence[str], most: int = 5) -> str:
    return listed([*names[:most], f"{len(names) - most} more"] if len(names) > most else names)
