"""Every kind of interval that the report gives holds the truth at least nine times in ten.

The studies are made up, on a machine that is slowed in spells and on graphs that differ by seed with a heavy
tail. Both push a time one way only, which is what small samples find hard. The truth is the figure from a
study with thousands of seeds, so a bias counts as a miss.
"""
import math
import statistics
from itertools import product

import numpy as np
import pytest

from dynlab_report.copies import Split, gap_shares
from dynlab_report.estimates import Row, Values, combine, greatest
from dynlab_report.intervals import student, t_quantile
from dynlab_report.model import Instance
from study.claims.coloring import margin_of_order
from study.claims.matching import median_cell

STUDIES, SEEDS_OF_TRUTH = 600, 3000
JITTER = 0.1  # of any run's logarithm
SPELL_CHANCE, SPELL_SLOWDOWN = 1 / 5, (1.25, 1.9)
SEED_EFFECT = 0.05  # the mean of an exponential tail, which all the cells of a seed share

# For each cell, its seeds; and the repeats.
DESIGNS = {
    "3 seeds": ([range(3)], 1),
    "4 seeds": ([range(4)], 1),
    "5 seeds": ([range(5)], 1),
    "8 seeds": ([range(8)], 1),
    "10 seeds": ([range(10)], 1),
    "12 seeds": ([range(12)], 1),
    "16 seeds": ([range(16)], 1),
    "a grid on 3 seeds": ([range(3)] * 3, 1),
    "a grid on 5 seeds": ([range(5)] * 3, 1),
    "a grid on 4, 3 and 5 seeds": ([range(4), range(3), range(5)], 1),
    "a grid on 4, 3 and 10 seeds": ([range(4), range(3), range(10)], 1),
    "a grid on 16 and 12 seeds": ([range(16), range(12)], 1),
    "3 seeds with repeats": ([range(3)], 3),
    "a grid with holes": ([range(5), range(4), range(1, 4)], 1),
    "a grid with seeds of its own for each cell": ([range(3), range(3, 6)], 1),
    "3 repeats": ([range(1)], 3),
    "10 repeats": ([range(1)], 10),
    "a grid with 3 repeats": ([range(1)] * 4, 3),
    "2 seeds with repeats": ([range(2)], 3),
}


class MadeUpStudy:
    def __init__(self, cells, repeats, generator, tails=True):
        self.repeats, self.generator = repeats, generator
        self.instances = [
            Instance(f"{cell} {seed}", "", "random", rho=cell, seed=seed, unseeded=str(cell))
            for cell, seeds in enumerate(cells)
            for seed in seeds
        ]
        seeds = sorted({instance.seed for instance in self.instances})
        self.tails = dict(zip(seeds, generator.exponential(SEED_EFFECT, len(seeds)) * tails))

    def _values(self, draw, middle=statistics.median, samples=0):
        rows = {}
        for instance in self.instances:
            repeats = {(instance.seed, repeat): draw(instance) for repeat in range(self.repeats)}
            rows[instance] = Row(float(middle([*repeats.values()])), repeats, frozenset([instance]), samples)
        return Values(rows)

    def time(self, ns, spells=1, tail=0):
        """A run that is several spells long averages them, and is skewed less than a short one."""

        def draw(instance):
            slow = self.generator.binomial(spells, SPELL_CHANCE) / spells
            noise = math.exp(self.generator.normal(tail * self.tails[instance.seed], JITTER))
            return (
                ns * (1 + instance.rho) * noise * (1 + slow * (self.generator.uniform(*SPELL_SLOWDOWN) - 1))
            )

        return self._values(draw)

    def share(self, share, samples):
        def draw(instance):
            odds = share / (1 - share) * math.exp(self.generator.normal(self.tails[instance.seed], JITTER))
            return self.generator.binomial(samples, odds / (1 + odds)) / samples

        return self._values(draw, statistics.fmean, samples * self.repeats)


def gap_share(study, cached, interleaved):
    return gap_shares(
        Split(study.time(30), study.time(90)), Split(study.time(cached), study.time(interleaved, 2))
    ).share()


def closest_pairs(study, *times):
    return margin_of_order([study.time(ns) for ns in times], "rho").ratio()


