"""`sweep --slurm` against a real Slurm. Run it with ./dev.sh test-slurm."""
import re
import shutil
from pathlib import Path

import pytest

from driver import SMALL, Program, outcomes, records, stored, wait_until, write_plan

WHERE = ["plan.toml", "-o", "out"]
SUBMIT = ["sweep", *WHERE, "--slurm"]
ONE = {"algorithms": ["HierCol"], "layouts": ["paper"]}


def job_id(done):
    return re.search(r"job array (\d+)", done.stdout)[1]


def test_an_array_gives_the_records_of_a_local_sweep_and_fills_holes(dynlab, slurm):
    # Five inputs are one more than this cluster's max_array_tasks.
    plan = write_plan(inputs=["er:n={50,60,70,80,90},m=4n,rho=0.5"], algorithms=["HierCol"], repeats=2)
    assert re.match(r"submitted 20 runs as job array \d+ with 4 tasks", dynlab(*SUBMIT).stdout)
    slurm.drain()
    dynlab("sweep", plan, "-o", "local")
    assert outcomes("out") == outcomes("local") and dynlab.status(*WHERE) == {"done": 20}
    assert "runs done now" in Path("out/.sweep/slurm/1/3.log").read_text()
    assert dynlab(*SUBMIT).stdout == "nothing to submit\n"

    next(Path("out").glob("*.json")).unlink()
    kept = stored("out")
    assert dynlab.status(*WHERE, code=1) == {"done": 19, "lost": 1}
    assert "submitted 1 runs" in dynlab(*SUBMIT).stdout
    slurm.drain()
    assert outcomes("out") == outcomes("local") and kept.items() <= stored("out").items()
    assert dynlab.status(*WHERE, env={"PATH": "out"}) == {"done": 20}, "it must open where there is no Slurm"


def test_the_plans_settings_reach_slurm_and_queued_runs_are_not_submitted_twice(dynlab, slurm):
    write_plan(inputs=["er:n={50,60,70},m=4n"], **ONE, tables="""
        [slurm]
        partition = "closed"
        time = "01:23:00"
        exclusive = true
        max_concurrent = 2
        memory = "300M"
        jobs = 2
        """)
    fields = slurm("scontrol", "show", "job", job_id(dynlab(*SUBMIT))).split()
    assert {"Partition=closed", "TimeLimit=01:23:00", "OverSubscribe=NO", "ArrayTaskThrottle=2",
            "MinMemoryNode=300M", "CPUs/Task=2"} <= set(fields)
    assert dynlab.status(*WHERE) == {"queued": 3}
    assert "3 runs are queued or running already" in dynlab(*SUBMIT).stderr
    assert slurm.states() == 3 * ["PENDING"]


@pytest.mark.parametrize("variable, value", [
    ("SQUEUE_PARTITION", "main"), ("SQUEUE_ACCOUNT", "other"), ("SQUEUE_NAMES", "other"),
    ("SQUEUE_QOS", "other"), ("SQUEUE_STATES", "RUNNING"), ("SQUEUE_FORMAT2", "name")])
def test_the_users_filters_for_squeue_hide_no_task(dynlab, slurm, variable, value):
    write_plan(inputs=[SMALL], **ONE, tables="[slurm]\npartition = 'closed'")
    dynlab(*SUBMIT)
    assert dynlab.status(*WHERE, env={variable: value}) == {"queued": 1}
    assert dynlab(*SUBMIT, env={variable: value}).stdout == "nothing to submit\n"


def test_status_follows_runs_that_succeed_fail_and_are_cancelled(dynlab, slurm):
    # The last run waits for a million samples, so it is still going when it is cancelled.
    experiments = f"""
        [slurm]
        max_concurrent = 1
        [[experiment]]
        inputs = ["{SMALL}"]
        [[experiment]]
        inputs = ["er:n=99,m=4n"]
        memory_limit = "100"
        [[experiment]]
        inputs = ["er:n=2^12,m=16n"]
        profile = {{counters = "none", samples = 1000000}}
        """
    write_plan(**ONE, tables=experiments)
    assert "OverSubscribe=OK" in slurm("scontrol", "show", "job", job_id(dynlab(*SUBMIT)))
    wait_until(lambda: len(stored("out")) == 2 and list(Path("out/.sweep").glob("*.claim")))
    assert dynlab.status(*WHERE, code=1) == {"done": 1, "failed": 1, "running": 1}
    slurm.cancel_all()
    assert dynlab.status(*WHERE, code=1) == {"done": 1, "failed": 1, "lost": 1}

    assert "submitted 1 runs" in dynlab(*SUBMIT).stdout
    assert "submitted 1 runs" in dynlab(*SUBMIT, "--retry").stdout
    wait_until(lambda: len(stored("out")) == 2)
    assert [r["status"] for r in records("out/superseded")] == ["memory_limit"]


def test_odd_names_stay_text(dynlab, slurm, monkeypatch):
    odd = "a b 'c' \"d\" $(touch made) `touch made` ; %j \\ *"
    top = Path.cwd()
    Path(odd).mkdir()
    monkeypatch.chdir(odd)
    program = Program(shutil.copy(dynlab.path, Path.cwd() / f"{odd}.bin"))
    Path(f"{odd}.txt").write_text("1 2\n2 3\n")
    done = program("sweep", write_plan(f"{odd}.toml", inputs=[f"{odd}.txt"], **ONE), "-o", odd, "--slurm")
    slurm.drain()
    assert [(r["input"]["name"], r["status"]) for r in records(odd)] == [(f"{odd}.txt", "ok")]
    assert "1 runs done now" in Path(done.stdout.split("logs go to ")[1][:-1], "0.log").read_text()
    assert list(top.rglob("made")) == []


def test_a_refused_submission_says_why_and_leaves_nothing_pending(dynlab, slurm):
    write_plan(inputs=[SMALL], **ONE, tables="[slurm]\npartition = 'absent'")
    assert "invalid partition" in dynlab(*SUBMIT, code=1).stderr
    assert dynlab.status(*WHERE) == {"not started": 1}
    assert "--shard" in dynlab.refusal(*SUBMIT, env={"PATH": "out"})
