"""What the estimators that take a stream of cuts share."""

from abc import ABC, abstractmethod
from functools import cached_property

from streamcut.estimate.paths import disjoint_paths
from streamcut.kernels.batches import pack
from streamcut.model.cut import MinimalCut, components_of
from streamcut.model.errors import StreamcutError
from streamcut.model.estimate import Estimate
from streamcut.model.interval import Interval
from streamcut.model.problem import Problem


class Estimator(ABC):
    _method: str

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._accepted = problem  # the last stream's, which asks the same
        self._q = [q for _, q in problem.known_chances()]
        self._cuts = 0
        self._finished = False

    def add(self, cut: MinimalCut) -> None:
        """Take the next cut of the stream."""
        if not isinstance(cut, MinimalCut):
            raise self._foreign(cut)
        if self._finished:
            raise StreamcutError("a cut was added after finish(). Add every cut first.")
        try:
            components = components_of(cut, self._problem)
        except (KeyError, TypeError):
            raise self._foreign(cut) from None
        if cut._problem is not self._accepted:
            if _question(cut._problem) != _question(self._problem):
                raise self._foreign(cut)
            self._accepted = cut._problem
        self._add_batch(pack([sorted(components)]))

    def finish(self) -> Estimate:
        """Say that every cut has been added, and get the final estimate."""
        if not self._finished and not self._complete():
            raise StreamcutError(
                f"finish() came after {self._cuts:,} cuts, which is not all of them. Add the whole "
                "stream, or call estimate() for the interval so far."
            )
        self._finished = True
        return self.estimate()

    def estimate(self) -> Estimate:
        """What is proven so far."""
        return self._interval().estimate(self._problem, self._method, self._cuts)

    @cached_property
    def _paths(self) -> Interval:
        return disjoint_paths(self._problem)

    def _foreign(self, cut: object) -> StreamcutError:
        return StreamcutError(
            f"{cut!r} is not a minimal cut of this network. Give the estimator the same network, "
            "terminals and failing components as the stream."
        )

    @abstractmethod
    def _add_batch(self, batch: bytes) -> None: ...

    @abstractmethod
    def _complete(self) -> bool:
        """Make sure that no cut is missing."""

    @abstractmethod
    def _interval(self) -> Interval: ...


def _question(problem: Problem) -> object:
    """All that decides the minimal cuts, whatever the order of the input."""
    arcs = {
        arc.name: (arc.u, arc.v) if arc.directed else frozenset((arc.u, arc.v))
        for arc in problem.network.arcs
    }
    ends = set(problem.terminals) or tuple(map(set, problem.named_ends()))
    return ends, arcs, problem.arcs_fail, problem.node_numbers.keys()
