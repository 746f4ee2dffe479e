"""Records in dynlab's format with invented figures, so that a test knows what the answer must be."""
import json
from itertools import product

from dynlab_report.dataset import Dataset
from dynlab_report.records import parse_record
from dynlab_report.upgrade import ALGORITHMS, PROBLEMS
from study.algorithms import COLORING, MATCHING
from study.claims.judge import judge

TIMES = {
    "RecurseCol": 100,
    "CountCol": 220,
    "RandRCol": 300,
    "HierCol": 530,
    "TrivialMatch": 100,
    "RandR2Match": 220,
    "Hier2Match": 270,
    "Hier1Match": 430,
    "RandR1Match": 16000,
}
# Of hierarchy and of repair.
SHARES = {
    "RecurseCol": (0, 0.05),
    "CountCol": (0, 0.05),
    "RandRCol": (0, 0.27),
    "HierCol": (0.22, 0.37),
    "TrivialMatch": (0, 0.1),
    "RandR2Match": (0, 0.25),
    "Hier2Match": (0.35, 0.05),
    "Hier1Match": (0.22, 0.05),
    "RandR1Match": (0, 0.02),
}

LARGE = 2**16  # vertices, at which the workloads below bear a verdict


def workload(kind="er", n=1024, name=None, warmup=0, **parameters):
    defaults = {
        "er": {"m": 16 * n, "rho": 0.5},
        "rhg": {"m": 16 * n, "rho": 0.5, "gamma": 2.6},
        "clash": {"fill": 0.9},
        "window": {"graph": "er", "m": 16 * n, "phi": 8 * n},
    }
    parameters = defaults.get(kind, {}) | parameters
    name = name or f"{kind}:n={n}," + ",".join(f"{key}={value}" for key, value in parameters.items())
    inserts = parameters.get("m", 16 * n)
    return {
        "name": name,
        "format": kind,
        "hash": f"hash of {name}",
        "parameters": parameters,
        "vertices": n,
        "inserts": inserts + warmup,
        "deletes": int(inserts * parameters.get("rho", 0.5)),
        "peak_edges": inserts,
        "max_degree": 64,
        "warmup_updates": warmup,
    }


def record(
    algorithm="RecurseCol",
    source=None,
    time=None,
    cpu="Test CPU",
    binary="abc",
    concurrency=1,
    pages="fresh",
    **fields,
):
    source, problem = source or workload(), "coloring" if "Col" in algorithm else "matching"
    made = {
        "schema": 2,
        "algorithm": algorithm,
        "position": [*ALGORITHMS, algorithm].index(algorithm),
        "group": ALGORITHMS.get(algorithm, "user"),
        "problem": problem,
        **PROBLEMS[problem],
        "layout": "paper",
        "lookahead": 0,
        "seed": 1,
        "repeat": 0,
        "input": source,
        "status": "ok",
        "verified": True,
        "ns_per_update": time or TIMES.get(algorithm, 50),
        "cpu_ns_per_update": 0.99 * (time or TIMES.get(algorithm, 50)),
        "timed_updates": source["inserts"] + source["deletes"] - source["warmup_updates"],
        "memory_bytes": 4 * source["inserts"] * len(algorithm),
        "solution_size": 500,
        "work": {"repairs": 100, "recolorings": 120},
        "latency": None,
        "profile": None,
        "provenance": {
            "cpu": cpu,
            "binary": binary,
            "concurrency": concurrency,
            "pages": pages,
            "huge_pages": "madvise",
            "allocator": "glibc",
            "commit": "1234567",
        },
    }
    return made | fields


def in_schema_1(made, settling_ns=None):
    """Its time and its profile are then those of the updates alone."""
    old = {key: value for key, value in made.items() if key != "cpu_ns_per_update"} | {"schema": 1}
    return old if settling_ns is None else old | {"settle_seconds": settling_ns * made["timed_updates"] / 1e9}


def stopped(algorithm, source=None, **fields):
    return record(
        algorithm,
        source,
        status="time_limit",
        reason="stopped at the limit of 1 s",
        ns_per_update=None,
        timed_updates=100,
        memory_bytes=None,
        solution_size=None,
        **fields,
    )


def profile(
    hierarchy=0.2,
    repair=0.1,
    source="none",
    misses=None,
    instructions=None,
    line_use=None,
    model="scaled",
    llc_bytes=1 << 14,
    method="sample",
    inserting=0.6,
):
    """The shares hold for both kinds of update, and `inserting` of everything falls to insertions."""
    total = {"l1d_misses": misses and 3 * misses, "llc_misses": misses, "instructions": instructions}
    if line_use:
        total |= {"llc_bytes_used_per_line": line_use, "llc_accesses_per_line": line_use / 4}

    def part(share):
        counts = {level: total[level] and total[level] * share for level in ("l1d_misses", "llc_misses")}
        return {"time_share": share} | counts

    shares = {
        "neighborhood": 0.98 - hierarchy - repair,
        "hierarchy": hierarchy,
        "repair": repair,
        "other": 0.02,
    }
    made = {
        "source": source,
        "method": method,
        "overhead": 0.04,
        "overhead_noise": 0.02,
        "total": total,
        "metrics": {"time_share": {"source": "timer", "samples": 5000}},
        "phases": {
            phase: part(share) | {"insert": part(share * inserting), "delete": part(share * (1 - inserting))}
            for phase, share in shares.items()
        },
    }
    if source == "simulated":
        made |= {"simulator": "callgrind", "prefetcher": True}
        made["cache_model"] = {
            "name": model,
            "l1d_bytes": 1 << 10,
            "l2_bytes": 1 << 12,
            "llc_bytes": llc_bytes,
        }
    return made


