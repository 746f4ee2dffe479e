"""`compare --fail-above`: the ways in which a gate could pass, or fail, wrongly."""
import json
import math
import random
import re
import shutil
from pathlib import Path
from statistics import NormalDist

import pytest

from driver import SMALL, records, wait_until, write_plan
from made_up_records import ONE_PASS, record, sides, times

GATE = ["--fail-above", "5%"]
RELAXED = [*GATE, "--no-strict"]
STEADY = [100, 101, 99, 100.5, 99.5]
OTHER_ROW = times(*STEADY, algorithm="CountCol")


def scaled(factor, **fields):
    return times(*(factor * ns for ns in STEADY), **fields)


def test_a_record_that_is_stored_twice_counts_once(dynlab):
    for side, factor in ("a", 1), ("b", 2):
        [made] = dynlab.json("run", SMALL, "-a", "HierCol", "--layout", "paper")
        made |= {"ns_per_update": 100.0 * factor}
        Path(side).mkdir()
        Path(side, "record.json").write_text(json.dumps(made, indent=2, sort_keys=True))
        Path(side, "log.jsonl").write_text(2 * (json.dumps(made | {"ns_per_update": 100 * factor}) + "\n"))
    log = dynlab("compare", "a", "b", *RELAXED, code=2).stderr
    assert "nothing to judge (one repeat)" in log and "B holds 2 copies" in log
    assert dynlab.json("compare", "a/log.jsonl", "b/log.jsonl")[0]["interval"] is None


def test_a_sweep_counts_a_copy_once_and_still_knows_its_own_record(dynlab):
    plan = write_plan(inputs=[SMALL], algorithms=["HierCol"], layouts=["paper"])
    dynlab("sweep", plan, "-o", "out")
    [path] = Path("out").glob("*.json")
    path.write_text(path.read_text().replace('"binary":"', '"binary":"x'))
    shutil.copy(path, "out/A.jsonl")
    done = dynlab("sweep", plan, "-o", "out", "--on-change", "keep")
    assert "holds 1 records" in done.stderr and "0 runs done now" in done.stdout


@pytest.mark.parametrize("before, after", [
    (STEADY, [200, 202, 3200, 201, 199]), ([100, 101, 1600, 100.5, 99.5], [200, 202, 203, 201, 199]),
    ([100, 900, 1600, 100.5, 99.5], [200, 5, 3200, 201, 199]), ([100, 101, 1600], [200, 201, 3200])])
def test_outliers_do_not_blind_it(dynlab, before, after):
    [row] = dynlab.json(*sides(times(*before), times(*after)), *GATE, code=1)
    assert row["regression"] and 1.7 < row["interval"][0] < row["interval"][1] < 2.3


@pytest.mark.parametrize("after", [
    [200, 220, 180, 190, 600], [200, 230, 800, 260, 180], [200, 210, 800], [130, 150, 115, 140, 245]])
def test_nor_do_they_among_noisy_repeats(dynlab, after):
    assert "REGRESSION" in dynlab(*sides(times(*STEADY), times(*after)), *GATE, code=1).stdout


NOISES = {
    "normal": lambda coins, side: coins.lognormvariate(0, 0.02),
    "wide": lambda coins, side: coins.lognormvariate(0, 0.2),
    "skewed": lambda coins, side: 1 + coins.expovariate(10),
    "unequal": lambda coins, side: coins.lognormvariate(0, 0.15 if side else 0.03),
    "outliers": lambda coins, side: (
        coins.lognormvariate(0, 0.02) * (coins.uniform(1.5, 16) if coins.random() < 0.1 else 1)),
}


def simulated_rows(dynlab, noise, repeats, factor, *flags, **options):
    coins = random.Random(f"{noise} {repeats}")
    before, after = ([record(scale * NOISES[noise](coins, side), algorithm=f"A{trial}")
                      for trial in range(600) for _ in range(repeats)]
                     for side, scale in enumerate([1, factor]))
    return dynlab.json(*sides(before, after), *flags, **options)


@pytest.mark.parametrize("repeats", [3, 5])
@pytest.mark.parametrize("noise", NOISES)
def test_the_interval_holds_the_truth_under_each_kind_of_noise(dynlab, noise, repeats):
    rows = simulated_rows(dynlab, noise, repeats, 1.2)
    assert sum(row["interval"][0] <= 1.2 <= row["interval"][1] for row in rows) >= 0.94 * len(rows)


@pytest.mark.parametrize("noise, least", [("normal", 0.95), ("outliers", 0.9)])
def test_five_repeats_catch_a_slowdown_of_15_percent(dynlab, noise, least):
    rows = simulated_rows(dynlab, noise, 5, 1.15, *GATE, code=1)
    assert sum(row["regression"] for row in rows) >= least * len(rows)


