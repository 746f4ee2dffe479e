"""What a parent process leaves behind does not spoil a run."""
import fcntl
import json
import os
import shutil
import signal
import struct
import termios
from itertools import product
from pathlib import Path

import pytest

from driver import SMALL, Program, records, wait_until, write_plan

ONE = ["-a", "CountCol", "--layout", "paper"]
PROFILE = ["profile", "er:n=2^10,m=16n", *ONE, "--samples", 1000, "--sample-rate", 10000]


def ignore_children():
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)


def block_signals():
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())


def closing(*streams):
    return lambda: [os.close(stream) for stream in streams]


PARENTS = {"SIGCHLD ignored": ignore_children, "signals blocked": block_signals, "no input": closing(0),
           "all at once": lambda: (ignore_children(), block_signals(), closing(0, 1, 2)())}


@pytest.mark.parametrize("parent, simulator", [*product(PARENTS, ["auto"]), ("all at once", "callgrind")])
def test_a_profile_is_whole(dynlab, one_pass, parent, simulator):
    done = dynlab(*PROFILE, "--counters", "simulated", "--simulator", simulator, "-o", "out",
                  preexec_fn=PARENTS[parent])
    [profile] = [record["profile"] for record in records("out")]
    assert profile["simulator"] == simulator.replace("auto", "one-pass") and "callgrind" not in done.stderr
    assert profile["total"]["l1d_misses"] > 0 and profile["phases"]["neighborhood"]["time_share"] > 0


@pytest.mark.parametrize("source", ["papi", "perf"])
def test_counters_are_sampled_with_signals_blocked(dynlab, on_mock, no_sanitizer, source):
    [record] = dynlab.json("profile", "er:n=2^13,m=8n", *ONE, "--samples", 100, "--counters", source,
                           "--events", "page_faults", "--no-keep-pages", preexec_fn=block_signals,
                           env=on_mock("skylake"))
    assert record["profile"]["metrics"]["page_faults"]["samples"] > 0


def test_a_report_is_written_with_children_ignored(dynlab):
    dynlab("run", SMALL, *ONE, "-o", "out")
    dynlab("report", "out", preexec_fn=ignore_children)
    assert "CountCol" in Path("out/report.html").read_text()


def test_a_sweep_survives_a_crash_and_a_hang_with_signals_blocked(faulty):
    plan = write_plan(inputs=[SMALL], algorithms=["Crashes", "Hangs", "Sound"], time_limit=0.5)
    faulty("sweep", plan, "-o", "out", "--jobs", 1, code=1, preexec_fn=block_signals)
    assert {record["algorithm"]: record["status"] for record in records("out")} == {
        "Crashes": "failed", "Hangs": "time_limit", "Sound": "ok"}


def test_output_waits_for_a_slow_reader(dynlab):
    export = ["export", "er:n=2^10,m=8n", "-o", "-"]
    reading, writing = os.pipe()
    room = fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, 4096)
    os.set_blocking(writing, False)
    with dynlab.start(*export, stdout=writing) as exporting, open(reading) as pipe:
        os.close(writing)
        wait_until(lambda: struct.unpack("i", fcntl.ioctl(reading, termios.FIONREAD, bytes(4)))[0] > room / 2)
        assert pipe.read() == dynlab(*export).stdout and exporting.wait() == 0


@pytest.mark.parametrize("simulator", ["one-pass", "callgrind"])
def test_a_rebuild_during_a_sweep_changes_nothing(dynlab, faulty, one_pass, simulator):
    programs = {"bin/faulty": faulty.path,
                "libexec/dynlab/dynlab-simulator": dynlab.path.parent / "libexec/dynlab/dynlab-simulator"}
    for copy, original in programs.items():
        Path(copy).parent.mkdir(parents=True)
        shutil.copy(original, copy)
    plan = write_plan(inputs=[SMALL], algorithms=["Waits", "Sound"],
                      tables=f'[profile]\ncounters = "simulated"\nsamples = 1\nsimulator = "{simulator}"\n')
    Path("hold").touch()
    with Program("bin/faulty").start("sweep", plan, "-o", "out", "--jobs", 1) as sweep:
        wait_until(Path("waiting").exists)
        for copy in programs:
            os.remove(copy)
            shutil.copy(shutil.which("false"), copy)
        Path("hold").unlink()
        errors = sweep.communicate()[1]
    assert sweep.returncode == 0, errors
    unbroken = json.loads(faulty("profile", SMALL, "-a", "Sound", "--counters", "simulated", "--samples", 1,
                                 "--simulator", simulator, "--json").stdout)
    [sound] = [record for record in records("out") if record["algorithm"] == "Sound"]
    assert sound["profile"]["total"]["instructions"] == unbroken["profile"]["total"]["instructions"] > 0
