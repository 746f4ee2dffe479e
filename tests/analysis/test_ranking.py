"""Who is called the fastest, and what is set against what."""
import pytest
from made_up import dataset_of, profile, record, seeded, workload
from pages import findings, rows, shown

from dynlab_report.containers import Benchmarks
from dynlab_report.dataset import split_by_setup
from dynlab_report.sections.times import SET_UP


def repeats(name, *times, **fields):
    return [record(name, time=time, repeat=repeat, **fields) for repeat, time in enumerate(times)]


@pytest.mark.parametrize(
    "first, second, tie",
    [
        ([100], [103], True),
        ([100], [130], False),
        ([100, 120, 85], [103, 100, 105], True),
        ([100, 101, 99], [103, 104, 102], False),
    ],
)
def test_a_tie_has_no_winner(first, second, tie):
    records = repeats("RecurseCol", *first) + repeats("CountCol", *second) + repeats("HierCol", 500, 510, 490)
    text = findings(records)
    assert text.count("RecurseCol and CountCol tie") == 2 * tie and text.count("fastest") == 2 * (not tie)
    assert [row["rank in layout"] for row in rows(shown(records)[1]["time-random"])] == [1, 2 - tie, 3]


def test_nobody_wins_because_a_rival_was_disturbed():
    records = [record("RecurseCol", disturbed=True), record("CountCol"), record("HierCol")]
    text = findings(records)
    assert "fastest" not in text and "in ns of CPU time per update, RecurseCol takes 99.0" in text
    assert "the colorings are not ranked, since the runs of RecurseCol were disturbed" in text
    assert "rank in layout" not in rows(shown(records)[1]["time-random"])[0]


def test_a_mean_names_the_inputs_that_it_lost_and_the_opening_keeps_the_largest():
    records = [
        record(name, workload(n=n, name=f"graph {n}"), disturbed=(name, n) == ("HierCol", 4096))
        for name in ("RecurseCol", "HierCol")
        for n in (256, 4096)
    ]
    assert "This leaves out graph 4096" in shown(records)[0]["time-random"].caption
    assert findings(records).startswith("On graph 4096") and "This leaves out graph 4096" in findings(records)


def test_nothing_is_ranked_or_divided_across_lookaheads():
    records = seeded(
        [
            record("RecurseCol", time=100),
            record("CountCol", time=200),
            record("RecurseCol", time=50, layout="tuned"),
            record("RecurseCol", time=25, layout="tuned", lookahead=32),
            record("MyCol", time=10, layout="own", lookahead=32),
        ]
    )
    assert "MyCol" not in findings(records)
    by_layout = {row["layout"]: row for row in rows(shown(records)[1]["time-random"])}
    ahead = by_layout["tuned, lookahead 32"]
    assert ahead["speedup over paper layout"] is None
    assert ahead["speedup from lookahead"].value == pytest.approx(2)
    assert by_layout["own, lookahead 32"]["rank in layout"] is None


@pytest.mark.parametrize(
    "difference", [{"huge_pages": "never"}, {"allocator": "libjemalloc.so.2"}, {"pages": "kept"}]
)
def test_runs_on_other_pages_or_allocators_are_not_pooled(difference):
    other = record(repeat=1)
    other["provenance"] |= difference
    studies = split_by_setup(dataset_of([record(), other]).runs, Benchmarks(), pool_binaries=True)
    assert len({dataset.setup.describe() for dataset in studies}) == 2


def test_a_set_up_is_shown_from_a_tenth_of_the_updates_time():
    records = [
        record(name, time=100, init_seconds=factor * 100e-9 * 24576)
        for name, factor in (("RecurseCol", 0.09), ("CountCol", 30))
    ]
    for table in "time-random", "times":
        found = rows(shown(records)[1][table])
        assert [row[SET_UP.title] for row in found] == [None, pytest.approx(30)]
    assert "takes longer than all the updates: 30.0× for CountCol" in findings(records)


@pytest.mark.parametrize("overhead, clear", [(0.04, True), (0.01, False), (-0.64, False)])
def test_a_probes_cost_is_shown_only_beyond_its_noise(overhead, clear):
    table = shown([record(profile=profile() | {"overhead": overhead})])[1]["phases-time-random-sample"]
    assert ("overhead" in rows(table)[0]) == clear