@pytest.mark.parametrize("damage", [
    '{"schema": 1, "algo', '{"schema": 3}', json.dumps(record(0)), json.dumps(record(10, disturbed="yes")),
    json.dumps(record(10, lookahead="far")), json.dumps(record(10, -5))])
def test_a_damaged_record_fails_in_a_and_even_when_relaxed_in_b(dynlab, damage):
    compare = sides(scaled(1), scaled(1))
    dynlab(*compare, *GATE)
    Path("b.jsonl").write_text(Path("b.jsonl").read_text() + damage)
    assert "a record in b.jsonl is left out" in dynlab(*compare, *RELAXED, code=1).stderr
    dynlab(*compare)
    dynlab("compare", "b.jsonl", "a.jsonl", *RELAXED)
    dynlab("compare", "b.jsonl", "a.jsonl", *GATE, code=1)


LAX = ["--fail-above", "1e9%", "--no-strict"]


def test_an_interrupted_sweep_fails_until_it_is_finished_or_its_plan_is_cut(faulty):
    def sweep(folder, *algorithms):
        plan = write_plan(inputs=[SMALL], algorithms=algorithms, repeats=2)
        return ["sweep", plan, "-o", folder, "--jobs", 1]

    faulty(*sweep("a", "Sound", "Waits"))
    Path("waiting").unlink()
    Path("hold").touch()
    with faulty.start(*sweep("b", "Sound", "Waits")) as interrupted:
        wait_until(Path("waiting").exists)
        interrupted.kill()
    assert len(records("b")) == 1
    log = faulty("compare", "a", "b", *LAX, code=1).stderr
    assert "the sweep in B is not finished" in log and f"Waits (own) on {SMALL}, repeat 1" in log

    faulty(*sweep("b", "Sound"))
    assert f"those are left out: Waits (own) on {SMALL}" in faulty("compare", "a", "b", *LAX).stderr
    faulty("compare", "a", "b", *LAX[:2], code=1)


def test_a_shard_is_a_subset_on_purpose(faulty):
    plan = write_plan(inputs=[SMALL], algorithms=["Sound"], repeats=4)
    faulty("sweep", plan, "-o", "a")
    faulty("sweep", plan, "-o", "b", "--shard", "1/2")
    assert f"repeats: Sound (own) on {SMALL}, repeat 1, 3" in faulty("compare", "a", "b", *LAX).stderr
    faulty("compare", "a", "b", *LAX[:2], code=1)


@pytest.mark.parametrize("before, after, cause", [
    (scaled(1), [], "B lacks some of A's runs; those are left out: HierCol (paper) on 1"),
    ([], scaled(1), "A lacks some of B's runs"),
    (scaled(1), scaled(1, misses=5), "A's runs lack some of B's figures; those are left out: l1d_misses"),
    ([], [record(None, status="failed")], "did not finish in B"),
    (scaled(1), scaled(1)[:3], "repeat 3, 4"),
    (times(100), times(1000), "one repeat"),
    (times(100, 101), times(50, 150), "too noisy"),
    (scaled(1), scaled(2, cpu="Y"), "other conditions"),
    (scaled(1), scaled(2, disturbed=True), "disturbed"),
    (scaled(2, disturbed=True), scaled(1), "disturbed"),
    ([record(None, status="time_limit")], scaled(1), "A's repeats did not finish"),
    (scaled(1.7, pace_ns=1000), scaled(1.7, pace_ns=500), "A's CPU ran slower")])
def test_what_is_absent_or_cannot_be_judged_is_named_and_fails_unless_relaxed(dynlab, before, after, cause):
    compare = sides(before + OTHER_ROW, after + OTHER_ROW)
    assert cause in dynlab(*compare, *RELAXED).stderr
    done = dynlab(*compare, *GATE, code=1)
    assert cause in done.stderr and "REGRESSION" not in done.stdout


@pytest.mark.parametrize("before, after, remedy", [
    (times(100, 101), times(200, 3200), r"about \d+ repeats a side"),
    (times(92, 96, 100, 105, 110), times(101, 107, 112.7, 120, 126), r"about \d+ repeats a side"),
    (scaled(1), scaled(1.0501), "another limit"),
    (scaled(1, pace_ns=500), scaled(1.7, pace_ns=1000), "--precision")])
def test_an_estimate_above_the_limit_is_never_a_pass_and_gets_a_remedy(dynlab, before, after, remedy):
    for flags in GATE, RELAXED:
        done = dynlab(*sides(before, after), *flags, code=1)
        assert "UNDECIDED" in done.stdout and re.search(f"To decide it takes .*{remedy}", done.stderr)


