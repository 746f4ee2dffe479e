"""Usage, bad input, and the commands that measure nothing."""
import gzip
import re
from pathlib import Path

import pytest

from driver import COLORINGS, MATCHINGS, SMALL

PATH_GRAPH = "".join(f"{v} {v + 1}\n" for v in range(200))


def test_help_version_and_no_command(dynlab):
    text = dynlab("--help").stdout
    for command in ["list", "doctor", "info", "export", "run", "profile", "sweep", "compare", "report"]:
        assert re.search(rf"^  {command} ", text, re.M)
    assert "--fail-above" in dynlab("compare", "--help").stdout
    assert re.match(r"dynlab \d+\.\d+\.\d+ \(", dynlab("--version").stdout)
    assert "dynlab [OPTIONS] [SUBCOMMAND]" in dynlab(code=2).stderr


def test_list_names_everything(dynlab):
    words = dynlab("list").stdout.split()
    for name in COLORINGS + MATCHINGS + "paper tuned er: rhg: window: clash: equal: llc_misses".split():
        assert name in words


def test_doctor_covers_each_source(dynlab):
    text = dynlab("doctor", "--counters", "none").stdout.lower()
    assert all(source in text for source in ["papi", "perf", "simulated"])


@pytest.mark.parametrize("arguments, suggestion", [
    (["profle"], "profile"),
    (["run", SMALL, "--repeat", "2"], "--repeats"),
    (["run", SMALL, "-a", "HeirCol"], "HierCol"),
    (["run", SMALL, "--layout", "tunde"], "tuned"),
    (["run", "rgh:n=10,m=5"], "rhg"),
    (["run", "er:n=10,m=5,roh=0"], "rho"),
    (["profile", SMALL, "--counters", "simulate"], "simulated"),
    (["profile", SMALL, "--method", "exakt"], "exact"),
    (["profile", SMALL, "--events", "l1_misses"], "l1d_misses"),
    (["sweep", "smoke", "--on-change", "kep"], "keep"),
])
def test_a_mistyped_name_gets_a_suggestion(dynlab, arguments, suggestion):
    assert f"did you mean '{suggestion}'" in dynlab.refusal(*arguments)


@pytest.mark.parametrize("arguments, cause", [
    (["run"], "INPUT"),
    (["run", "absent.txt"], "absent.txt"),
    (["run", "er:n=10,m=46"], "more than the 45 pairs"),
    (["run", SMALL, "--repeats", "0"], "--repeats must be at least 1"),
    (["run", SMALL, "--seed", "-1"], "--seed"),
    (["run", SMALL, "--limit", "0"], "limit"),
    (["run", SMALL, "--time-limit", "0"], "--time-limit"),
    (["run", SMALL, "--memory-limit", "lots"], "512M"),
    (["run", SMALL, "--rho", "0.5"], "options for files"),
    (["run", SMALL, "--solution", "out.txt"], "one algorithm in one layout"),
    (["run", SMALL, "-o", "graph.txt"], "graph.txt"),
    (["run", "graph.txt", "--rho", "2"], "rho must be from 0 to 1"),
    (["run", "graph.txt", "--rho", "0.5", "--window", "9"], "choose one"),
    (["profile", SMALL, "--cache-model", "32K"], "32K"),
    (["export", "graph.txt", "-o", "graph.txt"], "it is the input"),
    (["export", SMALL, "-o", "absent/out.seq"], "absent/out.seq"),
    (["report", "absent"], "no such folder"),
    (["sweep", "absent.toml", "-o", "out"], "no such plan"),
    (["sweep", "smoke"], "-o DIR"),
    (["sweep", "smoke", "-o", "graph.txt", "--status"], "not a folder"),
    (["sweep", "smoke", "-o", "out", "--shard", "0/2"], "I from 1 to N"),
])
def test_bad_usage_names_its_cause(dynlab, arguments, cause):
    Path("graph.txt").write_text(PATH_GRAPH)
    assert cause in dynlab.refusal(*arguments)
    assert [path.name for path in Path().iterdir()] == ["graph.txt"]
    assert Path("graph.txt").read_text() == PATH_GRAPH


