"""C1 to C10."""
from __future__ import annotations

import math
from collections import defaultdict
from itertools import combinations
from typing import Iterator, Sequence

from dynlab_report.estimates import Values, greatest, together
from dynlab_report.model import Instance

from ..algorithms import COLORING, MATCHING
from .evidence import Evidence, growth, plain_aside
from .matching import SORT_APART, SORT_WITHIN
from .rules import (
    ANY,
    CLEAR_EFFECT,
    GREATER,
    NO_FIGURE,
    Aside,
    Check,
    Claim,
    Rule,
    ratio_near,
    ratio_within,
    share_rule,
    share_within,
)

NEAR_EQUAL = 0.999
FROM_THE_BACK = "a deletion searches its vector from the back; the article does not say from which end"
MAJORITY = share_rule("over 50%", (0.5, math.inf), ANY)
NO_SLOWDOWN = Rule(NO_FIGURE, (-math.inf, 1.25), (-math.inf, CLEAR_EFFECT))
SAME_ORDER = Rule(NO_FIGURE, (1, math.inf), ANY)


def _at_largest_delta(values: Values) -> Values:
    largest = max((instance.delta or 0 for instance in values.instances), default=0)
    return values.where(lambda instance: (instance.delta or 0) >= largest)


def _clash(data: Evidence) -> Claim:
    checks, asides, slowdown = [], [], {}
    for target, article in (("RecurseCol", 2.8), ("CountCol", 28)):
        family = f"clash-{target.lower()}"
        slowdown[target] = data.ratio(target, "HierCol", family)
        to_rest = data.time(target, family) / greatest(data.times(COLORING, family, but=target))
        checks += [
            Check(f"{target} ÷ slowest other, at the largest Δ", _at_largest_delta(to_rest), GREATER),
            Check(
                f"{target} ÷ HierCol, at the largest Δ",
                _at_largest_delta(slowdown[target]),
                ratio_near(article, f"up to {article:g}×"),
            ),
            Check(
                f"{target} ÷ HierCol, largest Δ over smallest",
                growth(slowdown[target], "delta"),
                GREATER,
            ),
        ]
        asides.append(
            plain_aside(
                f"{target}'s repairs per update on its own sequence", data.work(target, "repairs", family)
            )
        )
    count, recurse = (slowdown[name].grouped(lambda i: (i.n, i.delta)) for name in ("CountCol", "RecurseCol"))
    checks.append(
        Check(
            "CountCol's slowdown ÷ RecurseCol's, at the largest Δ",
            _at_largest_delta(count / recurse),
            GREATER,
        )
    )
    return Claim(
        "C6",
        "A clashing sequence makes its target the slowest as Δ grows, CountCol more so",
        checks,
        tuple(asides),
    )


def _is_near_equal(instance: Instance) -> bool:
    """The article leaves exactly regular graphs out, since its RecurseCol did not end on them."""
    return NEAR_EQUAL <= (instance.fill or 0) < 1


def _over_far(values: Values) -> Values:
    """Pairs instances of the same n and Δ, since larger ones are slower whatever their fill."""
    near, far = values.where(_is_near_equal), values.where(lambda i: (i.fill or 0) < NEAR_EQUAL)
    return near.grouped(lambda i: (i.n, i.delta)) / far.grouped(lambda i: (i.n, i.delta))


def _equal_degree(data: Evidence) -> Iterator[Claim]:
    behind = data.ratio("RecurseCol", "CountCol", "equal")
    near = "fill from 0.999 but below 1"
    yield Claim(
        "C7",
        "RecurseCol falls behind CountCol near equal degree",
        [
            Check(f"RecurseCol ÷ CountCol, at {near}", behind.where(_is_near_equal), GREATER),
            Check("the same, over that at a lower fill", _over_far(behind), GREATER, optional=True),
        ],
        (Aside("RecurseCol ÷ CountCol, at fill 1", behind.where(lambda i: i.fill == 1)),),
        (FROM_THE_BACK,),
    )
    yield Claim(
        "C8",
        "The non-trivial colorings and CountCol do not slow down near equal degree",
        [
            Check(f"{name}, {near} over lower", _over_far(data.time(name, "equal")), NO_SLOWDOWN)
            for name in ("CountCol", "RandRCol", "HierCol")
        ],
        remarks=(FROM_THE_BACK,),
    )


