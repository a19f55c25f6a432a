"""Rare failures: ever finer rounds of kernels/branches.py, each with a confidence interval.

A stratum's samples are independent, each is 0 or 1, and their mean times its bound is what it adds. They
differ in their chances, which only narrows their sum (Hoeffding, 1956). So the interval of Clopper and
Pearson holds, even if no sample has failed: the bound then says how much they may have missed.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.base.rounding import at_least, at_most, rounding_of
from streamcut.model.problem import Problem
from streamcut.model.sampled import Sampled
from streamcut.pose import engines
from streamcut.sample.confidence import CONFIDENCE, interval_of
from streamcut.sample.kernels.branches import Branches
from streamcut.sample.sampling import Sampling

STEP_WORK = 4e-9
FIRST_SAMPLES = 64
FINER = 3  # by which the spacing of the samples falls from one round to the next
SMALLEST = 1e-300

OneWayArc = tuple[int, int, float, float]  # its tail, its head, p and q
Stratum = tuple[float, int]  # the most that it can add, and how many of its samples failed


def _branches_of(problem: Problem, budget: Budget) -> Branches:
    """A failing node is an arc from its entry to its exit, and a two-way link is two arcs.

    Those two may fail apart, since a search from the sources asks after at most one of them.
    """
    components = problem.components
    chances = components.known_chances()
    size = len(problem.network.nodes)
    exits = list(range(size))
    arcs: list[OneWayArc] = []
    for node, component in components.node_components.items():
        exits[node] = size
        size += 1
        arcs.append((node, exits[node], *chances[component]))
    for number, (u, v) in enumerate(components.ends):
        if u == v:
            continue
        arcs.append((exits[u], v, *chances[number]))
        if not problem.network.arcs[number].directed:
            arcs.append((exits[v], u, *chances[number]))
    can_work = [arc for arc in arcs if arc[2]]
    # The nearest sink comes first, so that each has earlier ones beside it.
    distance = {node: place for place, node in enumerate(problem.reach(problem.sources))}
    sinks = [exits[node] for node in sorted(problem.sinks, key=lambda node: distance.get(node, -1))]
    return Branches(size, can_work, list(problem.sources), sinks, problem.criterion.needs_all, budget)


def rounds(problem: Problem, sampling: Sampling, budget: Budget) -> Iterator[Sampled]:
    """Until the budget ends, or nothing is left to sample. The same seed gives the same rounds."""
    engines.RARE_SAMPLER.check(problem)
    branches = _branches_of(problem, budget)
    with suppress(BudgetError):
        _, strata = branches.run(0, math.inf, 0.0)  # only to learn the bound of the whole
        threshold = max(sum(bound for bound, _ in strata), SMALLEST * FIRST_SAMPLES)
        spacing = threshold / FIRST_SAMPLES
        for number in count():
            certain, strata = branches.run(sampling.seed * 1009 + number, threshold, spacing)
            budget.spend(STEP_WORK * branches.work)
            yield _sampled(certain, strata, spacing, rounding_of(branches.work, problem.arc_count))
            spacing /= FINER
            if spacing < SMALLEST or budget.expired or not any(bound for bound, _ in strata):
                return
            threshold /= _lowering(branches.sampling_work, branches.work - branches.sampling_work)


def _lowering(sampling_work: int, branching_work: int) -> float:
    """A lower threshold takes more branches and leaves less to sample. This gives both a like share."""
    return min(max(FINER * math.sqrt(sampling_work / (branching_work + 1)), 1), FINER**3)


def _sampled(certain: float, strata: Sequence[Stratum], spacing: float, rounding: float) -> Sampled:
    figure = lower = upper = certain
    all_samples = 0
    for bound, failures in strata:
        if not bound:
            continue
        # A point past the end of the last branch is a sample that has not failed.
        samples = max(math.ceil(bound / spacing), failures, 1)
        least, most = interval_of(failures, failures, samples)
        figure += min(failures * spacing, bound)
        lower += min(least * samples * spacing, bound)
        upper += min(most * samples * spacing, bound)
        all_samples += samples
    lower = at_least(lower, rounding)
    upper = at_most(upper, rounding)
    return Sampled(min(figure, 1.0), min(lower, 1.0), min(upper, 1.0), CONFIDENCE, all_samples)
