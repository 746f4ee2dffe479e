"""`profile` and `sweep` on machines with counters, as the mock PMU presents them."""
import json
import re
from pathlib import Path

import pytest

from driver import records, write_plan

INPUT = "er:n=2^12,m=16n"
ONE = [INPUT, "-a", "HierCol", "--layout", "paper", "--samples", 150, "--no-keep-pages"]
# The mock counts page faults. One pass over this has enough of them to sample, however slow the machine.
LARGE = "er:n=2^17,m=2^16"
MISSES = ["l1d_misses", "l2_misses", "llc_misses", "dtlb_misses", "branch_misses"]
# The encodings of those, from the makers' lists.
ENCODINGS = {
    "broadwell": [0x0151, 0x2724, 0x412E, 0x0E08, 0x00C5],
    "skylake": [0x0151, 0x2724, 0x20D1, 0x0E08, 0x00C5],
    "icelake": [0x0151, 0x2724, 0x20D1, 0x0E08, 0x00C5],
    "sapphirerapids": [0x0151, 0x2724, 0x20D1, 0x0E12, 0x00C5],
    "zen3": [0xE860, 0x0864, 0x4843, 0xF045, 0x00C3],
    "zen5": [0xE060, 0x0864, 0x4843, 0xF045, 0x00C3],
}
# Those that add up to memory_lines.
LINES = dict.fromkeys(ENCODINGS, [0x412E]) | {
    "broadwell": [], "zen3": [0x4843, 0x4859, 0x485A, 0x1F72], "zen5": [0x100004865]}


def is_split(profile, metric):
    parts = [phase[metric] for phase in profile["phases"].values()]
    rounded_total = pytest.approx(profile["total"][metric], abs=len(parts))
    return None not in parts and sum(parts) == rounded_total and max(parts) > 0


@pytest.mark.parametrize("counters", ["auto", "perf"])
@pytest.mark.parametrize("cpu", ENCODINGS)
def test_the_default_profile_splits_every_level_on_each_cpu(dynlab, on_mock, no_sanitizer, cpu, counters):
    [record] = dynlab.json("profile", LARGE, *ONE[1:], "--sample-rate", 10000, "--counters", counters,
                           env=on_mock(cpu, log="opened"))
    profile = record["profile"]
    # Only a PAPI from 7.2 on knows Zen 5.
    sources = ["perf"] if counters == "perf" else ["papi", "perf"] if cpu == "zen5" else ["papi"]
    assert profile["source"] in sources
    for metric, code in zip(MISSES, ENCODINGS[cpu]):
        about = profile["metrics"][metric]
        assert (about["source"], about["method"]) == (profile["source"], "sample")
        assert about["event"].endswith(f"(r{code:04x})") and about["counts"]
        assert is_split(profile, metric), about
        assert about.get("precise", False) == (code == 0x20D1)

    lines = profile["metrics"]["memory_lines"]
    if LINES[cpu]:
        assert lines["source"] == profile["source"] and is_split(profile, "memory_lines"), lines
    else:
        assert lines.get("source") == ("simulated" if counters == "auto" else None)

    opened = [line.split() for line in Path("opened").read_text().splitlines()]
    misses = {f"raw:{code:x}" for code in ENCODINGS[cpu]}
    others = {"raw:3c", "raw:76", "raw:c0", "generic:0", "generic:1"}  # cycles and instructions
    assert {name for name, *_ in opened} - others == misses | {f"raw:{code:x}" for code in LINES[cpu]}
    assert {name for name, *how in opened if "sampled" in how} >= misses
    assert {name for name, *how in opened if "precise" in how} == misses & {"raw:20d1"}
    assert not any("with-kernel" in how for name, *how in opened if name in misses)


