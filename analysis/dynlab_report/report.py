"""Puts the report together: one page per setup, with its figures and tables as files beside it."""
from __future__ import annotations

import base64
from dataclasses import dataclass
from pathlib import Path

import jinja2

from .claims.scoreboard import TOO_SMALL, Judged, judge
from .folder import Results
from .output import charts, scoreboard, tables
from .output.document import Figure, Section
from .output.files import Destination
from .output.palette import Palette
from .sections import (
    beside,
    costs,
    irregular,
    line_use,
    locality,
    microbenchmarks,
    miss_curves,
    misses,
    paper_tables,
    phases,
    structures,
    times,
)
from .sections.lead import Lead, lead
from .sections.selection import machine
from .study import Study, split_by_setup
from .wording import counted, listed

SECTIONS = {
    "cache": locality,
    "times": times,
    "phases": phases,
    "misses": misses,
    "structures": structures,
    "curves": miss_curves,
    "locality": line_use,
    "paper": paper_tables,
    "containers": microbenchmarks,
    "costs": costs,
    "irregular": irregular,
}
MOST_ROWS_SHOWN = 200


@dataclass(frozen=True)
class Report:
    study: Study
    lead: Lead | None
    board: list[Judged]
    sections: list[Section]

    @property
    def cautions(self) -> list[str]:
        """What went wrong, which a reader should know before any figure."""
        return [text for section in self.sections if section.id == "irregular" for text in section.findings]

    def figures(self) -> list[Figure]:
        found = [item for section in self.sections for item in section.items if isinstance(item, Figure)]
        return [self.lead.figure, *found] if self.lead else found


def compose(study: Study, palette: Palette, other: Study | None = None) -> Report:
    board = judge(study)
    sections = [
        Section.of(name, module.TITLE, module.INTRODUCTION, module.items(study, palette))
        for name, module in SECTIONS.items()
    ]
    if other:
        items = beside.items(study, board, other)
        sections.insert(1, Section.of("beside", beside.TITLE, beside.introduction(other), items))
    return Report(
        study, lead(study), board, [section for section in sections if section.items or section.findings]
    )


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
        "Memory": f"huge pages: {study.setup.huge_pages}; allocator: {study.setup.allocator}",
        "Build": f"commit {detail('commit')}; {detail('compiler')}; {detail('build')}",
        "Runs": f"{len(study.runs):,} on {counted(len(study.instances), 'input')}"
        + (f", {' to '.join(dict.fromkeys([dates[0], dates[-1]]))}" if dates else ""),
    }


def _input_warnings(results: Results) -> list[str]:
    instances = sorted({run.instance for run in results.runs}, key=lambda instance: instance.name)
    apart = (f"{i.name} is kept apart from its latest reading" for i in instances if i.family == "reread")
    return [*apart, *dict.fromkeys(note for instance in instances for note in instance.notes)]


def _write_files(report: Report, destination: Destination, prefix: str) -> dict[str, str]:
    """Returns the figures in base64, for the page to hold."""
    images = {}
    figures = report.figures()
    for figure, files in zip(figures, charts.render_all([figure.draw for figure in figures], ("svg", "pdf"))):
        for kind, content in files.items():
            destination.write(f"{prefix}figures/{figure.name}.{kind}", content)
        images[figure.name] = base64.b64encode(files["svg"]).decode()
        if figure.draw_narrow:
            narrow = charts.render(figure.draw_narrow, ("svg",))["svg"]
            images[f"{figure.name} narrow"] = base64.b64encode(narrow).decode()
    found = [item for section in report.sections for item in section.items if not isinstance(item, Figure)]
    for table in (scoreboard.as_table(report.board, machine(report.study)), *found):
        destination.write(f"{prefix}tables/{table.name}.csv", tables.as_csv(table))
        destination.write(f"{prefix}tables/{table.name}.tex", tables.as_latex(table))
    destination.write(
        f"{prefix}tables/scoreboard.md", scoreboard.as_markdown(report.board, machine(report.study))
    )
    return images


def write_report(
    results: Results, folder: Path, pool_binaries: bool = False, beside: Results | None = None
) -> Report:
    """Returns that of the main page."""
    rival = split_by_setup(beside.runs, beside.benchmarks)[0] if beside else None
    studies = split_by_setup(results.runs, results.benchmarks, pool_binaries)
    prefixes = ["", *(f"setups/{number}/" for number in range(2, len(studies) + 1))]
    if len(studies) > 1:
        results.warnings.append(
            f"the records come from {len(studies)} setups (CPU, binary, runs at once, pages or allocator), "
            "which are not pooled; each has its own page"
        )
    results.warnings += _input_warnings(results)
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
        report, root = compose(study, palette, rival), "../" * prefix.count("/")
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
                scoreboard=scoreboard,
                too_small=TOO_SMALL,
                most_rows=MOST_ROWS_SHOWN,
            ),
        )
    destination.close()
    return report
