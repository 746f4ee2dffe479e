"""The records of our study are whole, and the manual says what they do."""
import re
from pathlib import Path

import pytest
from made_up import record, store

from dynlab_report.claims.scoreboard import judge
from dynlab_report.folder import PUBLISHED, read_folder
from dynlab_report.model import BadInput
from dynlab_report.output import scoreboard
from dynlab_report.results_page import render_page
from dynlab_report.study import Study, split_by_setup
from make_report import main
from make_results import pack, second_machine

SOURCE = Path(__file__).parents[2]
TEMPLATE = PUBLISHED / "results.md.j2"


@pytest.fixture(scope="module")
def published():
    results = read_folder(PUBLISHED)
    assert not results.warnings
    [study] = split_by_setup(results.runs, results.benchmarks)
    return study


def test_every_run_was_verified_and_none_was_disturbed(published):
    for study in (published, second_machine()):
        assert {(run.status, run.verified) for run in study.runs} == {("ok", True)}
        assert not study.disturbed


def test_the_page_of_results_is_what_the_records_give(published):
    page, figures = render_page(published, second_machine(), TEMPLATE)
    assert page == (SOURCE / "docs/results.md").read_text("utf-8")
    assert sorted(figures) == sorted(path.stem for path in (SOURCE / "docs/figures").iterdir())


def test_the_readme_repeats_the_answer_word_for_word():
    def points(page, heading):
        section = (SOURCE / page).read_text("utf-8").split(f"{heading}\n")[1].split("\n## ")[0]
        return [" ".join(point.split()) for point in re.findall(r"^- (.*(?:\n  .*)*)", section, re.M)]

    answer = points("docs/results.md", "# Results")
    assert answer and points("README.md", "## Findings")[: len(answer)] == answer


def test_the_order_of_the_records_changes_no_figure(published):
    runs = sorted(published.runs, key=lambda run: run.ns())
    shuffled = judge(Study(runs, published.benchmarks))
    assert list(map(scoreboard.lines, shuffled)) == list(map(scoreboard.lines, judge(published)))


def test_other_records_are_refused_by_name(tmp_path):
    study = Study(read_folder(store(tmp_path, [record()])).runs)
    with pytest.raises(BadInput, match="lack a figure that results.md.j2 needs"):
        render_page(study, study, TEMPLATE)


def test_a_folder_with_a_damaged_record_is_not_published(tmp_path):
    (store(tmp_path, [record()]) / "cut.json").write_text("{")
    with pytest.raises(BadInput, match="cut.json is left out"):
        pack(tmp_path, tmp_path)
    assert not (tmp_path / "study.jsonl.xz").exists()


def test_a_users_report_stands_beside_our_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["--beside=published", str(store(tmp_path, [record()]))]) == 0
    assert "not reproduced" in (tmp_path / "tables" / "beside-verdicts.csv").read_text()
