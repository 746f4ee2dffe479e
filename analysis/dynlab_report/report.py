"""Puts the report together: one page per setup, with its figures and tables as files beside it."""
from __future__ import annotations

import base64
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Sequence

import jinja2

from .claims.rules import NOT_MEASURED
from .claims.scoreboard import Judged, judge
from .folder import Results
from .output import charts, scoreboard, tables
from .output.document import Figure, Finding, Item, Section, Table
from .output.files import Destination
from .output.palette import Palette
from .sections import (
    costs,
    irregular,
    locality,
    microbenchmarks,
    miss_curves,
    misses,
    paper_tables,
    phases,
    structures,
    times,
)
from .sections.selection import machine, settling_note
from .study import Study, split_by_setup
from .wording import counted, listed

SECTIONS = {
    "times": times,
    "phases": phases,
    "misses": misses,
    "structures": structures,
    "curves": miss_curves,
    "locality": locality,
    "paper": paper_tables,
    "containers": microbenchmarks,
    "costs": costs,
    "irregular": irregular,
}
MOST_ROWS_SHOWN = 200


@dataclass(frozen=True)
class Report:
    study: Study
    findings: list[str]
    board: list[Judged]
    sections: list[Section]


def _verdicts(board: Sequence[Judged]) -> Iterator[str]:
    judged = [j for j in board if j.claim.verdict != NOT_MEASURED]
    if not judged:
        return
    parts = [
        f"{len(ids)} {verdict}" + (f" ({', '.join(ids)})" if verdict != NOT_MEASURED else "")
        for verdict, ids in scoreboard.tally(board).items()
        if ids
    ]
    marked = {
        qualifier: [j.claim.id for j in judged if qualifier in j.qualifiers]
        for j in judged
        for qualifier in j.qualifiers
    }
    yield (
        f"Of the paper's {len(board)} claims: {listed(parts)}."
        + "".join(
            f" {qualifier.capitalize()}: {'all of them' if len(ids) == len(judged) > 1 else ', '.join(ids)}."
            for qualifier, ids in marked.items()
        )
    )


def compose(study: Study, palette: Palette) -> Report:
    board = judge(study)
    findings, sections = list(_verdicts(board)), []
    for name, module in SECTIONS.items():
        items: Iterator[Item] = module.items(study, palette)
        shown: list[Table | Figure] = []
        for item in items:
            if isinstance(item, Finding):
                findings.append(item.text)
            elif isinstance(item, Figure):
                shown.append(item)
            elif item.rows:
                shown.append(item.without_empty_columns())
        if shown:
            sections.append(Section(name, module.TITLE, module.INTRODUCTION, shown))
    return Report(study, findings, board, sections)


def _facts(study: Study) -> dict[str, str]:
    def detail(name: str) -> str:
        return ", ".join(sorted({str(run.details.get(name) or "unknown") for run in study.runs}))

    if not study.setup:
        return {"Container benchmarks": study.benchmarks.origin}
    dates = sorted(str(run.details["date"])[:10] for run in study.runs if run.details.get("date"))
    shares = [f"time shares by the timer ({listed(study.methods)})"] if study.methods else []
    return {
        "Machine": study.setup.describe(),
        "Counters": "; ".join([*([c.describe() for c in study.counters] or ["none"]), *shares]),
        "Times": settling_note(study, {variant: study.time(variant) for variant in study.variants}),
        "Build": f"commit {detail('commit')}; {detail('compiler')}; {detail('build')}",
        "Runs": f"{len(study.runs):,} on {counted(len(study.instances), 'input')}"
        + (f", {' to '.join(dict.fromkeys([dates[0], dates[-1]]))}" if dates else ""),
    }


def _write_files(report: Report, destination: Destination, prefix: str) -> dict[str, str]:
    """Returns the figures in base64, for the page to hold."""
    images = {}
    items = [item for section in report.sections for item in section.items]
    for item in (scoreboard.as_table(report.board, machine(report.study)), *items):
        if isinstance(item, Figure):
            files = charts.render(item.draw, ("svg", "pdf"))
            for kind, content in files.items():
                destination.write(f"{prefix}figures/{item.name}.{kind}", content)
            images[item.name] = base64.b64encode(files["svg"]).decode()
        else:
            destination.write(f"{prefix}tables/{item.name}.csv", tables.as_csv(item))
            destination.write(f"{prefix}tables/{item.name}.tex", tables.as_latex(item))
    destination.write(
        f"{prefix}tables/scoreboard.md", scoreboard.as_markdown(report.board, machine(report.study))
    )
    return images


def write_report(results: Results, folder: Path, pool_binaries: bool = False) -> Path:
    studies = split_by_setup(results.runs, results.benchmarks, pool_binaries)
    prefixes = ["", *(f"setups/{number}/" for number in range(2, len(studies) + 1))]
    if len(studies) > 1:
        results.warnings.append(
            f"the records come from {len(studies)} setups (CPU, binary or runs at once), "
            "which are not pooled; each has its own page"
        )
    palette, destination = Palette(run.variant for run in results.runs), Destination(folder)
    template = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("output")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    ).get_template("report.html")
    if results.runs:
        destination.write("tables/runs.csv", tables.runs_csv(results.runs))
    # The main page comes last, so that it is there only if all the rest is.
    for study, prefix in reversed(list(zip(studies, prefixes))):
        report, root = compose(study, palette), "../" * prefix.count("/")
        others = [
            (f"{root}{place}report.html", f"{other.setup.describe()}: {counted(len(other.runs), 'run')}")
            for other, place in zip(studies, prefixes)
            if other is not study and other.setup
        ]
        destination.write(
            f"{prefix}report.html",
            template.render(
                report=report,
                facts=_facts(study),
                images=_write_files(report, destination, prefix),
                root=root,
                warnings=results.warnings,
                others=others,
                lines=scoreboard.lines,
                most_rows=MOST_ROWS_SHOWN,
                any_verdict=any(j.claim.verdict != NOT_MEASURED for j in report.board),
            ),
        )
    destination.close()
    return folder / "report.html"
