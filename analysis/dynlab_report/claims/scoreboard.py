"""Judges every claim, and says what each verdict rests on."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Iterator

from ..model import Instance
from ..paper import FULL_SCALE
from ..study import Study
from ..wording import counted, listed, power
from . import coloring, explanation, matching
from .evidence import Evidence
from .rules import NOT_MEASURED, NOT_REPRODUCED, Claim

PARAMETERS = {"n": "n", "density": "m/n", "delta": "Δ", "phi": "φ"}


@dataclass(frozen=True)
class Judged:
    claim: Claim
    qualifiers: list[str]  # short, to stand beside the verdict wherever it goes
    notes: list[str]

    @property
    def headline(self) -> str:
        return self.claim.verdict + (f" ({', '.join(self.qualifiers)})" if self.qualifiers else "")


def _shortfalls(instances: set[Instance]) -> list[str]:
    found = []
    for family, limits in FULL_SCALE.items():
        for parameter, full in limits.items():
            largest = max((getattr(i, parameter) or 0 for i in instances if i.family == family), default=0)
            if 0 < largest < full:
                found.append(f"{PARAMETERS[parameter]} up to {power(largest)} (paper: {power(full)})")
    return list(dict.fromkeys(found))


def _caveats(claim: Claim, study: Study) -> Iterator[tuple[str, str]]:
    """Pairs of a qualifier, which may be empty, and its explanation."""
    estimates = [check.estimate for check in claim.checks if check.estimate]
    if not estimates:
        return
    instances = {instance for estimate in estimates for instance in estimate.instances}
    failing = [check for check in claim.checks if check.verdict == NOT_REPRODUCED]
    if failing and all(check.rule.is_undecided(check.estimate) for check in failing):
        yield "inconclusive", "the interval allows the paper's direction but does not show it"
    if missing := sum(check.verdict == NOT_MEASURED for check in claim.checks):
        yield (
            "" if claim.verdict == NOT_MEASURED else "partly measured",
            f"{missing} of {counted(len(claim.checks), 'check')} without enough data",
        )
    for counters in study.counters:
        if any(check.estimate and check.basis == counters.describe() for check in claim.checks):
            yield "simulated" if counters.simulated else "", counters.describe()
            fitting = {
                run.instance
                for run in study.counted
                if run.counters == counters
                and run.caches
                and run.variant.layout == "paper"
                and run.variant.problem != "graph"
                and run.figures.get("memory_bytes", 0) <= (run.caches.llc or 0)
            } & instances
            if fitting:
                yield "", f"on {counted(len(fitting), 'instance')} a working set fits the last level"
    if len(instances) == 1:
        yield "one instance", f"it rests on {min(instances).name} alone"
    if shortfalls := _shortfalls(instances):
        yield "scaled down", listed(shortfalls)
    if stopped := {instance for estimate in estimates for instance in estimate.stopped}:
        yield "", f"{counted(len(stopped), 'instance')} left out where a run was stopped or failed"
    families = {instance.family for instance in instances}
    if disturbed := sum(run.instance.family in families for run in study.disturbed):
        yield "", f"it uses no time of the {counted(disturbed, 'disturbed run')} on such inputs"
    if instances and study.setup and study.setup.concurrency > 1:
        yield "not run alone", f"{study.setup.concurrency} runs shared the machine"
    if instances and study.setup and study.setup.pooled:
        yield "binaries pooled", "the runs come from more than one binary"
    yield from (("", remark) for remark in claim.remarks)


def judge(study: Study) -> list[Judged]:
    data = Evidence(study)
    judged = []
    for claim in (*coloring.claims(data), *matching.claims(data), *explanation.claims(data)):
        caveats = list(_caveats(claim, study))
        qualifiers = [short for short, _ in caveats if short and claim.verdict != NOT_MEASURED]
        judged.append(Judged(claim, qualifiers, [note for _, note in caveats]))
    return judged
