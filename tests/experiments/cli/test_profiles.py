"""The command `profile`, and the hand-over to `report`."""
import ctypes
import re
from pathlib import Path

import pytest

from driver import SMALL, records

ONE = ["er:n=2^10,m=8n,rho=0.5", "-a", "Hier2Match", "--layout", "tuned", "--samples", 30]
PHASES = ["neighborhood", "hierarchy", "repair", "deferred", "other"]


@pytest.mark.parametrize("method", ["sample", "exact"])
def test_time_is_split_between_the_phases(dynlab, method):
    [record] = dynlab.json("profile", *ONE[:-2], "--counters", "none", "--method", method,
                           "--samples", 3000, "--sample-rate", 10000)
    profile = record["profile"]
    assert record["solution_hash"] == dynlab.json("run", *ONE[:-2])[0]["solution_hash"]
    assert (profile["source"], profile["method"], record["lookahead"]) == ("none", method, 0)
    assert list(profile["phases"]) == PHASES
    about = profile["metrics"]["time_share"]
    if method == "exact" and "missing" in about:  # as it must be where a neighbor has spoiled the pass
        assert not 50 < int(re.search(r"add up to (\d+)%", about["missing"])[1]) < 300
        assert {phase["time_share"] for phase in profile["phases"].values()} == {None}
        return
    assert about["source"] == "timer"
    assert sum(phase["time_share"] for phase in profile["phases"].values()) == pytest.approx(1, abs=1e-4)
    for phase in profile["phases"].values():
        assert ("time_share_interval" in phase) == (method == "sample")
    assert profile["phases"].pop("deferred")["time_share"] > 0
    for phase in profile["phases"].values():
        kinds = phase["insert"]["time_share"] + phase["delete"]["time_share"]
        assert kinds == pytest.approx(phase["time_share"], abs=1e-4)


def test_sorting_is_a_part_of_repair_and_is_shown_alone(dynlab):
    arguments = ["profile", ONE[0], "-a", "RandR2Match", "--counters", "none", "--sample-rate", 10000]
    paper, tuned = (record["profile"]["phases"] for record in dynlab.json(*arguments))
    assert sum(phase["time_share"] for phase in paper.values()) == pytest.approx(1, abs=1e-4)
    assert paper["repair"]["time_share"] / 3 < paper["repair"]["sort"]["time_share"]
    assert paper["repair"]["sort"]["time_share"] <= paper["repair"]["time_share"]
    assert "sort" not in tuned["repair"]


def test_the_inclusive_share_adds_the_hierarchy_to_the_repairs(dynlab):
    text = dynlab("profile", *ONE[:-1], 300, "--counters", "none", "-o", "out").stdout
    phases = records("out")[0]["profile"]["phases"]
    shown = re.search(r"^  Hier2Match .*±[\d.]+ +([\d.]+) ", text, re.M)[1]
    both = phases["repair"]["time_share"] + phases["hierarchy"]["time_share"]
    assert float(shown) == pytest.approx(100 * both, abs=0.06)


def test_the_probes_cost_is_printed_only_beyond_its_noise(faulty):
    def cost(**environment):
        text = faulty("profile", "er:n=32,m=32", "-a", "Spins", "--counters", "none", "--samples", 100,
                      "-o", len(environment), env={"SPIN_MS": "0.1", **environment}).stdout
        [profile] = [record["profile"] for record in records(str(len(environment)))]
        if profile["overhead"] is None:
            pytest.skip("this machine disturbed every sampled pass")
        assert ("in the noise" in text) == (profile["overhead"] <= profile["overhead_noise"])
        return profile["overhead"], profile["overhead_noise"]

    assert cost()[1] >= 0
    overhead, noise = cost(SPINS_ONLY_MARKED="1")
    assert overhead > noise


def test_a_counter_that_was_not_read_is_null_with_a_reason(dynlab):
    arguments = ["profile", *ONE, "--counters", "none", "--events", "l1d_misses,cycles"]
    profile = dynlab.json(*arguments)[0]["profile"]
    assert profile["total"] == {"l1d_misses": None, "cycles": None}
    assert profile["metrics"]["cycles"] == {"missing": "no counter source"}
    assert all(phase["l1d_misses"] is None for phase in profile["phases"].values())
    assert "Not measured: cycles, l1d_misses (no counter source)" in dynlab(*arguments).stdout


def test_a_named_source_that_cannot_work_is_an_error_and_auto_says_what_it_took(dynlab):
    without_valgrind = {"PATH": str(Path.cwd())}
    assert "valgrind" in dynlab.refusal("profile", SMALL, "--counters", "simulated", env=without_valgrind)
    done = dynlab("profile", *ONE, "--json", env=without_valgrind)
    source = re.search(r"note: counters: (\w+)", done.stderr)[1]
    assert source != "simulated" and f'"profile":{{"source":"{source}"' in done.stdout


def test_report_says_what_it_needs(dynlab):
    Path("out").mkdir()
    assert "DYNLAB_PYTHON" in dynlab("report", "out", env={"DYNLAB_PYTHON": "absent"}, code=1).stderr


def test_report_names_a_folder_that_is_read_only(dynlab):
    def without_privilege():
        drop_from_bounding_set, override_permissions = 24, 1
        ctypes.CDLL(None).prctl(drop_from_bounding_set, override_permissions, 0, 0, 0)

    dynlab("run", SMALL, "-a", "HierCol", "-o", "out")
    Path("out").chmod(0o555)
    error = dynlab.refusal("report", "out", preexec_fn=without_privilege)
    assert "into out, since that folder is read-only" in error


def test_report_prints_its_path_under_an_ascii_locale(dynlab):
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    Path("résultats").mkdir()
    assert "résultats holds no usable records" in dynlab.refusal("report", "résultats", env=ascii_only)
    dynlab("run", SMALL, "-a", "HierCol", "--layout", "paper", "-o", "résultats")
    assert dynlab("report", "résultats", env=ascii_only).stdout == "résultats/report.html\n"
