"""The command `compare`. Times are made up here, so that the right answer is known."""
import json
import random
import re
from pathlib import Path

import pytest

from driver import SMALL, write_plan
from made_up_records import record, sides, times


def test_the_ratio_is_the_geometric_mean_of_the_ratios_of_medians(dynlab):
    compare = sides(times(9, 10, 14) + times(100, 100, 101, input_hash="2"),
                    times(20, 19, 21) + times(800, 790, 900, input_hash="2"))
    [row] = dynlab.json(*compare)
    assert (row["metric"], row["inputs"], row["ratio"]) == ("time", 2, pytest.approx(4))
    assert row["interval"][0] < 4 < row["interval"][1]
    assert re.search(r"HierCol +paper +0 +time +timer +2 +4\.000 +[\d.]+ to ", dynlab(*compare).stdout)


def test_two_layouts_algorithms_or_lookaheads_of_one_folder_are_set_against_each_other(dynlab):
    folder = sides(times(12, 12) + times(3, 3, layout="tuned") + times(2, 2, layout="tuned", lookahead=32)
                   + times(6, 6, algorithm="CountCol"), [])[:2]

    def ratios(*flags):
        rows = dynlab.json(*folder, *flags)
        return [(row["algorithm"], row["layout"], row["lookahead"], round(row["ratio"], 6)) for row in rows]

    assert ratios("--layout", "paper,tuned") == [("HierCol", "tuned/paper", 0, 0.25)]
    assert ratios("-a", "countcol,HierCol", "--layout", "paper") == [("HierCol/countcol", "paper", 0, 2)]
    assert ratios("--layout", "tuned,paper", "--lookahead", "32,0") == [("HierCol", "paper/tuned", "0/32", 6)]
    assert "two of something" in dynlab.refusal(*folder, "--layout", "paper")
    assert "only of CountCol (paper), HierCol (paper)" in dynlab.refusal(*folder, "--layout", "paper,flat")


def test_schema_1_gets_its_deferred_work_into_its_time(dynlab):
    before = times(5, 5, 5, schema=1, timed_updates=1000, settle_seconds=5e-6)
    [row] = dynlab.json(*sides(before, times(20, 20, 20)))
    assert (row["metric"], row["ratio"]) == ("time", 2)


@pytest.mark.parametrize("old, paired", [
    ({"settle_seconds": 1e-7}, ["time", "l1d_misses"]), ({"settle_seconds": None}, ["time", "l1d_misses"]),
    ({"settle_seconds": 1e-3}, ["time"]), ({}, ["time", "l1d_misses"]), ({"layout": "tuned"}, [])])
def test_old_figures_that_lack_the_deferred_work_pair_only_where_it_does_not_matter(dynlab, old, paired):
    before = [record(10, 1000, schema=1, timed_updates=10**6, **old)]
    after = [record(10, 1000, layout=before[0]["layout"])]
    done = dynlab(*sides(before, after), "--json", code=0 if paired else 2)
    assert {json.loads(line)["metric"] for line in done.stdout.splitlines()} == set(paired)
    assert ("without the deferred work" in done.stderr) == (len(paired) < 2)
    assert len(dynlab.json(*sides(before, before))) == 2


@pytest.mark.parametrize("difference", [{"huge_pages": "never"}, {"allocator": "libjemalloc.so.2"}])
def test_runs_on_other_pages_or_allocators_neither_pair_nor_pool(dynlab, difference):
    other = [made | {"provenance": made["provenance"] | difference} for made in times(10, 10, misses=5)]
    done = dynlab(*sides(times(10, 10, misses=5), other), "--fail-above", "5%", code=1)
    assert done.stdout == "" and all(value in done.stderr for value in difference.values())
    assert "mix" in dynlab(*sides(other, times(11, misses=5) + other), code=2).stderr


@pytest.mark.parametrize("repeats", [2, 3, 10])
def test_the_interval_holds_the_truth_95_times_in_100(dynlab, repeats):
    coins = random.Random(repeats)
    before, after = ([record(scale * coins.lognormvariate(0, 0.05), algorithm=f"A{trial}")
                      for trial in range(400) for _ in range(repeats)] for scale in [10, 12])
    rows = dynlab.json(*sides(before, after))
    assert sum(row["interval"][0] <= 1.2 <= row["interval"][1] for row in rows) >= 370
    if repeats == 10:
        assert all(row["interval"][0] > 1 for row in rows)


