"""Figures per instance, arithmetic on them, and their means.

Only comparisons get intervals: `ratio` and `share`. A time or a count by itself gets none, since a machine's
slow spells push it one way only, and a few replications often miss them altogether.
"""
from __future__ import annotations

import math
import statistics
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Callable, Hashable, Iterable, Mapping, Sequence, TypeVar

import numpy as np
from numpy.typing import NDArray

from .intervals import FEWEST_REPLICATIONS, student
from .model import Instance

Array = NDArray[np.float64]
Join = Callable[[Array], Array]  # from a line per part to one line
Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Estimate:
    value: float
    interval: tuple[float, float] | None
    count: int
    instances: frozenset[Instance] = frozenset()
    stopped: frozenset[Instance] = frozenset()
    seeds: int = 0  # that the interval is over; 0 if it is over repeats

    def show(self, style: Callable[[float], str]) -> str:
        interval = f" [{style(self.interval[0])}, {style(self.interval[1])}]" if self.interval else ""
        return style(self.value) + interval

    def mapped(self, monotone: Callable[[float], float]) -> Estimate:
        ends = sorted(map(monotone, self.interval or ()))
        return replace(self, value=monotone(self.value), interval=(ends[0], ends[1]) if ends else None)


@dataclass(frozen=True)
class Row:
    """A figure, and the same from each repeat alone."""

    value: float
    repeats: Mapping[Hashable, float]
    instances: frozenset[Instance] = frozenset()
    samples: float = 0  # behind a share

    @staticmethod
    def of(repeats: Mapping[Hashable, float], instances: Iterable[Instance] = ()) -> Row:
        return Row(float(statistics.median(repeats.values())), repeats, frozenset(instances))

    @cached_property
    def cell(self) -> frozenset[str]:
        return frozenset(instance.cell for instance in self.instances)

    @cached_property
    def seed(self) -> int | None:
        return min(self.instances).seed if self.instances else None

    @cached_property
    def graph(self) -> str:
        return (min(self.instances).graph or "") if self.instances else ""