@pytest.mark.parametrize("command", [["info"], ["run"], ["profile"], ["export", "-o", "out.seq"]])
def test_a_bad_file_is_one_line_with_file_line_and_cause(dynlab, command):
    Path("bad.seq").write_text("# 3 2\n1 0 1\n1 0 77\n")
    assert re.match(r"error: bad.seq:3: .*77", dynlab.refusal(*command, "bad.seq"))


def test_an_input_without_updates_is_not_timed(dynlab):
    Path("loop.seq").write_text("# 3 1\n1 1 1\n")
    assert "no updates" in dynlab.refusal("run", "loop.seq")


def test_output_that_cannot_be_written_exits_with_1(dynlab):
    with open("/dev/full", "w") as full:
        assert "cannot write" in dynlab("info", SMALL, stdout=full, code=1).stderr
        dynlab("export", SMALL, "-o", "-", stdout=full, stderr=full, code=1)


def test_info_counts_what_is_kept_and_skipped(dynlab):
    Path("g.seq").write_text("# 4 6\n1 0 1\n1 1 0\n1 2 2\n1 1 2\n0 0 3\n0 0 1\n")
    [info] = dynlab.json("info", "g.seq")
    expected = {"name": "g.seq", "vertices": 4, "inserts": 2, "deletes": 1, "final_edges": 1, "max_degree": 2,
                "warmup_updates": 0, "skipped": {"loops": 1, "repeats": 1, "absent": 1}}
    assert {key: info[key] for key in expected} == expected
    assert "1 at the end, 2 at most" in dynlab("info", "g.seq").stdout
    assert dynlab.json("run", "g.seq", "-a", "HierCol")[0]["input"] == info


def test_standard_input_reads_like_a_file(dynlab):
    Path("g.txt.gz").write_bytes(gzip.compress(PATH_GRAPH.encode()))
    [info] = dynlab.json("info", "g.txt.gz")
    piped = dynlab.json("run", "-", "-a", "CountCol", input=PATH_GRAPH)[0]["input"]
    assert (piped["hash"], piped["inserts"]) == (info["hash"], 200)


@pytest.mark.parametrize("workload", [
    SMALL, "equal:n=64,delta=8,updates=300", "clash:target=CountCol,n=64,delta=8"])
def test_an_export_replays_exactly(dynlab, workload):
    dynlab("export", workload, "-o", "out.seq")
    assert dynlab("export", "out.seq", "-o", "-").stdout == Path("out.seq").read_text()
    first, second = ([(r["input"]["hash"], r["timed_updates"], r["solution_hash"], r["work"])
                      for r in dynlab.json("run", source, "-a", "CountCol,Hier2Match")]
                     for source in [workload, "out.seq"])
    assert first == second and len(first) == 4


def test_limit_keeps_a_prefix(dynlab):
    whole, cut = (dynlab("export", SMALL, "-o", "-", *flags).stdout.splitlines()[1:]
                  for flags in [[], ["--limit", "1e2"]])
    assert cut == whole[:100]


def test_rho_and_window_make_a_file_dynamic(dynlab):
    Path("g.txt").write_text(PATH_GRAPH)
    [half] = dynlab.json("info", "g.txt", "--rho", "0.5")
    assert half["inserts"] == 200 and 60 < half["deletes"] < 140 and half["parameters"]["rho"] == 0.5
    assert dynlab.json("info", "g.txt", "--rho", "0.5", "--seed", 2)[0]["hash"] != half["hash"]
    [window] = dynlab.json("info", "g.txt", "--window", 30)
    assert (window["inserts"], window["deletes"], window["peak_edges"]) == (200, 171, 30)


def test_the_reading_options_reach_the_reader(dynlab):
    Path("times.txt").write_text("1 2 10\n2 3 20\n3 4 100\n")
    [info] = dynlab.json("info", "times.txt", "--format", "edges", "--columns", "u,v,time", "--expire", 50)
    assert (info["inserts"], info["deletes"]) == (3, 2)
    Path("signs.txt").write_text("5 2 1 10\n2 3 1 11\n5 2 -1 12\n")
    assert "--signs" in dynlab.refusal("info", "signs.txt")
    assert dynlab.json("info", "signs.txt", "--signs", "deletions")[0]["deletes"] == 1


def test_check_tells_sound_from_wrong(faulty):
    assert "passed" in faulty("check", "-a", "Sound").stdout
    assert "FAILED" in faulty("check", "-a", "Wrong", code=1).stdout
