"""Records with made-up times, so that the right answer of `compare` is known."""
import json
from pathlib import Path

ONE_PASS = {"simulator": "one-pass", "prefetcher": True}
CONDITIONS = {"concurrency": 1, "pages": "kept", "huge_pages": "madvise", "allocator": "glibc"}


def record(ns, misses=None, source="simulated", model="m", cpu="X", input_hash="1", **fields):
    profile = misses and {"total": {"l1d_misses": misses},
                          "metrics": {"l1d_misses": {"source": source, "model": model}}, **ONE_PASS}
    return {"schema": 2, "algorithm": "HierCol", "layout": "paper", "lookahead": 0, "seed": 1,
            "input": {"hash": input_hash}, "status": "ok", "ns_per_update": ns, "profile": profile,
            "provenance": {"cpu": cpu, **CONDITIONS}, **fields}


def sides(before, after):
    for name, side in [("a.jsonl", before), ("b.jsonl", after)]:
        Path(name).write_text("".join(json.dumps(item) + "\n" for item in side))
    return "compare", "a.jsonl", "b.jsonl"


def times(*values, **fields):
    return [record(ns, repeat=repeat, **fields) for repeat, ns in enumerate(values)]
