"""Turns a folder of dynlab's records into report.html, with its figures and tables beside it."""
from __future__ import annotations

import argparse
import io
import os
import sys
import textwrap
from pathlib import Path
from typing import NoReturn, Sequence

from dynlab_report.fields import printable, shown_path
from dynlab_report.folder import Results, read_folder
from dynlab_report.model import BadInput
from study import PUBLISHED

MOST_WARNINGS_PRINTED = 10


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise BadInput(message)


def _report(options: argparse.Namespace, results: Results, beside: Results | None) -> list[str]:
    """Returns its opening sentences."""
    folder = options.folder
    if not os.access(folder, os.W_OK | os.X_OK):
        raise BadInput(
            f"cannot write the report into {shown_path(folder)}, since that folder is read-only; "
            "copy the records to one that is not"
        )
    from dynlab_report.report import write_report  # matplotlib is slow to load, and has warnings of its own
    from study.sections import sections

    of_study = options.study or any(run.details["study"] for run in results.runs)
    report = write_report(results, folder, options.pool_binaries, beside, sections if of_study else None)
    return [*(report.lead.sentences if report.lead else ()), *report.cautions]


def _read_beside(name: str) -> Results:
    """A folder of the user's goes before ours, as a plan does."""
    return read_folder(PUBLISHED if name == PUBLISHED.name and not Path(name).is_dir() else Path(name))


def _cause(error: BadInput | OSError) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"cannot make the report: {shown_path(error.filename2 or error.filename)}: {error.strerror}"
    return printable(str(error))


def main(arguments: Sequence[str]) -> int:
    parser = Parser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="DIR", help="holds the records, and receives the report")
    parser.add_argument(
        "--pool-binaries",
        action="store_true",
        help="treat runs of different builds as one setup, and say so in the report",
    )
    parser.add_argument(
        "--beside", metavar="DIR", help="another folder of records, or `published` for our study"
    )
    parser.add_argument(
        "--study", action="store_true", help="add the sections on Henzinger and Noe's article"
    )
    parser.add_argument("--summary", action="store_true", help="print the opening sentences before the path")
    try:
        options = parser.parse_args(arguments)
        results = read_folder(options.folder)
        beside = None if options.beside is None else _read_beside(options.beside)
        results.warnings += [f"beside: {warning}" for warning in (beside.warnings if beside else ())]
        sentences = _report(options, results, beside)
    except (BadInput, OSError) as error:
        print(f"error: {_cause(error)}", file=sys.stderr)
        return 2 if isinstance(error, (BadInput, PermissionError)) else 1
    for warning in results.warnings[:MOST_WARNINGS_PRINTED]:
        print(f"warning: {warning}", file=sys.stderr)
    if (more := len(results.warnings) - MOST_WARNINGS_PRINTED) > 0:
        print(f"warning: the report lists {more} more", file=sys.stderr)
    for sentence in sentences if options.summary else ():
        print(
            textwrap.fill(sentence, 100, initial_indent="- ", subsequent_indent="  ", break_on_hyphens=False)
        )
    print(shown_path(options.folder / "report.html"))
    return 0


if __name__ == "__main__":
    for stream in sys.stdout, sys.stderr:  # as the rest of dynlab does, whatever the locale
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
