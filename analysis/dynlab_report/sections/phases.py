"""Where each algorithm spends its time and its misses."""
from __future__ import annotations

from functools import partial
from typing import Callable, Iterator

from ..estimates import Values
from ..model import EXTRAS, LANES, LEVELS, MISSES, PARTS, PHASES, Counters, Instance, Variant
from ..output.document import Cell, Column, Figure, Finding, Item, Table
from ..output.palette import PHASE_NAMES, Palette
from ..output.phase_bars import Bar, Bars, draw_bars
from ..study import Study
from ..wording import capital, percent, sentences, whole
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
    slug,
)

TITLE = "Phases"
INTRODUCTION = (
    "Phases are exclusive. Neighborhood is the upkeep for the updated edge, with the test of whether "
    "anything needs repair; hierarchy is level changes; recolor / rematch restores the solution. "
    "Deferred work is what the containers have put off until after the last update. "
    "The inclusive share adds the level changes and the re-keying that a repair sets off, as a call-graph "
    "profile would. Shares are means over instances, and the figure beside a bar is its whole."
)
SHARES = (*PHASES, *PARTS, "inclusive")


def _rows(bars: Bars, variant: Variant, prefix: list[Cell]) -> Iterator[list[Cell]]:
    for lane, lane_bars in bars.items():
        if bar := lane_bars.get(variant):
            figures = [bar.shares["other"].count, bar.total, *map(bar.shares.get, SHARES)]
            yield [variant.name, variant.storage, *prefix, LANES[lane], *figures]


def _columns(unit: str, prefix: list[Column]) -> list[Column]:
    return [
        Column("algorithm"),
        Column("layout"),
        *prefix,
        Column("updates"),
        Column("instances", whole),
        Column(f"{unit} per update"),
        *(Column(PHASE_NAMES[phase], percent) for phase in PHASES),
        Column("re-keying, within neighborhood", percent),
        Column("sorting, within rematch", percent),
        Column("recolor / rematch, inclusive", percent),
    ]


def _bars(
    study: Study,
    variants: list[Variant],
    members: frozenset[Instance],
    of: str | Counters,
    metric: str,
    total: Callable[[Variant, str], Values],
) -> tuple[Bars, str, frozenset[Instance]]:
    """Takes the instances with insertions apart if there are any, so that the panels show the same runs."""

    def share(variant: Variant, phase: str, lane: str) -> Values:
        return study.share(variant, phase, lane, of, metric).among(members)

    average = Values.mean if isinstance(of, Counters) else Values.share
    split = {variant: share(variant, "other", "insert") for variant in variants}
    problems = by_problem(variants, lambda variant: split[variant] or share(variant, "other", "all"))
    bars: Bars = {}
    for lane in LANES:
        for variant, values in merged(problems).items():
            shares = {
                phase: mean
                for phase in SHARES
                if (mean := average(_with_zeros(share, variant, phase, lane).among(values.instances)))
            }
            if "other" in shares:
                whole_bar = total(variant, lane).among(shares["other"].instances).geomean()
                bars.setdefault(lane, {})[variant] = Bar(shares, whole_bar)
    if "delete" not in bars:
        bars.pop("insert", None)  # it would repeat the first panel
    return bars, scope(problems) if problems else "", instances_of(merged(problems))


def _with_zeros(
    share: Callable[[Variant, str, str], Values], variant: Variant, phase: str, lane: str
) -> Values:
    """A record leaves a part out where it never happened, which must not raise its mean."""
    values = share(variant, phase, lane)
    return values.or_zero_on(share(variant, "other", lane)) if phase in PARTS and values else values


def _finding(bars: Bars, where: str) -> Iterator[Finding]:
    shares = {v.label: bar.shares for v, bar in bars["all"].items() if v.algorithm not in EXTRAS}
    if not shares:
        return

    def most(phase: str) -> str:
        name = max(shares, key=lambda name: shares[name][phase].value)
        return f"{percent(shares[name][phase].value)} ({name})"

    lowest = min(shares, key=lambda name: shares[name]["neighborhood"].value)
    start = f"from {percent(shares[lowest]['neighborhood'].value)} ({lowest}) to " if len(shares) > 1 else ""
    yield Finding(
        f"On {where}, neighborhood upkeep takes {start}{most('neighborhood')} of the time; recoloring "
        f"or rematching takes up to {most('repair')}"
        + (
            f", and level changes up to {most('hierarchy')}."
            if any(share["hierarchy"].value for share in shares.values())
            else "."
        )
    )


def _time(study: Study) -> Iterator[Item]:
    first = True
    for method in study.methods:
        for family in families(study):
            profiled = study.profiled(family.workload) & family.members
            rows: list[list[Cell]] = []
            for panel, variants in by_panel(study).items():
                total = partial(study.lane_time, method=method)
                bars, where, _ = _bars(study, variants, profiled, method, "time_share", total)
                if not bars:
                    continue
                caption = f"Time by phase on {where}, {panel} layout, by the timer's {method} method."
                yield Figure(
                    slug(f"phases-time-{family.slug}-{panel}-{method}"),
                    caption,
                    partial(draw_bars, bars, "time", "ns", f"{caption} {machine(study)}"),
                )
                yield from _finding(bars, f"{where}, {panel} layout") if first else ()
                first = False
                for variant, bar in bars["all"].items():
                    cost = study.overhead(variant, method, bar.shares["other"].instances)
                    rows += ([*row, cost] for row in _rows(bars, variant, []))
            yield Table(
                slug(f"phases-time-{family.slug}-{method}"),
                f"Time by phase on {family.title}, by the timer's {method} method, with 95% "
                "intervals. Overhead is what the method added to the run, where it stands out of the noise.",
                [*_columns("ns", []), Column("overhead", percent)],
                rows,
                folded=True,
            )


def _misses(study: Study, counters: Counters) -> Iterator[Item]:
    tag = counter_slug(study, counters)
    for family in families(study):
        rows: list[list[Cell]] = []
        for panel, variants in by_panel(study).items():
            drawn = False
            for level in reversed(study.levels(counters)):
                bars, where, used = _bars(
                    study,
                    variants,
                    family.members,
                    counters,
                    level,
                    lambda variant, lane: study.count(variant, counters, level, lane),
                )
                if not bars:
                    continue
                for variant in bars["all"]:
                    rows += _rows(bars, variant, [LEVELS.get(level, "memory"), counters.describe_for(level)])
                caption = (
                    f"{capital(MISSES[level])} by phase on {where}, {panel} layout; "
                    f"{counter_note(study, counters, used)}.{sentences(counters.miss_caveats())}"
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
            _columns("misses", [Column("cache"), Column("source")]),
            rows,
            folded=True,
        )


def items(study: Study, palette: Palette) -> Iterator[Item]:
    yield from _time(study)
    for counters in study.counters:
        yield from _misses(study, counters)
