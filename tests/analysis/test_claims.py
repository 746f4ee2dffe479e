from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest
from made_up import (
    LARGE,
    SHARES,
    TIMES,
    benchmarks,
    board_of,
    every_experiment,
    one_pass,
    profile,
    record,
    seeded,
    stopped,
    workload,
)

from dynlab_report.containers import parse_benchmarks
from dynlab_report.dataset import Dataset
from dynlab_report.estimates import Estimate
from dynlab_report.output.tables import markdown_table
from study.algorithms import TRIVIAL, variant_of
from study.article import article_dataset
from study.claims.judge import TOO_SMALL, judge
from study.claims.rules import (
    GREATER,
    INCONCLUSIVE,
    NOT_MEASURED,
    NOT_REPRODUCED,
    REPRODUCED,
    SAME_DIRECTION,
    ratio_near,
    share_within,
)
from study.scoreboard import lines

SOURCES = [workload(n=n) for n in (LARGE, 2 * LARGE)]


def board(records):
    return board_of(seeded(records))


def figure(entry):
    return entry.estimates["er"].value


def verdicts(dataset):
    return {judged.claim.id: judged.verdict for judged in judge(dataset)}


def test_the_articles_tables_bear_out_its_timing_claims():
    measured = {id: verdict for id, verdict in verdicts(article_dataset()).items() if verdict != NOT_MEASURED}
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
    swap = {variant_of(first): variant_of(second), variant_of(second): variant_of(first)}
    found = verdicts(
        Dataset([replace(run, variant=swap.get(run.variant, run.variant)) for run in article_dataset().runs])
    )
    assert {id for id, verdict in found.items() if verdict == NOT_REPRODUCED} == set(broken.split())


def test_without_data_all_24_claims_are_not_measured():
    assert list(verdicts(Dataset([])).values()) == [NOT_MEASURED] * 24


def rules_markdown(board):
    return markdown_table(
        ("id", "check", "article", "interval must be", "reproduced if the estimate is"),
        (
            [
                j.claim.id,
                check.what + (" (optional)" if check.optional else ""),
                check.rule.article,
                check.rule.describe(check.rule.direction),
                check.rule.describe(check.rule.size),
            ]
            for j in board
            for check in j.claim.checks
        ),
    )


def test_the_manual_states_the_rules_that_are_applied():
    manual = (Path(__file__).parents[2] / "docs" / "verdicts.md").read_text()
    assert rules_markdown(judge(Dataset([]))) in manual


@pytest.mark.parametrize(
    "rule, value, interval, verdict",
    [
        (ratio_near(2.2), 2.0, (1.9, 2.1), REPRODUCED),
        (ratio_near(2.2), 1.5, (1.4, 1.6), SAME_DIRECTION),
        (ratio_near(2.2), 9.0, (8, 10), SAME_DIRECTION),
        (ratio_near(2.2), 2.2, (0.9, 4), INCONCLUSIVE),
        (ratio_near(2.2), 0.8, (0.6, 1.05), INCONCLUSIVE),
        (ratio_near(2.2), 0.8, (0.6, 0.95), NOT_REPRODUCED),
        (GREATER, 1, (1, 1 + 1e-12), NOT_REPRODUCED),
        (share_within(0.2, 0.25), 0.3, (0.05, 0.55), INCONCLUSIVE),
        (share_within(0.2, 0.25), 0.7, (0.55, 0.85), NOT_REPRODUCED),
        (ratio_near(2.2), 2.2, None, NOT_MEASURED),
        (GREATER, 1.05, (1.01, 1.1), SAME_DIRECTION),
        (share_within(0.2, 0.25), 0.12, (0.11, 0.13), SAME_DIRECTION),
        (share_within(0.2, 0.25), 0.01, (0.0, 0.02), NOT_REPRODUCED),
        (share_within(0, 0.1), 0.0, (0.0, 0.0), REPRODUCED),
    ],
)
def test_a_rule(rule, value, interval, verdict):
    assert rule.judge(Estimate(value, interval, 3)) == verdict


def test_a_study_on_one_seed_reproduces_and_says_so():
    found = board_of(every_experiment())
    for id in "C1 C2 C6 C7 C8 C10 M1 M2 M3 M4".split():
        assert found[id].headline == "reproduced (few seeds)", id
    assert found["M8"].headline == "reproduced (ER only; few seeds)"
    assert found["M7"].verdict == NOT_REPRODUCED  # all sizes are equal
    assert board(every_experiment(repeats=1))["C1"].headline == "reproduced"


def test_small_inputs_give_figures_and_no_verdict():
    found = board_of(every_experiment(sizes=(512,)))
    assert {judged.headline for judged in found.values()} == {TOO_SMALL, NOT_MEASURED}
    assert [(line.ours, line.verdict) for line in lines(found["C2"])] == [("0.566× [0.566×, 0.566×]", "")] * 2


