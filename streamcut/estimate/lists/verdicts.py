"""Tests listed sets against the network, by the thousand."""

from functools import cached_property
from itertools import compress
from typing import NamedTuple

from streamcut.base.errors import StreamcutError
from streamcut.estimate.kernels.verdicts import LARGER, MINIMAL, NO_CUT, Judge
from streamcut.estimate.lists.reasons import diagnosis, what_is_left
from streamcut.kernels.batches import Renumbering, apart, count_cuts, unpack
from streamcut.kernels.graph import Graph
from streamcut.model.criteria import AllSinks, AnySink, Terminals
from streamcut.model.lists import Chunk
from streamcut.model.problem import Problem
from streamcut.pose import engines

FLOODED = 20_000_000  # arcs, over a batch's sets, beyond which it may pay to contract the network first
SPARSE = 20  # it does pay if they use under one arc in so many
_BY_FAULT = {"not minimal": LARGER, "not a cut": NO_CUT}


class Sorted(NamedTuple):
    """Listed cuts, as two batches."""

    count: int  # type: ignore[assignment]
    minimal: bytes  # those that are known to be minimal cuts of the network
    larger: bytes


class Verdicts:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def sorted(self, chunk: Chunk, place: str) -> Sorted:
        """Refuses a set that is no cut. `place` is what comes before a line's number in that message."""
        count = len(chunk.lines)
        if chunk.problem is self.problem:
            return Sorted(count, chunk.batch, b"")
        if not engines.BY_A_LIST.serves(self.problem):
            model = self.problem.criterion.wording()
            raise StreamcutError(
                f"{place} {chunk.lines[0]}: with {model}, only a stream's own cuts serve. "
                "Give the estimator the same network, terminals and options as the stream."
            )
        verdicts = self.of(chunk.batch)
        if not any(verdicts):
            return Sorted(count, chunk.batch, b"")
        cuts = apart(chunk.batch)
        if NO_CUT in verdicts:
            at = verdicts.index(NO_CUT)
            reason = what_is_left(self.problem, unpack(cuts[at])[0])
            raise StreamcutError(
                f"{place} {chunk.lines[at]}: this is not a cut: {reason}. Give the same network and "
                "terminals that the list was made for, or find all its faults with check."
            )
        minimal = (cut for cut, verdict in zip(cuts, verdicts, strict=True) if verdict == MINIMAL)
        return Sorted(count, b"".join(minimal), b"".join(compress(cuts, verdicts)))

    def of(self, batch: bytes) -> bytes:
        """For each set, MINIMAL, LARGER or NO_CUT."""
        problem = self.problem
        if type(problem.criterion) not in (AnySink, AllSinks, Terminals):
            faults = (diagnosis(problem, cut) for cut in unpack(batch))
            return bytes(_BY_FAULT[fault[0]] if fault else MINIMAL for fault in faults)
        if count_cuts(batch) * problem.arc_count > FLOODED and not problem.components.has_one_way:
            used = sorted(set().union(*unpack(batch)))
            if used and used[-1] < problem.arc_count and SPARSE * len(used) < problem.arc_count:
                return self._of_a_few_arcs(batch, used)
        return self._judge.verdicts(batch)

    @cached_property
    def _judge(self) -> Judge:
        problem = self.problem
        one_way = problem.components.one_way
        ends = list(problem.sources), list(problem.sinks)
        return Judge(problem.components.graph, problem.ends, one_way, *ends, problem.criterion.needs_all)

    def _of_a_few_arcs(self, batch: bytes, arcs: list[int]) -> bytes:
        """No other arc fails in any of these sets. So whatever the others join is as good as one node."""
        problem = self.problem
        nodes = {*problem.sources, *problem.sinks, *(end for arc in arcs for end in problem.ends[arc])}
        part_of: dict[int, int] = {}
        for node in nodes:
            if node not in part_of:
                part_of |= dict.fromkeys(nodes.intersection(problem.reach([node], arcs)), len(part_of))
        ends = [(part_of[u], part_of[v]) for u, v in map(problem.ends.__getitem__, arcs)]
        one_way = [False] * len(arcs)
        judge = Judge(
            Graph(len(nodes), ends, one_way, []),
            ends,
            one_way,
            [part_of[source] for source in problem.sources],
            [part_of[sink] for sink in problem.sinks],
            problem.criterion.needs_all,
        )
        places: list[tuple[int, ...]] = [()] * problem.arc_count
        for place, arc in enumerate(arcs):
            places[arc] = (place,)
        return judge.verdicts(Renumbering(places).of_batch(batch))
