"""Where each algorithm spends its time and its misses."""
from __future__ import annotations

from functools import partial
from typing import Callable, Iterator

from ..dataset import INCLUSIVE, Dataset
from ..estimates import Values
from ..model import LEVELS, MISSES, STANDARD_PHASES, UPDATE_KINDS, Counters, Instance, Variant
from ..output.document import Cell, Column, Figure, Finding, Item, Table
from ..output.palette import Palette, phase_title
from ..output.phase_bars import Bar, Bars, draw_bars
from ..wording import capital, percent, sentences, slug, whole
from .selection import (
    by_panel,
    by_problem,
    counter_note,
    counter_slug,
    families,
    instances_of,
    machine,
    merged,
    scope,
)

TITLE = "Phases"
INTRODUCTION = (
    "Phases are exclusive. Neighborhood is the upkeep for the updated edge, with the test of whether "
    "anything needs repair; hierarchy is level changes; repair restores the solution. "
    "Deferred work is what the containers have put off until after the last update. "
    "The inclusive share adds the level changes and the own phases that a repair sets off, as a call-graph "
    "profile would. A phase such as “repair: sort” is a part of the phase before its colon. "
    "Shares are means over instances, and the figure beside a bar is its whole."
)


def _shares(dataset: Dataset) -> list[str]:
    return [*dataset.phases(*dataset.variants), INCLUSIVE]


def _rows(shares: list[str], bars: Bars, variant: Variant, prefix: list[Cell]) -> Iterator[list[Cell]]:
    for kind, kind_bars in bars.items():
        if bar := kind_bars.get(variant):
            figures = [bar.shares["other"].count, bar.total, *map(bar.shares.get, shares)]
            yield [variant.name, variant.storage, *prefix, UPDATE_KINDS[kind], *figures]


def _columns(shares: list[str], unit: str, prefix: list[Column]) -> list[Column]:
    return [
        Column("algorithm"),
        Column("layout"),
        *prefix,
        Column("updates"),
        Column("instances", whole),
        Column(f"{unit} per update"),
        *(Column("repair, inclusive" if p == INCLUSIVE else phase_title(p), percent) for p in shares),
    ]


def _bars(
    dataset: Dataset,
    variants: list[Variant],
    members: frozenset[Instance],
    of: str | Counters,
    metric: str,
    total: Callable[[Variant, str], Values],
) -> tuple[Bars, str, frozenset[Instance]]:
    """Takes the instances with insertions apart if there are any, so that the panels show the same runs."""

    def share(variant: Variant, phase: str, kind: str) -> Values:
        return dataset.share(variant, phase, kind, of, metric).among(members)

    average = Values.mean if isinstance(of, Counters) else Values.share
    split = {variant: share(variant, "other", "insert") for variant in variants}
    problems = by_problem(variants, lambda variant: split[variant] or share(variant, "other", "all"))
    bars: Bars = {}
    for kind in UPDATE_KINDS:
        for variant, values in merged(problems).items():
            shares = {
                phase: mean
                for phase in (*dataset.phases(variant), INCLUSIVE)
                if (mean := average(_with_zeros(share, variant, phase, kind).among(values.instances)))
            }
            if "other" in shares:
                whole_bar = total(variant, kind).among(shares["other"].instances).geomean()
                bars.setdefault(kind, {})[variant] = Bar(shares, whole_bar)
    if "delete" not in bars:
        bars.pop("insert", None)  # it would repeat the first panel
    return bars, scope(problems) if problems else "", instances_of(merged(problems))


def _with_zeros(
    share: Callable[[Variant, str, str], Values], variant: Variant, phase: str, kind: str
) -> Values:
    """A record leaves an own phase out where it never happened, which must not raise its mean."""
    values = share(variant, phase, kind)
    return (
        values.or_zero_on(share(variant, "other", kind))
        if phase not in STANDARD_PHASES and values
        else values
    )


