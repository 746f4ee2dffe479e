"""Fills in the template of docs/results.md, so that no figure of the study is typed by hand."""
from __future__ import annotations

import re
from functools import cached_property
from pathlib import Path
from typing import Callable, Iterable, TypeVar

import jinja2

from dynlab_report import wording
from dynlab_report.copies import gap_shares, largest_by_graph
from dynlab_report.dataset import Dataset
from dynlab_report.estimates import Estimate, Values
from dynlab_report.model import BadInput, Instance
from dynlab_report.output.tables import markdown_text
from dynlab_report.prediction import Model, models

from . import scoreboard
from .algorithms import OF_ARTICLE, WINNERS, variant_of
from .claims.judge import Judged, judge
from .claims.rules import Aside, Check

TEMPLATE = Path(__file__).with_name("results.md.j2")
GRAPHS = ("er", "rhg")
Found = TypeVar("Found")


def _is_central(instance: Instance) -> bool:
    return (instance.family, instance.n, instance.density, instance.rho) == ("random", 2**16, 256, 0.25)


def _on(graph: str, values: Values) -> Values:
    return values.where(lambda instance: instance.graph == graph)


class Figures:
    """What the template may ask for. A graph is one of GRAPHS, and an algorithm is in the paper layout."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset, self.board = dataset, judge(dataset)
        self.copies = {experiment.first.graph: experiment for experiment in largest_by_graph(self.dataset)}
        self.central = Dataset([run for run in self.dataset.runs if _is_central(run.instance)])
        self.pictures: list[str] = []

    @cached_property
    def central_board(self) -> list[Judged]:
        return judge(self.central)

    def picture(self, name: str) -> str:
        self.pictures.append(name)
        return f"figures/{name}.svg"

    @staticmethod
    def each(figure: Callable[[str, str], Found], names: Iterable[str]) -> list[Found]:
        return [figure(name, graph) for name in names for graph in GRAPHS]

    def of_claim(self, id: str, pattern: str, graph: str | None, central: bool) -> list[Estimate]:
        """Those of the checks and asides whose description matches; if asked, at the central size alone."""
        claim = next(j.claim for j in (self.central_board if central else self.board) if j.claim.id == id)
        entries: list[Check | Aside] = [*claim.checks, *claim.asides]
        return [
            estimate
            for entry in entries
            for family, estimate in entry.estimates.items()
            if re.search(pattern, entry.what) and graph in (None, family)
        ]

    def parts(self, name: str, graph: str) -> tuple[float, float] | None:
        return self.copies[graph].time(variant_of(name)).parts()

    def added_share(self, name: str, graph: str) -> Estimate | None:
        return self.copies[graph].added_share(variant_of(name))

    def added_in_neighborhoods(self, name: str, graph: str) -> float:
        phases = self.copies[graph].phases(variant_of(name))
        added = {phase: parts[1] for phase, split in phases.items() if (parts := split.parts())}
        return added["neighborhood"] / sum(added.values())

    def added_instructions(self, name: str, graph: str) -> float | None:
        found = self.copies[graph].instructions(variant_of(name))
        return found[0].value - 1 if found else None

    def against_winner(self, name: str, graph: str) -> dict[str, Estimate | None]:
        winner = WINNERS[variant_of(name).problem]
        ahead, behind = map(self.copies[graph].time, (winner, variant_of(name)))
        ratios = behind / ahead
        central = _on(graph, self.central.time(variant_of(name)) / self.central.time(winner))
        return {
            "in_cache": ratios.in_cache.ratio(),
            "interleaved": ratios.interleaved.ratio(),
            "gap_share": gap_shares(ahead, behind).share(),
            "central": central.ratio(),
        }

    def predictions(self, graph: str) -> list[Model]:
        """By the last level's misses first, and by all kinds together last."""
        experiment = self.copies[graph]
        return models(experiment, self.dataset.counters[0], experiment.sound_variants())

    def central_time(self, name: str, graph: str, layout: str) -> Estimate | None:
        return _on(graph, self.central.time(variant_of(name, layout))).geomean()

    def central_count(self, name: str, graph: str, metric: str) -> Estimate | None:
        return _on(graph, self.central.count(variant_of(name), self.central.counters[0], metric)).geomean()


def _shown(estimate: Estimate | None, style: Callable[[float], str]) -> str:
    return estimate.show(style) if estimate else "–"


def _span(estimates: Iterable[Estimate | float | None], style: Callable[[float], str]) -> str:
    values = [e.value if isinstance(e, Estimate) else e for e in estimates if e is not None]
    return wording.span(values, style)


def _times(ratio: float) -> str:
    """For a sentence."""
    return f"{ratio:.{2 if ratio < 1 else 1 if ratio < 10 else 0}f}×"


def render_page(dataset: Dataset, second: Dataset, template: Path) -> tuple[str, list[str]]:
    """The page, and the names of the report's figures that it shows. `second` is from another machine."""
    environment = jinja2.Environment(undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters |= {"shown": _shown, "span": _span, "text": markdown_text}
    environment.globals |= {"scoreboard": scoreboard, "w": wording, "times": _times}
    figures = Figures(dataset)
    try:
        page = environment.from_string(template.read_text("utf-8")).render(
            data=figures, second=Figures(second), algorithms=OF_ARTICLE, graphs=GRAPHS
        )
    except (LookupError, StopIteration, ValueError, jinja2.UndefinedError) as error:
        raise BadInput(f"the records lack a figure that {template.name} needs: {error!r}") from error
    return page.rstrip() + "\n", figures.pictures
