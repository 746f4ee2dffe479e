"""M1 to M8."""
from __future__ import annotations

import math
from typing import Iterator

from dynlab_report.estimates import Values, combine, geometric, greatest, least, together
from dynlab_report.wording import change

from ..algorithms import MATCHING, variant_of
from .evidence import Evidence, growth, plain_aside
from .rules import ANY, GREATER, Aside, Check, Claim, Rule, ratio_near, ratio_within, share_within

ON_MOST = Rule("faster on most", (-math.inf, 1), ANY)
SORT_WITHIN, SORT_APART = "sorting as rematching", "sorting as upkeep"
OTHER_CODE = "the article's Hier1Match is DynMatch's code, which is slower than ours"


def _lead_of_trivial(data: Evidence, family: str) -> Values:
    return least(data.times(MATCHING, family, but="TrivialMatch")) / data.time("TrivialMatch", family)


def _sizes(data: Evidence) -> Claim:
    size = {
        name: data.dataset.figure(variant_of(name), "solution_size").among(data.grid("random"))
        for name in MATCHING
    }
    rest = combine([size["TrivialMatch"], size["Hier1Match"], size["Hier2Match"]], geometric)
    return Claim(
        "M7",
        "The two random-rank matchings are slightly smaller",
        [
            Check(
                f"{name}'s size against the other three",
                size[name] / rest,
                ratio_near(0.997, "about -0.3%", change),
            )
            for name in ("RandR1Match", "RandR2Match")
        ],
    )


def _windows(data: Evidence) -> Claim:
    def at(eta: float, values: Values) -> Values:
        return values.where(lambda i: i.eta == eta).grouped(lambda i: i.apart_from("eta"))

    trivial = data.time("TrivialMatch", "window")
    return Claim(
        "M8",
        "TrivialMatch slows with η and still beats RandR1Match",
        [
            Check("TrivialMatch, η = 1 over η = 0", at(1, trivial) / at(0, trivial), ratio_near(6.5)),
            Check(
                "RandR1Match ÷ TrivialMatch, at η = 1",
                at(1, data.ratio("RandR1Match", "TrivialMatch", "window")),
                GREATER,
            ),
        ],
        tuple(
            plain_aside(
                f"TrivialMatch's repairs per update at η = {eta}",
                at(eta, data.work("TrivialMatch", "repairs", "window")),
            )
            for eta in (0, 1)
        ),
    )


def _trees(data: Evidence) -> Claim:
    def behind(source: Evidence) -> Values:
        return source.time("RandR1Match") / greatest(source.times(MATCHING, but="RandR1Match"))

    # RandR1Match is too slow for a wide range of densities that are all large, so only the densest need be.
    steeper = growth(behind(Evidence(data.dataset, any_size=True)), "density")
    return Claim(
        "M2",
        "RandR1Match is slower than the rest by one to two orders, more so on dense graphs",
        [
            Check(
                "RandR1Match ÷ slowest other",
                behind(data),
                ratio_within(10, 100, "10 to 100×; tables 39×, but 13× at m = 64n"),
            ),
            Check(
                "the same, densest over sparsest",
                steeper.keeping(lambda row: any(map(data.admits, row.instances))),
                GREATER,
            ),
        ],
    )


def _hierarchies(data: Evidence) -> Claim:
    def beside(first: str, second: str, article: str) -> Aside:
        return Aside(f"{first} ÷ {second}", data.ratio(first, second), article=article)

    appends = data.ratio("TrivialMatch", "RecurseCol").where(lambda instance: instance.rho == 0)
    return Claim(
        "M3",
        "Hier2Match beats Hier1Match",
        [
            Check(
                "Hier1Match ÷ Hier2Match",
                data.ratio("Hier1Match", "Hier2Match"),
                ratio_near(1.66, "up to 2.5×; tables 1.66×"),
            )
        ],
        (
            beside("Hier1Match", "TrivialMatch", "tables 4.0×"),
            beside("Hier2Match", "TrivialMatch", "tables 2.4×"),
            Aside(
                "TrivialMatch ÷ RecurseCol at ρ = 0, where both only append", appends, article="tables 1.8×"
            ),
            beside("Hier2Match", "HierCol", "tables 0.46×"),
        ),
        (OTHER_CODE,),
    )


def _rematching(data: Evidence) -> Claim:
    quarter = share_within(0.25, 0.25, "about 25%")
    return Claim(
        "M6",
        "Rematching takes a quarter of RandR2Match's time and a tenth of TrivialMatch's",
        [
            *(
                Check(
                    f"RandR2Match: rematch, of all time, with {reading}",
                    data.share("RandR2Match", phase),
                    quarter,
                    reading=reading,
                )
                for phase, reading in (("repair", SORT_WITHIN), ("repair less sort", SORT_APART))
            ),
            Check(
                "TrivialMatch: rematch, of all time",
                data.share("TrivialMatch", "repair"),
                share_within(0.1, 0.1, "about 10%"),
            ),
        ],
        either_graph=True,
    )


def median_cell(ratios: Values) -> Values:
    """For each graph family; of two in the middle, the larger. If it is below 1, so are most."""
    ranked = [sorted(part.by_cell(), key=Values.typical) for part in ratios.replicated().by_graph().values()]
    return together([cells[len(cells) // 2] for cells in ranked])


def claims(data: Evidence) -> Iterator[Claim]:
    yield Claim(
        "M1",
        "TrivialMatch is the fastest matching on random and real sequences",
        [
            Check(
                "RandR2Match ÷ TrivialMatch",
                data.ratio("RandR2Match", "TrivialMatch"),
                ratio_near(2.2),
            ),
            *(
                Check(f"{name} ÷ TrivialMatch", data.ratio(name, "TrivialMatch"), GREATER)
                for name in ("Hier1Match", "Hier2Match", "RandR1Match")
            ),
            Check(
                "fastest other ÷ TrivialMatch, on Wikipedia",
                _lead_of_trivial(data, "wikipedia"),
                GREATER,
                optional=True,
            ),
        ],
        (Aside("fastest other ÷ TrivialMatch, on other files", _lead_of_trivial(data, "file")),),
    )
    yield _trees(data)
    yield _hierarchies(data)
    ranked = data.ratio("RandR2Match", "Hier2Match")
    yield Claim(
        "M4",
        "RandR2Match beats Hier2Match on most instances",
        [
            Check(
                "RandR2Match ÷ Hier2Match",
                ranked,
                ratio_within(0.7, 0.9, "10 to 30% less; tables 0.91×"),
            ),
            Check("the same, on the median input", median_cell(ranked), ON_MOST),
        ],
    )
    yield Claim(
        "M5",
        "Level updates take much of the time of the hierarchical matchings",
        [
            Check(
                "Hier1Match: hierarchy, of all time",
                data.share("Hier1Match", "hierarchy"),
                share_within(0.20, 0.25),
            ),
            Check(
                "Hier2Match: hierarchy, of all time",
                data.share("Hier2Match", "hierarchy"),
                share_within(0.25, 0.40, "more, up to 40%"),
            ),
        ],
        tuple(data.work_in_profiles(name, "level_changes") for name in ("Hier1Match", "Hier2Match")),
        either_graph=True,
    )
    yield _rematching(data)
    yield _sizes(data)
    yield _windows(data)
