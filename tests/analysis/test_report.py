import re
from itertools import combinations

import pytest
from made_up import (
    SHARES,
    TIMES,
    dataset_of,
    every_experiment,
    interleaved,
    one_pass,
    profile,
    record,
    seeded,
    stopped,
    workload,
)
from matplotlib.text import Text
from pages import findings, rows, shown

from dynlab_report.output import charts
from dynlab_report.output.document import Figure
from dynlab_report.output.palette import Palette
from dynlab_report.report import compose
from dynlab_report.upgrade import ALGORITHMS
from study.sections import sections


@pytest.fixture(scope="module")
def full():
    records = (
        every_experiment((1024, 2048))
        + interleaved()
        + interleaved("rhg")
        + [record("MyCol", workload(n=n, m=16 * n), layout="own") for n in (1024, 2048)]
    )
    records += [
        record(
            name,
            workload(n=n, m=16 * n),
            latency={"p50": 0, "p99": 80, "p999": 300, "max": 9000},
            profile=profile(*SHARES[name], "simulated", n * time / 50, n * time, 6000 / time, "paper"),
        )
        for name, time in TIMES.items()
        for n in (1024, 2048)
    ]
    structures = {
        f"container number {i}{part}": 30 + 9 * i for i in range(5) for part in ("", ": level headers")
    } | {"other": 1}
    records += [
        record(name, layout=layout, profile=one_pass(structures, {2**e: time / e for e in range(15, 31)}))
        for name, time in TIMES.items()
        for layout in ("paper", "tuned")
    ]
    dataset = dataset_of(
        records + [stopped("RandR1Match", workload(n=4096)), record("TrivialMatch", workload(n=4096))]
    )
    report = compose(dataset, Palette(dataset.variants), client=sections)
    return report, {
        (type(item).__name__, item.name): item for section in report.sections for item in section.items
    }


def test_the_articles_seven_figures_and_nine_tables_are_there(full):
    kinds = [kind for kind, name in full[1] if name.startswith("article-")]
    assert (kinds.count("Figure"), kinds.count("Table")) == (7, 9)
    assert len(full[1]) == sum(len(section.items) for section in full[0].sections)  # no name is used twice


def test_our_slowdowns_stand_beside_the_articles(full):
    table = full[1]["Table", "article-1-color-by-rho"]
    column = [column.title for column in table.columns].index("HierCol slowdown")
    assert [(row[1], row[column]) for row in table.texts() if row[0] == "ρ = 0.5"] == [
        ("dynlab, ER", "5.30×"),
        ("dynlab, RHG", "5.30×"),
        ("article", "3.83×"),
    ]
    assert "MyCol (own) slowdown" in [column.title for column in table.columns]


def test_a_stopped_run_is_shown_as_such(full):
    assert any("stopped" in row for row in full[1]["Table", "article-7-match-by-graph"].texts())
    assert "time limit" in full[1]["Table", "unfinished"].texts()[0]


def test_findings_come_from_the_data(full):
    [times] = (section for section in full[0].sections if section.id == "times")
    assert any("the fastest matching is TrivialMatch at 105 ns" in finding for finding in times.findings)


def test_graph_families_are_never_averaged_together():
    records = [record(source=workload(kind), time=time) for kind, time in (("er", 10), ("rhg", 1000))]
    tables = shown(records)[1]
    assert "time-random" not in tables
    times = [rows(tables[f"time-random-{kind}"])[0]["ns per update"].value for kind in ("er", "rhg")]
    assert times == pytest.approx([10, 1000])


def test_the_slowest_algorithm_on_a_smaller_input_takes_no_instance_from_the_others():
    records = [record(name, workload(n=n)) for name in ("TrivialMatch", "Hier1Match") for n in (512, 1024)]
    table = shown([*records, record("RandR1Match", workload(n=512))])[1]["time-random"]
    assert [row["instances"] for row in rows(table)] == [2, 2] and "instances: RandR1Match" in table.caption


