"""Chooses what a figure compares, so that all of its algorithms have run on the same instances."""
from __future__ import annotations

from dataclasses import dataclass
from itertools import accumulate
from operator import and_
from typing import Callable, Iterable, Iterator, Mapping

from ..copies import experiments
from ..dataset import Dataset
from ..estimates import Estimate, Row, Values
from ..model import FAMILIES, Counters, Instance, Run, Variant, panels_of, problems_of
from ..wording import counted, listed, size, slug

Series = dict[Variant, Values]
Cells = dict[Variant, dict[Instance, list[Run]]]


@dataclass(frozen=True)
class Family:
    """Instances that may be averaged: those of one workload on one type of graph."""

    workload: str
    slug: str
    members: frozenset[Instance]

    @property
    def title(self) -> str:
        return min(self.members).kind

    def grid(self, dataset: Dataset) -> frozenset[Instance]:
        return dataset.grid(self.workload) & self.members


def shared(series: Mapping[Variant, Values]) -> Series:
    """Restricts the series to the same instances, and drops those that lack some of them.

    It takes the instances that keep the most figures, as long as users' algorithms and a rival stay. Extra
    algorithms narrow nobody's.
    """
    sets = {variant: values.instances for variant, values in series.items() if values}
    if not sets:
        return {}
    ranked = {variant: found for variant, found in sets.items() if not variant.is_extra} or sets
    users = [found for variant, found in ranked.items() if variant.group == "user"]

    def merit(common: frozenset[Instance]) -> tuple[int, ...]:
        count = sum(common <= found for found in ranked.values())
        return sum(common <= found for found in users), count > 1, len(common) * count, count

    by_size = sorted(ranked.values(), key=len, reverse=True)
    narrowed = [*accumulate(by_size, and_), *accumulate([*users, *by_size], and_), *by_size]
    common: frozenset[Instance] = max((found for found in narrowed if found), key=merit)
    return {variant: series[variant].among(common) for variant, found in sets.items() if common <= found}


def by_problem(variants: Iterable[Variant], values: Callable[[Variant], Values]) -> dict[str, Series]:
    variants = list(variants)
    found = {
        problem: shared({v: values(v) for v in variants if v.problem == problem})
        for problem in problems_of(variants)
    }
    return {problem: series for problem, series in found.items() if series}


def largest_first(instances: Iterable[Instance]) -> list[Instance]:
    return sorted(set(instances), key=lambda i: (-(i.peak_edges or 0), -i.updates(), i))


def on_one_instance(cells: Cells) -> dict[Variant, list[Run]]:
    """For what a mean over instances would distort: each problem's runs on its largest shared instance."""
    present = {v: Values({i: Row.of({0: 1}, [i]) for i in found}) for v, found in cells.items()}
    return {
        variant: cells[variant][largest_first(values.instances)[0]]
        for variant, values in merged(by_problem(cells, present.__getitem__)).items()
    }


def instance_note(shown: Mapping[Variant, list[Run]], cells: Cells) -> str:
    """Names the instances that `on_one_instance` took."""
    names = {variant.problem: runs[0].instance.name for variant, runs in shown.items()}
    distinct = set(names.values())
    note = min(distinct) if len(distinct) == 1 else listed(f"{name} for {p}" for p, name in names.items())
    if len({instance for found in cells.values() for instance in found}) > len(distinct):
        note += ", the largest input that the algorithms share"
    return note + (", as means over repeats" if any(len(runs) > 1 for runs in shown.values()) else "")


def merged(problems: Mapping[str, Series]) -> Series:
    return {variant: values for series in problems.values() for variant, values in series.items()}


def geomeans(series: Series) -> dict[Variant, Estimate]:
    return {variant: mean for variant, values in series.items() if (mean := values.geomean())}


def instances_of(series: Series) -> frozenset[Instance]:
    return frozenset(instance for values in series.values() for instance in values.instances)


def swept(dataset: Dataset) -> frozenset[Instance]:
    """Those of the locality experiments, which have a section of their own."""
    return frozenset(instance for experiment in experiments(dataset) for instance in experiment.members)


def families(dataset: Dataset) -> Iterator[Family]:
    rest = frozenset(dataset.instances) - swept(dataset)
    order = {instance.family: list(FAMILIES).index(instance.workload) for instance in rest}
    for workload in sorted(order, key=lambda family: (order[family], family)):
        graphs = sorted({instance.graph or "" for instance in rest if instance.family == workload})
        for graph in graphs:
            members = frozenset(i for i in rest if (i.family, i.graph or "") == (workload, graph))
            yield Family(workload, slug(f"{workload} {graph}") if len(graphs) > 1 else workload, members)


def by_panel(dataset: Dataset) -> dict[str, list[Variant]]:
    names = panels_of(dataset.variants)
    return {name: [variant for variant in dataset.variants if variant.panel == name] for name in names}


def scope(problems: Mapping[str, Series]) -> str:
    """What a figure is the mean of, such as "random sequences (12 instances)"."""
    sets = {problem: instances_of(series) for problem, series in problems.items()}
    everything = instances_of(merged(problems))
    if len(everything) == 1:
        return min(everything).name
    counts = (
        counted(len(everything), "instance")
        if all(found == everything for found in sets.values())
        else ", ".join(f"{problem}: {counted(len(found), 'instance')}" for problem, found in sets.items())
    )
    return f"{min(everything).kind} ({counts})"


def averaging(*found: Series) -> str:
    """What the figures are, which depends on how many runs stand behind them."""
    means = [mean for series in found for mean in geomeans(series).values()]
    return "geometric means" if any(mean.count > 1 for mean in means) else "medians of any repeats"


def counter_note(dataset: Dataset, counters: Counters, instances: Iterable[Instance]) -> str:
    caches = dataset.caches(counters, instances)
    if not counters.scaled or not caches:
        return counters.describe()
    if len(caches) == 1:
        return f"{counters.describe()} ({caches[0].describe()})"
    return f"{counters.describe()} (last level {size(caches[0].llc or 0)} to {size(caches[-1].llc or 0)})"


def counter_slug(dataset: Dataset, counters: Counters) -> str:
    kind = "simulated" if counters.simulated else "native"
    others = [other for other in dataset.counters if other.simulated == counters.simulated]
    return kind + (f"{others.index(counters) + 1}" if others[0] != counters else "")


def machine(dataset: Dataset) -> str:
    return f"dynlab on {dataset.setup.describe()}." if dataset.setup else "dynlab."
