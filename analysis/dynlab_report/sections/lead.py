"""What the report opens with: one picture and a few sentences on one input of the user's."""
from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import partial
from typing import Iterator

from ..copies import largest_by_graph
from ..model import LEVELS, PARTS, PHASES, Instance, Run, Variant
from ..output.document import Figure
from ..output.overview import Overview, draw_overview
from ..output.phase_bars import exclusive
from ..study import Study
from ..wording import factor, listed, number, rough, size, span
from .selection import counter_note, machine, swept
from .structures import fits, whole_levels

DOING = {"neighborhood": "keeping neighborhoods", "hierarchy": "level changes", "repair": "repairs"}


@dataclass(frozen=True)
class Lead:
    figure: Figure
    sentences: list[str]


def _chosen_instance(study: Study) -> Instance | None:
    """That of which most is known; among those, a file before a workload, and then the largest."""
    timed = {instance for variant in study.variants for instance in study.time(variant).instances}
    with_structures = {run.instance for run in study.counted if run.structures}
    with_shares = {run.instance for run in study.runs if "time_share.other.all" in run.trusted().figures}
    apart = swept(study)

    def merit(i: Instance) -> tuple[float, ...]:
        known = i not in apart, i in with_structures, i in with_shares
        return (
            *known,
            i.family in ("file", "wikipedia"),
            i.family == "random",
            i.edges_in_play(),
            i.graph == "er",
        )

    return max(sorted(timed), key=merit) if timed else None


def _phases(study: Study, variant: Variant, instance: Instance) -> dict[str, float]:
    for method in study.methods:
        found = {phase: study.share(variant, phase, "all", method) for phase in (*PHASES, *PARTS)}
        if shares := {
            phase: values.at(instance) for phase, values in found.items() if instance in values.rows
        }:
            return shares
    return {}


def _misses(
    study: Study, variants: list[Variant], instance: Instance
) -> tuple[dict[Variant, list[Run]], str]:
    """The runs of the first series with structures, and the last level unless most of them fit in it."""
    for counters in study.counters:
        cells = study.cells_with(counters, frozenset([instance]), lambda run: run.structures)
        if runs := {variant: cells[variant][instance] for variant in variants if variant in cells}:
            fitting = sum(fits(found[0]) for found in runs.values())
            return runs, "l1d_misses" if 2 * fitting > len(runs) else "llc_misses"
    return {}, "llc_misses"


def _by_container(runs: list[Run], level: str) -> dict[str, float]:
    totals: dict[str, float] = {}
    for name, misses in whole_levels(runs).get(level, {}).items():
        container = name.partition(": ")[0]
        totals[container] = totals.get(container, 0) + misses
    return totals


def _speed(study: Study, instance: Instance, times: dict[Variant, float]) -> str:
    parts = []
    for problem in dict.fromkeys(variant.problem for variant in times):
        best, *rest = sorted((v for v in times if v.problem == problem), key=times.__getitem__)
        time = f"{number(times[best])} ns per update"
        parts.append(
            f"{best.label} is the fastest {problem}, at {time} ({rest[-1].label}, the slowest of "
            f"{1 + len(rest)}, takes {factor(times[rest[-1]] / times[best])} as long)"
            if rest
            else f"{best.label} takes {time}"
        )
    panel = next(iter(times)).panel
    lacking = {r.variant.label for r in study.runs if r.instance == instance and r.variant.panel == panel}
    lacking -= {variant.label for variant in times}
    without = f" and without {listed(sorted(lacking))}, which got no time" if lacking else ""
    return f"On {instance.name}, in the {panel} layout{without}, {', and '.join(parts)}."


def _time_goes(phases: dict[Variant, dict[str, float]]) -> str:
    largest = {variant: max(DOING, key=shares.__getitem__) for variant, shares in phases.items()}
    parts = []
    for phase, count in Counter(largest.values()).most_common():
        members = [variant for variant in phases if largest[variant] == phase]
        who = listed(v.label for v in members) if count < 3 else f"{count} of the {len(phases)} algorithms"
        parts.append(f"{DOING[phase]} for {who} ({span([phases[v][phase] for v in members], rough)})")
    return f"The largest part of the time is {listed(parts)}."


def _misses_fall(misses: dict[Variant, dict[str, float]], level: str) -> Iterator[str]:
    totals = {variant: sum(found.values()) for variant, found in misses.items()}
    most, fewest = max(totals, key=totals.__getitem__), min(totals, key=totals.__getitem__)
    if totals[most]:
        name = max(misses[most], key=misses[most].__getitem__)
        yield (
            f"In the simulator, {most.label} misses the {level} cache {number(totals[most])} times per "
            f"update, {rough(misses[most][name] / totals[most])} of them in its {name}"
            + (f"; {fewest.label} does so {number(totals[fewest])} times." if fewest != most else ".")
        )


def _cache(study: Study) -> Iterator[str]:
    for experiment in largest_by_graph(study):
        if not (variants := experiment.sound_variants()):
            continue
        shares = [share.value for variant in variants if (share := experiment.added_share(variant))]
        small = "" if experiment.last.is_large() else "; on larger graphs it is likely more"
        amount = f"lost locality makes up {span(shares, rough)} of the time"
        yield f"When {experiment.describe()} take turns, {amount}{small}."
        leads = []
        for problem in ("coloring", "matching"):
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


def _memory(study: Study, instance: Instance, variants: list[Variant]) -> Iterator[str]:
    found = (study.figure(variant, "memory_bytes") for variant in variants)
    if used := [values.at(instance) for values in found if instance in values.rows]:
        yield f"The peak memory is {span(used, size)}."


def lead(study: Study) -> Lead | None:
    if not (instance := _chosen_instance(study)):
        return None
    timed = [variant for variant in study.variants if instance in study.time(variant).rows]
    phases = {variant: shares for variant in timed if (shares := _phases(study, variant, instance))}
    panel = min(variant.panel for variant in phases or timed)
    variants = [variant for variant in timed if variant.panel == panel]
    times = {variant: study.time(variant).at(instance) for variant in variants}
    phases = {variant: phases[variant] for variant in variants if variant in phases}
    runs, level = _misses(study, variants, instance)
    misses = {v: found for v in runs if (found := _by_container(runs[v], level))}

    sentences = [
        _speed(study, instance, times),
        _time_goes(phases) if phases else "Where the time goes was not measured; `dynlab profile` does that.",
        *(_misses_fall(misses, LEVELS[level]) if misses else _memory(study, instance, variants)),
        *_cache(study),
    ]
    caption = f"{instance.name}, {panel} layout."
    if counters := next((found[0].counters for found in runs.values()), None):
        caption += f" Misses are {counter_note(study, counters, [instance])}; gray is all smaller structures."
    data = Overview(times, {v: exclusive(shares) for v, shares in phases.items()}, misses, LEVELS[level])
    draw = partial(draw_overview, data, f"{caption} {machine(study)}")
    return Lead(Figure("overview", caption, draw, partial(draw, narrow=True)), sentences)
