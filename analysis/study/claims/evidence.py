"""The figures that claims rest on: the article's algorithms, by name, in the paper layout."""
from __future__ import annotations

from functools import lru_cache
from typing import Iterable

from dynlab_report.dataset import Dataset
from dynlab_report.estimates import Values
from dynlab_report.model import Instance
from dynlab_report.wording import number

from ..algorithms import variant_of
from .rules import Aside

SUMS = {
    "repair less sort": {"repair": 1, "repair/sort": -1},
    "neighborhood plus sort": {"neighborhood": 1, "repair/sort": 1, "deferred": 1},  # its sorting is deferred
}


class Evidence:
    def __init__(self, dataset: Dataset, any_size: bool = False) -> None:
        """Inputs too small for a verdict are left out, unless `any_size` is set."""
        self.dataset, self.any_size = dataset, any_size
        self.method = dataset.method
        self.grid = lru_cache(maxsize=None)(lambda family: self._admitted(dataset.grid(family)))
        self.profiled = self._admitted(dataset.profiled("random"))

    def admits(self, instance: Instance) -> bool:
        return self.any_size or instance.is_large()

    def _admitted(self, instances: frozenset[Instance]) -> frozenset[Instance]:
        return frozenset(filter(self.admits, instances))

    def time(self, algorithm: str, family: str = "random", layout: str = "paper") -> Values:
        return self.dataset.time(variant_of(algorithm, layout)).among(self.grid(family)).replicated()

    def times(self, algorithms: Iterable[str], family: str = "random", but: str = "") -> list[Values]:
        return [self.time(algorithm, family) for algorithm in algorithms if algorithm != but]

    def ratio(self, first: str, second: str, family: str = "random") -> Values:
        return self.time(first, family) / self.time(second, family)

    def share(self, algorithm: str, phase: str, kind: str = "all") -> Values:
        shares = self.dataset.share(variant_of(algorithm), SUMS.get(phase, phase), kind, self.method)
        return shares.among(self.profiled)

    def deletion_time(self, algorithm: str) -> Values:
        return self.dataset.time_of_kind(variant_of(algorithm), "delete", self.method).among(self.profiled)

    def work(self, algorithm: str, name: str, family: str = "random") -> Values:
        return self.dataset.work(variant_of(algorithm), name).among(self.grid(family))

    def work_in_profiles(self, algorithm: str, name: str) -> Aside:
        work = self.dataset.work(variant_of(algorithm), name).among(self.share(algorithm, "other").instances)
        return plain_aside(f"{algorithm}'s {name.replace('_', ' ')} per update", work)


def plain_aside(what: str, values: Values) -> Aside:
    return Aside(what, values, number, Values.mean)


def at_extreme(values: Values, parameter: str, largest: bool = True) -> Values:
    """Of instances that differ in `parameter` alone, that where it is largest; none if it is constant."""
    levels: dict[object, set[float]] = {}
    for instance in values.instances:
        if getattr(instance, parameter) is not None:
            levels.setdefault(instance.apart_from(parameter), set()).add(getattr(instance, parameter))
    chosen = {key: max(found) if largest else min(found) for key, found in levels.items() if len(found) > 1}
    kept = values.where(lambda i: bool(chosen.get(i.apart_from(parameter), -1) == getattr(i, parameter)))
    return Values(kept.grouped(lambda i: i.apart_from(parameter)).rows, values.stopped)


def growth(values: Values, parameter: str) -> Values:
    return at_extreme(values, parameter) / at_extreme(values, parameter, largest=False)