FIGURES = {
    "a ratio": lambda study: (study.time(500, tail=1) / study.time(100)).ratio(),
    "a long run over a short one": lambda study: (study.time(500, 5) / study.time(100)).ratio(),
    "over the slowest of two": lambda study: (
        study.time(9) / greatest([study.time(1), study.time(1.1)])
    ).ratio(),
    "the median input's ratio": lambda study: median_cell(study.time(1) / study.time(3, 3)).ratio(),
    "the second closest pair": lambda study: closest_pairs(study, 100, 220, 300, 530),
    "a ratio of counts": lambda study: (study.share(0.5, 10**6) / study.share(0.1, 10**6)).ratio(),
    "a time per deletion": lambda study: combine(
        [study.time(500, 3), study.share(0.2, 1000), study.time(300, 2), study.share(0.2, 1000)],
        lambda stack: stack[0] * stack[1] / stack[2] / stack[3],
    ).ratio(),
    "a share": lambda study: study.share(0.3, 1000).share(),
    "a share with hardly a sample": lambda study: study.share(0.001, 500).share(),
    "the share of a gap": lambda study: gap_share(study, 120, 380),
    "the share of a narrow gap": lambda study: gap_share(study, 70, 150),
}
ON_A_GRID = ("the median input's ratio", "the second closest pair")
OF_ONE_INPUT = ("the share of a gap", "the share of a narrow gap")
# Every design for the plain ratio and share, and those of the bundled plans for the rest.
CASES = sorted(
    {
        *product(DESIGNS, ("a ratio", "a share")),
        *product(("3 seeds", "8 seeds", "3 repeats"), FIGURES.keys() - ON_A_GRID),
        *product(("5 seeds", "12 seeds"), OF_ONE_INPUT),
        *product(
            ("a grid on 4, 3 and 5 seeds", "a grid on 4, 3 and 10 seeds"), FIGURES.keys() - OF_ONE_INPUT
        ),
        *product(("a grid on 3 seeds", "a grid with 3 repeats"), ON_A_GRID),
    }
)


@pytest.mark.parametrize("design, figure", CASES)
def test_an_interval_holds_the_truth_nine_times_in_ten(design, figure):
    generator, (cells, repeats) = np.random.default_rng(1), DESIGNS[design]
    over_seeds = (
        len(cells[0]) > 2
    )  # an interval over repeats is about the graphs at hand, which then do not vary
    large = MadeUpStudy(
        [range(SEEDS_OF_TRUTH)] * len(cells), repeats if over_seeds else 1, generator, over_seeds
    )
    truth = FIGURES[figure](large).value
    found = [FIGURES[figure](MadeUpStudy(cells, repeats, generator, over_seeds)) for _ in range(STUDIES)]
    intervals = [estimate.interval for estimate in found if estimate]
    coverage = np.mean([low <= truth <= high for low, high in intervals])
    print(f"coverage {coverage:.3f} of {len(intervals)}: {design}, {figure}")
    assert len(intervals) > STUDIES / 2 and coverage >= 0.9
    if (design, figure) == ("4 seeds", "a ratio"):
        assert coverage < 0.985, "it is wider than it need be"


@pytest.mark.parametrize("cells, repeats", [([range(1)] * 9, 2), ([range(2)], 1), ([range(5), range(2)], 1)])
def test_any_other_design_has_none(cells, repeats):
    study = MadeUpStudy(cells, repeats, np.random.default_rng(1))
    assert [figure(study).interval for figure in (FIGURES["a ratio"], FIGURES["a share"])] == [None, None]


def test_a_time_by_itself_has_none():
    time = MadeUpStudy([range(8)], 3, np.random.default_rng(1)).time(100)
    assert time.geomean().interval is None and time.mean().interval is None


def students_quantile(freedom):
    """That for 97.5%, from the integral of the density."""
    t, step = np.linspace(0, 5, 500_001, retstep=True)
    peak = math.gamma((freedom + 1) / 2) / math.gamma(freedom / 2) / math.sqrt(freedom * math.pi)
    density = peak * (1 + (t + step / 2) ** 2 / freedom) ** (-(freedom + 1) / 2)
    return np.interp(0.475, np.cumsum(density) * step, t + step)


def test_on_a_full_grid_it_is_students_interval_over_the_means_of_the_seeds():
    grid = np.random.default_rng(1).normal(size=(3, 5)) + [[0], [10], [50]]
    means = grid.mean(axis=0)
    margin = students_quantile(4) * means.std(ddof=1) / math.sqrt(5)
    expected = (means.mean() - margin, means.mean() + margin)
    assert student([dict(enumerate(cell)) for cell in grid], [1 / 3] * 3) == pytest.approx(expected, rel=1e-4)
    assert all(abs(t_quantile(freedom) - students_quantile(freedom)) < 1e-3 for freedom in (2, 3, 11, 60))
