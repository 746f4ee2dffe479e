"""Fills in the template of docs/results.md, so that no figure on that page is typed by hand."""
from __future__ import annotations

from pathlib import Path
from typing import Callable, Iterable

import jinja2

from . import wording
from .claims.rules import Aside, Check
from .copies import gap_shares, largest_by_graph
from .estimates import Estimate, Values
from .model import OF_PAPER, WINNERS, BadInput, Variant, paper_variant
from .output import scoreboard
from .output.tables import markdown_text
from .prediction import Model, models
from .report import Report

CENTRAL = {"n": 2**16, "density": 256, "rho": 0.25}


def _shown(estimate: Estimate | None, style: Callable[[float], str]) -> str:
    return estimate.show(style) if estimate else "–"


class Figures:
    """What the template may ask for. A graph is "er" or "rhg", and an algorithm is in the paper layout."""

    def __init__(self, report: Report) -> None:
        self.study, self.board = report.study, report.board
        self.copies = {experiment.first.graph: experiment for experiment in largest_by_graph(self.study)}
        self.pictures: list[str] = []

    def picture(self, name: str) -> str:
        self.pictures.append(name)
        return f"figures/{name}.svg"

    def entry(self, id: str, words: str) -> Check | Aside:
        """The first check or aside of a claim whose description has these words."""
        claim = next(judged.claim for judged in self.board if judged.claim.id == id)
        entries: list[Check | Aside] = [*claim.checks, *claim.asides]
        return next(entry for entry in entries if words in entry.what)

    def parts(self, name: str, graph: str) -> tuple[float, float] | None:
        return self.copies[graph].time(paper_variant(name)).parts()

    def added_share(self, name: str, graph: str) -> Estimate | None:
        return self.copies[graph].added_share(paper_variant(name))

    def instructions(self, name: str, graph: str) -> Estimate | None:
        found = self.copies[graph].instructions(paper_variant(name))
        return found[0] if found else None

    def against_winner(self, name: str, graph: str) -> dict[str, Estimate | None]:
        variant = paper_variant(name)
        winner = WINNERS[variant.problem]
        ahead, behind = map(self.copies[graph].time, (winner, variant))
        ratios = behind / ahead
        return {
            "in_cache": ratios.in_cache.ratio(),
            "in_turns": ratios.in_turns.ratio(),
            "gap_share": gap_shares(ahead, behind).share(),
            "central": (self._central(variant, graph) / self._central(winner, graph)).ratio(),
        }

    def added_by_phase(self, name: str, graph: str) -> dict[str, float]:
        phases = self.copies[graph].phases(paper_variant(name))
        added = {phase: parts[1] for phase, split in phases.items() if (parts := split.parts())}
        return {phase: time / sum(added.values()) for phase, time in added.items()}

    def predictions(self, graph: str) -> list[Model]:
        experiment = self.copies[graph]
        return models(experiment, self.study.counters[0], experiment.sound_variants())

    def _central(self, variant: Variant, graph: str) -> Values:
        wanted = CENTRAL | {"graph": graph, "family": "random"}
        return self.study.time(variant).where(lambda i: all(getattr(i, k) == v for k, v in wanted.items()))

    def central_time(self, name: str, graph: str, layout: str = "paper") -> Estimate | None:
        return self._central(paper_variant(name, layout), graph).geomean()


def _span(estimates: Iterable[Estimate | float | None], style: Callable[[float], str]) -> str:
    values = [e.value if isinstance(e, Estimate) else e for e in estimates if e is not None]
    return wording.span(values, style)


def render_page(report: Report, template: Path) -> tuple[str, list[str]]:
    """The page, and the names of the report's figures that it shows."""
    environment = jinja2.Environment(undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters |= {"shown": _shown, "span": _span, "text": markdown_text}
    figures = Figures(report)
    try:
        page = environment.from_string(template.read_text("utf-8")).render(
            data=figures, scoreboard=scoreboard, w=wording, algorithms=OF_PAPER
        )
    except (KeyError, StopIteration, ValueError, jinja2.UndefinedError) as error:
        raise BadInput(f"the records lack a figure that {template.name} needs: {error!r}") from error
    return page.rstrip() + "\n", figures.pictures
