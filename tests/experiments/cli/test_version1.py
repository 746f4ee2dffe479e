"""What version 1 stored must open in every later release. Never regenerate the folder version1."""
import shutil
from pathlib import Path

import pytest

from driver import as_on_the_samples_machine, records, stored


@pytest.fixture(autouse=True)
def copy_of_version1(in_an_empty_folder):
    shutil.copytree(Path(__file__).parent / "version1", ".", dirs_exist_ok=True)


def test_status_knows_the_records(dynlab):
    assert dynlab.status("plan.toml", "-o", "records") == {"done": 3}


def test_a_sweep_goes_on_from_them(dynlab):
    before = stored("records")
    done = dynlab("sweep", "plan.toml", "-o", "records", "--on-change", "keep")
    assert "0 runs done now, 3 before" in done.stdout and stored("records") == before


def test_compare_pairs_them_with_new_runs(dynlab):
    [itself] = dynlab.json("compare", "records", "records", "--metrics", "l1d_misses")
    assert (itself["source"], itself["ratio"]) == ("simulated", 1)
    Path("times.toml").write_text(Path("plan.toml").read_text().replace("\nprofile", "\n# profile"))
    dynlab("sweep", "times.toml", "-o", "new")
    as_on_the_samples_machine("new")
    [row] = dynlab.json("compare", "records", "new")
    assert (row["metric"], row["inputs"]) == ("time", 3)


def test_report_reads_them(dynlab):
    dynlab("report", "records")
    assert "CountCol" in Path("records/report.html").read_text()
    assert dynlab("compare", "records", "records").stderr == "", "its files must not pass for records"


def test_info_reads_the_exported_sequence(dynlab):
    [info] = dynlab.json("info", "exported.seq")
    old = next(r["input"] for r in records("records") if r["input"]["name"] == "exported.seq")
    assert {key: info[key] for key in old} == old and info["warmup_updates"] > 0


def test_their_simulated_misses_pair_with_the_one_pass_simulator(dynlab, one_pass):
    dynlab("sweep", "plan.toml", "-o", "new")
    as_on_the_samples_machine("new")
    [row] = dynlab.json("compare", "records", "new", "--metrics", "l1d_misses")
    assert row["across_simulators"] and row["inputs"] == 1
