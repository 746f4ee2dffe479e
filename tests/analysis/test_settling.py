"""The last settling counts in every time and speed-up, and the report says where it is not known."""
import pytest
from made_up import profile, record, with_settling
from pages import rows, shown


def settled(algorithm, layout, time, settling, **fields):
    return with_settling(record(algorithm, time=time, layout=layout, **fields), settling)


def test_a_speed_up_includes_the_settling_on_both_sides():
    records = [settled("HierCol", "paper", 110, 10), settled("HierCol", "tuned", 30, 10)]
    table = shown(records)[1]["time-random"]
    tuned = rows(table)[1]
    assert tuned["ns per update"].value == pytest.approx(40)
    assert tuned["of it, settling"].value == pytest.approx(0.25)
    assert tuned["speedup over paper layout"].value == pytest.approx(3)
    assert "The last settling is included." in table.caption


def test_records_without_it_are_named():
    table = shown([settled("HierCol", "paper", 110, 0), record("MyCol", layout="own")])[1]["time-random"]
    assert "not recorded: MyCol" in table.caption
    assert [row["of it, settling"] and row["of it, settling"].value for row in rows(table)] == [0, None]
    assert "left out" in shown([record("HierCol")])[1]["time-random"].caption


def test_a_time_that_is_set_against_counts_leaves_it_out_as_they_do():
    records = [
        settled(name, "paper", time, settling, profile=profile(source="simulated", misses=1000 * time))
        for name, time, settling in [("RecurseCol", 10, 90), ("CountCol", 20, 40), ("HierCol", 30, 0)]
    ]
    table = shown(records)[1]["correlation-simulated-random"]
    assert [row["correlation with time"].value for row in rows(table)] == pytest.approx([1, 1])
