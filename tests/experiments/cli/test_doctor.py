"""`doctor` on the mock PMU, whose counts are page faults. So a kernel that it counts comes out WRONG."""
import os
import re

import pytest

CACHE_EVENTS = "raw:e860 raw:4843 raw:c860 cache"


def test_json_has_what_a_bug_report_needs(dynlab, on_mock, one_pass):
    [found] = dynlab.json("doctor", env=on_mock("skylake", dead="raw:e08"), code=1)
    machine = found["machine"]
    assert "Mock skylake" in machine["cpu"] and machine["cpu_family"] == "Skylake" and machine["kernel"]
    assert machine["papi"]["version"] and "skx" in machine["papi"]["pmus"]
    assert "perf_event_paranoid" in machine["settings"]
    assert found["choice"]["source"] == "papi"
    for source in found["sources"]["papi"], found["sources"]["perf"]:
        dead, taken = source["metrics"]["dtlb_misses"]["tried"]
        assert dead == {"event": "r0e08", "count": 0, "problem": "it opens, but counts nothing"}
        assert taken["event"] == source["metrics"]["dtlb_misses"]["event"] and taken["count"] > 0
        assert source["metrics"]["llc_misses"]["precise"] and max(map(len, source["groups"])) == 4

    checks = {check["figure"]: check["verdict"] for check in found["self_test"]}
    assert checks["instructions"] == "WRONG" and "first phase, % of sampled cycles" in checks
    leaks = [(leak["method"], leak["precise"]) for leak in found["leaks"] if leak["metric"] == "llc_misses"]
    assert leaks == [("sample", False), ("sample", True), ("exact", False)]
    beside = found["beside_simulator"]["per_update"]["instructions"]
    assert 0 < beside["hardware"] < 1 and beside["simulated"] > 100


def test_the_leak_and_the_simulator_are_printed(dynlab, on_mock, one_pass):
    # With nanoseconds for misses, all of the kernel's second phase is leak.
    text = dynlab("doctor", env=on_mock("zen3", clock=1), code=1).stdout
    assert re.search(r"llc_misses +exact +([1-9]\d\.\d%|- +not measured: \w)", text)
    assert re.search(r"llc_misses +sample +([1-9]\d\.\d%|- +not measured: \w)", text)
    assert re.search(r"hardware +SIMULATED +ratio\n +instructions( +[\d.,]+){3}\n", text)


def test_no_large_kernel_runs_for_events_that_are_missing(dynlab, on_mock, no_sanitizer):
    environment = {**os.environ, **on_mock("zen3", absent=CACHE_EVENTS), "PATH": os.getcwd()}
    with dynlab.start("doctor", env=environment) as doctor:
        text = doctor.stdout.read()
        peak_kib = os.wait4(doctor.pid, 0)[2].ru_maxrss
    assert re.search(r"pointer chase +l1d_misses +papi .*not measured", text)
    assert "not measured: no cache event counts" in text and peak_kib < 256 << 10


@pytest.mark.parametrize("paranoid, advice, not_advice", [(3, "sysctl", "newer"), (2, "newer", "sysctl")])
def test_the_advice_fits_the_cause_of_papis_silence(dynlab, on_mock, paranoid, advice, not_advice):
    [found] = dynlab.json("doctor", "--counters", "none", env=on_mock("unknown", paranoid=paranoid))
    [timer] = [check for check in found["self_test"] if check["source"] == "timer"]
    assert timer["verdict"] == "ok"
    [line] = found["advice"]
    assert advice in line and not_advice not in line