def one_pass(structures=None, curve=None, misses=1000, **fields):
    """Takes each structure's last-level misses, and has three times as many in L1d and from memory."""
    made = profile(source="simulated", misses=sum(structures.values()) if structures else misses, line_use=16)
    made["total"]["memory_lines"] = made["total"]["l1d_misses"]
    made["structures"] = structures and {
        name: {"l1d_misses": 3 * count, "llc_misses": count}
        | {"llc_prefetched_lines": 2 * count, "memory_lines": 3 * count}
        | ({"llc_bytes_used_per_line": 20} if count else {})
        for name, count in structures.items()
    }
    made["miss_curve"] = curve and {"cache_bytes": list(curve), "misses_per_update": list(curve.values())}
    return made | {"simulator": "one-pass", "prefetcher": True} | fields


def benchmarks(**nanoseconds):
    """Takes, per container, the time of every operation."""
    return {
        "context": {},
        "benchmarks": [
            {
                "name": f"{operation}/{container}/iterations:1/manual_time{suffix}",
                "run_type": kind,
                "items_per_second": 1e9 / (time * scale),
            }
            for container, times in nanoseconds.items()
            for operation, time in times.items()
            for kind, suffix, scale in (
                ("iteration", "", 1),
                ("iteration", "", 1.01),
                ("iteration", "", 0.99),
                ("aggregate", "_stddev", 500),
            )
        ]
        + [{"name": "probe/off", "real_time": 1}],
    }


def seeded(records, seeds=(1, 2, 3)):
    """Each record once for every seed, on a sequence of that seed's."""
    return [
        made | {"seed": seed, "input": made["input"] | {"hash": f"{made['input']['hash']} {seed}"}}
        for made in records
        for seed in seeds
    ]


def copies(active, graph="er", n=256, count=512):
    parameters = {"graph": graph, "n": n, "m": 32 * n, "rho": 0.25, "copies": count, "active": active}
    return workload("copies", name=f"copies of {graph} {n}, {active} active") | {
        "parameters": parameters,
        "vertices": n * count,
        "inserts": 32 * n * count,
        "deletes": 8 * n * count,
    }


def interleaved(graph="er", cached=lambda name: TIMES[name] / 4, instructions=lambda name: 1, **shape):
    """A locality experiment. An added last-level miss costs 50 ns, and all that is added is neighborhood."""
    made = []
    for name, (active, lost) in product(TIMES, ((1, 0), (16, 0.5), (512, 1))):
        source, added = copies(active, graph, **shape), lost * (TIMES[name] - cached(name))
        time, updates = cached(name) + added, source["inserts"] + source["deletes"]
        counts = profile(
            0,
            0.1 * cached(name) / time,
            "simulated",
            updates * (1 + added / 50),
            updates * (instructions(name) if lost else 1),
            model="paper",
        )
        counts["total"]["l1d_misses"] = updates * (9 + lost)
        made.append(record(name, source, time, profile=counts, memory_bytes=512 << 16))
    return seeded(made)


def every_experiment(sizes=(LARGE, 2 * LARGE), repeats=3):
    """A study in which the article's timing claims hold."""

    def runs(names, source, time, **fields):
        growth = (source["vertices"] / sizes[0]) ** 0.1
        return [
            record(name, source, time(name) * growth * (1 + 0.01 * repeat), repeat=repeat, **fields)
            for name in names
            for repeat in range(repeats)
        ]

    made = []
    for n in sizes:
        for kind, density, rho in product(("er", "rhg"), (16, 32), (0, 0.5)):
            made += runs(
                TIMES,
                workload(kind, n, m=density * n, rho=rho),
                lambda name: TIMES[name] * (density / 16 if name == "RandR1Match" else 1),
            )
        for (target, worst), delta in product((("RecurseCol", 2.8), ("CountCol", 28)), (64, 256)):
            made += runs(
                COLORING,
                workload("clash", n, target=target, delta=delta),
                lambda name: TIMES["HierCol"] * worst * delta / 256 if name == target else TIMES[name],
            )
        for fill in (0.99, 0.9995, 1):
            made += runs(
                COLORING,
                workload("equal", n, delta=64, fill=fill, warmup=32 * n),
                lambda name: TIMES[name] * (4 if name == "RecurseCol" and fill > 0.999 else 1),
            )
        for eta in (0, 0.5, 1):
            made += runs(
                MATCHING,
                workload("window", n, eta=eta),
                lambda name: TIMES[name] * (1 + 5.5 * eta if name == "TrivialMatch" else 1),
            )
        made += runs(
            MATCHING, workload("konect", n, name=f"data/link-dynamic-{'x' * (n // sizes[0])}wiki"), TIMES.get
        )
    return made


def dataset_of(records, containers=None):
    return Dataset([parse_record(made, "made up") for made in records], containers)


def board_of(records, containers=None):
    return {judged.claim.id: judged for judged in judge(dataset_of(records, containers))}


def store(folder, records):
    (folder / "runs.jsonl").write_text("".join(json.dumps(made) + "\n" for made in records))
    return folder
