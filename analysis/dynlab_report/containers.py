"""The container benchmarks, from Google Benchmark's JSON."""
from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from .estimates import Row, Values
from .fields import Damaged

OPERATIONS = ("insert", "insert_prefilled", "scan", "delete", "delete_prefilled")
CONTAINERS = ("vector", "dense_hash_set", "std_set", "tuned_list")


@dataclass
class Benchmarks:
    """Nanoseconds per element, one for each repetition. Files are never pooled: they name no CPU."""

    origin: str = ""
    times: dict[tuple[str, str], list[float]] = field(default_factory=dict)

    def time(self, operation: str, container: str) -> Values:
        repeats = self.times.get((operation, container))
        return Values({operation: Row.of(dict(enumerate(repeats)))} if repeats else {})


def parse_benchmarks(document: dict[str, Any], origin: str) -> Benchmarks:
    entries = document["benchmarks"]
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise Damaged("its benchmarks are not a list of objects")
    benchmarks = Benchmarks(origin)
    for entry in entries:
        operation, container, *_ = *str(entry.get("name")).split("/"), ""
        wanted = operation in OPERATIONS and container in CONTAINERS
        if not wanted or entry.get("run_type", "iteration") != "iteration" or entry.get("error_occurred"):
            continue
        rate = entry.get("items_per_second")
        if not isinstance(rate, (int, float)) or not 0 < rate < 1e30:
            raise Damaged(f"{operation}/{container} has no items_per_second")
        benchmarks.times.setdefault((operation, container), []).append(1e9 / rate)
    return benchmarks
