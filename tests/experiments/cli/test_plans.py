"""What a plan expands to, and how a wrong one is refused."""
import re
from pathlib import Path

import pytest

from driver import SMALL, records, write_plan

UNITS = {"B": 1, "KiB": 2**10, "MiB": 2**20, "GiB": 2**30}
INPUTS = f'inputs = ["{SMALL}"]\n'


def test_files_are_relative_to_the_plan(dynlab):
    Path("study/graphs").mkdir(parents=True)
    Path("study/graphs/out.mine").write_text("% sym unweighted\n1 2\n2 3\n")
    write_plan("study/plan.toml", inputs=[SMALL, "graphs/out.mine"], algorithms=["all"], repeats=2)
    dynlab("sweep", "study/plan.toml", "-o", "out")
    runs = [(r["input"]["name"], r["algorithm"], r["layout"], r["repeat"]) for r in records("out")]
    assert len(runs) == len(set(runs)) == 2 * 9 * 2 * 2
    assert {run[0] for run in runs} == {SMALL, "graphs/out.mine"}


def test_a_sweep_gives_what_run_gives(dynlab):
    plan = write_plan(inputs=[SMALL], algorithms=["HierCol"], repeats=2, seed=5, limit=300)
    dynlab("sweep", plan, "-o", "out")
    direct = dynlab.json("run", SMALL, "-a", "HierCol", "--repeats", 2, "--seed", 5, "--limit", 300)
    first, second = ({(r["layout"], r["lookahead"], r["repeat"]): (r["input"], r["solution_hash"], r["work"])
                      for r in found} for found in [records("out"), direct])
    assert first == second and len(first) == 4


def test_a_list_of_seeds_gives_each_its_own_sequences_and_keeps_the_runs_of_one(dynlab):
    settings = {"inputs": [SMALL], "algorithms": ["HierCol"], "layouts": ["paper"]}
    dynlab("sweep", write_plan(seed=5, **settings), "-o", "out")
    done = dynlab("sweep", write_plan(seed=[4, 5, 6, 4], optional_inputs=["absent"], **settings), "-o", "out")
    assert "2 runs done now, 1 before" in done.stdout and done.stderr.count("absent is not there") == 1
    assert {r["seed"]: r["input"]["hash"] for r in records("out")} == {
        seed: dynlab.json("info", SMALL, "--seed", seed)[0]["hash"] for seed in (4, 5, 6)}


def test_experiments_inherit_from_the_top_and_span_grids(dynlab):
    Path("g.txt").write_text("".join(f"{v} {v + 1}\n" for v in range(50)))
    plan = write_plan(algorithms=["CountCol"], layouts=["tuned"], tables="""
        [[experiment]]
        name = "grid"
        inputs = ["er:n={32,64},m={2n,3n}"]
        lookahead = [0, 8]
        [[experiment]]
        name = "file"
        optional_inputs = ["g.txt", "absent.txt"]
        rho = [0.25, 0.5]
        latency = true
        profile = {counters = "none", samples = 5}
        """)
    log = dynlab("sweep", plan, "-o", "out").stderr
    assert "absent.txt is not there" in log and "on g.txt rho=0.25" in log
    grid, file = ([r for r in records("out") if r["sweep"]["experiment"] == name]
                  for name in ["grid", "file"])
    assert sorted((r["input"]["vertices"], r["input"]["inserts"], r["lookahead"]) for r in grid) == [
        (n, k * n, lookahead) for n in [32, 64] for k in [2, 3] for lookahead in [0, 8]]
    assert sorted(r["input"]["parameters"]["rho"] for r in file) == [0.25, 0.5]
    assert all(r["latency"] and r["profile"] for r in file) and not any(r["profile"] for r in grid)


@pytest.mark.parametrize("text, line, cause", [
    (INPUTS + "\nrepeets = 3", 3, "did you mean 'repeats'"),
    (INPUTS + "[slurm]\npartiton = 'x'", 3, "did you mean 'partition'"),
    (INPUTS + "[profile]\nmethod = 'exakt'", 3, "did you mean 'exact'"),
    (INPUTS + "[[experiment]]\n[[experiment]]\nlayout = 'paper'", 4, "did you mean 'layouts'"),
    (INPUTS + "algorithms = ['HeirCol']", 2, "did you mean 'HierCol'"),
    (INPUTS + "repeats = 0", 2, "from 1"),
    (INPUTS + "seed = []", 2, "seed is empty"),
    (INPUTS + "seed = [1,\n-2]", 3, "seed"),
    (INPUTS + "alone = 'yes'", 2, "true or false"),
    (INPUTS + "time_limit = -1", 2, "above 0"),
    (INPUTS + "repeats = = 2", 2, "value"),
    ("repeats = 2", 1, "inputs is missing"),
    (f"inputs = ['{SMALL}',\n'er:n=4,m=7']", 2, "6 pairs"),
    (f"inputs = ['{SMALL}',\n'absent.txt']", 2, "absent.txt"),
    (f"inputs = ['{SMALL}',\n'bad.seq']", 2, "bad.seq:2: "),
    ("inputs = ['-']", 1, "standard input"),
])
def test_the_whole_plan_is_checked_before_anything_runs(dynlab, text, line, cause):
    Path("bad.seq").write_text("# 2 1\n1 0 9\n")
    message = dynlab.refusal("sweep", write_plan(tables=text), "-o", "out")
    assert message.startswith(f"error: plan.toml:{line}: ") and cause in message
    assert records("out") == []


def test_a_plan_with_nothing_to_run_is_an_error(dynlab):
    assert "optional inputs" in dynlab.refusal("sweep", write_plan(optional_inputs=["absent"]), "-o", "out")


def test_a_dry_run_writes_nothing_and_does_not_underestimate(dynlab):
    plan = write_plan(inputs=["er:n=2^11,m=16n,rho=0.25"])
    text = dynlab("sweep", plan, "-o", "out", "--dry-run").stdout
    assert not Path("out").exists() and "18 runs, 18 of them still to run" in text
    estimates = {(algorithm, layout): float(number) * UNITS[unit] for algorithm, layout, number, unit
                 in re.findall(r"(\w+) +(paper|tuned) .* ([\d.]+) (\w+) +to run", text)}
    dynlab("sweep", plan, "-o", "out")
    used = {(r["algorithm"], r["layout"]): r["memory_bytes"] for r in records("out")}
    assert len(used) == 18 and {run for run in used if used[run] > estimates[run]} == set()
    assert "18 runs, 0 of them" in dynlab("sweep", plan, "-o", "out", "--dry-run").stdout


@pytest.mark.parametrize("name", ["smoke", "laptop", "locality", "study", "full"])
def test_the_bundled_plans_are_valid(dynlab, name):
    assert re.search(r"^[1-9]\d+ runs, ", dynlab("sweep", name, "--dry-run").stdout, re.M)
