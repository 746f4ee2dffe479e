"""The figures that claims rest on: the paper's algorithms, by name, in the paper layout."""
from __future__ import annotations

from functools import lru_cache
from typing import Iterable

from ..estimates import Values
from ..model import Instance, paper_variant
from ..study import Study
from ..wording import number
from .rules import Aside


class Evidence:
    def __init__(self, study: Study, any_size: bool = False) -> None:
        """Inputs too small for a verdict are left out, unless `any_size` is set."""
        self.study, self.any_size = study, any_size
        self.method = study.method
        self.grid = lru_cache(maxsize=None)(lambda family: self._admitted(study.grid(family)))
        self.profiled = self._admitted(study.profiled("random"))

    def admits(self, instance: Instance) -> bool:
        return self.any_size or instance.is_large()

    def _admitted(self, instances: frozenset[Instance]) -> frozenset[Instance]:
        return frozenset(filter(self.admits, instances))

    def time(self, algorithm: str, family: str = "random", layout: str = "paper") -> Values:
        return self.study.time(paper_variant(algorithm, layout)).among(self.grid(family)).replicated()

    def times(self, algorithms: Iterable[str], family: str = "random", but: str = "") -> list[Values]:
        return [self.time(algorithm, family) for algorithm in algorithms if algorithm != but]

    def ratio(self, first: str, second: str, family: str = "random") -> Values:
        return self.time(first, family) / self.time(second, family)

    def share(self, algorithm: str, phase: str, lane: str = "all") -> Values:
        return self.study.share(paper_variant(algorithm), phase, lane, self.method).among(self.profiled)

    def deletion_time(self, algorithm: str) -> Values:
        return self.study.lane_time(paper_variant(algorithm), "delete", self.method).among(self.profiled)

    def work(self, algorithm: str, name: str, family: str = "random") -> Values:
        return self.study.work(paper_variant(algorithm), name).among(self.grid(family))

    def work_in_profiles(self, algorithm: str, name: str) -> Aside:
        work = self.study.work(paper_variant(algorithm), name).among(self.share(algorithm, "other").instances)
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
