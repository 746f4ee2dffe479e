"""K1 and K2: whether the caches explain the ranking."""
from __future__ import annotations

import math
from itertools import product
from typing import Callable, Iterator, Sequence

import numpy as np

from dynlab_report.copies import LEVEL, Experiment, Split, gap_shares, largest_by_graph
from dynlab_report.estimates import Values, combine, geometric, least, together
from dynlab_report.model import Counters, Run
from dynlab_report.wording import percent

from ..algorithms import OF_ARTICLE, TRIVIAL, variant_of
from .evidence import Evidence
from .rules import ANY, CLEAR_EFFECT, GREATER, NO_FIGURE, Aside, Check, Claim, Rule, share_rule

MOST_OF_IT = share_rule(NO_FIGURE, (0.5, math.inf), ANY)
NO_LEAD = Rule(NO_FIGURE, ANY, (-math.inf, CLEAR_EFFECT))
IN_NS, AS_RATIO = "the gap in ns", "the gap as a ratio"
# The article's winner and the non-trivial algorithms. RandR1Match is never wholly in cache.
CONTESTS = {
    "coloring": ("RecurseCol", "RandRCol", "HierCol"),
    "matching": ("TrivialMatch", "Hier1Match", "Hier2Match", "RandR2Match"),
}


def _contest(experiments: Sequence[Experiment], problem: str) -> Iterator[Check]:
    variants = list(map(variant_of, CONTESTS[problem]))
    shares, in_cache, interleaved = [], [], []
    even = not any(experiment.is_uneven(variant) for experiment in experiments for variant in variants)
    for experiment in experiments if even else ():
        winner, *rest = map(experiment.time, variants)
        others = Split(
            *(combine(end, geometric) for end in zip(*((t.in_cache, t.interleaved) for t in rest)))
        )
        shares.append(gap_shares(winner, others))
        ratios = others / winner
        in_cache.append(ratios.in_cache)
        interleaved.append(ratios.interleaved)
    lead = f"non-trivial {problem}s ÷ {variants[0].name}"
    yield Check(f"{lead}, out of cache", together(interleaved), GREATER)
    yield Check(f"{lead}, in cache", together(in_cache), NO_LEAD)
    yield Check(
        f"{lead}, out of cache over in cache",
        together(interleaved) / together(in_cache),
        GREATER,
        reading=AS_RATIO,
    )
    yield Check(
        f"{problem}: of that gap in ns, what lost locality adds", together(shares), MOST_OF_IT, reading=IN_NS
    )


def _cause(data: Evidence) -> Claim:
    experiments = [found for found in largest_by_graph(data.dataset) if data.admits(found.last)]
    runs = list(product(experiments, (variant_of(name) for names in CONTESTS.values() for name in names)))
    uneven = dict.fromkeys(variant.name for experiment, variant in runs if experiment.is_uneven(variant))
    return Claim(
        "K1",
        "The trivial algorithms win because of their cache behavior",
        [check for problem in CONTESTS for check in _contest(experiments, problem)],
        remarks=tuple(f"{name}'s instructions changed by over {LEVEL - 1:.0%}" for name in uneven),
        qualifiers=() if all(experiment.instructions(v) for experiment, v in runs) else ("work not counted",),
    )


def _bytes_used(run: Run) -> float | None:
    return run.figures.get("llc_bytes_used_per_line")


def _distant_share(run: Run) -> float | None:
    """Of the accesses that miss the first level, those that a cache of the last level's size misses too."""
    if not run.miss_curve or not run.caches or not run.caches.llc:
        return None
    sizes, misses = np.log(list(run.miss_curve)), list(run.miss_curve.values())
    return float(np.interp(math.log(run.caches.llc), sizes, misses)) / misses[0] if misses[0] else None


def _readings(data: Evidence, counters: Counters, read: Callable[[Run], float | None]) -> dict[str, Values]:
    return {
        name: data.dataset.in_series(variant_of(name), counters, read).where(
            lambda i: i.family == "random" and data.admits(i)
        )
        for names in OF_ARTICLE.values()
        for name in names
    }


def _best_series(data: Evidence) -> Counters:
    """With intervals if any has them, with a miss curve, and on the article's own caches."""

    def merit(counters: Counters) -> tuple[bool, ...]:
        use, distant = (_readings(data, counters, read)["HierCol"] for read in (_bytes_used, _distant_share))
        replicated = any(
            (mean := part.replicated().ratio()) and mean.interval for part in use.by_graph().values()
        )
        return replicated, bool(distant), bool(use), counters.detail.startswith("paper")

    return max(data.dataset.counters, key=merit, default=Counters("none", ""))


def _sides(readings: dict[str, Values], problem: str) -> Iterator[Values]:
    """Geometric means of the trivial and of the non-trivial algorithms. RandR1Match counts if it is there."""
    names = [name for name in OF_ARTICLE[problem] if name != "RandR1Match"]
    if (
        problem == "matching"
        and least([readings[n] for n in names]).instances <= readings["RandR1Match"].instances
    ):
        names.append("RandR1Match")
    for side in (True, False):
        yield combine([readings[name] for name in names if (name in TRIVIAL) == side], geometric)


def _locality(data: Evidence) -> Claim:
    counters = _best_series(data)
    basis, checks, asides = counters.describe(), [], []
    use, distant = (_readings(data, counters, read) for read in (_bytes_used, _distant_share))
    for problem in OF_ARTICLE:
        trivial_use, other_use = _sides(use, problem)
        trivial, others = _sides(distant, problem)
        checks += [
            Check(
                f"{problem}: bytes used per last-level line, trivial ÷ non-trivial",
                trivial_use / other_use,
                GREATER,
                basis=basis,
            ),
            Check(
                f"{problem}: L1d misses with no reuse within the last level's size, non-trivial ÷ trivial",
                others / trivial,
                GREATER,
                basis=basis,
            ),
        ]
        asides += [
            Aside(f"{problem}: that share, {side}", values, percent, Values.geomean, basis)
            for side, values in (("trivial", trivial), ("non-trivial", others))
        ]
    return Claim(
        "K2",
        "The non-trivial algorithms have weak spatial and temporal locality",
        checks,
        tuple(asides),
        counters.line_use_caveats(),
    )


def claims(data: Evidence) -> Iterator[Claim]:
    yield _cause(data)
    yield _locality(data)
