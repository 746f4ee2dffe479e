"""What the simulators add to the report: their series, misses by structure, and miss curves."""
import csv
import io
import math

import pytest
from made_up import dataset_of, one_pass, profile, record, store, workload
from make_report import main
from pages import drawn, rows, shown, words

from dynlab_report.fields import Damaged
from dynlab_report.output import tables
from dynlab_report.output.structure_bars import MOST_NAMED, segments_of, shares_of
from dynlab_report.records import parse_record
from study.algorithms import variant_of

UPDATES = 24576  # of the default workload
CURVE = {1 << 15: 8, 1 << 20: 2, 1 << 25: 0.5}
STRUCTURES, CURVES = "structures-simulated-random", "miss-curves-simulated-random"


def marks(panel):
    return [line.get_xdata()[0] for line in panel.lines if line.get_linestyle() == ":"]


def test_simulators_and_prefetcher_settings_never_share_a_series():
    profiles = [
        one_pass(misses=1 * UPDATES, simulator="callgrind", prefetcher=False),
        one_pass(misses=2 * UPDATES, prefetcher=False),
        profile(source="simulated", misses=3 * UPDATES),
        one_pass(misses=4 * UPDATES),
    ]
    dataset = dataset_of([record(profile=made) for made in profiles])
    assert [
        (c.describe(), dataset.count(variant_of("RecurseCol"), c, "llc_misses").mean().value)
        for c in dataset.counters
    ] == [
        ("simulated (one-pass simulator), cache model scaled", 4),
        ("simulated (callgrind), cache model scaled", 3),
        ("simulated (one-pass simulator, prefetcher off), cache model scaled", 2),
        ("simulated (callgrind, prefetcher off), cache model scaled", 1),
    ]
    lines = csv.DictReader(io.StringIO(tables.runs_csv(dataset.runs)))
    assert [f"{line['simulator']} {line['prefetcher']}" for line in lines] == [
        "callgrind False",
        "one-pass False",
        "callgrind True",
        "one-pass True",
    ]


@pytest.mark.parametrize(
    "fields, demand, line_use",
    [
        ({}, True, "never used"),
        ({"prefetcher": False}, False, "prefetcher off"),
        ({"simulator": "callgrind"}, True, "no prefetcher"),
    ],
)
def test_captions_say_what_the_prefetcher_did(fields, demand, line_use):
    figures, _ = shown([record(name, profile=one_pass(**fields)) for name in ("RecurseCol", "CountCol")])
    for name in ("misses-simulated-random", "phases-simulated-random-paper", "time-against-simulated-random"):
        assert ("demand misses only" in figures[name].caption) == demand
    caption = figures["line-use-simulated-random"].caption
    assert [text for text in ("never used", "prefetcher off", "no prefetcher") if text in caption] == [
        line_use
    ]


def test_records_without_structures_or_a_curve_give_neither():
    figures, found = shown([record(profile=p) for p in (one_pass(), profile(source="simulated", misses=5))])
    assert not [name for name in (*figures, *found) if name.startswith(("structures", "miss-curves"))]


@pytest.mark.parametrize(
    "fields, cause",
    [
        ({"simulator": "guess"}, "simulator guess"),
        ({"prefetcher": "off"}, "prefetcher"),
        ({"simulation_missing": 3}, "simulation_missing"),
        ({"structures": []}, "structures"),
        ({"structures": {"a\n": 3}}, "a\ufffd is not an object"),
        ({"structures": {"a": {"llc_misses": "3"}}}, "llc_misses"),
        ({"structures": {"a": {"llc_misses": 3}}}, "do not add up"),
        ({"miss_curve": {"cache_bytes": [1]}}, "misses_per_update"),
        ({"miss_curve": {"cache_bytes": [1], "misses_per_update": [None]}}, "misses_per_update"),
        ({"miss_curve": {"cache_bytes": [1, 2], "misses_per_update": [1]}}, "differ in length"),
        ({"miss_curve": {"cache_bytes": [0, 2], "misses_per_update": [1, 1]}}, "rising"),
        ({"miss_curve": {"cache_bytes": [2, 2], "misses_per_update": [1, 1]}}, "rising"),
    ],
)
def test_damaged_fields_are_named(fields, cause):
    with pytest.raises(Damaged, match=cause):
        parse_record(record(profile=one_pass() | fields), "")


def test_an_unfinished_simulation_is_listed_and_its_time_is_kept():
    lost = one_pass(misses=None, simulation_missing="it met the time limit", total={"llc_misses": None})
    figures, found = shown([record(profile=lost), record("CountCol")])
    assert [(row["algorithm"], row["reason"]) for row in rows(found["unsimulated"])] == [
        ("RecurseCol", "it met the time limit")
    ]
    assert "RecurseCol" in str(found["times"].texts()) + str(found["times"].columns)
    assert not [name for name in figures if "simulated" in name]


def test_structures_add_up_over_repeats_and_what_was_not_measured_is_missing():
    repeats = [{"a": UPDATES, "idle": 0}, {"a": UPDATES}, {"a": 4 * UPDATES, "b": 3 * UPDATES}]
    figures, found = shown([record(repeat=i, profile=one_pass(parts)) for i, parts in enumerate(repeats)])
    table = rows(found[f"{STRUCTURES}-coloring"])
    assert [
        (
            row["structure"],
            row["simulated last-level misses per update"],
            row["simulated bytes used per last-level line"],
        )
        for row in table
    ] == [("a", 2, 20), ("b", 1, 20), ("idle", 0, None)]
    assert "simulated L2 misses per update" not in table[0]
    for panel in drawn(figures[STRUCTURES]).axes:
        widths = [patch.get_width() for patch in panel.patches if patch.get_in_layout()]
        assert widths == pytest.approx([200 / 3, 100 / 3])
        assert {"A 67", "B 33", "9.00"} <= set(words(panel))


