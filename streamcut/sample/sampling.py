"""Takes more and more samples, on several threads if asked."""

from collections import deque
from collections.abc import Iterator
from itertools import starmap
from typing import Any, NamedTuple

from streamcut.base.budget import Budget
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.sample.kernels.spreading import BLOCK, SampleCounts, Sampler

STEP_WORK = 5e-9
PIECE_SIZE = 1 << 16  # blocks times arcs and nodes: some milliseconds
GROWTH = 1.05  # of the samples from one tally to the next
ENDLESS = 1 << 62


class Sampling(NamedTuple):
    samples: int | None = None  # or as many as it takes
    seed: int = 0
    jobs: int = 1


def tallies(
    problem: Problem, sampling: Sampling, budget: Budget, weights: list[float] | None = None
) -> Iterator[SampleCounts]:
    """The tally so far, until the number asked for or the end of the budget. There is at least one.

    `weights` has each sink's share of the customers, and then its share of the load.
    """
    engines.SAMPLER.check(problem)
    sampler = Sampler(problem, sampling.seed, weights)
    total = SampleCounts(len(problem.sinks))
    due = 0.0
    size = BLOCK * (PIECE_SIZE // (problem.arc_count + len(problem.network.nodes) + 32) + 1)
    most = sampling.samples or ENDLESS
    pieces = _pieces(size, most)
    if sampling.jobs == 1:
        sampled: Iterator[Any] = starmap(sampler.run, pieces)
    else:
        sampled = _on_threads(sampler, pieces, sampling.jobs)
    for piece in sampled:
        total.add(piece)
        budget.spend(STEP_WORK * piece.steps)
        if total.samples == most or budget.expired:
            break
        if total.samples >= due:
            due = GROWTH * total.samples
            yield total
    yield total


def _pieces(size: int, most: int) -> Iterator[tuple[int, int]]:
    """The first are small, so that a loose tolerance is met at once."""
    start = 0
    while start < most:
        stop = start + min(size, BLOCK * (4 + start // (4 * BLOCK)))
        yield start, min(stop, most)
        start = stop


def _on_threads(sampler: Sampler, pieces: Iterator[tuple[int, int]], jobs: int) -> Iterator[SampleCounts]:
    from concurrent.futures import Future, ThreadPoolExecutor

    with ThreadPoolExecutor(jobs, "streamcut") as pool:
        ahead: deque[Future[SampleCounts]] = deque()
        for piece in pieces:
            ahead.append(pool.submit(sampler.run, *piece))
            if len(ahead) > 2 * jobs:
                yield ahead.popleft().result()
        yield from (future.result() for future in ahead)
