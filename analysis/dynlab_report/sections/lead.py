"""What the report opens with: one picture and a few sentences on one input of the user's."""
from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import partial
from typing import Iterator

from ..copies import largest_by_graph
from ..dataset import Dataset
from ..model import MISSES, Instance, Run, Variant, panels_of, problems_of, whole_of
from ..output.document import Figure
from ..output.overview import Overview, draw_overview
from ..output.phase_bars import exclusive
from ..ranking import leaders
from ..wording import counted, factor, listed, number, rough, size, span
from .selection import Series, counter_note, machine, swept
from .structures import is_mostly_cold, whole_levels

DOING = {
    "neighborhood": "keeping neighborhoods",
    "hierarchy": "level changes",
    "repair": "repairs",
    "deferred": "deferred work",
}


@dataclass(frozen=True)
class Lead:
    figure: Figure
    sentences: list[str]


def _chosen_instance(dataset: Dataset) -> Instance | None:
    """That of which most is known; among those, a file before a workload, and then the largest."""
    timed = {
        i for v in dataset.variants for time in (dataset.time, dataset.cpu_time) for i in time(v).instances
    }
    with_structures = {run.instance for run in dataset.counted if run.structures}
    with_shares = {run.instance for run in dataset.runs if "time_share.other.all" in run.figures}
    apart = swept(dataset)

    def merit(i: Instance) -> tuple[float, ...]:
        known = i not in apart, i.family != "reread", i in with_structures, i in with_shares
        return (
            *known,
            i.family in ("file", "wikipedia"),
            i.family == "random",
            i.edges_in_play(),
            i.graph == "er",
        )

    return max(sorted(timed), key=merit) if timed else None


def _phases(dataset: Dataset, variant: Variant, instance: Instance) -> dict[str, float]:
    for method in dataset.methods:
        found = {phase: dataset.share(variant, phase, "all", method) for phase in dataset.phases(variant)}
        if shares := {
            phase: values.at(instance) for phase, values in found.items() if instance in values.rows
        }:
            return shares
    return {}


def _misses(
    dataset: Dataset, variants: list[Variant], instance: Instance
) -> tuple[dict[Variant, list[Run]], str]:
    """The runs of the first series with structures, and the level that matters for most of them."""
    for counters in dataset.counters:
        cells = dataset.cells_with(counters, frozenset([instance]), lambda run: run.structures)
        if runs := {variant: cells[variant][instance] for variant in variants if variant in cells}:
            cold = sum(is_mostly_cold(found[0]) for found in runs.values())
            return runs, "l1d_misses" if 2 * cold > len(runs) else "memory_lines"
    return {}, "memory_lines"


def _by_container(runs: list[Run], level: str) -> dict[str, float]:
    totals: dict[str, float] = {}
    for name, misses in whole_levels(runs).get(level, {}).items():
        container = name.partition(": ")[0]
        totals[container] = totals.get(container, 0) + misses
    return totals


def _contest(problem: str, series: Series, disturbed: frozenset[Variant]) -> str:
    ns = {variant: values.typical() for variant, values in series.items()}
    if spoiled := [variant for variant in disturbed if variant.problem == problem]:
        cpu = listed(f"{v.label} takes {number(time)}" for v, time in ns.items() if v in spoiled)
        why = f"every pass of {counted(len(spoiled), problem)} was disturbed, so none is ranked"
        return why + f" (in ns of CPU time per update, {cpu})" * bool(cpu)
    first, slowest = leaders(series), max(ns, key=ns.__getitem__)
    names, time = listed(v.label for v in first), f"{span([ns[v] for v in first], number)} ns per update"
    if len(series) == 1:
        return f"{names} takes {time}"
    lead = f"is the fastest {problem}" if len(first) == 1 else f"tie among the {problem}s"
    gap = factor(ns[slowest] / ns[first[0]])
    behind = f" ({slowest.label}, the slowest of {len(series)}, takes {gap} as long)"
    return f"{names} {lead}, at {time}{behind * (slowest not in first)}"


def _speed(dataset: Dataset, instance: Instance, times: Series, disturbed: frozenset[Variant]) -> str:
    parts = [
        _contest(problem, {v: time for v, time in times.items() if v.problem == problem}, disturbed)
        for problem in dict.fromkeys(variant.problem for variant in times)
    ]
    panel = next(iter(times)).panel
    lacking = {r.variant.label for r in dataset.runs if r.instance == instance and r.variant.panel == panel}
    lacking -= {variant.label for variant in times}
    without = f" and without {listed(sorted(lacking))}, which got no time" if lacking else ""
    return f"On {instance.name}, in the {panel} layout{without}, {', and '.join(parts)}."