def test_a_level_that_a_structure_lacks_has_no_bar():
    partial = one_pass({"a": 5, "b": 5})
    del partial["structures"]["b"]["memory_lines"]
    figures, _ = shown([record(profile=partial), record("CountCol", profile=one_pass({"a": 0}))])
    first, last = map(words, drawn(figures[STRUCTURES]).axes)
    assert "A 50" in first and "A 50" not in last and {"not measured", "no misses"} <= set(last)


def test_the_caption_says_where_the_lines_from_memory_are_first_touches():
    figures, _ = shown(
        record(name, profile=one_pass({"a": 5}, {1 << 15: 4, 1 << 30: first_touches}))
        for name, first_touches in (("RecurseCol", 3), ("CountCol", 1))
    )
    assert "In 1 of 2 rows the lines from memory are mostly first touches" in figures[STRUCTURES].caption


def test_small_structures_are_lumped_apart_from_other_and_headers_stand_out():
    bar = {"n: headers": 50, "c": 20, "n": 15, "other": 10, "x": 3, "y": 2}
    segments = segments_of([bar])
    assert [segment.name for segment in segments] == ["n", "n: headers", "c", "other", None]
    assert shares_of(bar, segments) == pytest.approx([0.15, 0.5, 0.2, 0.1, 0.05])
    assert [segment.name for segment in segments if "hatch" in segment.look] == ["n: headers"]
    assert len({segment.look["facecolor"] for segment in segments}) == len(segments)


def test_many_structures_still_add_up():
    bars = [{f"{side}{i}": 1 for i in range(20)} for side in "ab"]
    segments = segments_of(bars)
    assert len(segments) == MOST_NAMED + 1
    assert [sum(shares_of(bar, segments)) for bar in bars] == pytest.approx([1, 1])


def test_the_names_of_structures_stay_text(tmp_path):
    names = ["<script>", "=1+1", r"_$\nonsense$", "a.b_c", "tab\t", "tab\n"]
    records = [record(profile=one_pass(dict.fromkeys(names, 9)))]
    assert main([str(store(tmp_path, records))]) == 0
    page = (tmp_path / "report.html").read_text()
    assert "&lt;script&gt;" in page and "<script>" not in page
    with (tmp_path / "tables" / f"{STRUCTURES}-coloring.csv").open(newline="") as file:
        written = {row["structure"] for row in csv.DictReader(file)}
    assert len(written) == len(names) and {"'=1+1", "a.b_c"} <= written
    latex = (tmp_path / "tables" / f"{STRUCTURES}-coloring.tex").read_text()
    assert r"\_\$\textbackslash{}nonsense\$" in latex
    assert r"<!-- _$\nonsense$ -->" in (tmp_path / "figures" / f"{STRUCTURES}.svg").read_text()


def scaled(name, n, llc_bytes):
    made = one_pass({"a": n}, {count: misses * n for count, misses in CURVE.items()})
    made["cache_model"]["llc_bytes"] = llc_bytes
    return record(name, workload(n=n, name=f"graph of {n}"), profile=made)


def test_figures_show_the_largest_shared_instance_with_its_own_caches():
    sizes = {"RecurseCol": (1, 2, 4), "CountCol": (1, 2)}
    figures, found = shown([scaled(name, n, n << 16) for name in sizes for n in sizes[name]])
    for name in (STRUCTURES, CURVES):
        assert all(text in figures[name].caption for text in ("graph of 2", "128 KiB", "simulated"))
        assert len({row["input"] for row in rows(found[f"{name}-coloring"])}) == 3
    (panel,) = drawn(figures[CURVES]).axes
    assert marks(panel) == [1 << 10, 1 << 12, 2 << 16]
    assert list(panel.lines[0].get_ydata()) == [16, 4, 1]
    assert found[f"{CURVES}-coloring"].rows[0] == ["graph of 4", 1 << 15, 32, None]


def test_a_cache_size_that_differs_within_a_panel_is_not_marked():
    figures, _ = shown([scaled("RecurseCol", 1, 1 << 16), scaled("CountCol", 1, 1 << 17)])
    assert marks(drawn(figures[CURVES]).axes[0]) == [1 << 10, 1 << 12]
    assert not any(size in figures[CURVES].caption for size in ("64 KiB", "128 KiB"))


@pytest.mark.parametrize("first", [0, 3])
def test_zeros_are_in_the_table_and_off_the_log_axes(first):
    figures, found = shown([record(profile=one_pass(curve={1 << 15: first, 1 << 20: 0}))])
    (panel,) = drawn(figures[CURVES]).axes
    assert panel.get_yscale() == panel.get_xscale() == "log" and panel.get_ylim()[0] > 0.5
    assert math.isnan(panel.lines[0].get_ydata()[1]) and "Zeros are not drawn" in figures[CURVES].caption
    assert [row[-1] for row in found[f"{CURVES}-coloring"].rows] == [first, 0]
