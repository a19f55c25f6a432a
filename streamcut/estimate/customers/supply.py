"""Every node's chance to be without supply: from one sweep, or region by region where none fits."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import attrs

from streamcut.base import tuning
from streamcut.base.budget import TOLERANCE, Budget
from streamcut.base.bulk import exhaust
from streamcut.base.errors import BudgetError, StreamcutError, check_choice, check_positive
from streamcut.base.interval import WIDE, are_far_apart, figure_of
from streamcut.base.listener import LIBRARY, Listener
from streamcut.base.notes import lower_bound_note
from streamcut.base.options import SampleOptions
from streamcut.base.rounding import ABOVE_UNDERFLOW, UNDERFLOW
from streamcut.base.spelling import flag, option
from streamcut.base.words import counted
from streamcut.estimate.customers.indices import Served, with_indices
from streamcut.estimate.customers.momentary import momentary_outages
from streamcut.estimate.customers.overloads import Overload, Overloads
from streamcut.estimate.prove.attempts import in_turns
from streamcut.estimate.prove.node_bounds import BestOutages, both_ends, decomposition_of, exact_seconds
from streamcut.estimate.prove.notes import on_supply
from streamcut.estimate.prove.regions import by_regions
from streamcut.estimate.prove.sampled import NodeSamples, sampling_of
from streamcut.estimate.prove.settling import Settling
from streamcut.model.data import YEAR
from streamcut.model.problem import Problem
from streamcut.model.supply import NodeSupply, Supply
from streamcut.pose import engines
from streamcut.pose.faults import Faults
from streamcut.pose.served import served_nodes, sink_weights, with_sources_served
from streamcut.sample.sampling import Sampling
from streamcut.sweep.thresholds import Thresholds

METHODS = ("auto", "sample")
ROW_SECONDS = 4e-6  # which the time limit keeps back for each node's row


def supply_of(
    problem: Problem,
    tolerance: float | None,
    budget: Budget,
    method: str = "auto",
    options: SampleOptions | None = None,
    listener: Listener = LIBRARY,
    settles: bool = False,
) -> Supply:
    """The arguments are those of `refine`."""
    check_choice(option.method, method, METHODS)
    check_positive(option.tolerance, tolerance, zero=True)
    sampling = sampling_of(options or {}, method, tolerance)
    engines.SUPPLY.engine_for(problem, "supply")
    problem.components.known_chances()
    overloads = Overloads(problem, budget.with_overtime(1 / 2, 2)) if problem.components.rated else None
    notes = problem.noted(listener, *on_supply(problem), *(overloads.notes() if overloads else ()))
    if overloads and method == "sample":
        raise StreamcutError(
            f"{option.ratings} cannot be combined with {flag.method:sample}. Drop one of them."
        )
    overload = overloads.total() if overloads else None
    if overloads:
        problem = problem.with_components(rated=False)
    budget = attrs.evolve(budget, deadline=budget.deadline - ROW_SECONDS * len(problem.sinks))
    result = None
    with budget.interruptible(), suppress(BudgetError):
        result = _supply(problem, tolerance, budget, method, sampling, settles, overload)
    result = result or with_indices(problem, Served.unknown(served_nodes(problem)), budget.spent_limit)
    if not result.exact and (bounded := sum(map(_is_only_bounded, result.nodes))):
        notes += (lower_bound_note(f"the unreliability of {counted(bounded, 'node')}"),)
    return attrs.evolve(result, notes=notes)


def _is_only_bounded(row: NodeSupply) -> bool:
    is_sampled = row.sampled and row.sampled.unreliability
    return not is_sampled and are_far_apart(row.unreliability_lower, row.unreliability_upper)


def _supply(
    problem: Problem,
    tolerance: float | None,
    budget: Budget,
    method: str,
    sampling: Sampling,
    settles: bool,
    overload: Overload | None,
) -> Supply:
    faults = Faults(problem, budget)
    swept, places = with_sources_served(faults)
    momentary = momentary_outages(faults)
    only_samples = method == "sample"
    known = BestOutages(swept, TOLERANCE if tolerance is None else tolerance)
    samples = NodeSamples(swept, sampling, tolerance if only_samples else None)
    weights = [sink_weights(problem, places, key) for key in ("customers", "load")]
    samples.weigh(*([by_sink.get(sink, 0.0) for sink in swept.sinks] for by_sink in weights))
    settling = Settling(known, samples, budget, wants_proof=tolerance is not None and not settles)
    reached = set(known.open)

    with budget.interruptible():
        exhaust(samples.take(budget) if only_samples else settling.run(narrow_outages(swept, known, budget)))
    is_enough = samples.is_enough() if only_samples else known.is_enough()
    if not (only_samples or sampling.samples or known.is_wide(WIDE)):
        samples.tally = None  # the bounds say more than samples would

    served = _served(problem, swept, places, known, reached, samples, momentary)
    stopped = None if is_enough else settling.stopped()
    if overload:
        return attrs.evolve(with_indices(problem, _with_overload(served, overload), stopped), rated=True)
    result = with_indices(problem, served, stopped)
    return attrs.evolve(
        result,
        saidi_sampled=None if result.saidi is None else samples.index(0, YEAR * samples.totals[0]),
        lost_load_sampled=None if result.lost_load is None else samples.index(1, samples.totals[1]),
    )


def _with_overload(served: Served, overload: Overload) -> Served:
    def plus_hours(chances: Sequence[float]) -> list[float]:
        pairs = zip(served.nodes, chances, strict=True)
        return [min(chance + overload.hours.get(node, 0.0) / YEAR, 1.0) for node, chance in pairs]

    frequencies = [
        None if frequency is None else frequency + overload.outages.get(node, 0.0)
        for node, frequency in zip(served.nodes, served.frequencies, strict=True)
    ]
    return served._replace(
        exact=[False] * len(served.nodes),
        chances=plus_hours(served.chances),
        lower=plus_hours(served.lower),
        upper=plus_hours(served.upper),
        frequencies=frequencies,
        sampled=[None] * len(served.nodes),
    )


def _served(
    problem: Problem,
    swept: Problem,
    places: dict[int, int | None],
    known: BestOutages,
    reached: set[int],
    samples: NodeSamples,
    momentary: dict[int, float] | None,
) -> Served:
    """From the figures of the swept sinks to those of the user's nodes, a column each."""
    nodes = served_nodes(problem)
    # A node that never loses supply has no sink. It reads the 0 that is put at the end of each list.
    sinks = [-1 if place is None else place for place in map(places.__getitem__, nodes)]

    def of_the_nodes(by_sink: Sequence[Any]) -> list[Any]:
        return list(map([*by_sink, 0.0].__getitem__, sinks))

    lower = of_the_nodes(known.lower)
    upper = of_the_nodes(known.upper)
    exact = [known.exact or sink not in reached for sink in sinks]
    faint = [row for row, sink in enumerate(sinks) if sink >= 0 and upper[row] < UNDERFLOW]
    if faint:
        always_supplied = set(swept.reach(swept.sources, swept.components.fallible))
        for row in faint:
            if sinks[row] not in always_supplied:  # its chance is too small for a float
                lower[row] = 0.0
                upper[row] = ABOVE_UNDERFLOW
                exact[row] = False
    frequencies = of_the_nodes(known.frequencies()) if swept.components.frequencies else [None] * len(nodes)
    sampled = list(map(samples.by_sink().get, sinks))
    chances = list(map(figure_of, lower, upper))
    for row, sample in enumerate(sampled):
        if sample and sample.unreliability and known.is_wide_at(sinks[row], WIDE):
            chances[row] = min(max(sample.unreliability, lower[row]), upper[row])
    blinks = [None if momentary is None else momentary.get(node, 0.0) for node in nodes]
    return Served(nodes, exact, chances, lower, upper, frequencies, sampled, blinks)


def narrow_outages(problem: Problem, known: BestOutages, budget: Budget) -> Iterator[None]:
    """Add to what is known until that is enough, or nothing more fits the budget. Yield after each step."""
    if not known.open:
        return
    problem = problem.with_criterion(sinks=tuple(known.open))
    with suppress(BudgetError):
        attempts = [by_regions(problem, known, budget)]
        if sweep := decomposition_of(problem, budget):
            if seconds := exact_seconds(sweep):
                with suppress(BudgetError):
                    known.take(both_ends(sweep.outages(0, budget.allot(1, seconds))))
            passes = Thresholds().passes(
                lambda threshold: sweep.outages(threshold, budget), known.error_budget, budget
            )
            whole = map(both_ends, passes)
            yield from in_turns(
                [whole], known, budget.allot(1 / 2, 2 * tuning.LARGE_EXACT_SECONDS)
            )  # it seldom needs help
            attempts.insert(0, whole)
        yield from in_turns(attempts, known, budget)
