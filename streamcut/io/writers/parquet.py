"""Cuts as Parquet, with a list in each cell. Row groups have a fixed size, which bounds the memory."""

from collections.abc import Callable
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from streamcut.io.writers.layout import SIDES, Layout, sides_of
from streamcut.kernels.batches import Scale, as_lists
from streamcut.model.problem import Problem
from streamcut.model.weight import probability_of

MOST_ROWS = 1 << 15  # in a group
MOST_ITEMS = 1 << 22  # in a column of a group


def encoder(problem: Problem, layout: Layout) -> Callable[[bytes], Any]:
    """A function from a batch to its table. Nodes are integers if all of them are, and else text."""
    labels = problem.network.nodes
    integers = all(type(node) is int and abs(node) < 2**63 for node in labels)
    nodes = pa.array(labels, pa.int64()) if integers else pa.array(map(str, labels), pa.string())
    arcs, size = problem.arc_count, len(problem.chances)
    ends = nodes.take(np.array(problem.ends, np.int32).reshape(-1))
    edges = pa.ListArray.from_arrays(np.arange(0, 2 * arcs + 1, 2, np.int32), ends)
    lists = {
        "arcs": (pa.array(problem.names[:arcs], pa.string()), 0, arcs),
        "edges": (edges, 0, arcs),
        "nodes": (nodes.take(np.array(problem.failing_nodes, np.int32)), arcs, size),
    }
    scale = Scale(problem.weights if "probability" in layout.fields else [])

    def column(field: str, batch: bytes) -> Any:
        if field == "order":
            return np.diff(np.frombuffer(as_lists(batch, 0, size)[0], np.int32))
        if field == "probability":
            weights, which = np.unique(np.frombuffer(scale.totals(batch), np.int64), return_inverse=True)
            return np.array([probability_of(weight) for weight in weights.tolist()], np.float64)[which]
        if field in SIDES:
            return _list_array(sides_of(problem, batch, [field]), nodes, 0, len(nodes))
        return _list_array(batch, *lists[field])

    return lambda batch: pa.table({field: column(field, batch) for field in layout.fields})


def _list_array(batch: bytes, items: Any, low: int, high: int) -> Any:
    offsets, indices = (np.frombuffer(raw, np.int32) for raw in as_lists(batch, low, high))
    return pa.ListArray.from_arrays(offsets, items.take(indices))


class ParquetSink:
    def __init__(self, file: BinaryIO, problem: Problem, layout: Layout) -> None:
        self.pending = encoder(problem, layout)(b"")
        self.writer = pq.ParquetWriter(file, self.pending.schema, compression="zstd")
        longest = max(len(problem.chances), len(problem.network.nodes))
        self.rows = min(max(MOST_ITEMS // longest, 256), MOST_ROWS)

    def write(self, table: Any) -> None:
        if len(table):
            self.pending = pa.concat_tables([self.pending, table])
        while len(self.pending) >= self.rows:
            self._write_group()

    def finish(self) -> None:
        if len(self.pending):
            self._write_group()
        self.writer.close()

    def abandon(self) -> None:
        """Keep the writer from adding, when it is collected, the footer that marks a whole file."""
        self.writer.is_open = False

    def _write_group(self) -> None:
        self.writer.write_table(self.pending[: self.rows].combine_chunks())
        self.pending = self.pending[self.rows :]
