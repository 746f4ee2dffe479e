import json
import lzma

import pytest
from made_up import benchmarks, copies, in_schema_1, one_pass, record, seeded, store, workload

from dynlab_report.dataset import Dataset
from dynlab_report.fields import Damaged
from dynlab_report.folder import read_folder
from dynlab_report.model import BadInput
from dynlab_report.records import parse_record
from dynlab_report.sections.lead import lead


@pytest.mark.parametrize(
    "content, cause",
    [
        (json.dumps(record())[:-20], "not valid JSON"),
        ("\udcff\udcfe", "not valid JSON"),
        ("[1]", "not a JSON object"),
        (json.dumps(record(schema=3)), "schema 3 is unknown"),
        ("{}", "no schema"),
        (json.dumps(record(ns_per_update=None)), "no ns_per_update"),
        (json.dumps(record(ns_per_update=float("nan"))), "ns_per_update is not a number"),
        (json.dumps(record(status="tired")), "status tired"),
        (json.dumps(record(source=copies(0))), "active is not from 1"),
        ('{"benchmarks": 3}', "not a list"),
    ],
    ids=lambda text: text[:12].encode(errors="replace").decode(),
)
def test_a_damaged_record_is_named_and_left_out(tmp_path, content, cause):
    (store(tmp_path, [record()]) / "bad.json").write_bytes(content.encode(errors="surrogateescape"))
    results = read_folder(tmp_path)
    assert len(results.runs) == 1
    assert len(results.warnings) == 1 and "bad.json" in results.warnings[0] and cause in results.warnings[0]


@pytest.mark.parametrize("stored_as", [dict, lambda made: in_schema_1(made, 5)])
def test_a_field_of_any_wrong_type_is_damage_or_harmless(stored_as):
    def variations(node):
        for key, value in node.items():
            for wrong in (None, "text", -1, [], {"a": []}, True):
                yield node | {key: wrong}
            if isinstance(value, dict):
                yield from (node | {key: changed} for changed in variations(value))

    refused = 0
    for changed in variations(stored_as(record(profile=one_pass({"colors": 5}, {1024: 2})))):
        try:
            assert all(
                type(value) in (float, bool, int) for value in parse_record(changed, "").figures.values()
            )
        except Damaged:
            refused += 1
    assert refused > 100


def test_a_bad_line_costs_only_itself(tmp_path):
    (tmp_path / "a.jsonl").write_text(f"{json.dumps(record())}\n\noops\n{json.dumps(record(repeat=1))}\n")
    results = read_folder(tmp_path)
    assert (len(results.runs), results.warnings) == (2, ["a.jsonl:3 is left out: it is not valid JSON"])


def test_subfolders_are_not_read(tmp_path):
    (tmp_path / "old").mkdir()
    store(tmp_path / "old", [record()])
    with pytest.raises(BadInput, match="no usable records"):
        read_folder(tmp_path)


@pytest.mark.parametrize(
    "source, family",
    [
        (workload("rhg"), "random"),
        (workload("clash", target="CountCol", delta=8), "clash-countcol"),
        (workload("window", eta=1), "window"),
        (workload("window", eta=1, limit=5), "prefix"),
        (copies(8), "copies"),
        (workload("konect", name="a/link-dynamic-simplewiki"), "wikipedia"),
        (workload("seq", name="wiki/er:n=5", rho=0.5), "file"),
    ],
)
def test_inputs_are_classified_by_format_and_parameters(source, family):
    assert parse_record(record(source=source, sweep={"experiment": "equal"}), "").instance.family == family


def test_a_run_whose_input_never_loaded_is_a_failed_run():
    nothing = dict.fromkeys(workload()) | {"name": "gone.txt", "format": "", "hash": ""}
    run = parse_record(record(status="failed", reason="no such file", input=nothing, verified=None), "")
    assert (run.status, run.instance.name, run.instance.n) == ("failed", "gone.txt", None)
    assert "ns_per_update" not in run.figures


def test_two_sequences_of_one_name_are_told_apart(tmp_path):
    sources = [workload(name="g") | {"hash": seed} for seed in "12"]
    runs = read_folder(store(tmp_path, [record(source=source) for source in sources])).runs
    assert [run.instance.name for run in runs] == ["g #1", "g #2"]


def test_seeds_are_named(tmp_path):
    runs = read_folder(store(tmp_path, seeded([record(source=workload(name="g"))], (7, 9)))).runs
    assert [run.instance.name for run in runs] == ["g seed=7", "g seed=9"]


def test_packed_records_are_read_and_a_cut_file_is_named(tmp_path):
    packed = lzma.compress(f"{json.dumps(record())}\n{json.dumps(record(repeat=1))}\n".encode())
    (tmp_path / "a.jsonl.xz").write_bytes(packed)
    (tmp_path / "b.jsonl.xz").write_bytes(packed[:-30])
    results = read_folder(tmp_path)
    assert (len(results.runs), results.warnings) == (2, ["b.jsonl.xz is left out: it is not a whole xz file"])


def test_benchmark_files_are_not_pooled(tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(benchmarks(vector={"scan": 7})))
    (tmp_path / "b.json").write_text(json.dumps(benchmarks(vector={"scan": 1, "insert": 2})))
    results = read_folder(tmp_path)
    assert results.benchmarks.time("scan", "vector").geomean().value == pytest.approx(1)
    assert results.warnings[0].startswith("a.json is left out")


def test_only_the_latest_reading_of_a_file_is_averaged_and_leads(tmp_path):
    def read(day, time, n, **reading):
        made = record(source=workload("edges", n, "g.csv") | {"hash": day, "reading": reading}, time=time)
        return made | {"provenance": made["provenance"] | {"date": f"2026-01-0{day}"}}

    runs = read_folder(store(tmp_path, [read("1", 900, 4096), read("2", 100, 512, columns="skip,u,v")])).runs
    assert [(run.instance.name, run.instance.family) for run in runs] == [
        ("g.csv (no options)", "reread"),
        ("g.csv", "file"),
    ]
    assert "takes 100 ns" in lead(Dataset(runs)).sentences[0]
