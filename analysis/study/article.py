"""The article's own measurements.

article_tables.csv holds the nine tables of Monika Henzinger and Alexander Noe, "Random Rank-Based,
Hierarchical or Trivial: Which Dynamic Graph Algorithm Performs Best in Practice?". The figures are theirs.
"""
from __future__ import annotations

import re
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd

from dynlab_report import model
from dynlab_report.dataset import Dataset
from dynlab_report.model import Instance, Run, Setup

from .algorithms import variant_of

AUTHORS = "Henzinger and Noe"
REPEATS = 5  # a row is the average of five, whose spread is not published
FAMILIES = model.FAMILIES | {
    f"clash-{target.lower()}": model.FAMILIES["clash"].format(target=target)
    for target in ("RecurseCol", "CountCol")
}
FAMILY_OF_TABLE = {
    "color-by-rho": "random",
    "color-by-graph": "random",
    "match-by-rho": "random",
    "match-by-graph": "random",
    "clash-recursecol": "clash-recursecol",
    "clash-countcol": "clash-countcol",
    "equal-degree": "equal",
    "sliding-window": "window",
    "wikipedia": "wikipedia",
}

# The largest value of each parameter in the article's grid.
FULL_SCALE = {
    "random": {"n": 2**18, "density": 1024},
    "clash-recursecol": {"n": 2**15, "delta": 1024},
    "clash-countcol": {"n": 2**15, "delta": 1024},
    "equal": {"n": 2**16, "delta": 4096},
    "window": {"n": 2**18, "phi": 2**23},
}


def _run(row: dict[str, Any], repeat: int) -> Run:
    given = {key: None if pd.isna(value) else value for key, value in row.items()}
    family = FAMILY_OF_TABLE[row["table"]]
    place: dict[str, Any] = {
        "graph": given["graph"] if family == "random" else None,
        "n": given["n"],
        "density": given["edges_per_vertex"],
        "delta": given["max_degree"],
        "fill": given["fill"],
        "rho": given["rho"],
        "eta": given["eta"],
    }
    name = given["graph"] or row["table"]
    instance = Instance(f"{family} {name} {place}", name, family, **place)
    return Run(
        variant_of(row["algorithm"]),
        instance,
        Setup("Xeon E5-2643 v4", AUTHORS, 1),
        {"ns_per_update": row["time"]},
        repeat=repeat,
    )


@lru_cache(maxsize=None)
def article_dataset(*tables: str) -> Dataset:
    """Some of the tables, or all, as if their rows were our runs. The sliding windows are not in ns."""
    frame = pd.read_csv(Path(__file__).with_name("article_tables.csv"))
    rows = frame[frame["table"].isin(tables or FAMILY_OF_TABLE)].to_dict("records")
    return Dataset([_run(row, repeat) for row in rows for repeat in range(REPEATS)])


def wikipedia_name(instance: Instance) -> str:
    """As the article calls it: simplewiki for out.link-dynamic-simplewiki."""
    found = re.search(r"[a-z]+wiki", instance.name.rsplit("/", 1)[-1].lower())
    return found.group() if found else instance.name
