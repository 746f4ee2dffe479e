"""Turns one JSON record into a Run, or says what is wrong with it."""
from __future__ import annotations

import json
import math
from typing import Any

from .model import (
    CALLGRIND,
    COLORING,
    LANES,
    LEVELS,
    MATCHING,
    PHASES,
    PROBLEMS,
    SIMULATORS,
    Caches,
    Counters,
    Instance,
    Run,
    Setup,
    Variant,
)

SCHEMA = 1
STATUSES = ("ok", "time_limit", "memory_limit", "failed")
Json = dict[str, Any]


class Damaged(Exception):
    pass


def printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else "\ufffd" for c in text)


def _text(parent: Json, key: str, default: str | None = None) -> str:
    value = default if parent.get(key) is None else parent[key]
    if not isinstance(value, str):
        raise Damaged(f"its {key} is missing or is not text")
    return printable(value)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value < 1e30


def _number(parent: Json, key: str) -> float | None:
    value = parent.get(key)
    if value is None:
        return None
    if not _is_number(value):
        raise Damaged(f"its {printable(key)} is not a number from 0 up")
    return float(value)


def _numbers(parent: Json, key: str) -> list[float]:
    values = parent.get(key)
    if not isinstance(values, list) or not all(map(_is_number, values)):
        raise Damaged(f"its {key} is not a list of numbers from 0 up")
    return list(map(float, values))


def _object(parent: Json, key: str) -> Json:
    value = parent.get(key)
    if value is not None and not isinstance(value, dict):
        raise Damaged(f"its {printable(key)} is not an object")
    return value or {}


def _family(kind: str, name: str, parameters: Json) -> str:
    if kind in ("er", "rhg"):
        return "random"  # even when cut short, which makes it one on a sparser graph
    if kind not in ("clash", "equal", "window"):
        return "wikipedia" if "wiki" in name.rsplit("/", 1)[-1].lower() else "file"
    if "limit" in parameters:
        return "prefix"
    if kind == "clash" and parameters.get("target") not in ("RecurseCol", "CountCol"):
        raise Damaged("its clash target is unknown")
    return f"clash-{parameters['target'].lower()}" if kind == "clash" else kind


def _instance(source: Json) -> Instance:
    name, kind, parameters = _text(source, "name"), _text(source, "format", ""), _object(source, "parameters")
    family = _family(kind, name, parameters)
    needed = (
        {"er": "m rho", "rhg": "m rho", "clash": "delta fill", "equal": "delta fill", "window": "m phi eta"}
        .get(kind, "")
        .split()
    )
    given = {key: _number(parameters, key) for key in ("m", "rho", "delta", "fill", "eta", "phi", "gamma")}
    for key in needed:
        if given[key] is None:
            raise Damaged(f"its input has no parameter {key}")
    n, inserts = _number(source, "vertices"), _number(source, "inserts") or 0
    edges = inserts if "limit" in parameters else given["m"]
    graph = kind if family == "random" else _text(parameters, "graph", "") or None
    return Instance(
        key=f"{_text(source, 'hash') or name} {kind} {json.dumps(parameters, sort_keys=True)}",
        name=name,
        family=family,
        graph=graph,
        n=n,
        density=edges / n if edges and n else None,
        rho=given["rho"],
        delta=given["delta"],
        fill=given["fill"],
        eta=given["eta"],
        phi=given["phi"],
        gamma=given["gamma"],
        inserts=inserts - (_number(source, "warmup_updates") or 0),
        deletes=_number(source, "deletes") or 0,
        peak_edges=_number(source, "peak_edges"),
    )


def _work(record: Json) -> dict[str, float | None]:
    """Without the warm-up, which the times leave out too."""
    work, warmup = _object(record, "work"), _object(record, "warmup_work")
    figures: dict[str, float | None] = {}
    for key in work:
        total = _number(work, key)
        if key == "longest_cascade":  # a maximum, from which nothing can be taken off
            figures["work.longest_cascade_with_warmup"] = total
        elif total is not None:
            figures[f"work.{printable(key)}"] = total - (_number(warmup, key) or 0)
    return figures


def _profile(profile: Json) -> dict[str, float | None]:
    totals, phases = _object(profile, "total"), _object(profile, "phases")
    figures = {printable(key): _number(totals, key) for key in totals}
    split = ["time_share", *(key for key in totals if totals[key] is not None)]
    parts = {phase: _object(phases, phase) for phase in PHASES}
    parts["rekey"] = _object(parts["neighborhood"], "rekey")
    for phase, part in parts.items():
        for lane in LANES:
            values = part if lane == "all" else _object(part, lane)
            for key in split:
                figures[f"{printable(key)}.{phase}.{lane}"] = _number(values, key)
    figures["time_share.samples"] = _number(_object(_object(profile, "metrics"), "time_share"), "samples")
    overhead = profile.get("overhead")  # noise can make it negative
    if isinstance(overhead, (int, float)) and math.isfinite(overhead):
        figures["time_share.overhead"] = overhead
    return figures


def _structures(profile: Json) -> dict[str, dict[str, float]]:
    given, totals = _object(profile, "structures"), _object(profile, "total")
    structures: dict[str, dict[str, float]] = {}
    for name in given:
        figures, shown = _object(given, name), printable(name)
        while shown in structures:  # names that differ only in what cannot be printed
            shown += "\ufffd"
        structures[shown] = {key: value for key in figures if (value := _number(figures, key)) is not None}
    for level in LEVELS:
        total = _number(totals, level)
        if structures and total is not None and all(level in part for part in structures.values()):
            if abs(sum(part[level] for part in structures.values()) - total) > len(structures):  # rounding
                raise Damaged(f"its structures do not add up to its {level}")
    return structures


