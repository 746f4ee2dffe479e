"""Disturbed runs and copies of records."""
import csv
import json

import pytest
from made_up import LARGE, SHARES, TIMES, board_of, dataset_of, every_experiment, profile, record, store
from pages import findings, rows, shown

from dynlab_report.folder import read_folder
from dynlab_report.output.tables import runs_csv
from study.algorithms import variant_of

RECURSE = variant_of("RecurseCol")


def slowed(records, repeats, **fields):
    return [
        made | {"ns_per_update": 5 * made["ns_per_update"], **fields}
        if made["algorithm"] == "RecurseCol" and made["repeat"] in repeats
        else made
        for made in records
    ]


def test_no_verdict_rests_on_a_disturbed_time():
    records = every_experiment(sizes=(LARGE,), repeats=5)
    assert board_of(slowed(records, [0, 1]))["C1"].verdict == "inconclusive"
    judged = board_of(slowed(records, [0, 1], disturbed=True))["C1"]
    assert judged.verdict == "reproduced" and any("16 disturbed runs" in note for note in judged.notes)
    assert board_of(slowed(records, [0, 1, 2], disturbed=True))["C1"].claim.verdict == "not measured"


@pytest.mark.parametrize("source, counted", [("simulated", True), ("perf", False)])
def test_a_disturbed_run_keeps_only_what_no_clock_or_counter_gave(source, counted):
    dataset = dataset_of(
        [record(disturbed=True, latency={"p50": 9}, profile=profile(source=source, misses=100))]
    )
    assert not dataset.time(RECURSE) and not dataset.figure(RECURSE, "latency_ns.p50") and not dataset.methods
    assert dataset.work(RECURSE, "repairs") and dataset.figure(RECURSE, "memory_bytes")
    assert [bool(dataset.count(RECURSE, series, "llc_misses")) for series in dataset.counters] == [
        True
    ] * counted


def test_the_report_gives_cpu_times_if_all_runs_were_disturbed():
    records = [
        record(name, disturbed=True, profile=profile(*SHARES[name], "simulated", 100, 1000)) for name in TIMES
    ]
    figures, tables = shown(records)
    assert "CPU time" in figures["cpu-time-random"].caption and "RecurseCol takes 99.0" in findings(records)
    assert rows(tables["times"])[0]["CPU ns per update"] == 99
    assert {row["ns per update"] for row in rows(tables["times"])} == {"disturbed"}
    assert len(tables["disturbed"].rows) == 9
    [line] = csv.DictReader(runs_csv(dataset_of(records[:1]).runs).splitlines())
    assert line["disturbed"].lower() == "true" and float(line["ns_per_update"]) == 100


def test_a_finding_says_when_the_pace_differed():
    def said(*loops):
        return findings([record(repeat=repeat, pace_ns=loop) for repeat, loop in enumerate(loops)])

    assert "speed differed by 2.00×" in said(500, 1000) and "speed differed" not in said(500, 510)


def test_copies_count_once(tmp_path):
    (store(tmp_path, [record(), record(time=101)]) / "copy.json").write_text(json.dumps(record(), indent=1))
    results = read_folder(tmp_path)
    assert len(results.runs) == 2 and results.warnings == ["1 record left out for being a copy of another"]
