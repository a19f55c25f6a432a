"""Incremental inclusion-exclusion, with the terms grouped by cut."""

from collections.abc import Iterator
from functools import cached_property

from streamcut.base.budget import Budget
from streamcut.base.enumerator import BATCH_WORK
from streamcut.base.errors import StreamcutError
from streamcut.base.interval import Interval
from streamcut.base.rounding import rounding_of
from streamcut.estimate.kernels import terms
from streamcut.estimate.prove.paths import disjoint_paths
from streamcut.estimate.prove.results import estimate_of
from streamcut.kernels.batches import pack, unpack
from streamcut.model.cut import Records
from streamcut.model.estimate import Estimate
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.search.search import Search

EXACT = 1e-10  # the share of a result that rounding may change


class TermSum:
    name = "iet"

    def __init__(self, problem: Problem) -> None:
        q = [q for _, q in problem.components.known_chances()]
        engines.check_method(engines.BY_TERMS, problem, self.name)
        graph, ends, _, sinks = Search(problem).space
        self.problem = problem
        self.terms = terms.Terms(graph, ends[: -len(sinks)], sinks, q)
        self.cuts = 0
        self.whole = False

    def add(self, batch: bytes, checking: bool = True) -> None:
        """The order needs no checking if the cuts come straight from a walk."""
        for components in unpack(batch):
            verdict = self.terms.add(components, checking)
            if verdict != terms.ADDED:
                cut = next(Records([pack([components])], self.problem))
                fault = "twice" if verdict == terms.REPEATED else "before a cut nearer the source"
                raise StreamcutError(
                    f"{cut!r} came {fault}. IET needs the whole stream in its own order, without a sort, "
                    "a limit or a shard. Bounds takes cuts in any order."
                )
            self.cuts += 1

    def prove_whole(self) -> bool:
        self.whole = self.problem.apart or self.terms.is_complete()
        return self.whole

    @cached_property
    def paths(self) -> Interval:
        return disjoint_paths(self.problem)

    def interval(self) -> Interval:
        """The sum is of differences, and the reliability one more. They may leave too few digits."""
        failed = self.terms.total
        inputs = rounding_of(0, len(self.problem.components.chances))
        if not self.whole or self.problem.apart:
            return self.paths & Interval.between(0.0, 1.0, self.terms.least, 1.0, inputs)
        error = self.terms.rounding + inputs * abs(failed)
        if error <= EXACT * min(failed, 1 - failed):
            return Interval.at(1 - failed, failed, EXACT)
        least = max(failed - error, 0.0)
        most = failed + error
        return self.paths & Interval.between(0.0, 1.0, least, most, 0.0)


def by_iet(terms: TermSum, tolerance: float | None, budget: Budget) -> Iterator[Estimate]:
    walk = Search(terms.problem).walk()
    while not walk.finished:
        interval = terms.interval()
        stopped = None
        if budget.expired:
            stopped = "time"
        elif terms.terms.size > budget.memory:
            stopped = "memory"
        yield estimate_of(interval, terms.problem, terms.name, terms.cuts, stopped)
        if stopped or interval.meets(tolerance):
            return
        terms.add(walk.advance(min(16 + terms.cuts, 2048), BATCH_WORK), checking=False)
    terms.whole = True
    yield estimate_of(terms.interval(), terms.problem, terms.name, terms.cuts)
