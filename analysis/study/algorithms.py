"""The article's algorithms."""
from dynlab_report.model import Variant

COLORING = ("RecurseCol", "CountCol", "RandRCol", "HierCol")
MATCHING = ("TrivialMatch", "Hier1Match", "Hier2Match", "RandR1Match", "RandR2Match")
OF_ARTICLE = {"coloring": COLORING, "matching": MATCHING}
TRIVIAL = ("RecurseCol", "CountCol", "TrivialMatch")


def variant_of(algorithm: str, layout: str = "paper") -> Variant:
    problem = "coloring" if algorithm in COLORING else "matching"
    return Variant(algorithm, problem, layout, position=(*COLORING, *MATCHING, algorithm).index(algorithm))


WINNERS = {"coloring": variant_of("RecurseCol"), "matching": variant_of("TrivialMatch")}
