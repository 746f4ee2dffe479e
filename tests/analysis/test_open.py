"""The report follows the records, for problems, layouts, phases and counters that it has never heard of."""
import re
from pathlib import Path

import pytest
from made_up import dataset_of, profile, record, store, workload
from make_report import main
from pages import drawn, findings, rows, shown, words

from dynlab_report.output.phase_bars import exclusive
from dynlab_report.sections.lead import lead
from dynlab_report.upgrade import ALGORITHMS

SOURCE = Path(__file__).parents[2] / "analysis" / "dynlab_report"


def with_own_phases():
    made = profile(hierarchy=0, repair=0.3)

    def share(value, **more):
        return {"time_share": value, "insert": {"time_share": value}, "delete": {"time_share": 0}, **more}

    made["phases"] = {
        "neighborhood": share(0.4, probe=share(0.1, in_repair=True)),
        "hierarchy": share(0),
        "repair": share(0.3, flip=share(0.2, in_repair=True)),
        "rebuild": share(0.2, in_repair=True),
        "unnamed": share(0.08),
        "other": share(0.02),
    }
    return made


def orienting(name, size, better="less", **fields):
    objective = {"name": "out-degree", "better": better}
    return record(name, problem="orientation", objective=objective, solution_size=size, **fields)


def test_shares_sum_to_one_with_own_phases():
    records = [orienting("Flip", 3, profile=with_own_phases()), record("Hier2Match", profile=profile())]
    figures, tables = shown(records)
    found = {
        r["algorithm"]: r for r in rows(tables["phases-time-random-sample"]) if r["updates"] == "all updates"
    }
    wholes = ("neighborhood", "hierarchy", "repair", "rebuild", "unnamed", "other")
    assert [found["Flip"][name].value for name in wholes] == pytest.approx([0.4, 0, 0.3, 0.2, 0.08, 0.02])
    assert found["Flip"]["repair, inclusive"].value == pytest.approx(0.3 + 0.2 + 0.1)
    assert found["Hier2Match"]["rebuild"] is None
    assert {"rebuild", "repair: flip"} <= set(words(drawn(figures["phases-time-random-paper-sample"])))
    assert "rebuild" in words(drawn(lead(dataset_of(records)).figure))
    widths = exclusive({"repair": 0.5, "repair/a": 0.2, "repair/b": 0.1, "mine": 0.5})
    assert widths == pytest.approx({"repair": 0.2, "repair/a": 0.2, "repair/b": 0.1, "mine": 0.5})


@pytest.mark.parametrize("better, expected", [("less", [1, 2]), ("more", [0.5, 1])])
def test_the_record_says_which_solution_is_the_best(better, expected):
    table = shown([orienting("A", 3, better), orienting("B", 6, better)])[1]["memory-quality-random"]
    assert [row["size against the best"].value for row in rows(table)] == pytest.approx(expected)
    assert {row["counting"] for row in rows(table)} == {f"out-degree, {better} is better"}


def test_own_counters_get_columns():
    updates = record()["timed_updates"]
    table = shown([orienting("Flip", 3, work={"flipped_edges": 2 * updates}), record()])[1]["work-random"]
    assert [row["flipped edges"] for row in rows(table)] == [None, 2]


def test_a_further_layout_is_set_against_the_paper_layout():
    names = ("Hier1Match", "Hier2Match")
    text = findings([*map(record, names), *(record(name, time=100, layout="flat") for name in names)])
    assert "in the paper layout, Hier2Match is the fastest matching" in text
    assert "flat containers without lookahead run the matchings 2.70× to 4.30× as fast" in text


def test_a_users_algorithm_is_not_dropped_for_having_fewer_inputs():
    ours = [
        record(name, workload(n=n))
        for name in ("Hier1Match", "Hier2Match", "TrivialMatch")
        for n in range(8, 16)
    ]
    for name, kept in (("MineMatch", True), ("RandR1Match", False)):
        table = shown([*ours, record(name, workload(n=8))])[1]["time-random"]
        assert (name in [row["algorithm"] for row in rows(table)]) == kept


@pytest.mark.parametrize(
    "of_plan, flags, judged", [(False, [], False), (True, [], True), (False, ["--study"], True)]
)
def test_the_claims_are_judged_only_for_the_study_or_when_asked(tmp_path, of_plan, flags, judged):
    assert main([*flags, str(store(tmp_path, [record(sweep={"study": of_plan})]))]) == 0
    page = (tmp_path / "report.html").read_text()
    assert ("claims" in page, "Henzinger" in page, (tmp_path / "tables/scoreboard.md").exists()) == (
        judged,
    ) * 3


def test_only_the_upgrade_of_old_records_knows_a_name():
    name = re.compile("|".join([*ALGORITHMS, "coloring", "matching", "rekey", r"\bclaim", "from study"]))
    knowing = {
        path.name for path in SOURCE.rglob("*.*") if path.suffix != ".pyc" and name.search(path.read_text())
    }
    assert knowing == {"upgrade.py"}