def test_an_unlisted_cpu_gets_papis_events_and_exact_for_the_derived(dynlab, on_mock, no_sanitizer):
    arguments = ["profile", *ONE, "--events", "l1d_misses,dtlb_misses"]
    presets_alone = on_mock("unlisted", absent="cache")
    profile = dynlab.json(*arguments, env=presets_alone)[0]["profile"]
    single, derived = profile["metrics"]["l1d_misses"], profile["metrics"]["dtlb_misses"]
    assert (single["event"], single["method"]) == ("PAPI_L1_DCM = L1D:REPLACEMENT", "sample")
    assert derived["event"].startswith("PAPI_TLB_DM = DERIVED_ADD") and derived["method"] == "exact"
    assert is_split(profile, "dtlb_misses")
    text = dynlab(*arguments, env=presets_alone).stdout
    assert "Note on dtlb_misses: split by exact, since PAPI cannot sample" in text and "Invalid" not in text


def test_auto_takes_perf_where_it_counts_more(dynlab, on_mock):
    arguments = ["profile", *ONE, "--events", "cycles,llc_misses"]
    without_raw_events = on_mock("zen3", no_raw=1)
    [named] = dynlab.json(*arguments, "--counters", "papi", env=without_raw_events)
    assert named["profile"]["total"]["cycles"] > 0 and named["profile"]["total"]["llc_misses"] is None
    [automatic] = dynlab.json(*arguments, env=without_raw_events)
    assert automatic["profile"]["metrics"]["llc_misses"]["source"] == "perf"


class TestAMetricThatTheHardwareLacks:
    ARGUMENTS = ["profile", *ONE, "--events", "l1d_misses,llc_misses"]

    def profile(self, dynlab, counters, environment):
        return dynlab.json(*self.ARGUMENTS, "--counters", counters, env=environment)[0]["profile"]

    def test_is_simulated_by_auto_and_labeled_in_the_record(self, dynlab, on_mock, no_sanitizer):
        mixed, simulated = (self.profile(dynlab, source, on_mock("zen1")) for source in ["auto", "simulated"])
        assert mixed["source"] == mixed["metrics"]["l1d_misses"]["source"] == "papi"
        assert mixed["total"]["l1d_misses"] < simulated["total"]["l1d_misses"] / 10, "it is not the mock's"
        about = mixed["metrics"]["llc_misses"]
        assert about["source"] == "simulated" and "event" not in about
        assert "no hardware event" in about["note"] and is_split(mixed, "llc_misses")
        assert mixed["total"]["llc_misses"] == simulated["total"]["llc_misses"]

    def test_does_not_hide_the_counters_if_it_is_the_only_one_wanted(self, dynlab, on_mock, no_sanitizer):
        done = dynlab("profile", *ONE, "--events", "llc_misses,page_faults", env=on_mock("zen1"))
        assert "counters: papi, and the simulator" in done.stderr
        assert re.search(r"llc_misses \(SIMULATED\) +page_faults", done.stdout)

    def test_is_labeled_in_every_table(self, dynlab, on_mock, no_sanitizer):
        done = dynlab(*self.ARGUMENTS, env=on_mock("zen1"))
        assert "and the simulator" in done.stderr
        assert "Note on llc_misses: left to the simulator" in done.stdout
        tables = [table for table in done.stdout.split("\n\n") if re.search("algorithm .*llc_misses", table)]
        assert len(tables) >= 2
        for table in tables:
            title, columns = table.splitlines()[:2]
            assert "SIMULATED" in title or re.search(r"l1d_misses +llc_misses \(SIMULATED\)", columns)

    @pytest.mark.parametrize("counters", ["papi", "perf"])
    def test_stays_missing_with_a_named_source(self, dynlab, on_mock, counters):
        profile = self.profile(dynlab, counters, on_mock("zen1"))
        assert profile["total"]["llc_misses"] is None
        assert list(profile["metrics"]["llc_misses"]) == ["missing"]
        assert profile["total"]["l1d_misses"] > 0 and "cache_model" not in profile

    def test_stays_missing_without_valgrind(self, dynlab, on_mock):
        profile = self.profile(dynlab, "auto", {**on_mock("zen1"), "PATH": str(Path.cwd())})
        assert profile["total"]["l1d_misses"] > 0
        assert "valgrind" in profile["metrics"]["llc_misses"]["missing"]

    def test_is_simulated_in_a_sweep_and_labeled_in_its_report(self, dynlab, on_mock, no_sanitizer):
        plan = write_plan(inputs=[INPUT], algorithms=["HierCol", "RecurseCol"], layouts=["paper"],
                          keep_pages=False,
                          tables='profile = {samples = 150, events = ["l1d_misses", "llc_misses"]}')
        dynlab("sweep", plan, "-o", "out", "--jobs", 2, env=on_mock("zen1"))
        sources = [[record["profile"]["metrics"][name]["source"] for name in ["l1d_misses", "llc_misses"]]
                   for record in records("out")]
        assert sources == 2 * [["papi", "simulated"]]
        for path in Path("out").glob("*.json"):  # the report leaves out the counts of a disturbed run
            path.write_text(json.dumps(json.loads(path.read_text()) | {"disturbed": False}))
        dynlab("report", "out")
        [events] = [path.read_text() for path in Path("out").rglob("events.csv")]
        assert re.search("papi,l1d_misses,.*re860", events) and re.search("simulated,llc_misses,", events)


