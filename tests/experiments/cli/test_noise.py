"""Disturbed passes, spread, precision, and the time limit over all passes."""
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from driver import SMALL, records, stored, wait_until, write_plan

SWEEP = ["sweep", "plan.toml", "-o", "out"]
# With kept pages, a first pass might not count at all.
NAPS = ["er:n=16,m=16", "--no-keep-pages", "-a", "Naps"]
ALWAYS = {"NAPS": "1000000"}


@contextmanager
def busy_loop():
    """Yields the options that put a program on its CPU."""
    options = {"preexec_fn": lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])}
    with subprocess.Popen([sys.executable, "-c", "print(flush=True)\nwhile True: pass"],
                          stdout=subprocess.PIPE, **options) as loop:
        try:
            loop.stdout.readline()
            yield options
        finally:
            loop.kill()


def test_a_busy_loop_on_the_same_core_is_seen_by_runs_and_by_doctor(faulty, dynlab):
    with busy_loop() as options:
        [record] = faulty.json("run", "er:n=64,m=100", "-a", "Spins", env={"SPIN_MS": "1"}, **options)
        [found] = dynlab.json("doctor", "--counters", "none", **options)
    timed = record["disturbance"]["timed"]
    assert record["status"] == "ok" and record["disturbed"] is True and record["passes_tried"] >= 3
    assert timed["disturbed"] and timed["cpu_seconds"] < 0.95 * timed["seconds"]
    assert timed["waiting_seconds"] is None or timed["waiting_seconds"] > 0.05 * timed["seconds"]
    assert not found["steadiness"]["steady"] and found["steadiness"]["causes"][0]["cause"] == "load"


def test_a_disturbed_pass_is_done_again(faulty):
    [record] = faulty.json("run", *NAPS, env={"NAPS": "2"})
    assert record["disturbed"] is False and record["passes_tried"] >= record["timed_passes"] + 2
    assert record["curve"]["ns"][-1] < 1e8


def test_tables_mark_a_disturbed_run_and_one_note_says_what_to_do(faulty):
    done = faulty("profile", *NAPS[:3], "Naps,Sound", "--latency", "--counters", "none", "--method", "exact",
                  "-o", "out", env=ALWAYS)
    assert len(re.findall(r"Naps +own .* disturbed\n", done.stdout)) == 3
    assert re.search(r"Naps +own +0 +CPU ", done.stdout)
    [note] = [line for line in done.stderr.splitlines() if "disturbed" in line]
    assert "asleep" in note and "doctor" in note
    [passes] = [r["disturbance"] for r in records("out") if r["algorithm"] == "Naps"]
    assert [name for name in passes if passes[name]["disturbed"]] == ["timed", "latency", "exact"]


def test_a_disturbed_repeat_stays_out_of_the_median(faulty):
    text = faulty("run", *NAPS, "--repeats", 2, "--time-limit", 0.19, env={"NAPS": "1"}).stdout
    ns = re.search(r"Naps +own +0 +([\d.,]+) .* without 1 disturbed\n", text)[1]
    assert float(ns.replace(",", "")) < 1e8 / 16 / 2


def test_redoing_respects_the_time_limit(faulty):
    [record] = faulty.json("run", *NAPS, "--time-limit", 0.3, env=ALWAYS)
    assert (record["status"], record["disturbed"]) == ("ok", True) and record["passes_tried"] <= 2


def test_a_sweep_keeps_a_disturbed_run_until_it_is_retried(faulty):
    write_plan(inputs=NAPS[:1], algorithms=["Naps", "Sound"])
    assert "--retry" in faulty(*SWEEP, env=ALWAYS).stderr
    before = stored("out")
    assert "1 runs were disturbed" in faulty(*SWEEP).stderr and stored("out") == before
    assert re.search(r"disturbed +Naps .* it lost \d+%", faulty(*SWEEP, "--status").stdout)
    assert "1 runs done now" in faulty(*SWEEP, "--retry").stdout
    assert [r["disturbed"] for r in records("out")] == [False, False]
    assert [r["algorithm"] for r in records("out/superseded")] == ["Naps"]


def test_the_algorithms_are_interleaved(faulty):
    env = {"PASSES": "passes", "SPIN_MS": "0.02"}
    faulty("run", SMALL, "-a", "Naps,Spins", "--precision", "1000%", "--no-keep-pages", env=env)
    assert re.match("N{1,5}SN{1,5}S", Path("passes").read_text())


