"""`IET` and `Bounds`: estimators that the caller feeds with cuts."""

from functools import cached_property
from typing import Unpack

from streamcut.api.problem import load_problem, showing_options
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.budget import TIME_LIMIT, Budget
from streamcut.base.errors import StreamcutError
from streamcut.base.interval import Interval
from streamcut.base.listener import LIBRARY
from streamcut.base.options import ModelOptions
from streamcut.estimate.prove.attempts import swept_for_frequency
from streamcut.estimate.prove.bounds import LikeliestCuts
from streamcut.estimate.prove.notes import on_reliability
from streamcut.estimate.prove.results import estimate_of, with_frequency, with_notes
from streamcut.estimate.reliability.iet import TermSum
from streamcut.kernels.batches import pack
from streamcut.model.cut import MinimalCut
from streamcut.model.estimate import Estimate
from streamcut.model.problem import Problem
from streamcut.pose import engines


class _Estimator:
    _kind: type[TermSum] | type[LikeliestCuts]

    @showing_options
    def __init__(
        self, network: NetworkLike, source: Ends = None, sink: Ends = None, **options: Unpack[ModelOptions]
    ) -> None:
        self._problem = load_problem(network, source, sink, **options)
        engines.summing_engine(self._problem, type(self).__name__)
        self._accepted = self._problem  # the last stream's, which asks the same
        self._method = self._kind(self._problem)
        self._notes = self._problem.noted(LIBRARY, *on_reliability(self._problem))

    def add(self, cut: MinimalCut) -> None:
        """Take the next cut of the stream."""
        if self._method.whole:
            raise StreamcutError("a cut was added after finish(). Add every cut first.")
        if not isinstance(cut, MinimalCut) or (
            cut._problem is not self._accepted and _question(cut._problem) != _question(self._problem)
        ):
            raise StreamcutError(
                f"{cut!r} is not a minimal cut of this network. Give the estimator the same network, "
                "terminals and failing components as the stream."
            )
        self._accepted = cut._problem
        self._method.add(pack([sorted(self._problem.items.numbers_of(cut))]))

    def finish(self) -> Estimate:
        """Say that every cut has been added, and get the final estimate."""
        if not self._method.whole and not self._method.prove_whole():
            raise StreamcutError(
                f"finish() came after {self._method.cuts:,} cuts, which is not all of them. Add the whole "
                "stream, or call estimate() for the interval so far."
            )
        return self.estimate()

    def estimate(self) -> Estimate:
        """What is proven so far."""
        estimate = estimate_of(self._method.interval(), self._problem, self._method.name, self._method.cuts)
        return with_notes(with_frequency(estimate, self._outages), self._notes)

    @cached_property
    def _outages(self) -> Interval:
        return swept_for_frequency(self._problem, Budget.of(TIME_LIMIT))


class IET(_Estimator):
    """The exact reliability from all minimal cuts, and a proven interval on the way.

    It takes the network, the terminals and the keywords of `stream_mcs`. It keeps one entry a cut and takes
    time quadratic in their number. Each cut must follow all cuts whose source side lies inside its own, as in
    an unsorted `stream_mcs`; `add` refuses one that does not.

    >>> from streamcut import stream_mcs
    >>> iet = IET("bench:bridge", p=0.9)
    >>> for cut in stream_mcs("bench:bridge"):
    ...     iet.add(cut)
    >>> round(iet.finish().reliability, 9)
    0.97848
    """

    _kind = TermSum


class Bounds(_Estimator):
    """A proven interval in flat memory. It takes cuts in any order, and keeps only the likeliest.

    It takes the network, the terminals and the keywords of `stream_mcs`, and time linear in the number of
    cuts. No tally in flat memory could prove that each cut came once, so `finish()` walks the cuts itself.

    >>> from streamcut import stream_mcs
    >>> bounds = Bounds("bench:dodecahedron", p=0.9)
    >>> for cut in stream_mcs("bench:dodecahedron"):
    ...     bounds.add(cut)
    >>> estimate = bounds.finish()
    >>> estimate.lower <= 0.9971203987466 <= estimate.upper
    True
    """

    _kind = LikeliestCuts


def _question(problem: Problem) -> object:
    """All that decides the minimal cuts, whatever the order of the input."""
    arcs = {
        arc.name: (arc.u, arc.v) if arc.directed else frozenset((arc.u, arc.v))
        for arc in problem.network.arcs
    }
    ends = set(problem.criterion.terminals) or tuple(map(set, problem.named_ends()))
    groups = {
        name: (
            {problem.components.names[arc] for arc in own_arcs},
            {problem.network.nodes[node] for node in nodes},
        )
        for name, own_arcs, nodes in problem.components.groups
    }
    own, criterion = problem.components, problem.criterion
    levels = set(zip(problem.items.names, problem.items.levels, strict=False))
    demand = criterion.settings().get("demand")
    return ends, demand, levels, criterion.needs_all, groups, arcs, own.arcs_fail, own.node_numbers.keys()