def margin_of_order(times: Sequence[Values], parameter: str) -> Values:
    """Of the pairs in their overall order, the second closest at its worst value of `parameter`.

    It is above 1 if at most one pair ever changes places, as RandRCol and CountCol do in the article.
    """
    complete = greatest(times).replicated().instances
    if len({getattr(instance, parameter) for instance in complete} - {None}) < 2:
        return Values()
    ranked = sorted((values.among(complete) for values in times), key=Values.typical)
    worst: dict[str, list[Values]] = defaultdict(list)
    for fast, slow in combinations(ranked, 2):
        for graph, ratios in (slow / fast).by_graph().items():
            levels = sorted({getattr(instance, parameter) for instance in ratios.instances} - {None})
            parts = [ratios.where(lambda i: bool(getattr(i, parameter) == level)) for level in levels]
            worst[graph] += sorted(parts, key=Values.typical)[:1]
    return together([sorted(pairs, key=Values.typical)[1] for pairs in worst.values() if pairs])


def _recoloring(data: Evidence) -> Claim:
    def check(name: str, rule: Rule, phase: str = "repair", reading: str = "") -> Check:
        what = f"{name}: recolor, of insertion time" + (f", with {reading}" if reading else "")
        return Check(what, data.share(name, phase, "insert"), rule, reading=reading)

    rare, of_hierarchy = share_within(0, 0.10, "rarely over 10%"), share_within(0.35, 0.40)
    return Claim(
        "C4",
        "Recoloring takes much of the insertion time of the non-trivial colorings only",
        [
            check("RecurseCol", rare),
            check("CountCol", rare),
            check("RandRCol", share_within(0.25, 0.30)),
            check("HierCol", of_hierarchy, "inclusive", "level changes included"),
            check("HierCol", of_hierarchy, "repair", "level changes apart"),
        ],
        tuple(data.work_in_profiles(name, "recolorings") for name in ("RandRCol", "HierCol")),
        either_graph=True,
    )


def _upkeep(data: Evidence) -> Claim:
    def check(name: str, phase: str = "neighborhood", reading: str = "") -> Check:
        what = f"{name}: neighborhood, of all time" + (f", with {reading}" if reading else "")
        return Check(what, data.share(name, phase), MAJORITY, optional=name in MATCHING, reading=reading)

    return Claim(
        "C5",
        "Neighborhood upkeep is most of the time, for every algorithm",
        [
            *(check(name) for name in COLORING + MATCHING if name != "RandR2Match"),
            check("RandR2Match", "neighborhood", SORT_WITHIN),
            check("RandR2Match", "neighborhood plus sort", SORT_APART),
        ],
    )


def claims(data: Evidence) -> Iterator[Claim]:
    yield Claim(
        "C1",
        "RecurseCol is the fastest coloring on random sequences",
        [
            Check(f"{other} ÷ RecurseCol", data.ratio(other, "RecurseCol"), ratio_near(article))
            for other, article in (("CountCol", 2.2), ("RandRCol", 3.0), ("HierCol", 5.3))
        ],
    )
    yield Claim(
        "C2",
        "RandRCol beats HierCol",
        [
            Check(
                "RandRCol ÷ HierCol",
                data.ratio("RandRCol", "HierCol"),
                ratio_within(0.5, 0.7, "30 to 50% less; tables 0.56×"),
            )
        ],
    )
    yield Claim(
        "C3",
        "Level changes take a fifth to a quarter of HierCol's insertion time",
        [
            Check(
                "HierCol: hierarchy, of insertion time",
                data.share("HierCol", "hierarchy", "insert"),
                share_within(0.20, 0.25),
            )
        ],
        (data.work_in_profiles("HierCol", "level_changes"),),
        either_graph=True,
    )
    yield _recoloring(data)
    yield _upkeep(data)
    yield _clash(data)
    yield from _equal_degree(data)
    yield Claim(
        "C9",
        "RandRCol deletes faster than HierCol",
        [
            Check(
                "HierCol ÷ RandRCol, time per deletion",
                data.deletion_time("HierCol") / data.deletion_time("RandRCol"),
                GREATER,
            )
        ],
        remarks=(
            "the article's HierCol counts colors at both ends of every edge, and ours only at equal levels",
        ),
    )
    yield Claim(
        "C10",
        "Density, graph type and ρ barely change the ranking of the colorings",
        [
            Check(
                f"second closest pair, slower ÷ faster overall, at the worst {name}",
                margin_of_order(data.times(COLORING), parameter),
                SAME_ORDER,
            )
            for name, parameter in (("density", "density"), ("graph type", "graph"), ("ρ", "rho"))
        ],
    )
