"""Reads a folder of results. What cannot be used is named in a warning and left out."""
from __future__ import annotations

import json
import lzma
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Iterator

from .containers import Benchmarks, parse_benchmarks
from .fields import Damaged, shown_path
from .model import BadInput, Instance, Run
from .records import parse_record
from .upgrade import with_omissions_shared
from .wording import counted

SUFFIXES = (".json", ".jsonl", ".json.xz", ".jsonl.xz")


@dataclass
class Results:
    runs: list[Run] = field(default_factory=list)
    benchmarks: Benchmarks = field(default_factory=Benchmarks)
    warnings: list[str] = field(default_factory=list)


def _documents(path: Path) -> Iterator[tuple[str, bytes]]:
    name, content = shown_path(path.name), path.read_bytes()
    if path.suffix == ".xz":
        path, content = path.with_suffix(""), lzma.decompress(content)
    if path.suffix == ".json":
        yield name, content
    else:
        yield from ((f"{name}:{i}", line) for i, line in enumerate(content.split(b"\n"), 1) if line.strip())


def _decode(content: bytes) -> object:
    try:
        return json.loads(content)
    except (ValueError, RecursionError) as error:
        raise Damaged("it is not valid JSON") from error


def _without_copies(runs: list[Run]) -> list[Run]:
    """As when the output of `run --json -o DIR` is kept in DIR too."""
    alike: dict[object, list[Run]] = defaultdict(list)
    originals = []
    for run in runs:
        if run not in (others := alike[run.variant, run.instance, run.repeat]):
            others.append(run)
            originals.append(run)
    return originals


def _with_readings_apart(runs: list[Run]) -> list[Run]:
    """Of a file that was read in several ways, only the latest reading is averaged with other files."""
    by_name: dict[str, list[Run]] = defaultdict(list)
    for run in runs:
        by_name[run.instance.name].append(run)
    marked: dict[Instance, Instance] = {}
    for name, same in by_name.items():
        latest = max(same, key=lambda run: (str(run.details["date"]), len(run.reading))).reading
        current = {run.instance for run in same if run.reading == latest}
        for run in same:
            if run.instance not in current:
                label = f"{name} ({run.reading or 'no options'})"
                marked[run.instance] = replace(run.instance, name=label, family="reread")
    return [replace(run, instance=marked.get(run.instance, run.instance)) for run in runs]


def _with_distinct_names(runs: list[Run]) -> list[Run]:
    """One name per sequence and one sequence per name, though seeds and spellings differ."""
    by_name: dict[str, list[Instance]] = defaultdict(list)
    for instance in dict.fromkeys(run.instance for run in runs):
        by_name[instance.name].append(instance)
    named = {}
    for name, same in by_name.items():
        by_seed = len({instance.seed for instance in same} - {None}) == len(same)
        for i, instance in enumerate(sorted(same), 1):
            mark = f" seed={instance.seed}" if by_seed else f" #{i}"
            named[instance] = replace(instance, name=name + mark) if len(same) > 1 else instance
    return [replace(run, instance=named[run.instance]) for run in runs]


def read_folder(folder: Path) -> Results:
    if not folder.is_dir():
        raise BadInput(f"{shown_path(folder)}: no such folder")
    results = Results()
    benchmarks: list[Benchmarks] = []
    for path in sorted(path for path in folder.iterdir() if path.name.endswith(SUFFIXES)):
        try:
            documents = list(_documents(path))
        except (OSError, lzma.LZMAError) as error:
            cause = error.strerror if isinstance(error, OSError) else "it is not a whole xz file"
            results.warnings.append(f"{shown_path(path.name)} is left out: {cause}")
            continue
        for origin, content in documents:
            try:
                document = _decode(content)
                if isinstance(document, dict) and "benchmarks" in document:
                    benchmarks.append(parse_benchmarks(document, origin))
                else:
                    results.runs.append(parse_record(document, origin))
            except Damaged as damage:
                results.warnings.append(f"{origin} is left out: {damage}")
    benchmarks = sorted((b for b in benchmarks if b.times), key=lambda b: -len(b.times))
    if benchmarks:
        results.benchmarks = benchmarks[0]
    results.warnings += [
        f"{other.origin} is left out: container benchmarks of different files are not pooled, "
        f"and those of {benchmarks[0].origin} are used"
        for other in benchmarks[1:]
    ]
    if not results.runs and not benchmarks:
        cause = results.warnings[0] if results.warnings else "make some with `dynlab run INPUT -o DIR`"
        raise BadInput(f"{shown_path(folder)} holds no usable records; {cause}")
    originals = _without_copies(results.runs)
    if copies := len(results.runs) - len(originals):
        results.warnings.append(f"{counted(copies, 'record')} left out for being a copy of another")
    results.runs = _with_distinct_names(_with_readings_apart(with_omissions_shared(originals)))
    return results