def test_inclusive_shares_stand_beside_the_exclusive_ones():
    [row, *_] = rows(shown([record("HierCol", profile=profile(0.3, 0.1))])[1]["phases-time-random-sample"])
    shares = row["repair"].value, row["repair, inclusive"].value
    assert shares == pytest.approx((0.1, 0.4))


def test_figures_have_labeled_axes_no_overlaps_and_name_a_simulation(full):
    def inspected(item, draw):
        figure = draw()
        drawn = []
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(
                Text,
                "draw",
                lambda text, renderer, draw=Text.draw: (drawn.append(text), draw(text, renderer)),
            )
            figure.draw_without_rendering()
        boxes = {
            text: text.get_window_extent().padded(-1)
            for text in drawn
            if text.get_visible() and text.get_text().strip() and text.get_rotation() in (0, 90)
        }
        assert all(axes.get_xlabel() for axes in figure.axes), item.name
        assert not [(a, b) for a, b in combinations(boxes, 2) if boxes[a].overlaps(boxes[b])], item.name
        assert not [text for text, box in boxes.items() if box.x0 < 0 or box.x1 > figure.bbox.x1], item.name
        words = " ".join(text.get_text() for text in boxes)
        assert ("simulated" in words) == bool(re.search("[Mm]isses|per line|from memory", words)), item.name
        return figure

    for item in full[0].figures():
        for draw in filter(None, (item.draw, item.draw_narrow)):
            charts.render(lambda: inspected(item, draw), ())


@pytest.mark.parametrize(
    "tuned, expected",
    [
        ((50, 60), "their order stays the same"),
        ((60, 30), "beyond the noise, CountCol overtakes RecurseCol"),
    ],
)
def test_the_findings_say_whether_the_ranking_survives(tuned, expected):
    records = [
        record(name, time=time, layout=layout)
        for layout, times in (("paper", (100, 200)), ("tuned", tuned))
        for name, time in zip(("RecurseCol", "CountCol"), times)
    ]
    assert expected in findings(seeded(records))


SPARSE = {
    "tuned only": ([record(layout="tuned", lookahead=32, profile=profile())], "times phases costs"),
    "baseline only": (
        [record("GraphOnly", problem="graph", solution_size=None, profile=profile(source="papi", misses=9))],
        "times phases misses costs",
    ),
    "no misses at all": (
        [
            record(name, workload("edges"), profile=profile(source="papi", misses=0, instructions=9))
            for name in ("RecurseCol", "CountCol")
        ],
        "times phases misses locality costs",
    ),
    "nothing in common": (
        [
            record("TrivialMatch", workload("window", eta=0)),
            stopped("Hier1Match", workload("window", eta=0)),
            record("RandR2Match", workload("window", eta=1)),
        ],
        "times costs irregular",
    ),
    "empty matching": (
        [record("TrivialMatch", workload("edges"), solution_size=0, work=None)],
        "times costs",
    ),
}


@pytest.mark.parametrize("case", SPARSE)
def test_sparse_records_give_the_sections_that_they_can(case):
    records, expected = SPARSE[case]
    dataset = dataset_of(records)
    report = compose(dataset, Palette(dataset.variants))
    sections = report.sections
    assert 3 <= len(report.lead.sentences) <= 5
    assert [section.id for section in sections] == expected.split()
    for item in (report.lead.figure, *(item for section in sections for item in section.items)):
        if isinstance(item, Figure):
            charts.render(item.draw, ())
        else:
            assert not re.search(r"\b(nan|inf)\b", str(item.texts())), item.name


def test_every_algorithm_has_its_own_color():
    from_two_programs = [record(name, position=13) for name in ("MineMatch", "YoursMatch")]
    variants = dataset_of([*map(record, ALGORITHMS), *from_two_programs]).variants
    assert len(set(map(Palette(variants).color, variants))) == len(variants) == 15
