"""`reliability`: chooses a method, and runs it within its budget."""

import time
from collections import deque
from collections.abc import Generator, Iterator
from typing import Any, Unpack

from streamcut.estimate.bounds import KEPT, Bounds
from streamcut.estimate.iet import IET
from streamcut.estimate.paths import disjoint_paths
from streamcut.model.budget import MEMORY_LIMIT, TIME_LIMIT, Budget
from streamcut.model.errors import check_choice, check_positive
from streamcut.model.estimate import Estimate
from streamcut.model.interval import Interval
from streamcut.model.problem import Problem
from streamcut.read.load import ModelOptions, load_problem
from streamcut.search.best_first import best_first
from streamcut.search.search import BATCH_WORK, Search, batches_of
from streamcut.sweep.line import Pass, Sweep, likeliest_states, sweep_of

METHODS = ("auto", "exact", "iet", "bounds")
TOLERANCE = 1e-6
FEW_STATES = 1 << 10  # for a first interval, in a moment
MANY_STATES = 1 << 17  # from here on an exact sweep is no longer quick
REPORT_EVERY = 0.2  # seconds


def reliability(
    network: Any,
    source: Any = None,
    sink: Any = None,
    *,
    method: str = "auto",
    tolerance: float | None = None,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    **model: Unpack[ModelOptions],
) -> Estimate:
    """The chance that the terminals stay joined: exact where that fits, else between proven bounds.

    When `time_limit` (seconds) or `memory_limit` (megabytes) ends the work, the estimate holds the interval
    so far and its `stopped` says which. docs/methods.md gives each method's cost.

    >>> estimate = reliability("bench:bridge", p=0.9)
    >>> estimate.exact, round(estimate.reliability, 9)
    (True, 0.97848)
    """
    problem = load_problem(network, source, sink, **model)
    return deque(refine(problem, method, tolerance, Budget.of(time_limit, memory_limit)), maxlen=1)[0]


def refine(problem: Problem, method: str, tolerance: float | None, budget: Budget) -> Iterator[Estimate]:
    """Check the request, and give ever narrower estimates, of which the last is the answer."""
    check_choice("--method", method, METHODS)
    check_positive("--tolerance", tolerance, zero=True)
    problem.known_chances()
    if method == "iet":
        return _by_iet(IET(problem), tolerance, budget)
    tolerance = TOLERANCE if tolerance is None else tolerance
    if method == "bounds":
        return _by_bounds(problem, tolerance, budget)
    return _by_sweep(problem, method, tolerance, budget)


def _by_iet(iet: IET, tolerance: float | None, budget: Budget) -> Iterator[Estimate]:
    walk = Search(iet._problem).walk()
    while not walk.finished:
        interval = iet._interval()
        full = iet._cuts * iet._terms.entry_size > budget.memory
        stopped = "time" if budget.expired else "memory" if full else None
        yield interval.estimate(iet._problem, "iet", iet._cuts, stopped)
        if stopped or interval.meets(tolerance):
            return
        iet._add_batch(walk.advance(min(16 + iet._cuts, 2048), BATCH_WORK))
    yield iet.finish()


def _by_bounds(problem: Problem, tolerance: float, budget: Budget) -> Iterator[Estimate]:
    """The likeliest cuts first, which settle the lower end at once. Then the whole stream, for the upper."""
    bounds = Bounds(problem)
    yield bounds.estimate()
    for interval in _likeliest_cuts(problem, budget.part(0.25, 2.0)):
        bounds._proven &= interval
        yield bounds.estimate()
    next_report = 0.0
    for batch in batches_of(walk := Search(problem).walk()):
        bounds._add_batch(batch)
        if not walk.finished and (time.monotonic() > next_report or budget.expired):
            interval = bounds._interval()
            met = interval.meets(tolerance)
            stopped = "time" if budget.expired and not met else None
            yield interval.estimate(problem, "bounds", bounds._cuts, stopped)
            if met or stopped:
                return
            next_report = time.monotonic() + REPORT_EVERY
    bounds._finished = True
    yield bounds.estimate()


def _likeliest_cuts(problem: Problem, budget: Budget) -> Iterator[Interval]:
    """What the likeliest cuts and paths prove. If those are slow to find, the first cuts stand in."""
    bounds = Bounds(problem)
    search = Search(problem)
    for batch in best_first(search, "probability"):
        bounds._add_batch(batch)
        if bounds._cuts >= KEPT or budget.expired:
            break
        if batch:
            yield bounds._interval()
    if not bounds._cuts:
        bounds._add_batch(search.walk().advance(1, BATCH_WORK))
    yield bounds._interval()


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
        yield from _by_bounds(problem, tolerance, budget)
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
        for interval in _likeliest_cuts(problem, budget.part(0.1, 1.0)):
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
