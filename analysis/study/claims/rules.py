"""How a figure becomes a verdict. docs/verdicts.md lists the resulting bounds of every check."""
from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Callable, Iterable, Optional

from dynlab_report.estimates import Estimate, Values
from dynlab_report.wording import factor, percent

REPRODUCED, SAME_DIRECTION, INCONCLUSIVE = "reproduced", "same direction", "inconclusive"
NOT_REPRODUCED, NOT_MEASURED = "not reproduced", "not measured"
WEAKEST_FIRST = (NOT_REPRODUCED, NOT_MEASURED, INCONCLUSIVE, SAME_DIRECTION, REPRODUCED)

EXCESS_TOLERANCE = 1.5  # on a ratio's distance from 1
CLEAR_EFFECT = 1.1  # where the article gives no figure
SHARE_TOLERANCE = 0.05
SHARE_FACTOR = 2
ROUNDING = 1e-9  # which must not turn a tie into a direction
Bounds = tuple[float, float]
ANY = (-math.inf, math.inf)
Average = Callable[[Values], Optional[Estimate]]


def _strength(verdict: str) -> int:
    return WEAKEST_FIRST.index(verdict)


def weakest(verdicts: Iterable[str]) -> str:
    return min(verdicts, key=_strength)


@dataclass(frozen=True)
class Rule:
    """The whole interval must lie within `direction`; the estimate within `size` then reproduces."""

    article: str
    direction: Bounds
    size: Bounds
    style: Callable[[float], str] = factor
    average: Average = Values.ratio

    def judge(self, estimate: Estimate | None) -> str:
        if estimate is None or estimate.interval is None:
            return NOT_MEASURED
        low, high = estimate.interval
        above, below = self.direction[0] + ROUNDING, self.direction[1] - ROUNDING
        if high <= above or low >= below:
            return NOT_REPRODUCED
        if low <= above or high >= below:
            return INCONCLUSIVE
        return REPRODUCED if self.size[0] <= estimate.value <= self.size[1] else SAME_DIRECTION

    def describe(self, bounds: Bounds) -> str:
        low, high = bounds
        if bounds == ANY:
            return "any"
        if math.isinf(low) or math.isinf(high):
            return f"above {self.style(low)}" if math.isinf(high) else f"below {self.style(high)}"
        return f"{self.style(low)} to {self.style(high)}"


def ratio_near(article: float, text: str = "", style: Callable[[float], str] = factor) -> Rule:
    low, high = sorted(1 + (article - 1) * scale for scale in (1 / EXCESS_TOLERANCE, EXCESS_TOLERANCE))
    return ratio_within(low, high, text or f"{article:g}×", style)


def ratio_within(low: float, high: float, text: str, style: Callable[[float], str] = factor) -> Rule:
    return Rule(text, (1, math.inf) if low > 1 else (-math.inf, 1), (low, high), style)


def share_rule(article: str, direction: Bounds, size: Bounds) -> Rule:
    return Rule(article, direction, size, percent, Values.share)


def share_within(low: float, high: float, text: str = "") -> Rule:
    """A range from 0 has no lower bound."""
    return share_rule(
        text or f"{100 * low:.0f} to {100 * high:.0f}%",
        (low / SHARE_FACTOR if low else -math.inf, high * SHARE_FACTOR),
        (low - SHARE_TOLERANCE if low else -math.inf, high + SHARE_TOLERANCE),
    )


NO_FIGURE = "no figure"
GREATER = Rule(NO_FIGURE, (1, math.inf), (CLEAR_EFFECT, math.inf))


def _by_graph(values: Values, average: Average) -> dict[str, Estimate]:
    return {graph: mean for graph, part in values.replicated().by_graph().items() if (mean := average(part))}


@dataclass(frozen=True)
class Check:
    """Without an `optional` check a verdict covers part of its claim, and says so."""

    what: str
    values: Values
    rule: Rule
    optional: bool = False
    basis: str = ""  # the counter source, for counts
    reading: str = ""  # of a choice that the article leaves open, if it holds for that one alone

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        return _by_graph(self.values, self.rule.average)

    @cached_property
    def outcomes(self) -> dict[str, str]:
        """For each graph family that has a figure."""
        return {graph: self.rule.judge(estimate) for graph, estimate in self.estimates.items()}

    def on(self, graph: str) -> str:
        return self.outcomes.get(graph, self.outcomes.get("", NOT_MEASURED))

    @property
    def is_measured(self) -> bool:
        return any(outcome != NOT_MEASURED for outcome in self.outcomes.values())


@dataclass(frozen=True)
class Aside:
    """A figure that helps to read a verdict and has no part in it."""

    what: str
    values: Values
    style: Callable[[float], str] = factor
    average: Average = Values.ratio
    basis: str = ""
    article: str = ""

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        return _by_graph(self.values, self.average)


@dataclass(frozen=True)
class Claim:
    id: str
    statement: str
    checks: list[Check]
    asides: tuple[Aside, ...] = ()
    remarks: tuple[str, ...] = ()
    qualifiers: tuple[str, ...] = ()
    either_graph: bool = False  # it is from a profile, and the article does not say of which graph

    def counting(self, reading: str, graph: str) -> list[Check]:
        return [
            check
            for check in self.checks
            if check.reading in ("", reading) and (not check.optional or check.on(graph) != NOT_MEASURED)
        ]

    def by_graph(self, reading: str) -> dict[str, str]:
        """The verdict that each graph family would give alone."""
        graphs = sorted({graph for check in self.checks for graph in check.outcomes} - {""}) or [""]
        return {
            graph: weakest(check.on(graph) for check in self.counting(reading, graph)) for graph in graphs
        }

    def _graph_under(self, reading: str) -> str:
        verdicts = self.by_graph(reading)
        if self.either_graph:
            return max(
                verdicts, key=lambda graph: (verdicts[graph] != NOT_MEASURED, _strength(verdicts[graph]))
            )
        return min(verdicts, key=lambda graph: _strength(verdicts[graph]))

    @cached_property
    def readings(self) -> dict[str, str]:
        """The verdict under each reading that was measured, or else under the first."""
        named = [check for check in self.checks if check.reading]
        names = [check.reading for check in [*filter(lambda c: c.is_measured, named)] or named[:1]] or [""]
        return {name: self.by_graph(name)[self._graph_under(name)] for name in names}

    @property
    def reading(self) -> str:
        """That which favors the claim most, so that no choice of ours decides against it or either family."""

        def favor(name: str) -> tuple[int, int]:
            return _strength(self.readings[name]), sum(map(_strength, self.by_graph(name).values()))

        return max(self.readings, key=favor)

    @property
    def graph(self) -> str:
        return self._graph_under(self.reading)

    @property
    def deciding(self) -> Check:
        """The weakest check. One that fails decides even if others were not measured."""
        graph = self.graph
        return min(self.counting(self.reading, graph), key=lambda check: _strength(check.on(graph)))

    @property
    def verdict(self) -> str:
        return self.readings[self.reading]
