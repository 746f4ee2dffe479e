from dataclasses import replace
from pathlib import Path

import pytest
from made_up import (
    SHARES,
    TIMES,
    benchmarks,
    board_of,
    every_experiment,
    profile,
    record,
    stopped,
    with_settling,
    workload,
)

from dynlab_report.claims.rules import (
    GREATER,
    NOT_MEASURED,
    NOT_REPRODUCED,
    REPRODUCED,
    SAME_DIRECTION,
    ratio_near,
    share_within,
)
from dynlab_report.claims.scoreboard import judge
from dynlab_report.containers import parse_benchmarks
from dynlab_report.estimates import Estimate
from dynlab_report.model import paper_variant
from dynlab_report.output.scoreboard import rules_markdown
from dynlab_report.paper import paper_study
from dynlab_report.study import Study

SOURCES = [workload(n=n) for n in (1024, 2048)]


def verdicts(study):
    return {judged.claim.id: judged.claim.verdict for judged in judge(study)}


def test_the_papers_tables_bear_out_its_timing_claims():
    measured = {id: verdict for id, verdict in verdicts(paper_study()).items() if verdict != NOT_MEASURED}
    # The tables give 9% for M4, where the text says 10 to 30%.
    assert measured == dict.fromkeys("C1 C2 C6 C7 C10 M1 M2 M3 M8".split(), REPRODUCED) | {
        "M4": SAME_DIRECTION
    }


@pytest.mark.parametrize(
    "first, second, broken",
    [
        ("RecurseCol", "CountCol", "C1 C6 C7"),
        ("RandRCol", "HierCol", "C2 K4"),
        ("TrivialMatch", "RandR1Match", "M1 M2 M8"),
        ("Hier1Match", "Hier2Match", "M3"),
        ("RandR2Match", "Hier2Match", "M4 K4"),
    ],
)
def test_the_tables_with_two_algorithms_swapped_do_not(first, second, broken):
    swap = {paper_variant(first): paper_variant(second), paper_variant(second): paper_variant(first)}
    found = verdicts(
        Study([replace(run, variant=swap.get(run.variant, run.variant)) for run in paper_study().runs])
    )
    assert {id for id, verdict in found.items() if verdict == NOT_REPRODUCED} == set(broken.split())


def test_without_data_all_24_claims_are_not_measured():
    assert list(verdicts(Study([])).values()) == [NOT_MEASURED] * 24


def test_the_manual_states_the_rules_that_are_applied():
    manual = (Path(__file__).parents[2] / "docs" / "report.md").read_text()
    assert rules_markdown(judge(Study([]))) in manual


@pytest.mark.parametrize(
    "rule, value, interval, verdict",
    [
        (ratio_near(2.2), 2.0, (1.9, 2.1), REPRODUCED),
        (ratio_near(2.2), 1.5, (1.4, 1.6), SAME_DIRECTION),
        (ratio_near(2.2), 9.0, (8, 10), SAME_DIRECTION),
        (ratio_near(2.2), 2.2, (0.9, 4), NOT_REPRODUCED),
        (ratio_near(2.2), 2.2, None, NOT_MEASURED),
        (GREATER, 1.05, (1.01, 1.1), SAME_DIRECTION),
        (share_within(0.2, 0.25), 0.12, (0.11, 0.13), SAME_DIRECTION),
        (share_within(0.2, 0.25), 0.01, (0.0, 0.02), NOT_REPRODUCED),
        (share_within(0, 0.1), 0.0, (0.0, 0.0), REPRODUCED),
    ],
)
def test_a_rule(rule, value, interval, verdict):
    assert rule.judge(Estimate(value, interval, 3)) == verdict


def test_a_small_study_reproduces_and_says_that_it_is_scaled_down():
    board = board_of(every_experiment())
    for id in "C1 C2 C6 C7 C8 C10 M1 M2 M3 M4 M8".split():
        assert board[id].headline == "reproduced (scaled down)", id
    assert board["M7"].headline == "not reproduced (inconclusive, scaled down)"  # all sizes are equal


def test_a_ranking_that_depends_on_the_graph_type_fails_c10():
    records = [
        record(name, workload(kind, n), time=TIMES[name] if kind == "er" else 5e4 / TIMES[name] ** 0.9)
        for name in TIMES
        for kind in ("er", "rhg")
        for n in (1024, 2048)
    ]
    assert board_of(records)["C10"].claim.verdict == NOT_REPRODUCED


def test_smaller_random_rank_matchings_reproduce_m7():
    records = [
        record(name, source, solution_size=997 if "Rand" in name else 1000)
        for name in TIMES
        for source in SOURCES
    ]
    assert board_of(records)["M7"].claim.verdict == REPRODUCED


