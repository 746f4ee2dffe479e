"""Deferred work is in every time and share. Records of schema 1 get it, or say that they lack it."""
import pytest
from made_up import in_schema_1, one_pass, profile, record, store
from pages import rows, shown

from dynlab_report.dataset import split_by_setup
from dynlab_report.folder import read_folder
from dynlab_report.records import parse_record
from dynlab_report.sections.lead import lead
from study.algorithms import variant_of


def studies(folder, records, **options):
    results = read_folder(store(folder, records))
    return split_by_setup(results.runs, results.benchmarks, **options)


def test_it_is_a_phase_of_all_updates_and_of_neither_kind():
    made = record(profile=profile(0, 0.1))
    made["profile"]["phases"]["deferred"] = {"time_share": 1}
    whole, inserting, _ = rows(shown([made])[1]["phases-time-random-sample"])
    assert (whole["deferred work"].value, whole["repair"].value) == pytest.approx((0.5, 0.05))
    assert inserting["deferred work"] is None and inserting["repair"].value == pytest.approx(0.1)


def test_schema_1_gets_it_in_its_times_and_shares():
    records = [
        in_schema_1(record("HierCol", time=time, layout=layout, profile=profile(0, 0.2)), 10)
        for layout, time in (("paper", 110), ("tuned", 30))
    ]
    tables = shown(records)[1]
    tuned = rows(tables["time-random"])[1]
    titles = "ns per update", "of it, deferred work", "speedup over paper layout"
    assert [tuned[title].value for title in titles] == pytest.approx([40, 0.25, 3])
    whole = rows(tables["phases-time-random-sample"])[3]
    assert (whole["deferred work"].value, whole["repair"].value) == pytest.approx((0.25, 0.15))


def test_schema_1_gets_its_lines_from_memory():
    made = one_pass({"a": 5})
    made["total"] |= {"memory_lines": None, "llc_prefetched_lines": 10}
    del made["structures"]["a"]["memory_lines"]
    run = parse_record(in_schema_1(record(profile=made)), "")
    assert run.figures["memory_lines"] == run.structures["a"]["memory_lines"] == 15


@pytest.mark.parametrize("settling_ns, pooled", [(0.01, True), (50, False)])
def test_old_counts_are_labeled_and_kept_from_new_ones_where_it_matters(tmp_path, settling_ns, pooled):
    old = in_schema_1(record(binary="old", profile=one_pass({"a": 5})), settling_ns)
    found = studies(tmp_path, [old, record(binary="new", profile=one_pass({"a": 7}))], pool_binaries=True)
    assert len(found) == (1 if pooled else 2)
    assert any("without the deferred work" in lead(dataset).sentences[2] for dataset in found) != pooled


def test_a_time_that_is_set_against_old_counts_leaves_it_out_as_they_do(tmp_path):
    [dataset] = studies(tmp_path, [in_schema_1(record(time=10, profile=one_pass()), 90)])
    variant = variant_of("RecurseCol")
    times = dataset.time(variant), dataset.time_counted(variant, dataset.counters[0])
    assert [time.typical() for time in times] == pytest.approx([100, 10])


@pytest.mark.parametrize("layout, lacking", [("paper", False), ("tuned", True)])
def test_a_time_from_before_it_was_timed_says_so(tmp_path, layout, lacking):
    [dataset] = studies(tmp_path, [in_schema_1(record(layout=layout))])
    assert ("times without the deferred work" in dataset.setup.describe()) == lacking
