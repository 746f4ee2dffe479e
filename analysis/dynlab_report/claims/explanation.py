"""D1, D2 and K1 to K4: the containers, and whether they and the caches explain the ranking."""
from __future__ import annotations

import math
from itertools import combinations, product
from typing import Iterator, Sequence

import numpy as np

from ..estimates import Array, Values, combine, geometric, least, rank_correlation
from ..model import LEVELS, OF_PAPER, TRIVIAL, Counters, paper_variant
from ..wording import decimal
from .evidence import Evidence
from .rules import ANY, GREATER, Aside, Check, Claim, Rule, ratio_near, ratio_within, share_within

CORRELATED = Rule("no figure", (0, math.inf), (0.8, math.inf), decimal)
NO_WORSE = Rule("no figure", ANY, (-1e-9, math.inf), lambda value: decimal(round(value, 2) + 0.0))
NO_COUNTERS = Counters("none", "")


def _containers(data: Evidence, slow: str, fast: str, paper: dict[str, float]) -> list[Check]:
    time = data.study.benchmarks.time
    return [
        Check(
            f"{operation}: {slow} ÷ {fast}",
            (time(operation, slow) / time(operation, fast)).geomean(),
            ratio_near(ratio),
            optional=operation.endswith("prefilled"),
        )
        for operation, ratio in paper.items()
    ]


def _counts(data: Evidence, counters: Counters, metric: str, names: Sequence[str]) -> list[Values]:
    return [
        data.study.count(paper_variant(name), counters, metric).where(lambda i: i.family == "random")
        for name in names
    ]


def _series(data: Evidence, metrics: Sequence[str], first: Sequence[Counters] = ()) -> tuple[Counters, str]:
    """The first metric and series with enough instances for an interval; failing that, with any."""
    for enough, metric, counters in product((2, 1), metrics, (*first, *data.study.counters)):
        if any(len(least(_counts(data, counters, metric, names))) >= enough for names in OF_PAPER.values()):
            return counters, metric
    return NO_COUNTERS, "llc_misses"


def _sides(names: Sequence[str], values: Sequence[Values]) -> tuple[list[Values], list[Values]]:
    return (
        [v for name, v in zip(names, values) if name in TRIVIAL],
        [v for name, v in zip(names, values) if name not in TRIVIAL],
    )


def _misses(data: Evidence) -> Claim:
    counters, level = _series(data, list(LEVELS)[::-1])
    of_instructions, _ = _series(data, ["instructions"], [counters])
    of_first_level, _ = _series(data, ["l1d_misses"], [counters])
    basis, kind = counters.describe(), f"{LEVELS[level]} misses"
    checks, asides = [], []
    for problem, names in OF_PAPER.items():
        misses = _counts(data, counters, level, names)
        counted = least(misses).instances
        times = [data.study.time_of_updates(paper_variant(name)).among(counted) for name in names]
        by_misses = rank_correlation(times, misses)
        by_instructions = rank_correlation(times, _counts(data, of_instructions, "instructions", names))
        settled = [data.study.time(paper_variant(name)).among(counted) for name in names]
        trivial_time, other_time = _sides(names, settled)
        trivial_misses, other_misses = _sides(names, misses)
        checks += [
            Check(
                f"{problem}: time, best non-trivial ÷ best trivial",
                (least(other_time) / least(trivial_time)).geomean(),
                GREATER,
            ),
            Check(
                f"{problem}: {kind}, best non-trivial ÷ best trivial",
                (least(other_misses) / least(trivial_misses)).geomean(),
                GREATER,
                basis=basis,
            ),
            Check(
                f"{problem}: rank correlation of time with {kind}", by_misses.mean(), CORRELATED, basis=basis
            ),
            Check(
                f"{problem}: that, less the correlation with instructions",
                combine([by_misses, by_instructions], lambda pair: np.asarray(pair[0] - pair[1])).mean(),
                NO_WORSE,
                optional=True,
                basis=basis,
            ),
        ]
        if level != "l1d_misses":
            asides.append(
                Aside(
                    f"{problem}: rank correlation of time with L1d misses",
                    rank_correlation(times, _counts(data, of_first_level, "l1d_misses", names)).mean(),
                    decimal,
                    of_first_level.describe(),
                )
            )
            prefetched = _counts(data, counters, level.replace("misses", "prefetched_lines"), names)
            fetched = [
                combine(pair, lambda stack: np.asarray(stack.sum(axis=0))) for pair in zip(misses, prefetched)
            ]
            if counters.prefetcher:
                asides.append(
                    Aside(
                        f"{problem}: rank correlation of time with {kind} plus prefetched lines",
                        rank_correlation(times, fetched).mean(),
                        decimal,
                        basis,
                    )
                )
    native = ("times are native, on this machine's caches and not the model's",) if counters.simulated else ()
    remarks = (*native, *counters.miss_caveats())
    if of_instructions not in (counters, NO_COUNTERS):
        remarks += (f"instructions are {of_instructions.describe()}",)
    return Claim(
        "K1", "The trivial algorithms win because of their cache behavior", checks, tuple(asides), remarks
    )