def test_the_spread_is_over_the_passes_or_the_repeats(faulty):
    def shown(*flags):
        text = faulty("run", SMALL, "-a", "Sound", "--precision", "1000%", "-o", len(flags), *flags).stdout
        sides = re.search(r" -(\d+)%/\+(\d+)% ", text).groups()
        return list(map(int, sides)), records(str(len(flags)))

    def expected(lowest, middle, highest):
        return pytest.approx([100 * (1 - lowest / middle), 100 * (highest / middle - 1)], abs=0.51)

    sides, [record] = shown()
    assert sides == expected(record["spread"]["lowest"], record["ns_per_update"], record["spread"]["highest"])
    sides, repeats = shown("--repeats", 3)
    assert sides == expected(*sorted(r["ns_per_update"] for r in repeats))


def test_a_precision_is_reached_or_its_budget_is_spent(faulty):
    done = faulty("run", SMALL, "-a", "Sound", "--precision", "1000%", "-o", "out")
    [record] = records("out")
    assert record["timed_passes"] >= 6 and record["precision"]["reached"]
    assert record["precision"]["achieved"] <= record["precision"]["wanted"] == 10
    assert re.search(r"±[\d.]+%, reached", done.stdout) and "budget" not in done.stderr
    done = faulty("run", *NAPS, "--precision", "2%", "--time-limit", 0.5, env=ALWAYS)
    assert "budget spent" in done.stdout and "1 of 1 runs spent their budget" in done.stderr


def test_a_plan_that_wants_more_precision_runs_again(faulty):
    def done_now(**keys):
        write_plan(inputs=[SMALL], algorithms=["Sound"], **keys)
        return int(faulty(*SWEEP).stdout.split()[0])

    assert [done_now(), done_now(precision="900%"), done_now(precision="1000%"), done_now()] == [1, 1, 0, 0]
    assert [r["precision"]["wanted"] for r in records("out")] == [9]


@pytest.mark.parametrize("text, cause", [("2", "percentage"), ("0%", "above 0"), ("x%", "number")])
def test_a_bad_precision(faulty, text, cause):
    assert cause in faulty.refusal("run", SMALL, "--precision", text)
    write_plan(inputs=[SMALL], precision=text)
    assert re.search(f"plan.toml:2: .*{cause}", faulty.refusal(*SWEEP))


def test_a_latency_pass_that_has_no_room_is_missing(faulty):
    [record] = faulty.json("run", "er:n=1000,m=1000", "-a", "Spins", "--latency", "--time-limit", 2,
                           env={"SPIN_MS": "100", "SPINS_AFTER_PASSES": "1"})
    assert (record["status"], record["latency"]) == ("ok", None) and record["ns_per_update"] > 0
    assert "time limit" in record["missing"]["latency"] and "time limit" in record["cut_short"]


def test_a_profile_that_is_cut_short_keeps_the_time_and_runs_again_under_another_limit(faulty):
    def sweep(seconds):
        write_plan(inputs=["er:n=1000,m=1000"], algorithms=["Spins"], time_limit=seconds,
                   tables='profile = {counters = "none"}')
        return faulty(*SWEEP, env={"SPIN_MS": "100", "SPINS_ONLY_MARKED": "1"}).stdout.split()[0]

    assert [sweep(1), sweep(1), sweep(1.1)] == ["1", "0", "1"]
    [record] = records("out")
    assert record["status"] == "ok" and record["profile"]["phases"]["other"]["time_share"] is None
    assert "time limit" in record["profile"]["metrics"]["time_share"]["missing"]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_run_that_hangs_is_recorded_and_the_sweep_goes_on(faulty, jobs):
    write_plan(inputs=[SMALL], algorithms=["Hangs", "Sound"], repeats=2, time_limit=1, alone=True)
    assert "2 failed or met a limit" in faulty(*SWEEP, "--jobs", jobs, code=1).stdout
    found = sorted((r["algorithm"], r["status"], r["ns_per_update"] is None) for r in records("out"))
    assert found == 2 * [("Hangs", "time_limit", True)] + 2 * [("Sound", "ok", False)]
    assert "had not returned" in faulty(*SWEEP, "--status", code=1).stdout


def test_a_run_that_hangs_ends_the_command_and_is_named(faulty):
    assert "Hangs (own): an update" in faulty("run", SMALL, "-a", "Hangs", "--time-limit", 0.1, code=1).stderr


def test_a_pause_does_not_pass_for_a_hang(faulty):
    environment = {**os.environ, "SPIN_MS": "5", "PASSES": "passes"}
    with faulty.start("run", SMALL, "-a", "Spins", "--time-limit", 1, env=environment) as run:
        wait_until(Path("passes").exists)
        run.send_signal(signal.SIGSTOP)
        time.sleep(4.5)
        run.send_signal(signal.SIGCONT)
        assert "stopped at the limit" in run.communicate()[0]


def test_slow_updates_do_not_pass_for_a_hang(faulty):
    [record] = faulty.json("run", SMALL, "-a", "Spins", "--time-limit", 0.3, env={"SPIN_MS": "50"}, code=1)
    assert record["status"] == "time_limit" and 0 < record["timed_updates"] < 20