def _finding(bars: Bars, where: str) -> Iterator[Finding]:
    shares = {v.label: bar.shares for v, bar in bars["all"].items() if not v.is_extra}
    if not shares:
        return

    def most(phase: str) -> str:
        name = max(shares, key=lambda name: shares[name][phase].value)
        return f"{percent(shares[name][phase].value)} ({name})"

    lowest = min(shares, key=lambda name: shares[name]["neighborhood"].value)
    start = f"from {percent(shares[lowest]['neighborhood'].value)} ({lowest}) to " if len(shares) > 1 else ""
    yield Finding(
        f"On {where}, neighborhood upkeep takes {start}{most('neighborhood')} of the time; repairs "
        f"take up to {most('repair')}"
        + (
            f", and level changes up to {most('hierarchy')}."
            if any(share["hierarchy"].value for share in shares.values())
            else "."
        )
    )


def _time(dataset: Dataset) -> Iterator[Item]:
    first, shares = True, _shares(dataset)
    for method in dataset.methods:
        for family in families(dataset):
            profiled = dataset.profiled(family.workload) & family.members
            rows: list[list[Cell]] = []
            for panel, variants in by_panel(dataset).items():
                total = partial(dataset.time_of_kind, method=method)
                bars, where, _ = _bars(dataset, variants, profiled, method, "time_share", total)
                if not bars:
                    continue
                caption = f"Time by phase on {where}, {panel} layout, by the timer's {method} method."
                yield Figure(
                    slug(f"phases-time-{family.slug}-{panel}-{method}"),
                    caption,
                    partial(draw_bars, bars, "time", "ns", f"{caption} {machine(dataset)}"),
                )
                yield from _finding(bars, f"{where}, {panel} layout") if first else ()
                first = False
                for variant, bar in bars["all"].items():
                    cost = dataset.overhead(variant, method, bar.shares["other"].instances)
                    rows += ([*row, cost] for row in _rows(shares, bars, variant, []))
            yield Table(
                slug(f"phases-time-{family.slug}-{method}"),
                f"Time by phase on {family.title}, by the timer's {method} method, with 95% "
                "intervals. Overhead is what the method added to the run, where it stands out of the noise.",
                [*_columns(shares, "ns", []), Column("overhead", percent)],
                rows,
                folded=True,
            )


def _misses(dataset: Dataset, counters: Counters) -> Iterator[Item]:
    tag, shares = counter_slug(dataset, counters), _shares(dataset)
    for family in families(dataset):
        rows: list[list[Cell]] = []
        for panel, variants in by_panel(dataset).items():
            drawn = False
            for level in reversed(dataset.levels(counters)):
                bars, where, used = _bars(
                    dataset,
                    variants,
                    family.members,
                    counters,
                    level,
                    lambda variant, kind: dataset.count(variant, counters, level, kind),
                )
                if not bars:
                    continue
                for variant in bars["all"]:
                    rows += _rows(
                        shares, bars, variant, [LEVELS.get(level, "memory"), counters.describe_for(level)]
                    )
                caption = (
                    f"{capital(MISSES[level])} by phase on {where}, {panel} layout; "
                    f"{counter_note(dataset, counters, used)}.{sentences(counters.miss_caveats())}"
                )
                if not drawn:
                    quantity = "simulated " * counters.simulated + ("misses" if level in LEVELS else "lines")
                    yield Figure(
                        slug(f"phases-{tag}-{family.slug}-{panel}"),
                        caption,
                        partial(draw_bars, bars, quantity, quantity, caption),
                    )
                drawn = True
        yield Table(
            f"phases-{tag}-{family.slug}",
            f"Misses by phase at every level on {family.title}; {counters.describe()}."
            + sentences(counters.miss_caveats()),
            _columns(shares, "misses", [Column("cache"), Column("source")]),
            rows,
            folded=True,
        )


def items(dataset: Dataset, palette: Palette) -> Iterator[Item]:
    yield from _time(dataset)
    for counters in dataset.counters:
        yield from _misses(dataset, counters)
