import pandas as pd
import pytest
from made_up import dataset_of, profile, record, seeded, stopped, workload

from dynlab_report.containers import Benchmarks
from dynlab_report.dataset import split_by_setup
from dynlab_report.estimates import Row, Values, greatest, rank_correlation
from dynlab_report.model import Variant
from dynlab_report.records import parse_record
from dynlab_report.sections.selection import shared
from study.algorithms import variant_of

RECURSE, COUNT = variant_of("RecurseCol"), variant_of("CountCol")


def repeats(*times, source=None):
    return [record(source=source, time=time, repeat=i) for i, time in enumerate(times)]


def test_the_median_of_repeats_and_the_geometric_mean_of_instances():
    dataset = dataset_of(repeats(9, 10, 900) + repeats(1000, source=workload(n=2048)))
    assert dataset.time(RECURSE).geomean().value == pytest.approx(100)


def test_a_cell_weighs_the_same_however_many_seeds_it_has():
    dataset = dataset_of(seeded([record(time=10)], range(5)) + [record(source=workload(n=2048), time=1000)])
    assert dataset.time(RECURSE).geomean().value == pytest.approx(100)


def test_differences_between_the_cells_of_a_grid_stay_out_of_an_interval():
    grid = [
        record(name, workload(n=n), time)
        for n in (16, 4096)
        for name, time in (("RecurseCol", 1), ("CountCol", n))
    ]
    dataset = dataset_of(seeded(grid))
    ratio = (dataset.time(COUNT) / dataset.time(RECURSE)).ratio()
    assert (ratio.interval, ratio.seeds) == (pytest.approx((256, 256)), 3)


def test_the_seeds_of_a_file_are_repeats_unless_they_shuffle_it():
    def seeds(records):
        return (dataset_of(records).time(RECURSE) / dataset_of(records).time(RECURSE)).ratio()

    plain = seeds([record(source=workload("edges"), seed=seed) for seed in (1, 2, 3)])
    assert plain.interval and plain.seeds == 0
    assert seeds(seeded([record(source=workload("edges", rho=0.5))])).seeds == 3


def test_a_seed_that_lacks_a_cell_is_left_out_of_its_group():
    dataset = dataset_of(
        seeded([record(time=1)], range(4)) + seeded([record(source=workload(n=64), time=9)], range(3))
    )
    assert [row.value for row in dataset.time(RECURSE).grouped().rows.values()] == pytest.approx([3] * 3)


def test_the_slower_is_chosen_within_each_cell_in_whatever_order_they_were_stored():
    small, large = workload(n=16), workload(n=4096)
    dataset = dataset_of(
        [
            record("RecurseCol", small, 1),
            record("RecurseCol", large, 40),
            record("CountCol", large, 30),
            record("CountCol", small, 2),
        ]
    )
    slower = greatest([dataset.time(RECURSE), dataset.time(COUNT)])
    assert {instance.n: row.value for instance, row in slower.rows.items()} == {16: 2, 4096: 40}


def test_rank_correlation_agrees_with_pandas_on_ties():
    first, second = [1, 2, 2, 7, 5], [3, 1, 4, 4, 9]
    found = rank_correlation(*([Values({0: Row.of({0: x})}) for x in side] for side in (first, second)))
    assert found.mean().value == pytest.approx(pd.DataFrame(zip(first, second)).corr("spearman")[0][1])


def test_a_ratio_covers_only_what_both_completed():
    big = workload(n=2048)
    dataset = dataset_of(
        [record(time=10), record("CountCol", time=30), record(source=big, time=999), stopped("CountCol", big)]
    )
    ratio = (dataset.time(COUNT) / dataset.time(RECURSE)).geomean()
    assert (ratio.value, ratio.count, len(ratio.stopped)) == (pytest.approx(3), 1, 1)


def test_one_stopped_repeat_withholds_the_figure_until_it_is_run_again():
    records = repeats(10, 11) + [stopped("RecurseCol", repeat=2)]
    assert dataset_of(records).time(RECURSE).geomean() is None
    assert dataset_of(records + [record(time=12, repeat=2)]).time(RECURSE).geomean().value == pytest.approx(
        11
    )


