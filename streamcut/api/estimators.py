"""`IET` and `Bounds`: estimators that the caller feeds with cuts."""

from collections.abc import Iterable
from typing import Any, Unpack

import attrs

from streamcut.api.calls import declared
from streamcut.api.feeds import Feed, ListFeed, NetworkFeed
from streamcut.api.problem import load_problem
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.assumptions import current_asking
from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT, Budget
from streamcut.base.errors import StreamcutError, check_positive
from streamcut.base.interval import Interval
from streamcut.base.listener import LIBRARY
from streamcut.base.options import ModelOptions
from streamcut.base.spelling import option
from streamcut.commands.table import RELIABILITY
from streamcut.estimate.lists.tallies import FlatTally, Limits, ListTally, ProofTally, Tally
from streamcut.estimate.prove.attempts import swept_for_frequency
from streamcut.estimate.prove.notes import on_reliability
from streamcut.estimate.prove.results import with_frequency, with_notes
from streamcut.model.estimate import Estimate
from streamcut.model.problem import Problem
from streamcut.pose import engines


class _Estimator:
    _tally: Tally

    def _begin(
        self, network: NetworkLike | None, source: Ends, sink: Ends, options: Any, task: engines.Task
    ) -> None:
        self._feed: Feed
        self._asking = current_asking()
        self._outages: dict[Problem, Interval] = {}
        if network is None:
            self._feed = ListFeed(source, sink, options)
            return
        problem = load_problem(network, source, sink, **options)
        engines.summing_engine(problem, type(self).__name__)
        task.engine_for(problem, type(self).__name__, "Use reliability.")
        problem.components.known_chances()
        problem.noted(LIBRARY, *on_reliability(problem))
        self._feed = NetworkFeed(problem)

    def add(self, cut: Iterable[Any]) -> None:
        """Take a `MinimalCut`, or any collection of names or of arcs as `(u, v)`."""
        if not self._feed.keeps(cut):
            self.extend([cut])

    def extend(self, cuts: Iterable[Any]) -> None:
        """Take many cuts, or batches of them. After an error give them again, since repeats do no harm."""
        for chunk in self._feed.chunks(cuts):
            self._tally.take(chunk)

    def estimate(self) -> Estimate:
        """What is proven so far. It is never wider than the last."""
        self.extend(())
        return self._completed(self._tally.estimate())

    def finish(self) -> Estimate:
        """Say that every cut has been added, and get the final estimate."""
        self.extend(())
        estimate = self._tally.finish()
        if estimate is None:
            raise StreamcutError(
                f"finish() came after {self._feed.entries:,} cuts, which is not all of them. Add the whole "
                "stream, or call estimate() for the interval so far."
            )
        return self._completed(estimate)

    def _completed(self, estimate: Estimate) -> Estimate:
        problem = self._tally.problem
        if problem not in self._outages:
            self._outages = {problem: swept_for_frequency(problem, Budget.of(TIME_LIMIT))}
        notes = dict.fromkeys((*problem.network.notes, *problem.notes, *on_reliability(problem)))
        own = *self._feed.doubts(), *estimate.notes
        estimate = attrs.evolve(estimate, assumptions=self._asking.assumptions())
        return with_notes(with_frequency(estimate, self._outages[problem]), (*notes, *own))


class IET(_Estimator):
    """The reliability from cuts in any order: exact from all of them, and a proven interval on the way.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
            Without one, the cuts are the system.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        p, q: The chance that each arc works, or that it fails: one number, or a mapping by name.
        tolerance: The width of an interval that will do, over the unreliability.
        time_limit, memory_limit: Seconds for each call, and megabytes. Past either it gives an interval.

    It keeps the cuts in a decision diagram (Minato, 1993), whose size follows their structure and not their
    number. Repeats and supersets do no harm. `finish()` refuses a list that lacks a cut of the network.

    >>> from streamcut import stream_mcs
    >>> iet = IET("bench:bridge", p=0.9)
    >>> iet.add(("a1", "a2"))
    >>> iet.extend(stream_mcs("bench:bridge"))
    >>> round(iet.finish().reliability, 9)
    0.97848
    """

    @declared(RELIABILITY)
    def __init__(
        self,
        network: NetworkLike | None = None,
        source: Ends = None,
        sink: Ends = None,
        *,
        tolerance: float | None = None,
        time_limit: float | None = TIME_LIMIT,
        memory_limit: float = MEMORY_LIMIT,
        **options: Unpack[ModelOptions],
    ) -> None:
        check_positive(option.tolerance, tolerance, zero=True)
        limits = Limits(tolerance, time_limit, memory_limit)
        limits.budget()
        self._begin(network, source, sink, options, engines.BY_A_LIST)
        if isinstance(self._feed, ListFeed):
            self._tally = ListTally(self._feed.problem_of, limits)
        else:
            self._tally = ProofTally(self._feed.problem_of(()), limits)


class Bounds(_Estimator):
    """A proven interval in flat memory. It takes cuts in any order, and keeps only the likeliest.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
            Without one, the cuts are the system.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        p, q: The chance that each arc works, or that it fails: one number, or a mapping by name.

    It takes time linear in the number of cuts. No tally in flat memory could prove that each cut came once,
    so `finish()` walks the network's cuts itself, and is no verdict on the list.

    >>> from streamcut import stream_mcs
    >>> bounds = Bounds("bench:dodecahedron", p=0.9)
    >>> for cut in stream_mcs("bench:dodecahedron"):
    ...     bounds.add(cut)
    >>> estimate = bounds.finish()
    >>> estimate.lower <= 0.9971203987466 <= estimate.upper
    True
    """

    @declared(RELIABILITY)
    def __init__(
        self,
        network: NetworkLike | None = None,
        source: Ends = None,
        sink: Ends = None,
        **options: Unpack[ModelOptions],
    ) -> None:
        self._begin(network, source, sink, options, engines.BY_BOUNDS)
        self._tally = FlatTally(self._feed.problem_of)
