"""Student's 95% interval for a mean over a fixed grid, from independent replications of that grid.

The grid's cells are not a sample of anything, so their differences stay out of the interval. A replication is
a generator seed or a repeat. What it does to all the cells at once, as one graph or one slow minute does,
counts once. tests/analysis/test_coverage.py measures how often the intervals hold the truth.
"""
from __future__ import annotations

import math
from collections import defaultdict
from statistics import fmean
from typing import Hashable, Mapping, Sequence, TypeVar

FEWEST_REPLICATIONS = 3
# By degrees of freedom. One that is not listed takes the next lower.
QUANTILES = dict(enumerate((4.303, 3.183, 2.777, 2.571, 2.447, 2.365, 2.307, 2.263, 2.229), start=2))
QUANTILES |= {12: 2.179, 15: 2.132, 20: 2.086, 30: 2.043, 60: 2.001}
Replication = TypeVar("Replication", bound=Hashable)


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
    quantile = QUANTILES[max(freedom for freedom in QUANTILES if freedom < fewest)]
    margin = quantile * max(math.hypot(*deviations.values()), least_error)
    return middle - margin, middle + margin
