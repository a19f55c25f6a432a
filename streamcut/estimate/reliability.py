"""`reliability`: chooses a method, and runs it within its budget."""

import time
from collections.abc import Generator, Iterator

from streamcut.estimate.bounds import LikeliestCuts, by_bounds, likeliest_cuts
from streamcut.estimate.iet import TermSum, by_iet
from streamcut.estimate.paths import disjoint_paths
from streamcut.model.budget import Budget
from streamcut.model.errors import check_choice, check_positive
from streamcut.model.estimate import Estimate
from streamcut.model.interval import Interval
from streamcut.model.problem import Problem
from streamcut.sweep.line import Pass, Sweep, likeliest_states, sweep_of

METHODS = ("auto", "exact", "iet", "bounds")
TOLERANCE = 1e-6
FEW_STATES = 1 << 10  # for a first interval, in a moment
MANY_STATES = 1 << 17  # from here on an exact sweep is no longer quick
REPORT_EVERY = 0.2  # seconds


def refine(problem: Problem, method: str, tolerance: float | None, budget: Budget) -> Iterator[Estimate]:
    """Check the request, and give ever narrower estimates, of which the last is the answer."""
    check_choice("--method", method, METHODS)
    check_positive("--tolerance", tolerance, zero=True)
    problem.known_chances()
    if method == "iet":
        return by_iet(TermSum(problem), tolerance, budget)
    tolerance = TOLERANCE if tolerance is None else tolerance
    if method == "bounds":
        return by_bounds(problem, tolerance, budget)
    return _by_sweep(problem, method, tolerance, budget)


def _by_sweep(problem: Problem, method: str, tolerance: float, budget: Budget) -> Iterator[Estimate]:
    def estimate(interval: Interval, stopped: str | None = None) -> Estimate:
        return interval.estimate(
            problem, "exact" if interval.exact or method == "exact" else "bounds", None, stopped
        )

    if problem.apart:
        yield estimate(Interval.at(0.0, 1.0))
        return
    yield estimate(Interval())
    sweep = sweep_of(problem)
    if sweep is None and method == "auto":
        yield from by_bounds(problem, tolerance, budget)
        return
    known = Interval()
    for interval in _sweeps(problem, sweep, method, tolerance, budget):
        known &= interval
        yield estimate(known)
    if not known.meets(tolerance if method == "auto" else None):
        yield estimate(known, "time" if budget.expired else "memory")


def _sweeps(
    problem: Problem, sweep: Sweep | None, method: str, tolerance: float, budget: Budget
) -> Iterator[Interval]:
    if sweep is None:
        yield disjoint_paths(problem)
        return
    room = sweep.states_within(budget.memory)
    if method == "exact":
        known = yield from _try_exact(sweep, room, budget)
        yield known if known.exact else disjoint_paths(problem)
        return
    known = yield from _try_exact(sweep, min(room, max(room // 4, MANY_STATES)), budget.part(0.5))
    if not known.meets(tolerance):
        for interval in likeliest_cuts(LikeliestCuts(problem), budget.part(0.1, 1.0)):
            known &= interval
            yield known
    states: float = min(FEW_STATES, room)
    while not known.meets(tolerance) and not budget.expired:
        states = min(4 * states, room)
        started = time.monotonic()
        known &= likeliest_states(sweep, int(states), budget)
        yield known
        if states == room:
            return
        # A pass that the clock ends proves little, so the next is sized to finish.
        affordable = states * 0.7 * budget.seconds_left / (time.monotonic() - started + 1e-6)
        states = min(states, max(affordable, 1.2 * states) / 4)


def _try_exact(sweep: Sweep, most: int, budget: Budget) -> Generator[Interval, None, Interval]:
    """Sweep with every state until there are too many. Once that is slow, yield a rough interval."""
    run = Pass(sweep)
    rough = None
    for _ in run.steps():
        over = run.layer.count > most or budget.expired
        if rough is None and run.layer.count and (over or run.layer.count > MANY_STATES):
            rough = likeliest_states(
                sweep, min(FEW_STATES, most), Budget.of(max(budget.seconds_left / 2, 0.1))
            )
            yield rough
        if over:
            break
    known = run.interval() & (rough or Interval())
    yield known
    return known
