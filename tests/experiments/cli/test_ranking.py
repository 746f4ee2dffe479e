"""The column "vs fastest". The algorithms here spin for a set time, which no machine changes."""
import re

import pytest

INPUT = "er:n=32,m=32"
SPINNING = {"SPIN_MS": "0.5"}


def ranks(program, *arguments, **environment):
    text = program("run", *arguments, env=environment).stdout
    if text.count("disturbed\n") > ("NAPS" in environment):
        pytest.skip("this machine disturbed a run")
    return re.findall(r"  (tie [\d.]+x|[\d.]+x|n/a) +[\d.]+ \w*B", text), text


def test_a_tie_has_no_winner(faulty):
    found, _ = ranks(faulty, INPUT, "-a", "Spins,SpinsToo", **SPINNING)
    assert [rank.split()[0] for rank in found] == ["tie", "tie"]
    (fast, slow), _ = ranks(faulty, INPUT, "-a", "Sound,Spins", **SPINNING)
    assert fast == "1.00x" and float(slow[:-1]) > 2


def test_nobody_wins_because_a_faster_row_was_disturbed_and_that_row_has_its_cpu_time(faulty):
    found, text = ranks(faulty, INPUT, "-a", "Naps,Spins,SpinsToo", NAPS="1000000", **SPINNING)
    assert found == 3 * ["n/a"]
    assert float(re.search(r"Naps +own +0 +CPU ([\d.,]+)", text)[1].replace(",", "")) < 1e8 / 32 / 2


def test_each_lookahead_has_a_ranking_of_its_own(dynlab):
    found, text = ranks(dynlab, "er:n=2^8,m=8n", "-a", "RecurseCol,HierCol", "--lookahead", 32)
    assert all(any(rank.endswith("1.00x") for rank in found[layout::2]) for layout in (0, 1))
    assert "same lookahead" in text
