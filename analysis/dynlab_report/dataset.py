"""The runs of one setup, reduced to one figure per variant and instance."""
from __future__ import annotations

import statistics
from collections import Counter, defaultdict
from dataclasses import replace
from typing import Callable, Hashable, Iterable, Iterator, Mapping, Optional, Sequence

from .containers import Benchmarks
from .estimates import Estimate, Row, Values
from .model import (
    MISSES,
    ONE_PASS,
    Caches,
    Counters,
    Instance,
    Run,
    Setup,
    Variant,
    figure_name,
    in_order,
    whole_of,
)

OUTLIER_FACTOR = 1.25
FEWEST_REPEATS = 3  # among which one can be an outlier
INCLUSIVE = "inclusive"  # as a phase: all that a call-graph profile charges to repairs
Reading = Callable[[Run], Optional[float]]


def _by_repeat(runs: Iterable[Run]) -> list[list[Run]]:
    repeats: dict[tuple[int, int], list[Run]] = defaultdict(list)
    for run in runs:
        repeats[run.seed, run.repeat].append(run)
    return list(repeats.values())


def _is_complete(runs: list[Run]) -> bool:
    """The repeats that beat a time limit are the fast ones, so their median would flatter."""
    return all(run.verified is not False for run in runs) and all(
        any(run.status == "ok" for run in repeat) for repeat in _by_repeat(runs)
    )


def _timed(repeat: list[Run]) -> list[Run]:
    """A repeat that was both timed and profiled counts once, by its plain record."""
    done = [run for run in repeat if run.status == "ok" and not run.disturbed]
    return [run for run in done if run.source is None] or done


def _readings(repeats: Iterable[list[Run]], read: Reading) -> dict[Hashable, float]:
    return {
        (repeat[0].seed, repeat[0].repeat): statistics.median(values)
        for repeat in repeats
        if (values := [value for value in map(read, repeat) if value is not None])
    }


def _sum(run: Run, metric: str, kind: str, signs: Mapping[str, int]) -> float | None:
    """Deferred work that a record lacks is no part of its total either."""
    parts = {p: run.figures.get(figure_name(metric, p, kind)) if p in run.phases else None for p in signs}
    if len(parts) > 1:
        parts["deferred"] = parts.get("deferred") or 0
    if not parts or None in parts.values():
        return None
    return sum(sign * (parts[phase] or 0) for phase, sign in signs.items())


def _total_of(run: Run, metric: str, kind: str) -> float | None:
    return (
        _sum(run, metric, kind, dict.fromkeys(map(whole_of, run.phases), 1))
        if run.instance.updates(kind)
        else None
    )


def _told_apart(counters: Counters, series: list[Counters]) -> Counters:
    rivals = {event for other in series if other.describe() == counters.describe() for event in other.events}
    metrics = {event.metric for event in rivals - set(counters.events)}
    return replace(counters, telling=tuple(event for event in counters.events if event.metric in metrics))


def _in_joined_series(runs: list[Run]) -> list[Run]:
    """Runs that counted other metrics share a series. Those that counted a metric by another event do not."""
    series: list[Counters] = []
    places: dict[Counters | None, int] = {}
    for counters in sorted({run.counters for run in runs if run.counters}, key=lambda c: (-len(c.events), c)):
        for place, other in enumerate(series):
            if joined := other.joined(counters):
                series[place], places[counters] = joined, place
                break
        else:
            places[counters] = len(series)
            series.append(counters)
    told = [_told_apart(counters, series) for counters in series]
    return [replace(run, counters=told[places[run.counters]]) for run in runs]