def test_only_the_paper_layout_is_judged():
    board = board_of([made | {"layout": "tuned"} for made in every_experiment(repeats=1)])
    assert {judged.claim.verdict for judged in board.values()} == {NOT_MEASURED}


def test_stopped_instances_are_left_out_and_counted():
    big = workload(n=4096)
    records = [record(name, source) for name in TIMES for source in SOURCES]
    judged = board_of(records + [record("RandRCol", big, time=1), stopped("HierCol", big)])["C2"]
    assert judged.claim.checks[0].estimate.value == pytest.approx(300 / 530)
    assert "1 instance left out where a run was stopped or failed" in judged.notes


def test_runs_that_shared_the_machine_say_so():
    records = [record(name, source, concurrency=4) for name in TIMES for source in SOURCES]
    assert "not run alone" in board_of(records)["C1"].qualifiers


def test_phase_claims_follow_the_shares():
    def board(shares):
        return board_of(
            [record(name, source, profile=profile(*shares[name])) for name in TIMES for source in SOURCES]
        )

    agreeing, idle = board(SHARES), board(dict.fromkeys(SHARES, (0.01, 0.01)))
    for id in ("C3", "C4", "M5", "M6", "K4"):
        assert (agreeing[id].claim.verdict, idle[id].claim.verdict) == (REPRODUCED, NOT_REPRODUCED), id
    assert idle["C5"].claim.verdict == REPRODUCED
    assert agreeing["C5"].claim.deciding.what.startswith("HierCol")  # 22% and 37% leave no majority
    assert agreeing["C3"].claim.checks[0].estimate.value == pytest.approx(0.22)


def test_c9_compares_deletions_alone():
    records = [
        record(name, source, profile=profile(inserting=inserting))
        for name, inserting in (("RandRCol", 0.2), ("HierCol", 0.8))
        for source in SOURCES
    ]
    claim = board_of(records)["C9"].claim
    assert claim.checks[0].estimate.value == pytest.approx((530 * 0.2) / (300 * 0.8))
    assert claim.verdict == NOT_REPRODUCED


def counted(source_name, misses, instructions=lambda time: 1e6 / time):
    return [
        record(
            name,
            source,
            profile=profile(
                source=source_name, misses=misses(time), line_use=6000 / time, instructions=instructions(time)
            ),
        )
        for name, time in TIMES.items()
        for source in SOURCES
    ]


def test_a_verdict_from_simulation_says_so():
    board = board_of(counted("simulated", lambda time: 10 * time))
    assert board["K1"].headline == board["K2"].headline == "reproduced (simulated, scaled down)"


def test_k1_includes_the_settling_in_its_ratio_of_times():
    def ratio(settling):
        records = []
        for made in counted("papi", lambda time: time):
            share = 0 if made["algorithm"] in ("RecurseCol", "CountCol") else settling
            records.append(with_settling(made, share * made["ns_per_update"]))
        return board_of(records)["K1"].claim.checks[0].estimate.value

    assert ratio(0.5) == pytest.approx(1.5 * ratio(0))


def test_hardware_counts_decide_where_there_are_both():
    board = board_of(counted("simulated", lambda time: 10 * time) + counted("papi", lambda time: 1e7 / time))
    assert board["K1"].headline == "not reproduced (scaled down)"


def test_k1_is_not_reproduced_in_full_where_instructions_explain_more():
    records = counted("papi", lambda time: {300: 600}.get(time, time), instructions=lambda time: time)
    assert board_of(records)["K1"].claim.verdict == SAME_DIRECTION


@pytest.mark.parametrize("gain, verdict", [(50, REPRODUCED), (1.2, NOT_REPRODUCED)])
def test_k3_compares_layouts_without_lookahead(gain, verdict):
    records = [
        record(name, source, time=time / speedup, layout=layout, lookahead=lookahead)
        for name, time in TIMES.items()
        for source in SOURCES
        for layout, lookahead, speedup in (("paper", 0, 1), ("tuned", 0, gain), ("tuned", 32, 90))
    ]
    claim = board_of(records)["K3"].claim
    assert claim.verdict == verdict
    assert claim.asides[0].estimate.value == pytest.approx(gain)


def test_container_claims_use_the_repetitions_and_not_the_aggregates():
    document = benchmarks(
        vector={"insert": 1, "scan": 1, "delete": 1},
        dense_hash_set={"insert": 10, "scan": 20, "delete": 100},
        std_set={"insert": 5, "scan": 200, "delete": 3000},
    )
    board = board_of([], parse_benchmarks(document, "containers.json"))
    assert board["D1"].headline == "reproduced (partly measured)"
    assert board["D1"].claim.checks[0].estimate.interval[1] < 10.3
    assert board["D2"].claim.verdict == NOT_REPRODUCED
