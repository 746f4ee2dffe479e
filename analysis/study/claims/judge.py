"""Judges every claim, and says what each verdict rests on."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Iterator

from dynlab_report.dataset import Dataset
from dynlab_report.estimates import Estimate
from dynlab_report.wording import counted, listed, power

from ..article import FULL_SCALE
from . import coloring, explanation, matching
from .evidence import Evidence
from .rules import INCONCLUSIVE, NOT_MEASURED, NOT_REPRODUCED, REPRODUCED, SAME_DIRECTION, Claim

TOO_SMALL = "inputs too small"
VERDICTS = (REPRODUCED, SAME_DIRECTION, INCONCLUSIVE, NOT_REPRODUCED, TOO_SMALL, NOT_MEASURED)
PARAMETERS = {"n": "n", "density": "m/n", "delta": "Δ", "phi": "φ"}


@dataclass(frozen=True)
class Judged:
    claim: Claim
    verdict: str
    qualifiers: list[str]  # short, to stand beside the verdict wherever it goes
    notes: list[str]

    @property
    def has_verdict(self) -> bool:
        return self.verdict not in (TOO_SMALL, NOT_MEASURED)

    @property
    def headline(self) -> str:
        return self.verdict + (f" ({'; '.join(self.qualifiers)})" if self.qualifiers else "")


def _shortfalls(estimates: list[Estimate]) -> list[str]:
    """How far the check that reaches least far does."""
    found = []
    for family, limits in FULL_SCALE.items():
        for parameter, full in limits.items():
            reaches = (
                max((getattr(i, parameter) or 0 for i in estimate.instances if i.family == family), default=0)
                for estimate in estimates
            )
            if (largest := min(filter(None, reaches), default=full)) < full:
                found.append(f"{PARAMETERS[parameter]} up to {power(largest)} (article: {power(full)})")
    return list(dict.fromkeys(found))


def _doubts(claim: Claim) -> Iterator[tuple[str, str]]:
    graphs = claim.by_graph(claim.reading)
    if claim.verdict == INCONCLUSIVE:
        undecided = [
            f"{check.what}{graph and ' on ' + graph.upper()}"
            for graph in graphs
            for check in claim.counting(claim.reading, graph)
            if graphs[graph] == check.on(graph) == INCONCLUSIVE
        ]
        yield "", "the interval lies across the rule's bound for " + "; and for ".join(undecided)
    if len(set(claim.readings.values())) > 1:
        verdicts = listed(f"{verdict} with {reading}" for reading, verdict in claim.readings.items())
        yield "turns on a choice", f"the article leaves a choice open, and the claim is {verdicts}"
    for graph, verdict in graphs.items():
        if verdict != claim.verdict:
            unnamed = "the article does not say which graph it profiled, so either family may bear it out"
            yield f"{graph.upper()}: {verdict}", unnamed if claim.either_graph else ""
    if len(graphs) == 1 and claim.graph:
        yield f"{claim.graph.upper()} only", ""
    wanted = [check for check in claim.checks if check.reading in ("", claim.reading)]
    if missing := sum(check.on(claim.graph) == NOT_MEASURED for check in wanted):
        short = "" if claim.verdict == NOT_MEASURED else "partly measured"
        yield short, f"{counted(missing, 'check')} without data, or without three seeds or repeats"
    yield from ((qualifier, "") for qualifier in claim.qualifiers)


def _caveats(claim: Claim, dataset: Dataset) -> Iterator[tuple[str, str]]:
    """Pairs of a qualifier and its explanation, of which one may be empty."""
    estimates = [estimate for check in claim.checks for estimate in check.estimates.values()]
    instances = {instance for estimate in estimates for instance in estimate.instances}
    if any(e.interval and not e.seeds and any(i.seed is not None for i in e.instances) for e in estimates):
        yield "few seeds", "intervals over repeats say nothing of other graphs; that takes three seeds"
    for counters in dataset.counters:
        if any(check.estimates and check.basis == counters.describe() for check in claim.checks):
            yield "simulated" if counters.simulated else "", counters.describe()
            fitting = {
                run.instance
                for run in dataset.counted
                if run.counters == counters
                and run.caches
                and run.variant.layout == "paper"
                and not run.variant.is_baseline
                and run.figures.get("memory_bytes", 0) <= (run.caches.llc or 0)
            } & instances
            if fitting:
                yield "", f"on {counted(len(fitting), 'instance')} a working set fits the last level"
    if len(instances) == 1:
        yield "one instance", f"it rests on {min(instances).name} alone"
    if shortfalls := _shortfalls(estimates):
        yield "", "part of the article's grid, with " + listed(shortfalls)
    if stopped := {instance for estimate in estimates for instance in estimate.stopped}:
        cause = "where a run was stopped or failed, or too few seeds were measured"
        yield "inputs left out", f"{counted(len(stopped), 'instance')} left out {cause}"
    families = {instance.family for instance in instances}
    if disturbed := sum(run.instance.family in families for run in dataset.disturbed):
        yield "", f"it uses no time of the {counted(disturbed, 'disturbed run')} on such inputs"
    if instances and dataset.setup and dataset.setup.concurrency > 1:
        yield "not run alone", f"{dataset.setup.concurrency} runs shared the machine"
    if instances and dataset.setup and dataset.setup.pooled:
        yield "binaries pooled", "the runs come from more than one binary"
    yield from (("", remark) for remark in claim.remarks)


def _has_figures(claim: Claim) -> bool:
    return any(check.estimates for check in claim.checks)


def _claims(data: Evidence) -> list[Claim]:
    return [*coloring.claims(data), *matching.claims(data), *explanation.claims(data)]


def _judged(claim: Claim, at_any_size: Claim, dataset: Dataset) -> Judged:
    if _has_figures(claim):
        verdict, caveats = claim.verdict, [*_doubts(claim), *_caveats(claim, dataset)]
    elif _has_figures(at_any_size):
        claim, verdict, caveats = at_any_size, TOO_SMALL, list(_caveats(at_any_size, dataset))
    else:
        verdict, caveats = NOT_MEASURED, [("", remark) for remark in claim.remarks]
    partly = verdict != TOO_SMALL and any(check.is_measured for check in claim.checks)
    qualifiers = [short for short, _ in caveats if short and partly]
    return Judged(claim, verdict, qualifiers, [note for _, note in caveats if note])


def judge(dataset: Dataset) -> list[Judged]:
    both = zip(_claims(Evidence(dataset)), _claims(Evidence(dataset, any_size=True)))
    return [_judged(claim, at_any_size, dataset) for claim, at_any_size in both]
