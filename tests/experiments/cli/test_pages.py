"""Page faults, huge pages and the allocator: what a run gets, what its record says, and what is simulated."""
import ctypes
import os
import resource
from pathlib import Path

import pytest

from driver import SMALL, records, write_plan

SWEEP = ["sweep", "plan.toml", "-o", "out"]
SIMULATED = ["profile", "er:n=2^15,m=2n", "-a", "Hier1Match", "--counters", "simulated", "--samples", 1]


def write_star(leaves):
    """The paper layout's counts take 4 bytes times the square."""
    Path("star.seq").write_text(f"# {leaves + 1}\n" + "".join(f"1 0 {v + 1}\n" for v in range(leaves)))
    return "star.seq"


def deny_huge_pages():
    set_thp_disable = 41
    ctypes.CDLL(None).prctl(set_thp_disable, 1, 0, 0, 0)


def test_pages_are_kept_unless_that_is_turned_off_and_no_result_changes(dynlab):
    arguments = ["run", "er:n=2^15,m=8n,rho=0.25", "-a", "CountCol,Hier1Match"]
    kept, fresh = dynlab.json(*arguments), dynlab.json(*arguments, "--no-keep-pages")
    assert [record["provenance"]["pages"] for record in kept + fresh] == ["kept"] * 4 + ["fresh"] * 4
    assert [(r["solution_hash"], r["work"]) for r in fresh] == [(r["solution_hash"], r["work"]) for r in kept]


# The larger gives its pages back between interleaved passes.
@pytest.mark.parametrize("size", ["n=2^12,m=64n", "n=2^19,m=2^18"])
def test_a_pass_on_kept_pages_faults_next_to_none_in(dynlab, no_sanitizer, size):
    def faults(*flags):
        [record] = dynlab.json("profile", f"er:{size}", "-a", "Hier2Match", "--layout", "paper",
                               "--events", "page_faults", "--samples", 1, *flags)
        return record["profile"]["total"]["page_faults"]

    fresh = faults("--no-keep-pages")
    if fresh is None:
        pytest.skip("this needs the kernel's count of page faults")
    assert faults() < fresh / 10


@pytest.mark.parametrize("command", ["run", "sweep"])
def test_kept_pages_are_not_hoarded(dynlab, no_sanitizer, command):
    def peak(keep):
        write_plan(inputs=["er:n=2^19,m=2^18"], algorithms=["HierCol"], alone=True, keep_pages=keep)
        arguments = (["sweep", "plan.toml", "-o", keep, "--jobs", 2] if command == "sweep" else
                     ["run", "er:n=2^19,m=2^18", "-a", "HierCol", *["--no-keep-pages"] * (not keep)])
        with dynlab.start(*arguments) as process:
            _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        return usage.ru_maxrss

    assert peak(True) < 1.25 * peak(False)


def test_kept_pages_do_not_get_a_run_refused(dynlab, no_sanitizer):
    found = dynlab.json("run", write_star(8000), "-a", "CountCol", "--layout", "paper", "--repeats", 2,
                        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (500 << 20, 500 << 20)))
    assert [record["status"] for record in found] == ["ok", "ok"]


def test_a_time_that_had_no_room_for_a_second_pass_says_that_it_has_page_faults(faulty):
    text = faulty("run", "er:n=2^21,m=2^14", "-a", "Spins", "--time-limit", 3, "-o", "out",
                  env={"SPIN_MS": "100", "SPINS_AFTER_PASSES": "1"}).stdout
    [record] = records("out")
    assert (record["status"], record["provenance"]["pages"]) == ("ok", "fresh") and record["cut_short"]
    assert record["disturbed"] or "with page faults" in text


def test_a_plan_that_turns_kept_pages_off_does_not_take_such_records_for_its_own(dynlab):
    write_plan(inputs=[SMALL], algorithms=["HierCol"])
    dynlab(*SWEEP)
    assert [(r["lookahead"], r["provenance"]["pages"]) for r in records("out")] == 2 * [(0, "kept")]
    write_plan(inputs=[SMALL], algorithms=["HierCol"], keep_pages=False)
    assert "another keep_pages" in dynlab.refusal(*SWEEP)
    dynlab(*SWEEP, "--on-change", "rerun")
    assert [r["provenance"]["pages"] for r in records("out")] == 2 * ["fresh"]


def test_huge_pages_that_are_denied_are_recorded_and_simulated_so(dynlab, one_pass):
    denied = dynlab.json(*SIMULATED, preexec_fn=deny_huge_pages)
    declined = dynlab.json(*SIMULATED, "--huge-pages", "none")
    assert {record["provenance"]["huge_pages"] for record in denied + declined} == {"never"}
    assert [r["profile"]["total"] for r in denied] == [r["profile"]["total"] for r in declined]
    assert all(record["profile"]["total"]["dtlb_misses"] > 500 for record in denied)


def test_all_puts_both_layouts_on_huge_pages(dynlab, one_pass):
    write_plan(inputs=[SMALL], algorithms=["HierCol"], huge_pages="all")
    if (done := dynlab(*SWEEP, code=(0, 2))).returncode == 2:
        assert "huge pages" in done.stderr
        pytest.skip(done.stderr)
    found = dynlab.json(*SIMULATED, "--huge-pages", "all", preexec_fn=deny_huge_pages)
    for record in found + records("out"):
        assert (record["provenance"]["huge_pages"], record["provenance"]["allocator"]) == ("always", "glibc")
    assert all(record["profile"]["total"]["dtlb_misses"] < 100 for record in found)


def test_a_bad_choice_of_huge_pages(dynlab):
    assert "default, all, none" in dynlab.refusal("run", SMALL, "--huge-pages", "some")
    write_plan(inputs=[SMALL], huge_pages="some")
    assert "plan.toml:2" in dynlab.refusal(*SWEEP)


@pytest.mark.parametrize("variable, value, recorded", [
    ("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0", "glibc GLIBC_TUNABLES=glibc.malloc.tcache_count=0"),
    ("MALLOC_PERTURB_", "7", "glibc MALLOC_PERTURB_=7"),
    ("LD_PRELOAD", "libtbbmalloc_proxy.so.2", "libtbbmalloc_proxy.so.2")])
def test_the_allocator_is_recorded_and_reaches_the_simulation(dynlab, one_pass, variable, value, recorded):
    arguments = ["profile", SMALL, "-a", "RandR1Match", "--layout", "paper", *SIMULATED[4:]]
    [plain], [other] = dynlab.json(*arguments), dynlab.json(*arguments, env={variable: value})
    assert (plain["provenance"]["allocator"], other["provenance"]["allocator"]) == ("glibc", recorded)
    ratio = other["profile"]["total"]["instructions"] / plain["profile"]["total"]["instructions"]
    assert ratio != pytest.approx(1, rel=0.01)


def test_a_set_up_is_shown_where_it_is_long(dynlab):
    text = dynlab("run", write_star(4000), "-a", "CountCol", "--layout", "paper", "-o", "out").stdout
    [slow] = records("out")
    shown = next(cell for cell in text.split("CountCol")[1].split() if cell.startswith("+"))
    assert "set-up" in text
    assert float(shown.replace(",", "")) == pytest.approx(1e9 * slow["init_seconds"] / 4000, rel=0.01)
