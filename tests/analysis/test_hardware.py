"""Hardware counts in the report: their events, and the simulator's counts that stand beside them."""
import csv
import io

import pytest
from made_up import dataset_of, one_pass, profile, record
from pages import drawn, rows, shown, words

from dynlab_report.output import tables
from study.algorithms import variant_of

UPDATES = 24576  # of the default workload
VARIANT = variant_of("RecurseCol")


def counted(misses, **events):
    """Takes the event of each metric that was counted."""
    made = profile(source="papi", misses=misses * UPDATES)
    made["total"] = {metric: made["total"][metric] for metric in events}
    made["metrics"] |= {
        metric: {"source": "papi", "event": event, "counts": f"what {event} counts"}
        for metric, event in events.items()
    }
    return made


def mixed():
    """Per update, 6 first-level misses by the hardware, and 2 last-level misses by the simulator."""
    made = one_pass({"lists": 2 * UPDATES}) | {"source": "papi"}
    made["total"] = {name: made["total"][name] for name in ("l1d_misses", "llc_misses")}
    made["structures"]["lists"]["l1d_misses"] = 1  # the simulator's, which need not add up to the hardware's
    made["metrics"] |= {
        "l1d_misses": {"source": "papi", "event": "A"},
        "llc_misses": {"source": "simulated", "note": "for want of an event"},
    }
    return made


def means(dataset, metric):
    found = {c.describe_for(metric): dataset.count(VARIANT, c, metric).mean() for c in dataset.counters}
    return {source: pytest.approx(mean.value) for source, mean in found.items() if mean}


def test_different_events_of_a_metric_never_share_a_series():
    dataset = dataset_of(
        [record(profile=counted(2, llc_misses="A")), record(profile=counted(8, llc_misses="B"))]
    )
    assert means(dataset, "llc_misses") == {
        "counted natively by papi as A, sample method": 2,
        "counted natively by papi as B, sample method": 8,
    }


def test_such_series_are_described_by_the_events_that_differ():
    dataset = dataset_of([record(profile=counted(2, l1d_misses="C", llc_misses=event)) for event in "AB"])
    assert [series.describe() for series in dataset.counters] == [
        f"counted natively by papi, sample method, llc_misses as {event}" for event in "AB"
    ]


def test_the_methods_that_split_one_event_never_share_a_series():
    fallen_back = counted(8, llc_misses="A")
    fallen_back["metrics"]["llc_misses"]["method"] = "exact"
    dataset = dataset_of([record(profile=counted(2, llc_misses="A")), record(profile=fallen_back)])
    assert means(dataset, "llc_misses") == {
        "counted natively by papi as A, sample method": 2,
        "counted natively by papi as A, exact method": 8,
    }


def test_runs_that_differ_only_in_which_metrics_they_counted_share_one():
    dataset = dataset_of(
        [
            record(profile=counted(2, llc_misses="A")),
            record(profile=counted(2, llc_misses="A", l1d_misses="B"), repeat=1),
        ]
    )
    assert len(dataset.counters) == 1
    assert means(dataset, "l1d_misses") == {"counted natively by papi as B, sample method": 6}


def test_the_events_are_in_a_table_and_under_each_figure_of_misses():
    figures, found = shown([record(profile=counted(2, llc_misses="A", l1d_misses="B"))])
    assert [(row["metric"], row["event"], row["what it counts"]) for row in rows(found["events"])] == [
        ("l1d_misses", "B", "what B counts"),
        ("llc_misses", "A", "what A counts"),
    ]
    captions = [figure.caption for name, figure in figures.items() if "native" in name]
    assert len(captions) >= 2 and all("L1d B; last-level A" in caption for caption in captions)


def test_each_count_of_a_mixed_record_is_in_the_series_of_its_source():
    dataset = dataset_of([record(profile=mixed())])
    assert means(dataset, "l1d_misses") == {"counted natively by papi as A, sample method": 6}
    assert means(dataset, "llc_misses") == {"simulated (one-pass simulator), cache model scaled": 2}


def test_the_figures_of_a_mixed_record_say_which_are_simulated():
    figures, found = shown([record(profile=mixed())])
    levels = {name: " ".join(words(drawn(figures[name]))) for name in figures if name.startswith("misses-")}
    assert {"simulated" in name for name in levels} == {True, False}
    for name, text in levels.items():
        assert ("simulated" in text.lower()) == ("simulated" in name), name
    assert "structures-simulated-random" in figures and "structures-native-random" not in figures
    assert [(row["source"], row["metric"], row["note"]) for row in rows(found["events"])] == [
        ("papi", "l1d_misses", ""),
        ("simulated", "llc_misses", "for want of an event"),
    ]


def test_a_column_of_the_runs_holds_counts_of_the_rows_source_alone():
    [line] = csv.DictReader(io.StringIO(tables.runs_csv(dataset_of([record(profile=mixed())]).runs)))
    assert (line["counter_source"], line["l1d_misses.event"], line["simulator"]) == ("papi", "A", "one-pass")
    assert (float(line["l1d_misses"]), float(line["simulated_llc_misses"])) == (6 * UPDATES, 2 * UPDATES)
    assert not [name for name in line if name.startswith(("llc_misses", "simulated_l1d", "simulated_time"))]