def test_small_inputs_have_no_part_in_a_verdict_from_large_ones():
    records = [record(name, source) for name in TIMES for source in SOURCES]
    judged = board([*records, record("RandRCol", time=9999), record("HierCol")])["C2"]
    assert figure(judged.claim.checks[0]) == pytest.approx(300 / 530)


def test_an_input_without_replications_denies_the_others_no_interval():
    stray = [record(name, workload(n=4 * LARGE)) for name in TIMES]
    whole = seeded([record(name, SOURCES[0]) for name in TIMES])
    assert board_of(whole + stray)["C2"].headline == "reproduced (ER only)"
    assert board_of(whole + seeded(stray, (1, 2)))["C2"].headline == "reproduced (ER only; inputs left out)"
    assert board_of(stray)["C2"].verdict == NOT_MEASURED


def test_noise_makes_a_claim_inconclusive_and_names_the_check():
    records = seeded([record(name, SOURCES[0]) for name in TIMES])
    noisy = [
        r | {"ns_per_update": 100 * r["seed"] ** 2} if r["algorithm"] == "RandRCol" else r for r in records
    ]
    judged = board_of(noisy)["C2"]
    assert judged.verdict == INCONCLUSIVE and "RandRCol ÷ HierCol on ER" in judged.notes[0]


def test_each_graph_family_is_judged_apart_and_the_weaker_decides():
    found = board(
        record(name, workload(kind, n), time=TIMES[name] if kind == "er" else 5e4 / TIMES[name] ** 0.9)
        for name in TIMES
        for kind in ("er", "rhg")
        for n in (LARGE, 2 * LARGE)
    )
    assert found["C2"].headline == "not reproduced (ER: reproduced)"
    assert found["C10"].verdict == NOT_REPRODUCED


def test_a_family_that_loses_its_interval_does_not_raise_the_verdict():
    records = seeded([record(name, SOURCES[0]) for name in TIMES])
    records += seeded([record(name, workload("rhg", LARGE), 9e4 / TIMES[name]) for name in TIMES], (1, 2))
    assert board_of(records)["C2"].headline.startswith("not measured (ER: reproduced")


def test_either_family_may_bear_out_a_share_from_the_articles_profiles():
    judged = board(
        record("HierCol", workload(kind, LARGE), profile=profile(hierarchy))
        for kind, hierarchy in (("er", 0.22), ("rhg", 0.02))
    )["C3"]
    assert judged.headline == "reproduced (RHG: not reproduced)"


@pytest.mark.parametrize(
    "at_zero, verdict", [(TIMES, REPRODUCED), (TIMES | {"RecurseCol": 230}, NOT_REPRODUCED)]
)
def test_one_pair_may_change_places_in_c10(at_zero, verdict):
    swapped = TIMES | {"CountCol": 310}
    records = [
        record(
            name, workload(kind, LARGE, m=density * LARGE, rho=rho), time=(swapped if rho else at_zero)[name]
        )
        for name in TIMES
        for kind, density, rho in product(("er", "rhg"), (16, 32), (0, 0.5))
    ]
    assert board(records)["C10"].verdict == verdict


def test_exactly_regular_graphs_stay_out_of_c7():
    judged = board(
        record(
            name,
            workload("equal", LARGE, delta=64, fill=fill),
            time=900 if fill == 1 and "Rec" in name else None,
        )
        for name in ("RecurseCol", "CountCol")
        for fill in (0.99, 0.9995, 1)
    )["C7"]
    assert judged.verdict == NOT_REPRODUCED
    assert judged.claim.asides[0].estimates[""].value == pytest.approx(900 / 220)


def test_only_the_densest_input_of_m2_need_be_large():
    claim = board(
        record(name, workload(n=LARGE, m=density * LARGE), time=1000 * density if "R1" in name else None)
        for name in TIMES
        for density in (2, 16)
    )["M2"].claim
    assert list(map(figure, claim.checks)) == pytest.approx([16000 / 430, 8])


def test_smaller_random_rank_matchings_reproduce_m7():
    records = [
        record(name, source, solution_size=997 if "Rand" in name else 1000)
        for name in TIMES
        for source in SOURCES
    ]
    assert board(records)["M7"].verdict == REPRODUCED


def test_only_the_paper_layout_is_judged():
    found = board_of([made | {"layout": "tuned"} for made in every_experiment(repeats=1)])
    assert {judged.verdict for judged in found.values()} == {NOT_MEASURED}


def test_stopped_instances_are_left_out_and_counted():
    big = workload(n=4 * LARGE)
    records = seeded([record(name, source) for name in TIMES for source in SOURCES])
    judged = board_of(records + [record("RandRCol", big, time=1), stopped("HierCol", big)])["C2"]
    assert figure(judged.claim.checks[0]) == pytest.approx(300 / 530)
    assert "inputs left out" in judged.qualifiers and any("1 instance left out" in n for n in judged.notes)


def test_runs_that_shared_the_machine_say_so():
    records = [record(name, source, concurrency=4) for name in TIMES for source in SOURCES]
    assert "not run alone" in board(records)["C1"].qualifiers


