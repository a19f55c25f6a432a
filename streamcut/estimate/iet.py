"""`IET`: incremental inclusion-exclusion, with the terms grouped by cut."""

from typing import Any, Unpack

from streamcut.estimate.estimator import Estimator
from streamcut.estimate.kernels import terms
from streamcut.kernels.batches import pack, unpack
from streamcut.model.cut import Records
from streamcut.model.errors import StreamcutError
from streamcut.model.interval import Interval
from streamcut.read.load import ModelOptions, load_problem
from streamcut.search.search import Search

EXACT = 1e-10  # the share of a result that rounding may change


class IET(Estimator):
    """The exact reliability from all minimal cuts, and a proven interval on the way.

    It keeps one entry a cut and takes time quadratic in their number. Each cut must follow all cuts whose
    source side lies inside its own, as in an unsorted `stream_mcs`; `add` refuses one that does not.

    >>> from streamcut import stream_mcs
    >>> iet = IET("bench:bridge", p=0.9)
    >>> for cut in stream_mcs("bench:bridge"):
    ...     iet.add(cut)
    >>> round(iet.finish().reliability, 9)
    0.97848
    """

    _method = "iet"

    def __init__(
        self, network: Any, source: Any = None, sink: Any = None, **model: Unpack[ModelOptions]
    ) -> None:
        super().__init__(load_problem(network, source, sink, **model))
        if self._problem.all_joined:
            raise StreamcutError("--method iet cannot serve more than two --terminals. Use --method auto.")
        graph, ends, _, sinks = Search(self._problem).space
        self._terms = terms.Terms(graph, ends[: -len(sinks)], sinks, self._q)

    def _add_batch(self, batch: bytes) -> None:
        for components in unpack(batch):
            verdict = self._terms.add(components)
            if verdict != terms.ADDED:
                cut = next(Records(pack([components]), self._problem))
                if verdict == terms.NOT_MINIMAL:
                    raise self._foreign(cut)
                fault = "twice" if verdict == terms.REPEATED else "before a cut nearer the source"
                raise StreamcutError(
                    f"{cut!r} came {fault}. IET needs the whole stream in its own order, without a sort, "
                    "a limit or a shard. Bounds takes cuts in any order."
                )
            self._cuts += 1

    def _complete(self) -> bool:
        return self._problem.apart or self._terms.is_complete()

    def _interval(self) -> Interval:
        """The sum is of differences, and the reliability one more. They may leave too few digits."""
        failed = self._terms.total
        if not self._finished or self._problem.apart:
            least = self._terms.least
            return self._paths & Interval.between(0.0, 1 - least + 2e-16, least, 1.0)
        error = self._terms.rounding + 2e-16 * len(self._q) * abs(failed)  # each q is rounded too
        if error <= EXACT * min(failed, 1 - failed):
            return Interval.at(1 - failed, failed)
        least, most = failed - error, failed + error
        return self._paths & Interval.between(1 - most, 1 - least, least, most)
