"""The locality experiment: its splits, its check of the simulator, and K1."""
import pytest
from made_up import TIMES, board_of, copies, in_schema_1, interleaved, record, seeded
from pages import drawn, findings, rows, shown

from study.algorithms import TRIVIAL


def by(table, *titles):
    return {tuple(row[title] for title in titles): row for row in rows(table)}


def parts(row):
    return pytest.approx((row["ns in cache"], row["ns added"]), abs=1e-6)


@pytest.fixture(scope="module")
def report():
    return shown(interleaved())


def test_a_time_is_split_into_what_is_there_in_cache_and_what_is_added(report):
    row = by(report[1]["locality-split-er"], "algorithm")["HierCol",]
    assert (132.5, 397.5) == parts(row)
    assert (row["added, of its time"].interval, row["work"]) == (pytest.approx((0.75, 0.75)), "level")


def test_so_is_every_gap_within_a_problem(report):
    gaps = by(report[1]["locality-gaps-er"], "slower", "faster")
    assert len(gaps) == 6 + 10 and (107.5, 322.5) == parts(gaps["HierCol", "RecurseCol"])
    assert gaps["HierCol", "RecurseCol"]["ratio in cache"].value == pytest.approx(5.3)


def test_the_phases_add_up_to_each_part(report):
    phases = by(report[1]["locality-phases-er"], "algorithm", "phase")
    assert (13.25, 0) == parts(phases["HierCol", "repair"])
    gap = [row for row in rows(report[1]["locality-gap-phases-er"]) if row["slower"] == "CountCol"]
    assert [sum(row[title] for row in gap) for title in ("ns in cache", "ns added")] == pytest.approx(
        [30, 90]
    )


def test_deferred_work_is_a_part_of_its_own():
    tables = shown([in_schema_1(made, 7) for made in interleaved()])[1]
    assert (7, 0) == parts(by(tables["locality-phases-er"], "algorithm", "phase")["HierCol", "deferred work"])
    assert (139.5, 397.5) == parts(by(tables["locality-split-er"], "algorithm")["HierCol",])


def test_time_is_drawn_against_the_memory_of_the_copies_that_are_interleaved(report):
    line = drawn(report[0]["locality-curves-er-paper"]).axes[0].lines[0]
    assert list(line.get_xdata()) == pytest.approx([1 << 16, 16 << 16, 512 << 16])
    assert list(line.get_ydata()) == pytest.approx([25, 62.5, 100])


def test_the_levels_of_an_experiment_are_averaged_nowhere_but_a_lone_one_is_an_input_like_any_other(report):
    assert not [name for name in (*report[0], *report[1]) if "copies" in name]
    assert "time-copies" in shown([record(source=copies(8))])[1]


def test_the_misses_that_cause_the_time_predict_it_and_others_do_not(report):
    models = by(report[1]["locality-prediction-simulated-er"], "predictor")
    last = models["last-level misses",]
    assert (last["worst error"], last["ns per simulated last-level miss"]) == pytest.approx((0, 50), abs=1e-6)
    assert models["L1d misses",]["median error"] > 0.3


def test_an_algorithm_is_predicted_without_its_own_runs():
    records = interleaved()
    for made in records:
        if made["algorithm"] == "HierCol" and made["input"]["parameters"]["active"] > 1:
            made["ns_per_update"] += made["ns_per_update"] - 132.5  # its misses cost twice as much
    assert rows(shown(records)[1]["locality-prediction-simulated-er"])[0]["worst error"] == pytest.approx(0.5)


def test_an_algorithm_whose_work_changed_is_marked_and_kept_out_of_the_answer():
    records = interleaved(instructions=lambda name: 1.2 if name == "RandRCol" else 1.01)
    figures, tables = shown(records)
    assert [row["algorithm"] for row in rows(tables["locality-split-er"]) if row["work"] != "level"] == [
        "RandRCol"
    ]
    assert "RandRCol" not in [
        t.get_text() for t in drawn(figures["locality-split-paper"]).axes[0].get_yticklabels()
    ]
    assert "instructions of RandRCol changed" in findings(records)
    assert board_of(records)["K1"].verdict == "not measured"


def test_a_users_algorithm_is_split_too_and_work_that_was_not_counted_is_not_called_level():
    mine = seeded(
        [record("MyCol", copies(active), time, layout="own") for active, time in ((1, 10), (512, 50))]
    )
    tables = shown(interleaved() + mine)[1]
    row = by(tables["locality-split-er"], "algorithm")["MyCol (own)",]
    assert (10, 40) == parts(row) and row["work"] == "not counted"
    assert ("RecurseCol", "MyCol (own)") in by(tables["locality-gaps-er"], "slower", "faster")


def test_copies_too_large_for_the_cache_are_not_split():
    records = interleaved(n=4096)
    assert not [name for name in shown(records)[1] if "split" in name]
    assert (
        "too large to stay in cache" in findings(records)
        and board_of(records)["K1"].verdict == "not measured"
    )


@pytest.mark.parametrize(
    "cached, in_ns, as_ratio",
    [
        (lambda name: 20, "reproduced", "reproduced"),  # level in cache
        (lambda name: TIMES[name] / 4, "same direction", "not reproduced"),  # all slow down alike
        (lambda name: TIMES[name] / 1.4, "not reproduced", "not reproduced"),
        (lambda name: TIMES[name] / (1 if name in TRIVIAL else 1.3), "not reproduced", "same direction"),
    ],
)
def test_k1_follows_the_split_and_gives_both_readings(cached, in_ns, as_ratio):
    judged = board_of(interleaved(cached=cached))["K1"]
    assert judged.claim.readings == {"the gap in ns": in_ns, "the gap as a ratio": as_ratio}
    assert ("turns on a choice" in judged.qualifiers) == (in_ns != as_ratio)


def test_k1_says_if_no_count_shows_that_the_work_stayed_level():
    assert (
        "work not counted" in board_of([made | {"profile": None} for made in interleaved()])["K1"].qualifiers
    )
    assert "work not counted" not in board_of(interleaved())["K1"].qualifiers


def test_a_narrow_gap_has_no_share(report):
    gaps = by(report[1]["locality-gaps-er"], "slower", "faster")
    assert gaps["Hier2Match", "RandR2Match"]["added, of the gap"] is None
    assert gaps["Hier1Match", "RandR2Match"]["added, of the gap"].value == pytest.approx(0.75)


def test_k1_needs_more_copies_than_fit_in_cache():
    assert board_of(interleaved(n=32))["K1"].verdict == "inputs too small"