def geometric(stack: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.asarray(np.exp(np.log(stack).mean(axis=0)))


def _joined(groups: Mapping[Hashable, Sequence[Row]], join: Join) -> dict[Hashable, Row]:
    """One row for each group. The groups are equally long, so that a single stack holds them all."""
    common = {
        key: [repeat for repeat in rows[0].repeats if all(repeat in row.repeats for row in rows)]
        for key, rows in groups.items()
    }
    columns = []
    for key, rows in groups.items():
        columns.append([row.value for row in rows])
        columns += [[row.repeats[repeat] for row in rows] for repeat in common[key]]
    with np.errstate(divide="ignore", invalid="ignore"):
        figures = iter(join(np.array(columns, dtype=float).T).tolist() if columns else [])
    return {
        key: Row(
            next(figures),
            dict(zip(common[key], figures)),
            frozenset(instance for row in rows for instance in row.instances),
        )
        for key, rows in groups.items()
    }


def _is_seeded(cell: Sequence[Row]) -> bool:
    return len({row.seed for row in cell} - {None}) == len(cell) >= FEWEST_REPLICATIONS


def _is_repeated(cell: Sequence[Row]) -> bool:
    return all(len(row.repeats) >= FEWEST_REPLICATIONS for row in cell)


def _log(value: float) -> float:
    return math.log(value) if value > 0 else -math.inf


def _sampling_error(rows: Sequence[Row], weights: Sequence[float]) -> float:
    """Replications of a small share can all be 0. Agresti and Coull's two further samples allow for that."""
    if not all(row.samples for row in rows):
        return 0
    samples = 1 / sum(weight**2 / row.samples for row, weight in zip(rows, weights))
    share = (samples * sum(weight * row.value for row, weight in zip(rows, weights)) + 2) / (samples + 4)
    return math.sqrt(max(share * (1 - share), 0) / (samples + 4))


@dataclass(frozen=True)
class Values:
    """One figure per instance, or per group of instances. `stopped` are those tried and not completed."""

    rows: dict[Hashable, Row] = field(default_factory=dict)
    stopped: frozenset[Instance] = frozenset()

    def __len__(self) -> int:
        return len(self.rows)

    def __truediv__(self, other: Values) -> Values:
        return combine([self, other], lambda pair: np.asarray(pair[0] / pair[1]))

    def __mul__(self, factor: float) -> Values:
        return combine([self], lambda stack: np.asarray(stack[0] * factor))

    def __sub__(self, other: Values) -> Values:
        return combine([self, other], lambda pair: np.asarray(pair[0] - pair[1]))

    @property
    def instances(self) -> frozenset[Instance]:
        return frozenset(instance for row in self.rows.values() for instance in row.instances)

    def at(self, instance: Instance) -> float:
        return self.rows[instance].value

    def keeping(self, wanted: Callable[[Row], bool]) -> Values:
        return Values({key: row for key, row in self.rows.items() if wanted(row)}, self.stopped)

    def where(self, wanted: Callable[[Instance], bool]) -> Values:
        kept = self.keeping(lambda row: all(map(wanted, row.instances)))
        return Values(kept.rows, frozenset(filter(wanted, self.stopped)))

    def among(self, instances: Iterable[Instance]) -> Values:
        return self.where(frozenset(instances).__contains__)

    def shared_with(self, *others: Values) -> Values:
        """On the keys and repeats that the others have too."""
        return combine([self, *others], lambda stack: np.asarray(stack[0]))

    def by_graph(self) -> dict[str, Values]:
        """Under "er", "rhg", or "" for the inputs that are neither."""
        return {
            graph: self.where(lambda instance: (instance.graph or "") == graph)
            for graph in sorted({row.graph for row in self.rows.values()})
        }

    def replicated(self) -> Values:
        """Without the cells that would deny others of their graph family an interval.

        One that falls just short may have lost a run, and counts as stopped.
        """
        kept: set[frozenset[str]] = set()
        for part in self.by_graph().values():
            cells = part._cells()
            enough = [*filter(_is_seeded, cells)] or [*filter(_is_repeated, cells)] or cells
            kept |= {cell[0].cell for cell in enough}
        short = [
            instance
            for cell in self._cells()
            if cell[0].cell not in kept and sum(len(row.repeats) for row in cell) > 1
            for row in cell
            for instance in row.instances
        ]
        return Values(self.keeping(lambda row: row.cell in kept).rows, self.stopped.union(short))

    def by_cell(self) -> list[Values]:
        return [self.keeping(lambda row: row.cell == cell[0].cell) for cell in self._cells()]

    def or_zero_on(self, other: Values) -> Values:
        zeros = {
            key: replace(row, value=0, repeats=dict.fromkeys(row.repeats, 0))
            for key, row in other.rows.items()
        }
        return Values(zeros | self.rows, self.stopped)

    def grouped(self, key: Callable[[Instance], Hashable] = lambda _: ()) -> Values:
        """Means under new keys, by which different instances of one graph family and seed can be paired.

        A seed that lacks some of a group's cells is left out of it.
        """
        groups: dict[Hashable, dict[int | None, list[Row]]] = defaultdict(lambda: defaultdict(list))
        for row in self.rows.values():
            groups[key(min(row.instances)), row.graph][row.seed].append(row)
        rows: dict[Hashable, Row] = {}
        for name, by_seed in groups.items():
            cells = {seed: {row.cell for row in group} for seed, group in by_seed.items()}
            fullest = max(cells.values(), key=len)
            for seed in cells:
                if cells[seed] == fullest:
                    rows |= _joined({(name, seed): by_seed[seed]}, geometric)
        return Values(rows, self.stopped)

    def geomeans_by(self, key: Callable[[Instance], Key]) -> dict[Key, float]:
        groups: dict[Key, dict[Hashable, Row]] = defaultdict(dict)
        for name, row in self.rows.items():
            groups[key(min(row.instances))][name] = row
        return {name: Values(rows).typical() for name, rows in groups.items()}

    def typical(self) -> float:
        """The geometric mean of values that are there."""
        return math.exp(self._middle(_log))

    def geomean(self) -> Estimate | None:
        return self._point(_log).mapped(math.exp) if self.rows else None

    def mean(self) -> Estimate | None:
        return self._point(float) if self.rows else None

    def ratio(self) -> Estimate | None:
        """The geometric mean of ratios, with an interval."""
        return self._with_interval(_log).mapped(lambda x: math.exp(min(x, 700))) if self.rows else None

    def share(self) -> Estimate | None:
        """The mean of shares, with an interval. A sampled one stays within 0 and 1."""
        if not self.rows:
            return None
        estimate = self._with_interval(float)
        sampled = all(row.samples for row in self.rows.values())
        return estimate.mapped(lambda share: min(max(share, 0), 1)) if sampled else estimate

    def _cells(self) -> list[list[Row]]:
        """The rows that differ in their seed alone."""
        cells: dict[Hashable, list[Row]] = defaultdict(list)
        for key, row in self.rows.items():
            cells[row.cell or key].append(row)
        return list(cells.values())

    def _middle(self, scale: Callable[[float], float]) -> float:
        return statistics.fmean(statistics.fmean(scale(row.value) for row in cell) for cell in self._cells())

    def _point(self, scale: Callable[[float], float]) -> Estimate:
        return Estimate(self._middle(scale), None, len(self.rows), self.instances, self.stopped)

    def _with_interval(self, scale: Callable[[float], float]) -> Estimate:
        point, cells = self._point(scale), self._cells()
        rows = [row for cell in cells for row in cell]
        if not all(math.isfinite(scale(x)) for row in rows for x in (row.value, *row.repeats.values())):
            return point
        weights = [1 / len(cells) / len(cell) for cell in cells for _ in cell]
        error = _sampling_error(rows, weights)
        if all(map(_is_seeded, cells)):
            by_seed = [{row.seed: scale(row.value) for row in cell} for cell in cells]
            interval = student(by_seed, [1 / len(cells)] * len(cells), error)
            return replace(point, interval=interval, seeds=min(map(len, cells)))
        by_repeat = [{key: scale(value) for key, value in row.repeats.items()} for row in rows]
        if interval := student(by_repeat, weights, error):  # it is round the mean, and the figure is a median
            return replace(point, interval=(min(interval[0], point.value), max(interval[1], point.value)))
        return point


def combine(parts: Sequence[Values], join: Join) -> Values:
    """Applies `join` to a stack with one line per part, on the keys that every part has."""
    keys = [key for key in parts[0].rows if all(key in part.rows for part in parts)] if parts else []
    rows = _joined({key: [part.rows[key] for part in parts] for key in keys}, join)
    return Values(
        {key: row for key, row in rows.items() if math.isfinite(row.value)},
        frozenset(instance for part in parts for instance in part.stopped),
    )


def together(parts: Sequence[Values]) -> Values:
    """The rows of parts that share no key, such as those of different graph families."""
    return Values(
        {key: row for part in parts for key, row in part.rows.items()},
        frozenset(instance for part in parts for instance in part.stopped),
    )


def _chosen(parts: Sequence[Values], choose: Callable[[list[float]], float]) -> Values:
    """In each cell, one part by its mean. Choosing for each seed would add up the noise's extremes."""
    shared = [part.shared_with(*parts) for part in parts]
    picks = []
    for cell in shared[0].by_cell() if parts else ():
        rivals = [Values({key: part.rows[key] for key in cell.rows}) for part in shared]
        means = [rival.typical() for rival in rivals]
        picks.append(rivals[means.index(choose(means))])
    return Values(together(picks).rows, together(parts).stopped)


def least(parts: Sequence[Values]) -> Values:
    return _chosen(parts, min)


def greatest(parts: Sequence[Values]) -> Values:
    return _chosen(parts, max)


def rank_correlation(first: Sequence[Values], second: Sequence[Values]) -> Values:
    """Spearman's coefficient between two figures across algorithms, on each instance."""

    def ranks(stack: Array) -> Array:
        return np.asarray(np.sign(stack[:, None] - stack[None]).sum(axis=1))  # centered; ties share a rank

    def spearman(stack: Array) -> Array:
        x, y = map(ranks, np.split(stack, [len(first)]))
        return np.asarray((x * y).sum(axis=0) / np.sqrt((x * x).sum(axis=0) * (y * y).sum(axis=0)))

    return combine([*first, *second], spearman)
