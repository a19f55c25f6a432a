"""Inclusion-exclusion with the terms grouped by cut. It needs every cut, in the walk's own order."""

from collections.abc import Iterator

from streamcut.base.budget import Budget
from streamcut.base.enumerator import BATCH_WORK
from streamcut.base.interval import Interval
from streamcut.base.rounding import rounding_of
from streamcut.estimate.kernels.terms import Terms
from streamcut.kernels.batches import unpack
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.search.search import Search

EXACT = 1e-10  # the share of a result that rounding may change


def by_terms(problem: Problem, budget: Budget) -> Iterator[Interval]:
    """One interval, or a BudgetError."""
    engines.TERMS.check(problem)
    search = Search(problem)
    graph, ends, _, sinks = search.space
    terms = Terms(graph, ends[: -len(sinks)], problem.items.chances_below)
    walk = search.walk()
    while not walk.finished:
        budget.check(terms.size)
        for cut in unpack(walk.advance(2048, BATCH_WORK)):
            terms.add(cut)
    failed = terms.total
    # The sum is of differences, and the reliability one more. They may leave too few digits.
    error = terms.rounding + rounding_of(0, len(problem.components.chances)) * abs(failed)
    if error <= EXACT * min(failed, 1 - failed):
        yield Interval.at(1 - failed, failed, EXACT)
    else:
        yield Interval.between(0.0, 1.0, max(failed - error, 0.0), failed + error, 0.0)