def test_a_wrong_solution_withholds_the_figure_for_good():
    assert dataset_of([record(), record(verified=False)]).time(RECURSE).geomean() is None


def test_a_repeat_that_was_also_profiled_counts_once():
    mean = dataset_of(repeats(10, 20) + [record(time=500, profile=profile())]).time(RECURSE).geomean()
    assert mean.value == pytest.approx(15)


def test_an_outlying_repeat_is_flagged():
    assert [(run.repeat, median) for run, median in dataset_of(repeats(100, 140, 105)).outliers()] == [
        (1, 105)
    ]


def test_work_and_counts_are_per_timed_update():
    source = workload("equal", n=100, delta=8, fill=1, warmup=5000)
    dataset = dataset_of(
        [
            record(
                source=source,
                work={"repairs": 1240},
                warmup_work={"repairs": 1000},
                profile=profile(source="papi", misses=4800),
            )
        ]
    )
    assert dataset.work(RECURSE, "repairs").mean().value == pytest.approx(0.1)
    assert dataset.count(RECURSE, dataset.counters[0], "llc_misses").mean().value == pytest.approx(2)


def test_what_was_not_measured_is_missing_and_not_zero():
    dataset = dataset_of(
        [record(source=workload(rho=0), profile=profile(source="papi", misses=10, inserting=1))]
    )
    assert dataset.count(RECURSE, dataset.counters[0], "instructions").mean() is None
    assert dataset.share(RECURSE, "repair", "delete", "sample").mean() is None


def test_sources_models_and_methods_never_share_a_series():
    kinds = [
        {"source": "papi"},
        {"source": "simulated"},
        {"source": "simulated", "model": "custom"},
        {"source": "simulated", "model": "custom", "llc_bytes": 1 << 20},
    ]
    dataset = dataset_of(
        [record(profile=profile(misses=24576 * (i + 1), **kind)) for i, kind in enumerate(kinds)]
        + [record(profile=profile(repair=0.5, method="exact"))]
    )
    assert sorted(dataset.count(RECURSE, c, "llc_misses").mean().value for c in dataset.counters) == [
        1,
        2,
        3,
        4,
    ]
    assert [
        dataset.share(RECURSE, "repair", "all", method).mean().value for method in dataset.methods
    ] == pytest.approx([0.1, 0.5])


@pytest.mark.parametrize("other", [{"cpu": "Arm"}, {"binary": "def"}, {"concurrency": 8}, {"pages": "kept"}])
def test_setups_are_not_pooled(other):
    runs = [parse_record(made, "") for made in [record(time=999, **other), *repeats(10, 10)]]
    assert [
        dataset.time(RECURSE).geomean().value for dataset in split_by_setup(runs, Benchmarks())
    ] == pytest.approx([10, 999])


def test_binaries_are_pooled_on_request_and_say_so():
    runs = [parse_record(record(binary=binary), "") for binary in "ab"]
    (dataset,) = split_by_setup(runs, Benchmarks(), pool_binaries=True)
    assert "2 binaries pooled" in dataset.setup.describe()


def test_simulated_counts_cross_concurrencies_but_their_times_do_not():
    records = [
        *repeats(10, 10),
        record(time=999, concurrency=2, profile=profile(source="simulated", misses=24576)),
    ]
    dataset = split_by_setup([parse_record(made, "") for made in records], Benchmarks())[0]
    assert dataset.count(RECURSE, dataset.counters[0], "llc_misses").mean().value == 1
    assert dataset.time(RECURSE).geomean().value == pytest.approx(10)
    assert dataset.methods == []


def test_a_figure_narrows_to_a_users_algorithm_but_not_to_an_extra():
    both = [record(name, workload(n=n)) for name in ("RecurseCol", "CountCol") for n in (1024, 2048)]

    def counts(more):
        dataset = dataset_of(both + [more])
        return {
            v.name: len(values)
            for v, values in shared({v: dataset.time(v) for v in dataset.variants}).items()
        }

    assert counts(record("ScanCol")) == {"RecurseCol": 2, "CountCol": 2}
    assert counts(record("MyCol", layout="own")) == {"RecurseCol": 1, "CountCol": 1, "MyCol (own)": 1}
    assert Variant("MyCol", "coloring", "own").panel == "paper"
