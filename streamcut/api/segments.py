"""`segments`."""

from collections.abc import Hashable
from typing import Unpack

from streamcut.api.calls import answer, begin, declared
from streamcut.api.problem import load_supply
from streamcut.api.types import Ends, Index, NetworkLike
from streamcut.base.columns import Rows
from streamcut.base.listener import current_listener
from streamcut.base.options import ModelOptions
from streamcut.commands.table import SEGMENTS
from streamcut.estimate.customers.segments import SegmentLosses
from streamcut.model.supply import Segment


@declared(SEGMENTS)
def segments(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    arc: str | tuple[Hashable, ...] | None = None,
    by: Index | None = None,
    limit: int | None = None,
    **options: Unpack[ModelOptions],
) -> Rows[Segment]:
    """The pieces that the devices can isolate, with who then has no supply, worst first.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        source: The nodes that feed the others. By default the file's reservoirs, generators or supplies.
        sink: The nodes of interest. By default all the others.
        devices: A table with the `arc` and the `node` of each valve or switch. Left out, the network's own.
        arc: Keep only the segment that holds this arc.
        by: Rank by what its faults add to "saifi", "saidi" or "ens" in a year.
        limit: Give only the first so many rows.

    It needs no probabilities, and takes about as long as the rows take to write.

    >>> valves = [{"arc": "a1", "node": "R"}, {"arc": "a2", "node": "A"}]
    >>> (row,) = segments([("R", "A"), ("A", "B")], "R", devices=valves, arc="a1")
    >>> row.devices, row.unsupplied
    (('a1@R', 'a2@A'), ('A', 'B'))
    """
    return _losses(network, source, sink, arc, by, options).rows(limit)


@declared(SEGMENTS)
def segment_losses(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    arc: object = None,
    by: Index | None = None,
    limit: int | None = None,
    **options: Unpack[ModelOptions],
) -> SegmentLosses:
    """`segments` before its rows are made, since a screen shows only the first."""
    return _losses(network, source, sink, arc, by, options)


def _losses(
    network: NetworkLike, source: Ends, sink: Ends, arc: object, by: str | None, options: ModelOptions
) -> SegmentLosses:
    problem = load_supply(network, source, sink, options)
    begin(problem)
    return answer(SegmentLosses(problem, arc, current_listener(), by), problem)