def _time_goes(phases: dict[Variant, dict[str, float]]) -> str:
    largest = {
        variant: max((p for p in shares if p == whole_of(p) != "other"), key=shares.__getitem__)
        for variant, shares in phases.items()
    }
    parts = []
    for phase, count in Counter(largest.values()).most_common():
        members = [variant for variant in phases if largest[variant] == phase]
        who = listed(v.label for v in members) if count < 3 else f"{count} of the {len(phases)} algorithms"
        parts.append(
            f"{DOING.get(phase, phase)} for {who} ({span([phases[v][phase] for v in members], rough)})"
        )
    return f"The largest part of the time is {listed(parts)}."


def _misses_fall(misses: dict[Variant, dict[str, float]], level: str, omission: str) -> Iterator[str]:
    totals = {variant: sum(found.values()) for variant, found in misses.items()}
    most, fewest = max(totals, key=totals.__getitem__), min(totals, key=totals.__getitem__)
    if totals[most]:
        name = max(misses[most], key=misses[most].__getitem__)
        yield (
            f"In the simulator{omission}, {most.label} has {number(totals[most])} {level} per update, "
            f"{rough(misses[most][name] / totals[most])} of them in its {name}"
            + (f"; {fewest.label} has {number(totals[fewest])}." if fewest != most else ".")
        )


def _cache(dataset: Dataset) -> Iterator[str]:
    for experiment in largest_by_graph(dataset):
        if not (variants := experiment.sound_variants()):
            continue
        shares = [share.value for variant in variants if (share := experiment.added_share(variant))]
        small = "" if experiment.last.is_large() else "; on larger graphs it is likely more"
        amount = f"lost locality makes up {span(shares, rough)} of the time"
        if uneven := [
            v.label for v in experiment.variants() if v.panel == variants[0].panel and experiment.is_uneven(v)
        ]:
            amount += f" of all but {listed(uneven)}, whose work changed too"
        yield f"When {experiment.describe()} are interleaved, {amount}{small}."
        leads = []
        for problem in problems_of(variants):
            ranking = experiment.ranking(problem, variants[0].panel)
            if len(rivals := [v for v in ranking if v in variants]) > 1 and rivals[0] == ranking[0]:
                winner, *others = (experiment.time(variant).in_cache for variant in rivals)
                if ratios := [ratio.typical() for other in others if (ratio := other / winner)]:
                    behind = span(ratios, factor)
                    leads.append(f"the other {problem}s take {behind} as long as {rivals[0].label}")
        if leads:
            yield f"With the same work in cache, {', and '.join(leads)}."
        return
    yield "How much of this time is the cache was not measured; `dynlab sweep locality` does that."


def _memory(dataset: Dataset, instance: Instance, variants: list[Variant]) -> Iterator[str]:
    found = (dataset.figure(variant, "memory_bytes") for variant in variants)
    if used := [values.at(instance) for values in found if instance in values.rows]:
        yield f"The peak memory is {span(used, size)}."


def lead(dataset: Dataset) -> Lead | None:
    if not (instance := _chosen_instance(dataset)):
        return None
    timed = {
        variant: time
        for variant in dataset.variants
        if (time := dataset.time(variant).among([instance]) or dataset.cpu_time(variant).among([instance]))
    }
    phases = {variant: shares for variant in timed if (shares := _phases(dataset, variant, instance))}
    panel = panels_of(phases or timed)[0]
    variants = [variant for variant in timed if variant.panel == panel]
    times = {variant: timed[variant] for variant in variants}
    spoiled = {run.variant for run in dataset.disturbed if run.instance == instance}
    disturbed = frozenset(v for v in spoiled if v.panel == panel and instance not in dataset.time(v).rows)
    phases = {variant: phases[variant] for variant in variants if variant in phases}
    runs, level = _misses(dataset, variants, instance)
    misses = {v: found for v in runs if (found := _by_container(runs[v], level))}
    counters = next((found[0].counters for found in runs.values()), None)
    omission = counters.omission if counters else ""

    sentences = [
        _speed(dataset, instance, times, disturbed),
        _time_goes(phases) if phases else "Where the time goes was not measured; `dynlab profile` does that.",
        *(_misses_fall(misses, MISSES[level], omission) if misses else _memory(dataset, instance, variants)),
        *_cache(dataset),
    ]
    caption = f"{instance.name}, {panel} layout."
    if counters:
        caption += (
            f" Counts are {counter_note(dataset, counters, [instance])}; gray is all smaller structures."
        )
    ns = {variant: time.at(instance) for variant, time in times.items()}
    parts = {variant: exclusive(shares) for variant, shares in phases.items()}
    overview = Overview(ns, parts, misses, MISSES[level], disturbed)
    draw = partial(draw_overview, overview, f"{caption} {machine(dataset)}")
    return Lead(Figure("overview", caption, draw, partial(draw, narrow=True)), sentences)