def _miss_curve(profile: Json) -> dict[float, float]:
    if not (curve := _object(profile, "miss_curve")):
        return {}
    sizes, misses = _numbers(curve, "cache_bytes"), _numbers(curve, "misses_per_update")
    if len(sizes) != len(misses):
        raise Damaged("its cache_bytes and misses_per_update differ in length")
    if any(larger < smaller + 1 for smaller, larger in zip([0.0, *sizes], sizes)):
        raise Damaged("its cache_bytes are not positive and rising")
    return dict(zip(sizes, misses))


def _simulator(profile: Json) -> tuple[str, bool]:
    """With whether its prefetcher was on. Records that name neither are callgrind's, with it on."""
    simulator, prefetcher = _text(profile, "simulator", CALLGRIND), profile.get("prefetcher")
    if simulator not in SIMULATORS:
        raise Damaged(f"its simulator {simulator} is unknown")
    if prefetcher is not None and not isinstance(prefetcher, bool):
        raise Damaged("its prefetcher is neither true nor false")
    return simulator, prefetcher is not False


def _caches(sizes: Json) -> Caches:
    return Caches(_number(sizes, "l1d_bytes"), _number(sizes, "l2_bytes"), _number(sizes, "llc_bytes"))


def _counted(profile: Json) -> list[str]:
    return [key for key, value in _object(profile, "total").items() if value is not None]


def _counters(profile: Json, provenance: Json) -> tuple[Counters | None, Caches | None]:
    counted = _counted(profile)
    if not counted:
        return None, None
    source = _text(profile, "source")
    if source != "simulated":
        return Counters(source, _text(profile, "method")), _caches(_object(provenance, "reported_caches"))
    model = _object(profile, "cache_model")
    name, caches = _text(model, "name"), _caches(model)
    if name == "scaled":  # its sizes follow the input by design
        return Counters(source, name, *_simulator(profile)), caches
    spelled = _text(_object(_object(profile, "metrics"), counted[0]), "model", f"{name}: {caches.describe()}")
    return Counters(source, spelled, *_simulator(profile)), caches


def _variant(record: Json) -> Variant:
    algorithm = _text(record, "algorithm")
    known = "coloring" if algorithm in COLORING else "matching" if algorithm in MATCHING else None
    problem = _text(record, "problem", known)
    if problem not in PROBLEMS:
        raise Damaged(f"its problem {problem} is unknown")
    return Variant(algorithm, problem, _text(record, "layout"), int(_number(record, "lookahead") or 0))


def parse_record(record: object, origin: str) -> Run:
    if not isinstance(record, dict):
        raise Damaged("it is not a JSON object")
    if "schema" not in record:
        raise Damaged("it has no schema")
    if record["schema"] != SCHEMA:
        raise Damaged(f"its schema {json.dumps(record['schema'])[:40]} is unknown to this version")
    status, source = _text(record, "status"), _object(record, "input")
    if status not in STATUSES:
        raise Damaged(f"its status {status} is unknown")
    instance, provenance = _instance(source), _object(record, "provenance")
    verified = record.get("verified") if isinstance(record.get("verified"), bool) else None
    status = "failed" if verified is False else status
    profile = _object(record, "profile") if status == "ok" else {}
    figures = {key: _number(record, key) for key in ("timed_updates", "timed_passes", "init_seconds")}
    if status == "ok":
        figures |= {key: _number(record, key) for key in ("ns_per_update", "memory_bytes", "solution_size")}
        if not figures["ns_per_update"] or not instance.n or instance.updates() <= 0:
            raise Damaged("it is marked ok, but has no ns_per_update or no size of its input")
        latency = _object(record, "latency")
        figures |= {f"latency_ns.{printable(key)}": _number(latency, key) for key in latency}
        figures |= _work(record) | (_profile(profile) if profile else {})
    counters, caches = _counters(profile, provenance)
    details: dict[str, object] = {key: _text(provenance, key, "") for key in ("commit", "compiler", "build")}
    details |= {
        "date": _text(provenance, "date", ""),
        "input_hash": _text(source, "hash"),
        "format": _text(source, "format", ""),
        "max_degree": _number(source, "max_degree"),
        "experiment": _text(_object(record, "sweep"), "experiment", ""),
    }
    concurrency = _number(provenance, "concurrency") or _number(provenance, "jobs") or 1
    return Run(
        variant=_variant(record),
        instance=instance,
        setup=Setup(_text(provenance, "cpu"), _text(provenance, "binary", "unknown"), int(concurrency),
                    _text(provenance, "pages", "fresh") == "kept"),
        figures={key: value for key, value in figures.items() if value is not None},
        status=status,
        reason=_text(record, "reason", ""),
        verified=verified,
        seed=int(_number(record, "seed") or 0),
        repeat=int(_number(record, "repeat") or 0),
        source=_text(profile, "source") if profile else None,
        method=_text(profile, "method") if profile else None,
        counters=counters,
        caches=caches,
        counts=tuple(map(printable, _counted(profile))),
        structures=_structures(profile),
        miss_curve=_miss_curve(profile),
        simulation_missing=_text(profile, "simulation_missing", ""),
        origin=origin,
        details=details,
    )
