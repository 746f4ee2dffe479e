"""Rebuilds results.md and its pictures from the published study, whose whole report it writes too."""
from __future__ import annotations

import argparse
import json
import lzma
import shutil
import sys
from pathlib import Path
from typing import Sequence

from dynlab_report.dataset import Dataset
from dynlab_report.folder import read_folder
from dynlab_report.model import BadInput
from dynlab_report.report import write_report

from . import PUBLISHED
from .results_page import TEMPLATE, render_page
from .sections import sections


def pack(folder: Path, destination: Path) -> None:
    """Without each record's curve of checkpoints, which is most of its size, or the benchmarks' host name."""
    if warnings := read_folder(folder).warnings:
        raise BadInput(f"{folder} cannot be published as it is: {warnings[0]}")
    lines = []
    for path in sorted(folder.glob("*.json")):
        document = json.loads(path.read_bytes())
        kept = {key: value for key, value in document.items() if key not in ("curve", "context")}
        lines.append(json.dumps(kept, separators=(",", ":"), ensure_ascii=False) + "\n")
    if not lines:
        raise BadInput(f"{folder} is not the folder of a sweep: it has no .json files")
    (destination / "study.jsonl.xz").write_bytes(lzma.compress("".join(lines).encode(), preset=9))


def second_machine() -> Dataset:
    results = read_folder(PUBLISHED / "zen2")
    return Dataset(results.runs, results.benchmarks)


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--docs", type=Path, required=True, metavar="DIR", help="receives results.md")
    parser.add_argument("--report", type=Path, required=True, metavar="DIR", help="receives the report")
    parser.add_argument(
        "--replace-with", type=Path, metavar="DIR", help="first publish this run of the study"
    )
    options = parser.parse_args(arguments)
    try:
        if options.replace_with:
            pack(options.replace_with, PUBLISHED)
        report = write_report(read_folder(PUBLISHED), options.report, client=sections)
        page, figures = render_page(report.dataset, second_machine(), TEMPLATE)
        for name in figures:
            shutil.copyfile(
                options.report / "figures" / f"{name}.svg", options.docs / "figures" / f"{name}.svg"
            )
        (options.docs / "results.md").write_text(page, "utf-8")
    except (BadInput, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print(options.docs / "results.md", options.report / "report.html", sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
