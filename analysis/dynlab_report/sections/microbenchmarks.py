"""The containers on their own."""
from __future__ import annotations

from typing import Iterator

from ..containers import CONTAINERS, OPERATIONS
from ..dataset import Dataset
from ..output.document import Column, Item, Table
from ..output.palette import Palette

TITLE = "Containers"
INTRODUCTION = "Micro-benchmarks of single containers, apart from any algorithm."


def items(dataset: Dataset, palette: Palette) -> Iterator[Item]:
    benchmarks = dataset.benchmarks
    yield Table(
        "containers",
        f"Nanoseconds per element: medians of the repetitions in {benchmarks.origin}. "
        "The vector deletes from its back, with no search.",
        [Column("operation"), *(Column(f"{container} (ns)") for container in CONTAINERS)],
        [
            [operation, *(benchmarks.time(operation, container).geomean() for container in CONTAINERS)]
            for operation in OPERATIONS
            if any(operation == found for found, _ in benchmarks.times)
        ],
    )
