"""Turns a folder of dynlab's records into report.html, with its figures and tables beside it."""
from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import NoReturn, Sequence

from dynlab_report.fields import printable
from dynlab_report.folder import read_folder
from dynlab_report.model import BadInput
from dynlab_report.report import write_report

MOST_WARNINGS_PRINTED = 10


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise BadInput(message)


def main(arguments: Sequence[str]) -> int:
    parser = Parser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="DIR", help="holds the records, and receives the report")
    parser.add_argument(
        "--pool-binaries",
        action="store_true",
        help="treat runs of different builds as one setup, and say so in the report",
    )
    try:
        options = parser.parse_args(arguments)
        results = read_folder(options.folder)
        path = write_report(results, options.folder, options.pool_binaries)
    except (BadInput, OSError) as error:
        print(f"error: {printable(str(error))}", file=sys.stderr)
        return 2 if isinstance(error, (BadInput, PermissionError)) else 1
    for warning in results.warnings[:MOST_WARNINGS_PRINTED]:
        print(f"warning: {warning}", file=sys.stderr)
    if (more := len(results.warnings) - MOST_WARNINGS_PRINTED) > 0:
        print(f"warning: the report lists {more} more", file=sys.stderr)
    print(printable(str(path)))
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
