"""What a report opens with, and how it stands beside another."""
import pytest
from made_up import LARGE, TIMES, dataset_of, interleaved, one_pass, profile, record, seeded, store, workload
from make_report import main
from pages import drawn, words

from dynlab_report.sections.lead import lead

UPDATES = 24576  # of the default workload


def simulated(name, first_touches=1):
    parts = (
        {"lists": 2 * UPDATES, "lists: headers": UPDATES, "colors": UPDATES}
        if name == "HierCol"
        else {"a": UPDATES}
    )
    return record(name, profile=one_pass(parts, {1 << 15: 4, 1 << 30: first_touches}))


def test_it_opens_with_time_by_phase_beside_misses_by_structure_and_five_sentences():
    opening = lead(dataset_of([*map(simulated, TIMES), *interleaved()]))
    by_phase, by_structure = drawn(opening.figure).axes
    assert "phase" in by_phase.get_title() and "lines from memory by structure (simulated)" in words(
        by_structure
    )
    assert {"lists", "colors", "12.0"} <= set(words(by_structure))
    speed, time, misses, cache, lead_in_cache = opening.sentences
    assert (
        "RecurseCol is the fastest coloring, at 100 ns per update (HierCol, the slowest of 4, takes 5.30×"
        in speed
    )
    assert "keeping neighborhoods for 9 of the 9 algorithms (68%)" in time
    assert "simulator, HierCol has 12.0 lines from memory per update, 75% of them in its lists" in misses
    assert "lost locality makes up 75% of the time" in cache
    assert "the other colorings take 2.20× to 5.30× as long as RecurseCol" in lead_in_cache


def test_it_shows_the_first_level_where_the_lines_from_memory_are_mostly_first_touches():
    assert "has 12.0 L1d misses" in lead(dataset_of([simulated("HierCol", 3)])).sentences[2]


def test_it_takes_a_profile_before_a_plain_run_and_a_users_file_before_a_workload():
    mine, large = workload("edges", name="mine.txt"), workload(n=LARGE)
    assert "On mine.txt" in lead(dataset_of([record(source=mine), record(source=large)])).sentences[0]
    assert (
        "On er:"
        in lead(dataset_of([record(source=mine), record(source=large, profile=profile())])).sentences[0]
    )


def test_what_was_not_measured_is_said_to_be_so():
    assert sum("was not measured" in sentence for sentence in lead(dataset_of([record()])).sentences) == 2


def test_the_page_has_the_opening_before_the_scoreboard_and_no_verdict_from_small_inputs(tmp_path, capsys):
    assert (
        main(["--summary", "--study", str(store(tmp_path, seeded([record("RandRCol"), record("HierCol")])))])
        == 0
    )
    assert capsys.readouterr().out.startswith("- On er:")
    page = (tmp_path / "report.html").read_text().partition("</style>")[2]
    assert page.index("<img") < page.index("is the fastest") < page.index('id="scoreboard"')
    assert "badge inputs-too-small" in page and "reproduced" not in page.rpartition("</style>")[2]


@pytest.mark.parametrize("n, common", [(1024, True), (512, False)])
def test_another_folder_is_compared_on_equal_workloads_and_is_not_pooled(tmp_path, n, common):
    here, there = tmp_path / "here", tmp_path / "there"
    here.mkdir(), there.mkdir()
    store(here, [record(), record("HierCol")])
    store(
        there,
        [
            record(name, workload(n=n), time, cpu="Other", seed=5)
            for name, time in (("RecurseCol", 10), ("HierCol", 20))
        ],
    )
    assert main([f"--beside={there}", str(here)]) == 0
    assert ("no workload in common" in (here / "report.html").read_text()) != common
    assert "Other" not in (here / "tables" / "runs.csv").read_text() and not (there / "report.html").exists()
    if common:
        assert (
            "HierCol,paper,530,,,20,,,RecurseCol (paper),5.3,,,2,,"
            in (here / "tables" / "beside-times.csv").read_text()
        )


def test_a_folder_to_stand_beside_must_be_there(tmp_path, capsys):
    assert main(["--beside=absent", str(store(tmp_path, [record()]))]) == 2
    assert capsys.readouterr().err == "error: absent: no such folder\n"
