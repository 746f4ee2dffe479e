"""How much of each time, and of each gap between two algorithms, lost locality adds."""
from __future__ import annotations

from functools import partial
from typing import Iterator

from ..copies import LEVEL, Experiment, experiments, largest_by_graph
from ..dataset import Dataset
from ..model import Counters, Variant
from ..output import locality_charts
from ..output.document import Cell, Column, Figure, Finding, Item, Table
from ..output.palette import Palette
from ..prediction import KINDS, models
from ..wording import counted, listed, percent, rough, size, slug, whole
from . import splits
from .selection import by_panel, counter_slug, machine

TITLE = "How much is the cache?"
INTRODUCTION = (
    "Many copies of a small graph are replayed one after the other, which keeps each in cache, or "
    "interleaved, which does not. The updates are the same, so the time that is added is the cost of lost "
    "locality, in the caches and the TLB. These times are measured, and need no counter. The share is "
    "likely too low, since even one copy at a time misses the first level and touches fresh memory."
)


def _curves(experiment: Experiment, name: str, palette: Palette) -> Iterator[Item]:
    dataset = experiment.dataset
    present = {run.counters for run in dataset.counted if run.instance in experiment.members}
    counters = [series for series in dataset.counters if series in present][:1]
    curves: dict[Variant, dict[float, float]] = {}
    rows: list[list[Cell]] = []
    for variant in dataset.variants:
        for level in experiment.levels:
            time, used = experiment.at(level, dataset.time(variant)).mean(), experiment.working_set(
                variant, level
            )
            if time and used:
                curves.setdefault(variant, {})[used] = time.value
                misses = (
                    experiment.at(level, dataset.count(variant, c, m)).mean() for c in counters for m in KINDS
                )
                rows.append([variant.name, variant.storage, level, used, time.count, time, *misses])
    caption = f"Time against working set on {experiment.describe()}"
    how = "The working set is the part of the peak memory that falls to the copies which are interleaved."
    for panel, variants in by_panel(dataset).items():
        if drawn := {variant: curves[variant] for variant in variants if variant in curves}:
            note = f"{caption}, {panel} layout, as means over seeds. {how}"
            draw = partial(locality_charts.draw_curves, drawn, palette, f"{note} {machine(dataset)}")
            yield Figure(slug(f"locality-curves-{name}-{panel}"), note, draw)
    yield Table(
        f"locality-curves-{name}",
        f"{caption}. {how}" + "".join(f" Misses are {series.describe()}." for series in counters),
        [
            Column("algorithm"),
            Column("layout"),
            Column("active", whole),
            Column("working set", size),
            Column("seeds", whole),
            Column("ns per update"),
            *(Column(f"{'simulated ' * c.simulated}{k} misses") for c in counters for k in KINDS.values()),
        ],
        rows,
        folded=True,
    )


def _predictions(experiment: Experiment, counters: Counters, name: str, palette: Palette) -> Iterator[Item]:
    variants = experiment.sound_variants()
    if not (found := models(experiment, counters, variants)):
        return
    name = f"locality-prediction-{counter_slug(experiment.dataset, counters)}-{name}"
    caption = (
        f"How well misses predict the time that is added on {experiment.describe()}, "
        f"{variants[0].panel} layout; {counters.describe()}. Each algorithm is predicted with prices per "
        "miss that were fitted to the others."
    )
    ends = [found[0], *(model for model in found if len(model.prices) > 1)]
    yield Finding(
        f"On {experiment.describe()}, {'simulated ' * counters.simulated}"
        + "; ".join(
            f"{model.name} predict an algorithm's added time to within {rough(model.typical_error())} at the "
            f"median and {rough(max(model.errors()))} at worst"
            for model in ends
        )
        + "."
    )
    note = f"{caption} A point is one number of copies interleaved; those with nothing added are not drawn."
    yield Figure(
        name, note, partial(locality_charts.draw_predictions, ends, counters.simulated, palette, note)
    )
    yield Table(
        name,
        f"{caption} Errors are with the most copies interleaved.",
        [
            Column("predictor"),
            Column("median error", percent),
            Column("worst error", percent),
            *(Column(f"ns per {'simulated ' * counters.simulated}{kind} miss") for kind in KINDS.values()),
        ],
        [[m.name, m.typical_error(), max(m.errors()), *map(m.prices.get, KINDS)] for m in found],
        folded=True,
    )


def _split_figures(dataset: Dataset) -> Iterator[Item]:
    shown = sorted(largest_by_graph(dataset), key=lambda experiment: experiment.first.graph or "")
    for panel, variants in by_panel(dataset).items():
        panels = {
            experiment.describe().replace(" with ", "\nwith "): parts
            for experiment in shown
            if (
                parts := {
                    v: p
                    for v in variants
                    if (p := experiment.time(v).parts()) and not experiment.is_uneven(v)
                }
            )
        }
        if panels:
            note = (
                "Time per update while few copies are interleaved and stay in cache, and what is added when "
                f"many are; {panel} layout, measured, means over seeds."
            )
            draw = partial(locality_charts.draw_split, panels, f"{note} {machine(dataset)}")
            yield Figure(slug(f"locality-split-{panel}"), note, draw)


def _cautions(experiment: Experiment) -> Iterator[str]:
    if not experiment.starts_in_cache:
        yield (
            f"even {whole(experiment.levels[0])} at a time are too large to stay in cache, so the time is "
            "not split. Take smaller copies, and active=1."
        )
    elif uneven := [variant.name for variant in experiment.variants() if experiment.is_uneven(variant)]:
        yield (
            f"the instructions of {listed(dict.fromkeys(uneven))} changed by over {LEVEL - 1:.0%}, so the "
            "added time is not that of locality alone. Only the tables show it."
        )
    if not experiment.last.is_large():
        yield (
            f"only {counted(round(experiment.last.edges_in_play()), 'edge')} are interleaved. Much of that "
            "may still fit in cache, so expect more to be added on large graphs."
        )


def items(dataset: Dataset, palette: Palette) -> Iterator[Item]:
    yield from _split_figures(dataset)
    graphs: list[str] = []
    for experiment in experiments(dataset):
        graphs.append(slug(experiment.first.graph or ""))
        name = graphs[-1] + (str(count) if (count := graphs.count(graphs[-1])) > 1 else "")
        yield from (Finding(f"On {experiment.describe()}, {caution}") for caution in _cautions(experiment))
        if experiment.starts_in_cache:
            yield from splits.totals(experiment, name)
            yield from splits.by_phase(experiment, name)
        yield from _curves(experiment, name, palette)
        for counters in dataset.counters:
            yield from _predictions(experiment, counters, name, palette)
