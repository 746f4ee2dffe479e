"""The last settling counts in every time and speed-up, and the report says where it is not known."""
import pytest
from made_up import record
from pages import rows, shown


def settled(algorithm, layout, time, settling):
    made = record(algorithm, time=time, layout=layout)
    return made | {"settle_seconds": settling * made["timed_updates"] / 1e9}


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
