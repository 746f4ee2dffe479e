"""What version 2 stored must open in every later release. Never regenerate the folder version2."""
import shutil
from pathlib import Path

import pytest

from driver import as_on_the_samples_machine, stored


@pytest.fixture(autouse=True)
def copy_of_version2(in_an_empty_folder):
    shutil.copytree(Path(__file__).parent / "version2", ".", dirs_exist_ok=True)


def test_a_sweep_goes_on_from_them(dynlab):
    before = stored("records")
    done = dynlab("sweep", "plan.toml", "-o", "records", "--on-change", "keep")
    assert "0 runs done now, 2 before" in done.stdout and stored("records") == before


def test_compare_pairs_them_with_new_runs(dynlab, one_pass):
    dynlab("sweep", "plan.toml", "-o", "new")
    as_on_the_samples_machine("new")
    inputs = {row["metric"]: row["inputs"] for row in dynlab.json("compare", "records", "new")}
    assert inputs["instructions"] == inputs["memory_lines"] == 1 and "time" in inputs


def test_report_reads_them(dynlab):
    assert "left out" not in dynlab("report", "records").stderr
    assert "deferred work" in Path("records/tables/phases-simulated-random.csv").read_text()
