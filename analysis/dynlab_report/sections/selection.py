"""Chooses what a figure compares, so that all of its algorithms have run on the same instances."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, Iterable, Iterator, Mapping

from ..copies import experiments
from ..estimates import Estimate, Row, Values
from ..model import EXTRAS, FAMILIES, PROBLEMS, Counters, Instance, Run, Variant
from ..study import Study
from ..wording import counted, listed, size

Series = dict[Variant, Values]
Cells = dict[Variant, dict[Instance, list[Run]]]
# These narrow nobody's instances. RandR1Match is often too slow for the largest.
MAY_LACK = (*EXTRAS, "RandR1Match")


@dataclass(frozen=True)
class Family:
    """Instances that may be averaged: those of one workload on one type of graph."""

    workload: str
    slug: str
    members: frozenset[Instance]

    @property
    def title(self) -> str:
        return min(self.members).kind

    def grid(self, study: Study) -> frozenset[Instance]:
        return study.grid(self.workload) & self.members


def shared(series: Mapping[Variant, Values]) -> Series:
    """Restricts the series to the instances common to them, and drops those that may lack some and do.

    If none is common to all, takes the instances of one series, whichever keeps the most figures.
    """
    sets = {variant: values.instances for variant, values in series.items() if values}
    if not sets:
        return {}
    needed = [found for variant, found in sets.items() if variant.algorithm not in MAY_LACK]
    common = frozenset.intersection(*(needed or sets.values())) or max(
        sets.values(), key=lambda found: len(found) * sum(found <= other for other in sets.values())
    )
    return {variant: series[variant].among(common) for variant, found in sets.items() if common <= found}


def by_problem(variants: Iterable[Variant], values: Callable[[Variant], Values]) -> dict[str, Series]:
    """The graph-only baseline runs with either problem, so it comes last on its own instances."""
    variants = list(variants)
    found = {
        problem: shared({v: values(v) for v in variants if v.problem == problem}) for problem in PROBLEMS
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


def swept(study: Study) -> frozenset[Instance]:
    """Those of the locality experiments, which have a section of their own."""
    return frozenset(instance for experiment in experiments(study) for instance in experiment.members)


def families(study: Study) -> Iterator[Family]:
    rest = frozenset(study.instances) - swept(study)
    for workload in FAMILIES:
        graphs = sorted({instance.graph or "" for instance in rest if instance.family == workload})
        for graph in graphs:
            members = frozenset(i for i in rest if (i.family, i.graph or "") == (workload, graph))
            yield Family(workload, slug(f"{workload} {graph}") if len(graphs) > 1 else workload, members)


def by_panel(study: Study) -> dict[str, list[Variant]]:
    names = sorted({variant.panel for variant in study.variants})
    return {name: [variant for variant in study.variants if variant.panel == name] for name in names}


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


def counter_note(study: Study, counters: Counters, instances: Iterable[Instance]) -> str:
    caches = study.caches(counters, instances)
    if not counters.scaled or not caches:
        return counters.describe()
    if len(caches) == 1:
        return f"{counters.describe()} ({caches[0].describe()})"
    return f"{counters.describe()} (last level {size(caches[0].llc or 0)} to {size(caches[-1].llc or 0)})"


def counter_slug(study: Study, counters: Counters) -> str:
    kind = "simulated" if counters.simulated else "native"
    others = [other for other in study.counters if other.simulated == counters.simulated]
    return kind + (f"{others.index(counters) + 1}" if others[0] != counters else "")


def slug(text: str) -> str:
    return "-".join("".join(c if c.isascii() and c.isalnum() else " " for c in text[:60]).lower().split())


def machine(study: Study) -> str:
    return f"dynlab on {study.setup.describe()}." if study.setup else "dynlab."
