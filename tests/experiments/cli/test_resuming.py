"""Whatever interrupts a sweep or changes around it, no record is lost, repeated or mixed in."""
import json
import os
import random
import resource
import shutil
import signal
import time
from pathlib import Path

import pytest

from driver import SMALL, Program, outcomes, records, stored, wait_until, write_plan

SWEEP = ["sweep", "plan.toml", "-o", "out"]


@pytest.mark.parametrize("kill", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_sweep_ends_with_the_records_of_an_unbroken_one(dynlab, kill):
    dynlab("sweep", write_plan(inputs=["er:n={64,96},m=4n,rho=0.5"], repeats=3), "-o", "unbroken")
    coins = random.Random(kill)
    finished, kills = {}, 0
    for _ in range(8):
        goal = len(finished) + coins.randrange(8)
        with dynlab.start(*SWEEP, "--jobs", 2,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as sweep:
            wait_until(lambda: len(list(Path("out").glob("*.json"))) >= goal or sweep.poll() is not None)
            time.sleep(coins.uniform(0, 0.003))
            sweep.send_signal(kill)
            kills += sweep.wait() == -kill
        assert finished.items() <= stored("out").items()
        finished = stored("out")
    assert kills > 0
    assert f"{108 - len(finished)} runs done now, {len(finished)} before" in dynlab(*SWEEP).stdout
    assert finished.items() <= stored("out").items()
    assert outcomes("out") == outcomes("unbroken")


def test_a_full_disk_leaves_no_half_record(dynlab):
    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

    # Only the second input's records, with their long curves, are too large.
    write_plan(inputs=[SMALL, "er:n=2^10,m=2^16"], algorithms=["TrivialMatch"])
    assert "error: cannot write out/" in dynlab(*SWEEP, "--jobs", 1, preexec_fn=fill_disk, code=1).stderr
    finished = stored("out")
    assert len(records("out")) == 2 and set(os.listdir("out")) == {".sweep", *finished}
    assert "2 runs done now, 2 before" in dynlab(*SWEEP).stdout
    assert finished.items() <= stored("out").items()


def test_a_changed_plan_runs_only_what_is_new(dynlab):
    write_plan(inputs=["er:n=128,m=4n"], algorithms=["HierCol"])
    dynlab(*SWEEP)
    finished = stored("out")
    write_plan(inputs=["er:m=512,n=2^7,rho=0"], algorithms=["CountCol", "hiercol"], repeats=2)
    assert "6 runs done now, 2 before" in dynlab(*SWEEP).stdout
    assert "0 runs done now, 8 before" in dynlab(*SWEEP).stdout
    assert finished.items() <= stored("out").items()


def test_a_changed_file_is_noticed(dynlab):
    Path("g.txt").write_text("1 2\n2 3\n")
    write_plan(inputs=["g.txt", SMALL], algorithms=["HierCol"], layouts=["paper"])
    dynlab(*SWEEP)
    before = stored("out")
    Path("g.txt").write_text("1 2\n2 3\n3 4\n")
    assert "1 records from an earlier version of g.txt" in dynlab.refusal(*SWEEP)
    assert "earlier version" in dynlab(*SWEEP, "--on-change", "keep").stderr
    assert stored("out") == before
    assert "1 runs done now, 1 before" in dynlab(*SWEEP, "--on-change", "rerun").stdout
    assert sorted(r["input"]["inserts"] for r in records("out")) == [3, 512]
    assert [r["input"]["inserts"] for r in records("out/superseded")] == [2]


@pytest.mark.parametrize("correction, stored_as", [
    ({"columns": "skip,u,v"}, {"columns": "skip,u,v"}), ({"bipartite": True}, {"bipartite": "true"})])
def test_a_changed_reading_is_a_changed_input(dynlab, correction, stored_as):
    Path("g.txt").write_text("1 2 7\n2 3 8\n3 4 7\n")
    plan = {"inputs": ["g.txt"], "algorithms": ["HierCol"], "layouts": ["paper"]}
    dynlab("sweep", write_plan(**plan), "-o", "out")
    write_plan(**plan, **correction)
    assert "1 records from another reading of g.txt" in dynlab.refusal(*SWEEP)
    dynlab(*SWEEP, "--on-change", "rerun")
    assert [r["input"]["reading"] for r in records("out") + records("out/superseded")] == [stored_as, {}]
    write_plan(**plan, **correction, rho=0.5)
    assert "1 runs done now" in dynlab(*SWEEP).stdout, "another use of its edges is no other reading"


def test_a_file_that_changes_during_the_sweep_is_not_run(faulty):
    Path("g.txt").write_text("1 2\n")
    Path("hold").touch()
    write_plan(inputs=[SMALL, "g.txt"], algorithms=["Waits"])
    with faulty.start(*SWEEP, "--jobs", 1) as sweep:
        try:
            wait_until(Path("waiting").exists)
            Path("g.txt").write_text("1 2\n2 3\n")
        finally:
            Path("hold").unlink()
        assert sweep.wait() == 1
    [failed] = [r for r in records("out") if r["status"] != "ok"]
    assert "has changed" in failed["reason"] and failed["input"]["vertices"] is None


def test_a_changed_binary_is_noticed(dynlab):
    other = Program(shutil.copy(dynlab.path, Path.cwd()))
    write_plan(inputs=[SMALL], algorithms=["HierCol"])
    dynlab(*SWEEP)
    before = stored("out")
    assert "0 runs done now" in other(*SWEEP).stdout
    with open(other.path, "ab") as file:
        file.write(b"\0")
    assert "2 records from another build" in other.refusal(*SWEEP)
    assert "2 runs done now" in other(*SWEEP, "--on-change", "rerun").stdout
    assert stored("out/superseded") == before


def test_records_of_another_cpu_are_pointed_out(dynlab):
    write_plan(inputs=[SMALL], algorithms=["HierCol"])
    assert "different CPUs" not in dynlab(*SWEEP).stderr
    path = next(Path("out").glob("*.json"))
    record = json.loads(path.read_text())
    record["provenance"]["cpu"] = "Another CPU"
    path.write_text(json.dumps(record))
    log = dynlab(*SWEEP).stderr
    assert "different CPUs" in log and "Another CPU" in log


def test_a_damaged_record_is_run_again_and_a_newer_one_is_left_alone(dynlab):
    write_plan(inputs=[SMALL], algorithms=["HierCol"])
    dynlab(*SWEEP)
    expected = outcomes("out")
    path = next(Path("out").glob("*.json"))
    path.write_text(path.read_text()[:100])
    assert path.name in dynlab(*SWEEP).stderr and outcomes("out") == expected
    assert len(stored("out/superseded")[path.name]) == 100
    path.write_text('{"schema": 3}')
    assert "schema 3" in dynlab.refusal(*SWEEP)


@pytest.mark.parametrize("flags", [[], ["--shard", "1/1"]])
def test_two_sweeps_on_one_folder_run_each_job_once(dynlab, flags):
    dynlab("sweep", write_plan(inputs=[SMALL], repeats=3), "-o", "unbroken")
    sweeps = [dynlab.start(*SWEEP, *flags) for _ in range(2)]
    counts = [int(sweep.communicate()[0].split()[0]) for sweep in sweeps]
    assert [sweep.returncode for sweep in sweeps] == [0, 0] and sum(counts) == 54
    assert outcomes("out") == outcomes("unbroken")


@pytest.mark.parametrize("shards", [3, 7])
def test_shards_add_up_to_the_whole(dynlab, shards):
    plan = write_plan(inputs=["er:n={64,96},m=4n,rho=0.5"], algorithms=["HierCol", "Hier2Match"], repeats=2)
    dynlab("sweep", plan, "-o", "whole")
    parts = []
    for shard in range(1, shards + 1):
        dynlab("sweep", plan, "-o", shard, "--shard", f"{shard}/{shards}")
        parts.append(outcomes(str(shard)))
    assert all(parts) and sum(map(len, parts)) == 16
    assert {name: outcome for part in parts for name, outcome in part.items()} == outcomes("whole")


def test_status_tells_running_from_lost(faulty):
    Path("hold").touch()
    write_plan(inputs=[SMALL], algorithms=["Sound", "Waits", "Slow"])
    with faulty.start(*SWEEP, "--jobs", 1) as sweep:
        try:
            wait_until(Path("waiting").exists)
            assert faulty.status(*SWEEP[1:]) == {"done": 1, "running": 1, "not started": 1}
        finally:
            sweep.kill()
    assert faulty.status(*SWEEP[1:], code=1) == {"done": 1, "lost": 1, "not started": 1}
    Path("hold").unlink()
    faulty(*SWEEP)
    assert faulty.status(*SWEEP[1:]) == {"done": 3}
