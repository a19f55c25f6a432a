"""`IET` and `Bounds`: estimators that the caller feeds with cuts."""

from functools import cached_property
from typing import Unpack

from streamcut.api.calls import declared
from streamcut.api.problem import load_problem
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.budget import TIME_LIMIT, Budget
from streamcut.base.errors import StreamcutError
from streamcut.base.interval import Interval
from streamcut.base.listener import LIBRARY
from streamcut.base.options import ModelOptions
from streamcut.commands.table import RELIABILITY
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

    @declared(RELIABILITY)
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

    Args:
        network: A path, a `bench:` name, a graph, a table, tuples of `(u, v)` or `(u, v, p)`, or a Network.
        source, sink: The same terminals that the stream has.
        p, q: The chance that each arc works, or that it fails. By default the network's own.

    It keeps one entry a cut and takes time quadratic in their number. Each cut must follow all cuts whose
    source side lies inside its own, as in an unsorted `stream_mcs`; `add` refuses one that does not.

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

    Args:
        network: A path, a `bench:` name, a graph, a table, tuples of `(u, v)` or `(u, v, p)`, or a Network.
        source, sink: The same terminals that the stream has.
        p, q: The chance that each arc works, or that it fails. By default the network's own.

    It takes time linear in the number of cuts. No tally in flat memory could prove that each cut came once,
    so `finish()` walks the cuts itself.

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
    components = problem.components
    criterion = problem.criterion
    network = problem.network
    ends = set(criterion.terminals) or tuple(map(set, problem.named_ends()))
    arcs = {arc.name: (arc.u, arc.v) if arc.directed else frozenset((arc.u, arc.v)) for arc in network.arcs}
    groups = {
        group.name: (
            {components.names[arc] for arc in group.arcs},
            {network.nodes[node] for node in group.nodes},
        )
        for group in components.groups
    }
    what_fails = components.arcs_fail, components.node_numbers.keys(), groups
    demand = criterion.settings().get("demand")
    levels = set(zip(problem.items.names, problem.items.levels, strict=False))
    return ends, criterion.needs_all, arcs, what_fails, demand, levels
