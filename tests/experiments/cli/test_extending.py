"""Problems, phases and counters that a program brings along."""
import csv

import pytest

INPUT = "er:n=2^8,m=4n,rho=0.5"
PROFILE = ["profile", INPUT, "-a", "Upward,Sound", "--samples", 300, "--sample-rate", 10000]


def test_a_broken_independent_set_fails_check_and_run(faulty):
    assert "has both ends in the set" in faulty("check", "-a", "independent-set", code=1).stdout
    [record] = faulty.json("run", INPUT, "-a", "NeverRepairs", code=1)
    assert (record["status"], record["verified"], record["ns_per_update"]) == ("failed", False, None)
    assert record["problem"] == "independent-set" and "has both ends in the set" in record["reason"]


def test_a_solution_may_have_a_value_for_each_edge(faulty):
    assert "passed: oriented edges" in faulty("check", "-a", "orientation").stdout
    [record] = faulty.json("run", INPUT, "-a", "Upward")
    assert record["solution_size"] == record["input"]["final_edges"]
    assert record["work"] == {"steps": 800 * record["input"]["inserts"]}
    assert record["verified_as"] == "oriented edges"
    assert record["objective"] == {"name": "arcs", "better": "more"}
    text = faulty("run", INPUT, "-a", "Upward,Sound").stdout
    assert all(word in text for word in ("arcs/edges", "oriented edges", "maximal matching", "steps"))
    assert "does not say how to write" in faulty.refusal("run", INPUT, "-a", "Upward", "--solution", "x")


def test_shares_sum_to_one_in_the_terminal(faulty):
    lines = faulty(*PROFILE, "--counters", "none").stdout.split("Share of time")[1].splitlines()
    titles = lines[1].split()[2:10]
    assert titles == "neighborhood hierarchy (part) repair alone unnamed deferred other".split()
    cells = [cell for cell in lines[2].split()[2:] if not cell.startswith("±")]
    shares = {title: float(cell.replace("-", "0")) for title, cell in zip([*titles, "inclusive"], cells)}
    inclusive = shares.pop("inclusive")
    assert shares.pop("(part)") == shares["hierarchy"] and min(shares["alone"], shares["unnamed"]) > 0
    assert sum(shares.values()) == pytest.approx(100, abs=0.3)
    assert inclusive == pytest.approx(shares["repair"] + shares["hierarchy"] + shares["alone"], abs=0.3)


def test_no_count_drops_out_of_the_record_or_the_report(faulty, one_pass):
    [record, _] = faulty.json(*PROFILE, "--counters", "simulated", "-o", "results")
    phases, total = record["profile"]["phases"], record["profile"]["total"]["instructions"]
    assert sum(phase["instructions"] for phase in phases.values()) == total
    for phase in (phases["alone"], phases["hierarchy"]["part"], phases["unnamed"]):
        assert phase["instructions"] == pytest.approx(total / 4, rel=0.1)

    faulty("report", "results")
    with open("results/tables/phases-simulated-random.csv", newline="") as table:
        rows = {(row["algorithm"], row["cache"], row["updates"]): row for row in csv.DictReader(table)}
    row = rows["Upward (own)", "L1d", "all updates"]
    for name in ("alone", "hierarchy: part", "unnamed"):
        assert float(row[name]) == pytest.approx(0.25, rel=0.1)
    wholes = ("neighborhood", "hierarchy", "repair", "alone", "unnamed", "deferred work", "other")
    assert sum(float(row[name]) for name in wholes) == pytest.approx(1, abs=1e-4)


def test_check_names_the_optional_members_that_it_found(faulty):
    upward, defers = faulty("check", "-a", "Upward,Defers").stdout.splitlines()[1:]
    assert upward.endswith("  name_counters") and defers.endswith(" work settle_containers")


def test_check_names_an_algorithm_that_hangs(faulty):
    assert "Hangs (own) does not come to an end on RANDOM" in faulty("check", "-a", "Hangs", code=1).stderr


def test_a_name_that_is_added_twice_is_an_error_and_no_crash(faulty):
    assert "Sound (own) is added twice" in faulty.refusal("list", env={"TWICE": "1"})