def profiled(shares):
    return [record(name, source, profile=profile(*shares[name])) for name in TIMES for source in SOURCES]


def test_phase_claims_follow_the_shares():
    agreeing, idle = board(profiled(SHARES)), board(profiled(dict.fromkeys(SHARES, (0.01, 0.01))))
    for id in ("C3", "C4", "M5", "M6", "K4"):
        assert (agreeing[id].verdict, idle[id].verdict) == (REPRODUCED, NOT_REPRODUCED), id
    assert idle["C5"].verdict == REPRODUCED
    assert agreeing["C5"].claim.deciding.what.startswith("HierCol")  # 22% and 37% leave no majority
    assert figure(agreeing["C3"].claim.checks[0]) == pytest.approx(0.22)


def test_where_a_verdict_turns_on_a_choice_it_gives_both_figures_and_says_so():
    judged = board(profiled(SHARES | {"HierCol": (0.32, 0.05)}))["C4"]
    assert judged.verdict == REPRODUCED and "turns on a choice" in judged.qualifiers
    assert (
        "reproduced with level changes included and not reproduced with level changes apart"
        in judged.notes[0]
    )
    assert [figure(check) for check in judged.claim.checks if check.reading] == pytest.approx([0.37, 0.05])


def test_sorting_may_count_as_upkeep_but_not_where_a_record_does_not_tell_it_apart():
    records = profiled(SHARES | {"HierCol": (0.1, 0.1), "RandR2Match": (0, 0.7)})
    assert [board(records)[id].verdict for id in ("C5", "M6")] == [NOT_REPRODUCED] * 2
    for made in records:
        if made["algorithm"] == "RandR2Match":
            made["profile"]["phases"]["repair"]["sort"] = {"time_share": 0.45}
    for judged in (board(records)[id] for id in ("C5", "M6")):
        assert judged.verdict == REPRODUCED and "turns on a choice" in judged.qualifiers


def test_a_family_keeps_its_best_reading_where_the_other_fails_on_both():
    records = []
    for kind, hierarchy in (("er", 0.7), ("rhg", 0.1)):
        shares = dict.fromkeys(TIMES, (0, 0.1)) | {"HierCol": (hierarchy, 0.1), "RandR2Match": (0, 0.7)}
        records += [record(name, workload(kind, LARGE), profile=profile(*shares[name])) for name in shares]
    for made in records:
        if made["algorithm"] == "RandR2Match":
            made["profile"]["phases"]["repair"]["sort"] = {"time_share": 0.45}
    assert board(records)["C5"].headline.startswith("not reproduced (RHG: reproduced")


def test_c9_compares_deletions_alone():
    records = [
        record(name, source, profile=profile(inserting=inserting))
        for name, inserting in (("RandRCol", 0.2), ("HierCol", 0.8))
        for source in SOURCES
    ]
    claim = board(records)["C9"].claim
    assert figure(claim.checks[0]) == pytest.approx((530 * 0.2) / (300 * 0.8))
    assert claim.verdict == NOT_REPRODUCED


@pytest.mark.parametrize("still_missing, verdict", [(6, REPRODUCED), (1, NOT_REPRODUCED)])
def test_k2_takes_line_use_and_the_miss_curve_at_the_last_level(still_missing, verdict):
    def simulated(trivial):
        made = one_pass(curve={1 << 13: 8, 1 << 14: 2 if trivial else still_missing, 1 << 15: 0.1})
        made["total"]["llc_bytes_used_per_line"] = 32 if trivial else 8
        return made

    judged = board(record(name, SOURCES[0], profile=simulated(name in TRIVIAL)) for name in TIMES)["K2"]
    assert judged.verdict == verdict and "simulated" in judged.qualifiers
    assert list(map(figure, judged.claim.checks)) == pytest.approx([4, still_missing / 2] * 2)


@pytest.mark.parametrize("gain, verdict", [(50, REPRODUCED), (1.2, NOT_REPRODUCED)])
def test_k3_compares_layouts_without_lookahead(gain, verdict):
    records = [
        record(name, source, time=time / speedup, layout=layout, lookahead=lookahead)
        for name, time in TIMES.items()
        for source in SOURCES
        for layout, lookahead, speedup in (("paper", 0, 1), ("tuned", 0, gain), ("tuned", 32, 90))
    ]
    claim = board(records)["K3"].claim
    assert claim.verdict == verdict
    assert figure(claim.asides[0]) == pytest.approx(gain)


def test_container_claims_use_the_repetitions_and_not_the_aggregates():
    document = benchmarks(
        vector={"insert": 1, "scan": 1, "delete": 1},
        dense_hash_set={"insert": 10, "scan": 20, "delete": 100},
        std_set={"insert": 5, "scan": 200, "delete": 3000},
    )
    found = board_of([], parse_benchmarks(document, "containers.json"))
    assert found["D1"].headline == "reproduced (partly measured)"
    assert found["D1"].claim.checks[0].estimates[""].interval[1] < 10.3
    assert found["D2"].verdict == NOT_REPRODUCED
