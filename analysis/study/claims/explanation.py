"""D1, D2 and K1 to K4: the containers, and whether they and the caches explain the ranking."""
from __future__ import annotations

from itertools import combinations
from typing import Iterator, Sequence

from dynlab_report.estimates import Values, combine, geometric, greatest, least

from ..algorithms import OF_ARTICLE
from . import caches
from .evidence import Evidence
from .matching import OTHER_CODE
from .rules import GREATER, Aside, Check, Claim, ratio_near, ratio_within, share_within


def _containers(data: Evidence, slow: str, fast: str, article: dict[str, float]) -> list[Check]:
    time = data.dataset.benchmarks.time
    return [
        Check(
            f"{operation}: {slow} ÷ {fast}",
            time(operation, slow) / time(operation, fast),
            ratio_near(ratio),
            optional=operation.endswith("prefilled"),
        )
        for operation, ratio in article.items()
    ]


def _gap(times: Sequence[Values], pairs: Sequence[tuple[int, int]]) -> Values:
    """The geometric mean, over pairs, of the slower one's time over the faster one's."""
    return combine(
        [greatest([times[a], times[b]]) / least([times[a], times[b]]) for a, b in pairs], geometric
    )


def _layouts(data: Evidence) -> Claim:
    checks, asides = [], []
    for problem, names in OF_ARTICLE.items():
        times = [data.time(name, layout=layout) for layout in ("paper", "tuned") for name in names]
        count = len(names)
        complete = least(times).instances
        times = [values.among(complete) for values in times]
        in_paper, in_tuned = (list(combinations(range(start, start + count), 2)) for start in (0, count))
        layouts = _gap(times, [(i, count + i) for i in range(count)])
        checks.append(
            Check(
                f"{problem}: gap between layouts ÷ gap between algorithms",
                layouts / _gap(times, in_paper + in_tuned),
                GREATER,
            )
        )
        asides += [
            Aside(f"{problem}: gap between layouts", layouts),
            Aside(f"{problem}: gap between algorithms, paper", _gap(times, in_paper)),
            Aside(f"{problem}: gap between algorithms, tuned", _gap(times, in_tuned)),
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
    yield from caches.claims(data)
    yield _layouts(data)
    rivals = (("RandRCol", "HierCol"), ("RandR2Match", "Hier1Match"), ("RandR2Match", "Hier2Match"))
    yield Claim(
        "K4",
        "Random ranks beat hierarchies, largely by not maintaining one",
        [
            *(
                Check(
                    f"{ranked} ÷ {leveled}",
                    data.ratio(ranked, leveled),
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
        remarks=(OTHER_CODE,),
    )
