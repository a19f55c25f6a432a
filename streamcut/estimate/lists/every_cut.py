"""The number and the weight of all the network's minimal cuts, which bound what a list lacks."""

import math
from typing import NamedTuple

from streamcut.base.budget import Budget
from streamcut.base.rounding import ABOVE_UNDERFLOW, at_most, rounding_of
from streamcut.kernels.batches import unpack
from streamcut.model.problem import Problem
from streamcut.stream.listing import listing_of
from streamcut.sweep.count import count_sweep

MOST_UNLISTED = 300_000  # cuts that are walked beyond the list's own number, where no sweep serves


class EveryCut(NamedTuple):
    at_least: int = 0
    number: int | None = None
    weight: float = math.inf  # at least the sum of their probabilities


def every_cut(problem: Problem, listed: int, budget: Budget) -> EveryCut:
    """As far as that can be known within the budget."""
    failures = problem.items.chances_below
    sweep = count_sweep(problem, budget.memory, budget.seconds_left / 2)
    if sweep and (weighed := sweep.weight(failures)):
        weight, roundings = weighed
        count = sweep.total()
        return EveryCut(count or 0, count, _above(weight, roundings, problem))
    count = 0
    weight = 0.0
    for batch in listing_of(problem).batches():
        for cut in unpack(batch):
            count += 1
            weight += math.prod([failures[component] for component in cut])
        if count > listed + MOST_UNLISTED or budget.expired:
            return EveryCut(count)
    return EveryCut(count, count, _above(weight, count, problem))


def _above(weight: float, roundings: int, problem: Problem) -> float:
    return at_most(weight, rounding_of(roundings, len(problem.components.chances))) + ABOVE_UNDERFLOW