@pytest.mark.parametrize("source", ["papi", "perf"])
def test_a_named_source_without_hardware_counters_serves_only_what_it_counts(dynlab, on_mock, source):
    arguments, bare = ["profile", *ONE, "--counters", source], on_mock("zen3", counters=0)
    assert "cannot count cycles" in dynlab.refusal(*arguments, env=bare)
    assert "count l1d_misses" in dynlab.refusal(*arguments, "--events", "page_faults,l1d_misses", env=bare)
    assert "page_faults" in dynlab(*arguments, "--events", "page_faults", env=bare).stdout


def test_a_word_of_hexadecimal_letters_is_no_raw_event(dynlab):
    assert "metric 'read'" in dynlab.refusal("profile", *ONE, "--events", "read")


def test_a_named_event_that_never_counts_has_a_note(dynlab, on_mock):
    text = dynlab("profile", *ONE, "--events", "r4843,r0864", env=on_mock("zen3", dead="raw:4843")).stdout
    assert "Note on r4843: it opens, but never counted" in text and "Note on r0864" not in text


@pytest.mark.parametrize("counters", ["papi", "perf"])
def test_a_run_that_keeps_losing_its_counters_fails_and_is_retried(dynlab, on_mock, no_sanitizer, counters):
    plan = write_plan(inputs=[LARGE], algorithms=["HierCol"], layouts=["paper"], repeats=2, keep_pages=False,
                      tables=f'profile = {{counters = "{counters}", samples = 150, events = ["llc_misses"]}}')
    sweep = ["sweep", plan, "-o", "out", "--jobs", 1]
    dynlab(*sweep, env=on_mock("zen3", losses=3), code=1)
    failed, later = sorted(records("out"), key=lambda record: record["repeat"])
    assert failed["status"] == "failed" and "the counters are taken" in failed["reason"]
    assert later["status"] == "ok" and is_split(later["profile"], "llc_misses")
    dynlab(*sweep, "--retry", env=on_mock("zen3", losses=2))
    assert [is_split(record["profile"], "llc_misses") for record in records("out")] == [True, True]


def test_the_time_limit_bounds_the_counters_passes(dynlab, on_mock):
    # The time's million samples take all of it.
    [record] = dynlab.json("profile", "er:n=2^10,m=8n", "-a", "HierCol", "--layout", "paper",
                           "--counters", "perf", "--samples", 1000000, "--time-limit", 2, env=on_mock("zen3"))
    assert record["status"] == "ok" and record["profile"]["phases"]["neighborhood"]["time_share"] > 0
    assert record["profile"]["total"]["cycles"] is None
    assert "time limit" in record["profile"]["metrics"]["cycles"]["missing"]
