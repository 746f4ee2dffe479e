import csv
import json
import os
import re
import resource
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import make_report
import pytest
from made_up import benchmarks, record, stopped, store, workload
from make_report import main

from dynlab_report.output.tables import latex_text, markdown_table

NAMES = ("<script>", "=1+1", "a_b&c%$")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def values(self, name):
        return [attributes[name] for _, attributes in self.tags if name in attributes]


def rows_of(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def named(tmp_path_factory):
    folder = tmp_path_factory.mktemp("named")
    records = [record(source=workload("edges", name=name)) for name in NAMES]
    store(folder, records + [record(r"_$\nonsense$Col", source["input"], layout="own") for source in records])
    (folder / "<b>.json").write_text("{")
    assert main(["--study", "--", str(folder)]) == 0
    return folder


def test_names_stay_text_in_html(named):
    page = Page(named / "report.html")
    assert all(name in page.text for name in NAMES)
    assert "<b>.json is left out" in page.text
    assert "script" not in {tag for tag, _ in page.tags}


@pytest.mark.parametrize("table", ["runs", "times"])
def test_names_stay_text_in_csv(named, table):
    assert {row["input"] for row in rows_of(named / "tables" / f"{table}.csv")} == {
        "<script>",
        "'=1+1",
        "a_b&c%$",
    }


def test_names_stay_text_in_latex_and_markdown(named):
    text = (named / "tables" / "times.tex").read_text()
    assert r"a\_b\&c\%\$ &" in text and r"\textless{}script\textgreater{} &" in text
    assert latex_text(r"\input{x}~") == r"\textbackslash{}input\{x\}\textasciitilde{}"
    assert r"| \<script\> a\|b [x\](y) |" in markdown_table(["name"], [["<script> a|b [x](y)"]])


def test_names_stay_text_in_plots(named):
    assert r"<!-- _$\nonsense$Col (own) -->" in (named / "figures" / "time-file.svg").read_text()


def test_the_page_is_self_contained_and_has_no_empty_sections(named):
    page = Page(named / "report.html")
    assert page.values("src") and all(address.startswith("data:") for address in page.values("src"))
    files = [address for address in page.values("href") if not re.match("#|data:", address)]
    assert "figures/time-file.pdf" in files and all((named / address).is_file() for address in files)
    assert page.values("id") == ["findings", "times", "costs", "scoreboard", "setup"]
    assert "Test CPU" in page.text


def test_the_outputs_are_not_mistaken_for_records(named):
    assert {path.name for path in named.glob("*.json*")} == {"runs.jsonl", "<b>.json"}
    assert (named / "tables" / "scoreboard.md").read_text().count("| not measured |") == 24


def test_each_setup_gets_a_page_and_stale_files_go(tmp_path, capsys):
    store(tmp_path, [stopped("HierCol"), stopped("HierCol", cpu="Z")])
    assert main([str(tmp_path)]) == 0
    output = capsys.readouterr()
    assert output.out == f"{tmp_path}/report.html\n" and "2 setups" in output.err
    assert "setups/2/report.html" in Page(tmp_path / "report.html").values("href")
    assert rows_of(tmp_path / "tables" / "runs.csv")[0].get("ns_per_update", "") == ""
    (tmp_path / "tables" / "mine.csv").write_text("kept")
    assert main([str(store(tmp_path, [stopped("HierCol")]))]) == 0
    assert not (tmp_path / "setups/2/report.html").exists() and (tmp_path / "tables" / "mine.csv").exists()


@pytest.mark.parametrize("name, cause", [("", "holds no usable records"), ("absent", "no such folder")])
def test_an_empty_or_absent_folder_is_a_clear_error(tmp_path, capsys, name, cause):
    assert main(["--", str(tmp_path / name)]) == 2
    assert re.fullmatch(f"error: .*{cause}.*\n", capsys.readouterr().err)
    assert not list(tmp_path.iterdir())


def test_make_runs_again_only_when_the_records_change(tmp_path):
    def make():
        command = [
            "make",
            "-s",
            "-f",
            Path(__file__).parents[2] / "Makefile.plots",
            f"RESULTS={folder}",
            f"PYTHON={sys.executable}",
        ]
        return subprocess.run(
            command, check=True, capture_output=True, text=True, env=os.environ | {"MAKEFLAGS": ""}
        ).stdout

    folder = tmp_path / "my results"
    folder.mkdir()
    (store(folder, [stopped("HierCol")]) / "extra.json").write_text("{")
    assert (make(), make()) == (f"{folder}/report.html\n", "")
    (folder / "extra.json").unlink()
    assert make() == f"{folder}/report.html\n"


def test_container_benchmarks_alone_make_a_report(tmp_path):
    (tmp_path / "containers.json").write_text(json.dumps(benchmarks(vector={"scan": 2})))
    assert main([str(tmp_path)]) == 0
    assert rows_of(tmp_path / "tables" / "containers.csv")[0]["vector (ns)"] == "2"


def test_the_readers_warnings_reach_the_page_and_the_terminal(tmp_path, capsys):
    source = workload("edges", name="g.txt") | {"notes": ["it ends in the middle of a line"]}
    assert main([str(store(tmp_path, [stopped("HierCol", source), stopped("CountCol", source)]))]) == 0
    for text in capsys.readouterr().err, Page(tmp_path / "report.html").text:
        assert text.count("g.txt: it ends in the middle of a line") == 1


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("after_a_report", [False, True])
def test_a_file_of_the_users_is_never_replaced(tmp_path, capsys, after_a_report):
    store(tmp_path, [stopped("HierCol")])
    if after_a_report:
        assert main([str(tmp_path)]) == 0
    (tmp_path / "tables").mkdir(exist_ok=True)
    (tmp_path / "tables/runs.csv").write_text("mine")
    before = contents(tmp_path)
    assert main([str(tmp_path)]) == 2
    assert "tables/runs.csv" in capsys.readouterr().err and contents(tmp_path) == before


def test_a_stale_file_that_the_user_edited_stays(tmp_path):
    assert main([str(store(tmp_path, [stopped("HierCol"), stopped("HierCol", cpu="Z")]))]) == 0
    (tmp_path / "setups/2/report.html").write_text("mine")
    assert main([str(store(tmp_path, [stopped("HierCol")]))]) == 0
    assert list(contents(tmp_path / "setups").values()) == [b"mine"]


def test_a_report_of_version_1_is_replaced(tmp_path):
    (store(tmp_path, [stopped("HierCol")]) / ".report-files").write_text("report.html\nold.svg\n")
    for name in "report.html", "old.svg":
        (tmp_path / name).write_text("old")
    assert main([str(tmp_path)]) == 0
    assert b"old" not in contents(tmp_path).values()


def test_a_full_disk_is_named_and_leaves_the_earlier_report_whole(tmp_path):
    assert main([str(store(tmp_path, [stopped("HierCol")]))]) == 0
    before = contents(store(tmp_path, [stopped("CountCol")]))
    room = (tmp_path / "tables/runs.csv").stat().st_size + 1000  # for that first file, and not for all
    done = subprocess.run(
        [sys.executable, "-B", make_report.__file__, tmp_path],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert done.returncode == 1 and re.search(r"/\w+\.\w+: File too large", done.stderr)
    assert contents(tmp_path) == before