def test_that_many_repeats_of_the_same_noise_do_decide(dynlab):
    def verdict(count):
        noise = [math.exp(0.06 * NormalDist().inv_cdf((i + 0.5) / count)) for i in range(count)]
        compare = sides(*(times(*(scale * x for x in noise)) for scale in (100, 112.7)))
        return dynlab.json(*compare, *GATE, code=1)[0]

    needed = int(re.search(r"\d+", verdict(5)["remedy"])[0])
    assert verdict(needed + 1)["regression"] and not verdict(needed - 3)["regression"]


@pytest.mark.parametrize("noise", ["normal", "wide", "skewed"])
def test_twelve_inputs_at_the_limit_raise_a_false_alarm_in_one_row_of_twenty_at_most(dynlab, noise):
    coins = random.Random(noise)
    before, after = ([record(scale * NOISES[noise](coins, 0), algorithm=f"A{trial}", input_hash=str(i))
                      for trial in range(100) for i in range(12) for _ in range(5)] for scale in [1, 1.05])
    assert sum(row["regression"] for row in dynlab.json(*sides(before, after), *GATE, code=1)) <= 5


def test_a_rise_beyond_what_the_pace_explains_is_a_regression(dynlab):
    [row] = dynlab.json(*sides(scaled(1, pace_ns=500), scaled(3, pace_ns=1000)), *GATE, code=1)
    assert (row["ratio"], row["pace_ratio"]) == pytest.approx((3, 2))


def test_no_verdict_rests_on_a_disturbed_time(dynlab):
    spoiled = scaled(2, disturbed=True)
    assert "nothing to judge (disturbed)" in dynlab(*sides(scaled(1), spoiled), *RELAXED, code=2).stderr
    [row] = dynlab.json(*sides(scaled(1), spoiled + times(99, 100, 101, disturbed=False)), *GATE)
    assert (row["ratio"], row["disturbed"]) == (1, False)
    second_input = scaled(1, input_hash="2")
    [row] = dynlab.json(*sides(scaled(1) + second_input, spoiled + second_input), *RELAXED)
    assert (row["ratio"], row["inputs"]) == (1, 1)


@pytest.mark.parametrize("source, code", [("simulated", 1), ("perf", 2)])
def test_only_simulated_counts_of_a_disturbed_run_are_judged(dynlab, source, code):
    after = times(10, 10, misses=200, source=source, disturbed=True)
    dynlab(*sides(times(10, 10, misses=100, source=source), after), *RELAXED, code=code)


def misses(*counts, source="simulated", **fields):
    about = {"l1d_misses": {"source": source}}
    return [record(10, profile={"total": {"l1d_misses": count}, "metrics": about, **ONE_PASS}, repeat=repeat,
                   **fields)
            for repeat, count in enumerate(counts)]


@pytest.mark.parametrize("before, after, ratio", [
    (misses(0), misses(3), None), (misses(0, 0, 1, source="perf"), misses(50, 51, 52, source="perf"), None),
    (misses(0) + misses(900, input_hash="2"), misses(3) + misses(1, input_hash="2"), None),
    (misses(5) + misses(100, input_hash="2"), misses(0) + misses(200, input_hash="2"), 2),
    (misses(0, 0, 0, source="perf"), misses(50, 0, 50, source="perf"), None),
    (misses(0, 3, 3, 3, 3, source="perf"), misses(*5 * [300], source="perf"), 100),
    (misses(0), misses(0), 1), (misses(3), misses(0), 0)])
def test_counts_of_zero(dynlab, before, after, ratio):
    regression = ratio is None or ratio > 1
    compare = [*sides(before, after), "--metrics", "l1d_misses"]
    [row] = dynlab.json(*compare, *GATE, code=int(regression))
    assert (row["ratio"], row["from_zero"], row["regression"]) == (
        ratio and pytest.approx(ratio), ratio is None, regression)
    assert ("from 0" in dynlab(*compare, *GATE, code=int(regression)).stdout) == (ratio is None)


def test_the_worst_input_is_named_and_each_is_judged_unless_relaxed(dynlab):
    def inputs(factor):
        return [made | {"input": {"hash": str(i), "name": f"graph {i}"}}
                for i in range(20) for made in scaled(factor if i == 7 else 1)]

    compare = sides(inputs(1), inputs(2))
    assert "2.000 on graph 7" in dynlab(*compare).stdout
    [row] = dynlab.json(*compare, *RELAXED)
    assert (row["worst_input"], row["worst_ratio"], row["regression"]) == ("graph 7", 2, False)
    assert "REGRESSION on graph 7\n" in dynlab(*compare, *GATE, code=1).stdout
    assert dynlab.json(*compare, *GATE, "--strict", code=1)[0]["regressed_inputs"] == ["graph 7"]
    assert "--fail-above" in dynlab.refusal(*compare, "--strict")