def _locality(data: Evidence) -> Claim:
    counters, _ = _series(data, ["llc_bytes_used_per_line"])
    checks = []
    for problem, names in OF_PAPER.items():
        for metric, what in (
            ("llc_bytes_used_per_line", "bytes used"),
            ("llc_accesses_per_line", "accesses"),
        ):
            trivial, others = _sides(names, _counts(data, counters, metric, names))
            checks.append(
                Check(
                    f"{problem}: {what} per last-level line, trivial ÷ non-trivial",
                    (combine(trivial, geometric) / combine(others, geometric)).geomean(),
                    GREATER,
                    basis=counters.describe(),
                )
            )
    return Claim(
        "K2",
        "The non-trivial algorithms have weak spatial and temporal locality",
        checks,
        remarks=(
            "accesses per line are a harmonic mean, in which lines used once weigh most",
            *counters.line_use_caveats(),
        ),
    )


def _gap(times: Sequence[Values], pairs: Sequence[tuple[int, int]]) -> Values:
    """The geometric mean, over pairs, of the slower one's time over the faster one's."""

    def gap(stack: Array) -> Array:
        return geometric(np.stack([np.maximum(stack[a] / stack[b], stack[b] / stack[a]) for a, b in pairs]))

    return combine(times, gap)


def _layouts(data: Evidence) -> Claim:
    checks, asides = [], []
    for problem, names in OF_PAPER.items():
        times = [data.time(name, layout=layout) for layout in ("paper", "tuned") for name in names]
        count = len(names)
        in_paper, in_tuned = (list(combinations(range(start, start + count), 2)) for start in (0, count))
        layouts = _gap(times, [(i, count + i) for i in range(count)])
        checks.append(
            Check(
                f"{problem}: gap between layouts ÷ gap between algorithms",
                (layouts / _gap(times, in_paper + in_tuned)).geomean(),
                GREATER,
            )
        )
        asides += [
            Aside(f"{problem}: gap between layouts", layouts.geomean()),
            Aside(f"{problem}: gap between algorithms, paper", _gap(times, in_paper).geomean()),
            Aside(f"{problem}: gap between algorithms, tuned", _gap(times, in_tuned).geomean()),
        ]
    return Claim("K3", "Data structures dominate performance", checks, tuple(asides))


def claims(data: Evidence) -> Iterator[Claim]:
    yield Claim(
        "D1",
        "A vector is much faster than dense_hash_set",
        _containers(
            data,
            "dense_hash_set",
            "vector",
            {"insert": 10, "insert_prefilled": 13, "scan": 20, "delete": 100},
        ),
        remarks=("the vector deletes from its back, with no search",),
    )
    yield Claim(
        "D2",
        "dense_hash_set is much faster than std::set",
        _containers(
            data,
            "std_set",
            "dense_hash_set",
            {"insert": 12, "insert_prefilled": 25, "scan": 11, "delete": 30, "delete_prefilled": 35},
        ),
    )
    yield _misses(data)
    yield _locality(data)
    yield _layouts(data)
    rivals = (("RandRCol", "HierCol"), ("RandR2Match", "Hier1Match"), ("RandR2Match", "Hier2Match"))
    yield Claim(
        "K4",
        "Random ranks beat hierarchies, largely by not maintaining one",
        [
            *(
                Check(
                    f"{ranked} ÷ {leveled}",
                    data.ratio(ranked, leveled).geomean(),
                    ratio_within(0.5, 0.9, "10 to 50% less"),
                )
                for ranked, leveled in rivals
            ),
            *(
                Check(
                    f"{leveled}: hierarchy, of all time",
                    data.share(leveled, "hierarchy"),
                    share_within(0.20, 0.40),
                )
                for _, leveled in rivals
            ),
        ],
    )
