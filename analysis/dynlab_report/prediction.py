"""How well counted misses predict the time that lost locality adds.

A model gives each kind of miss one price in nanoseconds. An algorithm is predicted with prices that were
fitted to the others, so that a model cannot do well by having many terms.
"""
from __future__ import annotations

from dataclasses import dataclass
from statistics import median
from typing import Sequence

import numpy as np

from .copies import Experiment
from .estimates import Array
from .model import LEVELS, Counters, Variant

KINDS = {**LEVELS, "dtlb_misses": "dTLB"}
SPARE_ALGORITHMS = 2  # beyond one for each price


@dataclass(frozen=True)
class Point:
    variant: Variant
    level: float
    time: float  # all of it
    added: float
    misses: tuple[float, ...]  # those added, of each kind in the model


@dataclass(frozen=True)
class Model:
    prices: dict[str, float]
    predicted: dict[Point, float]

    @property
    def name(self) -> str:
        return " + ".join(KINDS[metric] for metric in self.prices) + " misses"

    def errors(self) -> list[float]:
        """With all copies interleaved, as a share of the time that was added."""
        top = max(point.level for point in self.predicted)
        return [
            abs(predicted / point.added - 1)
            for point, predicted in self.predicted.items()
            if point.level == top and point.added > 0
        ]

    def typical_error(self) -> float:
        return median(self.errors())


def _points(
    experiment: Experiment, counters: Counters, variant: Variant, metrics: Sequence[str]
) -> list[Point]:
    dataset, start, points = experiment.dataset, experiment.levels[0], []
    series = [
        dataset.time_counted(variant, counters),
        *(dataset.count(variant, counters, m) for m in metrics),
    ]
    for level in experiment.levels[1:]:
        means = [(experiment.at(level, values) - experiment.at(start, values)).mean() for values in series]
        rises, time = [mean.value for mean in means if mean], experiment.at(level, series[0]).mean()
        if time and len(rises) == len(series):
            points.append(Point(variant, level, time.value, rises[0], tuple(rises[1:])))
    return points


def _fit(points: Sequence[Point]) -> Array:
    """Least squares in proportion to each time, or the slowest would decide. No price is negative."""
    misses = np.array([np.array(point.misses) / point.time for point in points])
    added = np.array([point.added / point.time for point in points])
    used = np.ones(misses.shape[1], dtype=bool)
    while True:
        prices = np.zeros(len(used))
        prices[used] = np.linalg.lstsq(misses[:, used], added, rcond=None)[0] if used.any() else 0
        if prices.min() >= 0:
            return prices
        used[prices.argmin()] = False


def models(experiment: Experiment, counters: Counters, variants: Sequence[Variant]) -> list[Model]:
    """One for each kind of miss, the last level first, and one for all of them together."""
    order = sorted(KINDS, key=lambda metric: metric != "llc_misses")
    counted = [m for m in order if any(_points(experiment, counters, variant, [m]) for variant in variants)]
    found = []
    for metrics in [*([metric] for metric in counted), *([counted] if len(counted) > 1 else [])]:
        points = [point for variant in variants for point in _points(experiment, counters, variant, metrics)]
        present = list(dict.fromkeys(point.variant for point in points))
        if len(present) < len(metrics) + SPARE_ALGORITHMS:
            continue
        without = {left: _fit([point for point in points if point.variant != left]) for left in present}
        model = Model(
            dict(zip(metrics, map(float, _fit(points)))),
            {point: float(without[point.variant] @ point.misses) for point in points},
        )
        if model.errors():
            found.append(model)
    return found