def test_a_time_is_a_regression_only_if_its_whole_interval_is_above_the_limit(dynlab):
    steady = sides(times(100, 101, 102), times(120, 121, 122))
    assert "REGRESSION" in dynlab(*steady, "--fail-above", "5%", code=1).stdout
    assert "REGRESSION" not in dynlab(*steady, "--fail-above", "25%").stdout
    noisy = sides(times(100, 110), times(120, 140))
    assert "REGRESSION" not in dynlab(*noisy, "--fail-above", "5%", code=1).stdout
    assert "nothing to judge" in dynlab.refusal(*sides(times(100), times(200)), "--fail-above", "5%",
                                                "--no-strict")


@pytest.mark.parametrize("misses, code", [(1050, 0), (1051, 1)])
def test_simulated_counts_are_judged_exactly_and_on_any_cpu(dynlab, misses, code):
    compare = sides([record(10, 1000)], [record(99, misses, cpu="Y")])
    [row] = dynlab.json(*compare, "--fail-above", "5%", "--metrics", "l1d_misses", code=code)
    assert (row["ratio"], row["regression"]) == (pytest.approx(misses / 1000), bool(code))


@pytest.mark.parametrize("after", [
    record(10), record(10, 1000, model="other"), record(10, 1000, source="papi"), record(10, 1000, seed=2)])
def test_a_count_that_cannot_be_compared_does_not_pass(dynlab, after):
    compare = sides([record(10, 1000)] + times(10, 10), [after] + times(10, 10))
    assert [row["metric"] for row in dynlab.json(*compare)] == ["time"]
    assert "l1d_misses" in dynlab(*compare, "--fail-above", "5%", code=1).stderr
    dynlab(*compare, "--fail-above", "5%", "--metrics", "time")


def counted(event, cpu="X"):
    profile = {"total": {"llc_misses": 100}, "metrics": {"llc_misses": {"source": "perf", "event": event}}}
    return times(10, 10, cpu=cpu, profile=profile)


@pytest.mark.parametrize("before, after, paired", [
    (counted("fills (r4843)"), counted("fills (r4843)", cpu="Y"), True),
    (counted("fills (r4843)"), counted("loads (r20d1)"), False),
    (counted("r4843"), counted("r4843", cpu="Y"), False),
    (counted("perf::LLC-LOAD-MISSES"), counted("perf::LLC-LOAD-MISSES"), True),
    (counted("perf::LLC-LOAD-MISSES"), counted("perf::LLC-LOAD-MISSES", cpu="Y"), False)])
def test_hardware_counts_pair_only_if_the_event_is_the_same(dynlab, before, after, paired):
    done = dynlab(*sides(before, after))
    assert ("llc_misses" in done.stdout) == paired
    assert ("A's llc_misses (by perf, as " in done.stderr) != paired


def test_the_repeats_that_met_no_limit_do_not_stand_for_all(dynlab):
    other = times(10, 10, algorithm="CountCol")
    compare = sides(times(10, 10, 10) + other, times(10, 10) + [record(None, status="time_limit")] + other)
    assert [row["algorithm"] for row in dynlab.json(*compare)] == ["CountCol"]
    assert "did not in B" in dynlab(*compare, "--fail-above", "5%", code=1).stderr


def test_times_of_different_cpus_are_marked_and_neither_judged_nor_pooled(dynlab):
    compare = sides(times(10, 10), times(20, 20, cpu="Y"))
    done = dynlab(*compare)
    assert "other conditions" in done.stdout and re.search("A: X, .* B: Y, ", done.stderr)
    assert "nothing to judge" in dynlab(*compare, "--fail-above", "5%", "--no-strict", code=2).stderr
    mixed = sides(times(10, 10), [record(10), record(20, cpu="Y")])
    assert "mix CPUs" in dynlab(*mixed, code=2).stderr


