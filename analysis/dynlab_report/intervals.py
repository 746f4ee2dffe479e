"""Student's 95% interval for a mean over a fixed grid, from independent replications of that grid.

The grid's cells are not a sample of anything, so their differences stay out of the interval. A replication is
a generator seed or a repeat. What it does to all the cells at once, as one graph or one slow minute does,
counts once. tests/analysis/test_coverage.py measures how often the intervals hold the truth.
"""
from __future__ import annotations

import math
from collections import defaultdict
from functools import lru_cache
from statistics import fmean
from typing import Hashable, Mapping, Sequence, TypeVar

import numpy as np

FEWEST_REPLICATIONS = 3
Replication = TypeVar("Replication", bound=Hashable)


@lru_cache(maxsize=None)
def t_quantile(freedom: int) -> float:
    """With t = √freedom · tan(angle), the angle's density is in proportion to cos^(freedom - 1)."""
    angles = np.linspace(0, math.pi / 2, 100_001)
    chance = np.cumsum(np.cos(angles - angles[1] / 2) ** (freedom - 1)) - 1
    return math.sqrt(freedom) * math.tan(np.interp(0.95 * chance[-1], chance, angles))


def student(
    cells: Sequence[Mapping[Replication, float]], weights: Sequence[float], least_error: float = 0
) -> tuple[float, float] | None:
    """For the weighted sum of the cells' means. With the same replications in all, it is the usual one."""
    fewest = min(map(len, cells))
    if fewest < FEWEST_REPLICATIONS:
        return None
    middle = 0.0
    deviations: dict[Hashable, float] = defaultdict(float)
    for cell, weight in zip(cells, weights):
        mean = fmean(cell.values())
        middle += weight * mean
        for replication, value in cell.items():
            deviations[replication] += weight * (value - mean) / math.sqrt(len(cell) * (len(cell) - 1))
    margin = t_quantile(fewest - 1) * max(math.hypot(*deviations.values()), least_error)
    return middle - margin, middle + margin
