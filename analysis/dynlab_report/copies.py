"""The locality experiment: one set of copies, replayed with more and more of them interleaved.

The updates and the work stay the same, so the time that is added is the cost of lost locality. It is that of
the caches and the TLB together, and likely too low: even one copy at a time misses the first level, and
touches fresh memory.
"""
from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import Iterator

import numpy as np

from .dataset import Dataset
from .estimates import Estimate, Values, combine
from .model import Counters, Instance, Variant, panels_of, whole_of
from .wording import whole

MOST_EDGES_IN_CACHE = 2**15
LEVEL = 1.1  # instructions may differ by this factor between the two ends, as the allocator's do
CLEAR_GAP = 1.5


@dataclass(frozen=True)
class Split:
    """Nanoseconds per update, or a gap or a ratio of them, at the two ends of the experiment; by seed."""

    in_cache: Values
    interleaved: Values

    def __sub__(self, other: Split) -> Split:
        return Split(self.in_cache - other.in_cache, self.interleaved - other.interleaved)

    def __truediv__(self, other: Split) -> Split:
        return Split(self.in_cache / other.in_cache, self.interleaved / other.interleaved)

    def parts(self) -> tuple[float, float] | None:
        """What is there in cache and what is added, over the seeds that have both."""
        start, added = (
            self.in_cache.shared_with(self.interleaved).mean(),
            (self.interleaved - self.in_cache).mean(),
        )
        return (start.value, added.value) if start and added else None

    def added_shares(self) -> Values:
        """What is added, over the whole. Their mean is the ratio of the means, and their spread is its error.

        Each seed's own ratio would be biased, since its noise would be in the divisor too.
        """
        parts = self.parts()
        if not parts or sum(parts) <= 0:
            return Values()
        total, share = sum(parts), parts[1] / sum(parts)
        return combine(
            [self.interleaved - self.in_cache, self.interleaved],
            lambda pair: np.asarray(share + (pair[0] - share * pair[1]) / total),
        )


def gap_shares(ahead: Split, behind: Split) -> Values:
    """Of the gap between two times. A narrow one has none, since it would be a share of the noise."""
    lead = behind.interleaved / ahead.interleaved
    return (behind - ahead).added_shares() if lead and lead.typical() >= CLEAR_GAP else Values()


@dataclass(frozen=True)
class Experiment:
    dataset: Dataset
    members: frozenset[Instance]  # they differ in `active` and in their seed alone

    @property
    def levels(self) -> list[float]:
        return sorted({instance.active or 0 for instance in self.members})

    @property
    def first(self) -> Instance:
        return min(self.members, key=lambda instance: (instance.active, instance))

    @property
    def last(self) -> Instance:
        return max(self.members, key=lambda instance: (instance.active, instance))

    @property
    def starts_in_cache(self) -> bool:
        return self.first.edges_in_play() <= MOST_EDGES_IN_CACHE

    def describe(self) -> str:
        one = self.first
        return (
            f"{whole(one.copies or 0)} {(one.graph or '').upper()} graphs with n = {whole(one.n or 0)}, "
            f"m = {one.density or 0:g}n and ρ = {one.rho:g}"
        )

    def at(self, level: float, values: Values) -> Values:
        return values.among(i for i in self.members if i.active == level).grouped()

    def ends(self, values: Values) -> Split:
        return Split(self.at(self.levels[0], values), self.at(self.levels[-1], values))

    def time(self, variant: Variant) -> Split:
        return self.ends(self.dataset.time(variant))

    def variants(self) -> list[Variant]:
        """Those that were timed at both ends."""
        return [variant for variant in self.dataset.variants if self.time(variant).parts()]

    def phases(self, variant: Variant) -> dict[str, Split]:
        """The shares of the seeds that were profiled, applied to the times of all. Both ends need one."""
        time, found = self.time(variant), {}
        for phase in dict.fromkeys(map(whole_of, self.dataset.phases(variant))):
            shares = self.ends(self.dataset.share(variant, phase, "all", self.dataset.method))
            first, last = shares.in_cache.mean(), shares.interleaved.mean()
            if first and last:
                found[phase] = Split(time.in_cache * first.value, time.interleaved * last.value)
        return found

    def working_set(self, variant: Variant, level: float) -> float | None:
        """The share of the algorithm's peak memory that falls to the copies which are interleaved."""
        memory = self.at(level, self.dataset.figure(variant, "memory_bytes")).geomean()
        return memory.value * level / (self.first.copies or 1) if memory else None

    def instructions(self, variant: Variant) -> tuple[Estimate, Counters] | None:
        """Interleaved over in cache."""
        for counters in self.dataset.counters:
            counts = self.ends(self.dataset.count(variant, counters, "instructions"))
            if ratio := (counts.interleaved / counts.in_cache).geomean():
                return ratio, counters
        return None

    def is_uneven(self, variant: Variant) -> bool:
        """Whether the work is known to have changed, so that the added time is not locality's alone."""
        found = self.instructions(variant)
        return found is not None and not 1 / LEVEL <= found[0].value <= LEVEL

    def sound_variants(self) -> list[Variant]:
        """Those of the first layout whose work is not known to have changed."""
        variants = [v for v in self.variants() if not v.is_baseline and not self.is_uneven(v)]
        return [variant for variant in variants if variant.panel == panels_of(variants)[0]]

    def added_share(self, variant: Variant) -> Estimate | None:
        """What lost locality adds, of the time when the copies are interleaved."""
        time = self.time(variant)
        ratio = (time.in_cache / time.interleaved).ratio()
        return ratio and ratio.mapped(lambda kept: 1 - kept)

    def ranking(self, problem: str, panel: str) -> list[Variant]:
        """Fastest first, when the copies are interleaved."""
        rivals = (v for v in self.variants() if v.problem == problem and v.panel == panel)
        return sorted(rivals, key=lambda variant: sum(self.time(variant).parts() or ()))


def experiments(dataset: Dataset) -> list[Experiment]:
    """The largest first."""
    groups: dict[object, set[Instance]] = defaultdict(set)
    for instance in dataset.instances:
        if instance.family == "copies" and instance.n:
            groups[instance.apart_from("active")].add(instance)
    found = (Experiment(dataset, frozenset(members)) for members in groups.values())
    return sorted(
        (experiment for experiment in found if len(experiment.levels) > 1),
        key=lambda experiment: (-experiment.last.edges_in_play(), experiment.describe()),
    )


def largest_by_graph(dataset: Dataset) -> Iterator[Experiment]:
    """Of those that can be split."""
    seen = set()
    for experiment in experiments(dataset):
        if experiment.starts_in_cache and experiment.variants() and experiment.first.graph not in seen:
            seen.add(experiment.first.graph)
            yield experiment