class Dataset:
    def __init__(
        self, runs: Sequence[Run], benchmarks: Benchmarks | None = None, simulations: Sequence[Run] = ()
    ) -> None:
        """`simulations` come from other concurrencies, which change no simulated count."""
        self.runs = runs
        self.disturbed = [run for run in runs if run.disturbed]
        runs, simulations = [run.trusted() for run in runs], [run.trusted() for run in simulations]
        self.benchmarks = benchmarks or Benchmarks()
        self.setup = runs[0].setup if runs else None
        self._cells: dict[Variant, dict[Instance, list[Run]]] = defaultdict(lambda: defaultdict(list))
        for run in runs:
            self._cells[run.variant][run.instance].append(run)
        self._stopped = {
            variant: frozenset(i for i, cell in cells.items() if not _is_complete(cell))
            for variant, cells in self._cells.items()
        }
        self.counted = _in_joined_series([part for run in (*runs, *simulations) for part in run.by_source()])
        self._counts: dict[tuple[Variant, Counters | None], dict[Instance, list[Run]]] = {}
        for run in self.counted:
            self._counts.setdefault((run.variant, run.counters), {}).setdefault(run.instance, []).append(run)
        self.variants = sorted({run.variant for run in (*runs, *simulations)}, key=Variant.order)
        self.instances = sorted({run.instance for run in (*runs, *simulations)})
        methods = Counter(run.method for run in runs if run.method and "time_share.other.all" in run.figures)
        self.methods = sorted(methods, key=lambda method: (-methods[method], method != "sample"))
        self.method = self.methods[0] if self.methods else ""  # that of most profiles
        # Hardware first; then what is most like it: the model that keeps the ratio of working set
        # to cache, and a prefetcher.
        series = Counter(run.counters for run in self.counted if run.counters)
        self.counters = sorted(
            series,
            key=lambda c: (
                c.simulated,
                not c.scaled,
                not c.prefetcher,
                -series[c],
                c.simulator != ONE_PASS,
                c,
            ),
        )
        self._times: dict[tuple[Variant, Reading], Values] = {}

    def _complete(self, variant: Variant) -> Iterator[tuple[Instance, list[Run]]]:
        return (
            (i, cell) for i, cell in self._cells.get(variant, {}).items() if i not in self._stopped[variant]
        )

    def _values(self, variant: Variant, repeats: dict[Instance, dict[Hashable, float]]) -> Values:
        return Values(
            {i: Row.of(values, [i]) for i, values in repeats.items() if values},
            self._stopped.get(variant, frozenset()),
        )

    def measure(self, variant: Variant, read: Reading) -> Values:
        return self._values(
            variant, {i: _readings(_by_repeat(cell), read) for i, cell in self._complete(variant)}
        )

    def figure(self, variant: Variant, name: str) -> Values:
        return self.measure(variant, lambda run: run.figures.get(name))

    def _of_timed_runs(self, variant: Variant, read: Reading) -> Values:
        if (variant, read) not in self._times:
            self._times[variant, read] = self._values(
                variant,
                {i: _readings(map(_timed, _by_repeat(cell)), read) for i, cell in self._complete(variant)},
            )
        return self._times[variant, read]

    def time(self, variant: Variant) -> Values:
        return self._of_timed_runs(variant, Run.ns)

    def time_counted(self, variant: Variant, counters: Counters) -> Values:
        """That of the work which the series counts."""
        return self._of_timed_runs(variant, Run.ns_less_deferred if counters.without_deferred else Run.ns)

    def cpu_time(self, variant: Variant) -> Values:
        """The thread's, on the instances that have no time because every repeat was disturbed."""
        timed = self.time(variant).instances
        return self.figure(variant, "cpu_ns_per_update").where(lambda instance: instance not in timed)

    def deferred(self, variant: Variant) -> Values:
        """The share of `time` which is deferred work."""
        return self._of_timed_runs(variant, Run.deferred_share)

    def set_up(self, variant: Variant) -> Values:
        """The constructor's time, over that of the updates."""
        return self._of_timed_runs(variant, Run.set_up_factor)

    def work(self, variant: Variant, name: str) -> Values:
        return self.measure(variant, lambda run: _per_update(run, run.figures.get(f"work.{name}")))

    def time_of_kind(self, variant: Variant, kind: str, method: str) -> Values:
        """Nanoseconds per insertion or deletion: the unprobed time, divided by the profile's shares."""

        def read(run: Run) -> float | None:
            share = _total_of(run, "time_share", kind) if run.method == method else None
            total = share * run.figures["ns_per_update"] * run.instance.updates() if share else None
            return _per_update(run, total, kind)

        return self.measure(variant, read)

    def overhead(self, variant: Variant, method: str, instances: frozenset[Instance]) -> Estimate | None:
        """What the method added to the time, if that stands out of the noise."""

        def mean(name: str) -> Estimate | None:
            found = self.measure(variant, lambda run: run.figures.get(name) if run.method == method else None)
            return found.among(instances).mean()

        cost, noise = mean("time_share.overhead"), mean("time_share.overhead_noise")
        return cost if cost and noise and cost.value > noise.value else None

    def count(self, variant: Variant, counters: Counters, metric: str, kind: str = "all") -> Values:
        """Per update, except for line use, which is per line already."""

        def read(run: Run) -> float | None:
            if metric.endswith("_per_line"):
                return run.figures.get(metric)
            return _per_update(
                run, run.figures.get(metric) if kind == "all" else _total_of(run, metric, kind), kind
            )

        return self.in_series(variant, counters, read)

    def memory_in(self, variant: Variant, counters: Counters) -> Values:
        return self.in_series(variant, counters, lambda run: run.figures.get("memory_bytes"))

    def cells_with(
        self, counters: Counters, members: frozenset[Instance], wanted: Callable[[Run], object]
    ) -> dict[Variant, dict[Instance, list[Run]]]:
        """The runs of a series that have something which the others may lack."""
        cells: dict[Variant, dict[Instance, list[Run]]] = {}
        for run in sorted(self.counted, key=lambda run: run.variant.order()):
            if run.counters == counters and run.instance in members and wanted(run):
                cells.setdefault(run.variant, {}).setdefault(run.instance, []).append(run)
        return cells

    def in_series(self, variant: Variant, counters: Counters, read: Reading) -> Values:
        cells = self._counts.get((variant, counters), {})
        return self._values(variant, {i: _readings(_by_repeat(cell), read) for i, cell in cells.items()})

    def share(
        self,
        variant: Variant,
        phase: str | Mapping[str, int],
        kind: str,
        of: str | Counters,
        metric: str = "time_share",
    ) -> Values:
        """A phase's share, for a kind of update, of time by the method `of` or counts in the series `of`.

        It may be INCLUSIVE, or several with their signs.
        Repeats take the mean, since medians of shares do not add up to 1.
        """

        def read(run: Run) -> float | None:
            total = _total_of(run, metric, kind)
            part = _sum(
                run,
                metric,
                kind,
                dict.fromkeys(run.in_repair if phase == INCLUSIVE else [phase], 1)
                if isinstance(phase, str)
                else phase,
            )
            return part / total if total and part is not None else None

        def samples(run: Run) -> float:
            return run.figures.get(f"{metric}.samples", 0) * (_total_of(run, metric, kind) or 0)

        cells = (
            self._counts.get((variant, of), {})
            if isinstance(of, Counters)
            else {i: [run for run in cell if run.method == of] for i, cell in self._complete(variant)}
        )
        return Values(
            {
                i: Row(statistics.fmean(shares.values()), shares, frozenset([i]), sum(map(samples, cell)))
                for i, cell in cells.items()
                if (shares := _readings(_by_repeat(cell), read))
            },
            self._stopped.get(variant, frozenset()),
        )

    def phases(self, *variants: Variant) -> list[str]:
        return in_order(
            p for run in (*self.runs, *self.counted) if run.variant in variants for p in run.phases
        )

    def levels(self, counters: Counters) -> list[str]:
        return [
            level
            for level in MISSES
            if any(run.counters == counters and level in run.figures for run in self.counted)
        ]

    def caches(self, counters: Counters, instances: Iterable[Instance]) -> list[Caches]:
        wanted = set(instances)
        found = {
            r.caches for r in self.counted if r.counters == counters and r.instance in wanted and r.caches
        }
        return sorted(found, key=lambda caches: (caches.llc or 0, caches.l2 or 0))

    def grid(self, family: str) -> frozenset[Instance]:
        """A family's instances, less the small ones that were only profiled if there are plain runs."""
        return self._preferring(family, lambda run: run.source is None and run.status == "ok")

    def profiled(self, family: str) -> frozenset[Instance]:
        """Likewise for time shares: inputs made small for the simulator count only if there are no others."""
        return self._preferring(family, lambda run: run.source not in (None, "simulated"))

    def _preferring(self, family: str, preferred: Callable[[Run], bool]) -> frozenset[Instance]:
        runs = [run for run in self.runs if run.instance.family == family]
        chosen = [run for run in runs if preferred(run) or run.instance.is_large()]
        return frozenset(run.instance for run in chosen or runs)

    def speed_spread(self) -> float | None:
        """How far the CPU's own speed differed between runs: the ninth decile over the first."""
        loops = sorted(loop for run in self.runs if (loop := run.trusted().figures.get("pace_ns")))
        return loops[-1 - len(loops) // 10] / loops[len(loops) // 10] if loops else None

    def outliers(self) -> Iterator[tuple[Run, float]]:
        """Each repeat that is far from the median of its repeats, with that median."""
        for variant in self.variants:
            for instance, cell in self._complete(variant):
                if not (repeats := list(filter(None, map(_timed, _by_repeat(cell))))):
                    continue
                median = self.time(variant).at(instance)
                for run in (run for repeat in repeats for run in repeat if len(repeats) >= FEWEST_REPEATS):
                    if not 1 / OUTLIER_FACTOR <= run.ns() / median <= OUTLIER_FACTOR:
                        yield run, median


def _per_update(run: Run, total: float | None, kind: str = "all") -> float | None:
    return None if total is None else total / run.instance.updates(kind)


def split_by_setup(runs: Sequence[Run], benchmarks: Benchmarks, pool_binaries: bool = False) -> list[Dataset]:
    """One for each setup, that with the most completed runs first."""
    binaries = {run.setup.binary for run in runs}
    if pool_binaries and len(binaries) > 1:
        runs = [
            replace(run, setup=replace(run.setup, binary=str(len(binaries)), pooled=True)) for run in runs
        ]
    groups: dict[Setup, list[Run]] = defaultdict(list)
    for run in runs:
        groups[run.setup].append(run)
    datasets: list[Dataset] = []
    for setup in sorted(groups, key=lambda s: (-sum(r.status == "ok" for r in groups[s]), s.concurrency, s)):
        simulations = [
            run
            for whole in runs
            for run in whole.by_source()
            if run.source == "simulated"
            and run.setup != setup
            and replace(run.setup, concurrency=setup.concurrency) == setup
        ]
        datasets.append(Dataset(groups[setup], benchmarks if not datasets else None, simulations))
    return datasets or [Dataset([], benchmarks)]
