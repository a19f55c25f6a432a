"""The reliability by the method asked for, within a budget."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import attrs

from streamcut.base import tuning
from streamcut.base.budget import TOLERANCE, Budget
from streamcut.base.errors import BudgetError, check_choice, check_positive
from streamcut.base.interval import APART, WIDE, Interval
from streamcut.base.listener import LIBRARY, Listener
from streamcut.base.notes import warning
from streamcut.base.options import SampleOptions
from streamcut.base.spelling import flag, option
from streamcut.estimate.prove import demand
from streamcut.estimate.prove.attempts import narrow, swept_for_frequency
from streamcut.estimate.prove.best_bounds import BestBounds
from streamcut.estimate.prove.bounds import by_bounds
from streamcut.estimate.prove.factoring import by_factoring
from streamcut.estimate.prove.notes import on_reliability
from streamcut.estimate.prove.paths import disjoint_paths
from streamcut.estimate.prove.results import estimate_of, with_frequency, with_notes, with_sampled
from streamcut.estimate.prove.sampled import Samples, sampling_of
from streamcut.estimate.prove.settling import Settling
from streamcut.model.estimate import Estimate
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.pose.faults import Faults
from streamcut.pose.reduction import reduced
from streamcut.sample.sampling import Sampling
from streamcut.sweep.demand import demand_sweep
from streamcut.sweep.sweeps import Sweeps
from streamcut.sweep.thresholds import Thresholds

METHODS = ("auto", "exact", "iet", "bounds", "sample")
_TASKS = {"iet": engines.BY_A_LIST, "bounds": engines.BY_BOUNDS, "sample": engines.BY_SAMPLES}


def refine(
    problem: Problem,
    method: str,
    tolerance: float | None,
    budget: Budget,
    listener: Listener = LIBRARY,
    options: SampleOptions | None = None,
    settles: bool = False,
) -> Iterator[Estimate]:
    """Check the request, and give ever narrower estimates, of which the last is the answer.

    A tolerance asks for a proof, however slow, unless the caller `settles` for samples.
    """
    check_choice(option.method, method, METHODS)
    check_positive(option.tolerance, tolerance, zero=True)
    sampling = sampling_of(options or {}, method, tolerance)
    engines.summing_engine(problem, "reliability")
    problem.components.known_chances()
    if method in _TASKS:
        engines.check_method(_TASKS[method], problem, method)
    if sampling != Sampling():
        engines.BY_SAMPLES.engine_for(problem, "sampling", "Drop its options.")
    own = on_reliability(problem)
    if method == "exact" and tolerance is not None:
        own.append(warning(f"{flag.method:exact} accepts no interval, so {option.tolerance} has no effect."))
    notes = problem.noted(listener, *own)
    question = problem.question()
    swept = reduced(Faults(problem)).problem if engines.has_devices(problem) else problem
    estimates = _by_method(swept, method, tolerance, budget, sampling, settles)
    return (with_notes(attrs.evolve(estimate, **question), notes) for estimate in estimates)


def _by_method(
    problem: Problem, method: str, tolerance: float | None, budget: Budget, sampling: Sampling, settles: bool
) -> Iterator[Estimate]:
    if method == "sample":
        return _by_samples(Samples(problem, sampling, tolerance), budget)
    if method == "iet":
        from streamcut.estimate.lists.proof import ListProof

        return with_outages(ListProof(problem, budget).walk(tolerance, budget), problem, budget)
    if method == "exact":
        return _exactly(problem, budget)
    known = BestBounds(TOLERANCE if tolerance is None else tolerance)
    if method == "bounds":
        return with_outages(by_bounds(problem, known.tolerance, budget), problem, budget)
    samples = Samples(problem, sampling) if engines.SAMPLER.serves(problem) else None
    settling = Settling(known, samples, budget, wants_proof=tolerance is not None and not settles)
    return _automatically(problem, known, settling, prefer_exact=not tolerance)


def _by_samples(samples: Samples, budget: Budget) -> Iterator[Estimate]:
    unproven = estimate_of(Interval(), samples.problem, "sample")
    for _ in samples.take(budget):
        yield with_sampled(unproven, samples.whole())
    if not samples.is_enough():
        yield with_sampled(attrs.evolve(unproven, stopped="time"), samples.whole())


def with_outages(estimates: Iterator[Estimate], problem: Problem, budget: Budget) -> Iterator[Estimate]:
    swept = swept_for_frequency(problem, budget.allot(1 / 4))
    return (with_frequency(estimate, swept) for estimate in estimates)


def _automatically(
    problem: Problem, known: BestBounds, settling: Settling, prefer_exact: bool
) -> Iterator[Estimate]:
    def estimate(stopped: str | None = None) -> Estimate:
        proven = estimate_of(
            known.interval, problem, "exact" if known.interval.exact else "bounds", None, stopped
        )
        samples = settling.samples
        if samples and known.is_wide(WIDE):
            return with_sampled(proven, samples.whole())
        return (
            attrs.evolve(proven, sampled=samples.whole()) if samples and samples.sampling.samples else proven
        )

    yield estimate()
    for _ in settling.run(narrow(problem, known, settling.budget, prefer_exact)):
        yield estimate()
    yield estimate(None if known.is_enough() else settling.stopped())


def _exactly(problem: Problem, budget: Budget) -> Iterator[Estimate]:
    known = APART if problem.apart else Interval()
    yield estimate_of(known, problem, "exact")
    if known.exact:
        return
    with suppress(BudgetError):
        engine = engines.SUMMING.engine_for(problem)
        if engine is engines.STRUCTURE:
            known &= by_factoring(problem, False, budget).interval
        elif engine is engines.DETOURS:
            best = BestBounds(0)
            for _ in narrow(problem, best, budget, prefer_exact=True):
                known = best.interval
        elif engine is engines.FLOWS:
            flows = demand_sweep(problem, budget)
            known &= demand.summed(
                problem, flows.sum if flows else partial(demand.by_boxes, problem), 0, False, budget
            ).interval
        else:
            sweeps = Sweeps(problem, budget)
            if sweep := sweeps.cheapest(prefer_exact=True):
                slow = sweeps.seconds(sweep) > tuning.LARGE_EXACT_SECONDS
                first = Thresholds.starting_for(problem.items.chances_below)
                if slow and (rough := sweeps.within(1, first, budget.allot(1, tuning.NO_SEARCH_SECONDS))):
                    known &= rough.interval
                    yield estimate_of(known, problem, "exact")
                known &= sweeps.exact(sweep, budget).interval
    if not known.exact:
        known &= disjoint_paths(problem, budget)
    yield estimate_of(known, problem, "exact", None, None if known.exact else budget.spent_limit)