def test_bad_usage(dynlab):
    compare = sides(times(10), times(10))
    Path("empty").mkdir()
    assert "percentage" in dynlab.refusal(*compare, "--fail-above", "5")
    assert "did you mean 'time'" in dynlab.refusal(*compare, "--metrics", "tim")
    assert "absent" in dynlab.refusal("compare", "a.jsonl", "absent")
    assert "no records" in dynlab.refusal("compare", "a.jsonl", "empty")
    Path("graph.txt").write_text("1 2\n2 3\n")
    assert "not a JSON object" in dynlab.refusal("compare", "a.jsonl", "graph.txt")
    Path("newer.jsonl").write_text(json.dumps(record(10, schema=3)))
    assert "schema 3" in dynlab.refusal("compare", "a.jsonl", "newer.jsonl")


def test_real_simulated_counts_repeat_exactly(dynlab, no_sanitizer):
    plan = write_plan(inputs=[SMALL], algorithms=["TrivialMatch"], layouts=["paper"],
                      tables='profile = {counters = "simulated", samples = 5}')
    dynlab("sweep", plan, "-o", "a")
    dynlab("profile", SMALL, "-a", "TrivialMatch", "--layout", "paper", "--counters", "simulated",
           "--samples", 5, "-o", "b")
    rows = dynlab.json("compare", "a", "b", "--fail-above", "0%", "--no-strict")
    judged = {row["metric"]: row["ratio"] for row in rows if row["judged"]}
    assert set(judged) >= {"instructions", "l1d_misses", "llc_misses"} and set(judged.values()) == {1}


def simulated(simulator, instructions=1000, llc=100, **settings):
    totals = {"instructions": instructions, "l1d_misses": 500, "llc_misses": llc}
    profile = {"total": totals, "metrics": {name: {"source": "simulated", "model": "m"} for name in totals},
               **({"simulator": simulator, "prefetcher": True} if simulator else {}), **settings}
    return [{**record(10, schema=2 if simulator else 1), "profile": profile}]


def test_a_baseline_from_callgrind_gates_the_one_pass_simulator(dynlab):
    def gate(instructions, limit, code):
        done = dynlab(*sides(simulated(None), simulated("one-pass", instructions, llc=300)),
                      "--fail-above", limit, "--no-strict", "--json", code=code)
        assert re.search("llc_misses is left out.*--simulator callgrind", done.stderr)
        return {row["metric"]: row for row in map(json.loads, done.stdout.splitlines())}

    rows = gate(1015, "1%", 0)
    assert set(rows) == {"time", "instructions", "l1d_misses"}
    assert rows["instructions"]["across_simulators"] and rows["instructions"]["ratio"] == pytest.approx(1.015)
    assert gate(1030, "1%", 1)["instructions"]["regression"]
    assert not gate(1030, "5%", 0)["instructions"]["regression"]


def test_a_lower_level_that_was_asked_for_and_cannot_be_paired_fails_the_gate(dynlab):
    done = dynlab(*sides(simulated("one-pass", prefetcher=False), simulated("one-pass")),
                  "--metrics", "llc_misses,l1d_misses", "--fail-above", "5%", code=1)
    assert "--simulator one-pass --prefetcher off" in done.stderr
    assert re.search("l1d_misses.*exact", done.stdout)


def test_each_simulator_is_paired_with_itself_where_both_sides_have_it(dynlab):
    before = simulated("callgrind", 1000) + simulated("one-pass", 1010)
    [row] = dynlab.json(*sides(before, simulated("one-pass", 1010)), "--metrics", "instructions")
    assert (row["ratio"], row["inputs"], row["across_simulators"]) == (1, 1, False)


def test_a_simulation_that_failed_does_not_pass_the_gate(dynlab):
    failed = simulated("one-pass", None, None, simulation_missing="it crashed")
    done = dynlab(*sides(simulated(None), failed), "--fail-above", "5%", "--no-strict", code=1)
    assert "lack" in done.stderr


def test_an_old_baseline_with_a_warm_up_had_cold_caches_and_pairs_only_above_them(dynlab):
    before, after = ([{**side[0], "input": {"hash": "1", "warmup_updates": 5}}]
                     for side in (simulated(None), simulated("callgrind", llc=10)))
    done = dynlab(*sides(before, after))
    assert "make A again" in done.stderr and "llc_misses" not in done.stdout and "l1d_misses" in done.stdout
