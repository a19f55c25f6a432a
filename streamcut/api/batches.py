"""`stream_batches`: cuts by the thousand, as arrays."""

import operator
from array import array
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, Unpack, overload

from streamcut.api.calls import declared
from streamcut.api.cuts import listing_from
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.errors import require
from streamcut.base.options import StreamKeywords
from streamcut.commands.table import ENUM
from streamcut.kernels.batches import Scale, split_lists
from streamcut.kernels.bit_rows import BitRows
from streamcut.kernels.probabilities import probabilities_by_order, probabilities_of
from streamcut.kernels.weight import HEAVIEST
from streamcut.model.cut import MinimalCut, Records
from streamcut.model.lists import Chunk
from streamcut.stream.listing import Listing
from streamcut.stream.rows import Block, blocks_of
from streamcut.sweep.diagram import DiagramSums
from streamcut.write.fields import FIELDS
from streamcut.write.layout import fields_of

if TYPE_CHECKING:
    import pyarrow
    import scipy.sparse
    from numpy.typing import NDArray


class _Shared:
    """What the batches of one stream have in common."""

    def __init__(self, listing: Listing, fields: tuple[str, ...]) -> None:
        self.numpy = require("numpy", "parquet", "stream_batches")
        self.problem = problem = listing.problem
        self.diagram = listing.diagram
        self.fields = fields
        items = problem.items
        self.weights = items.weights if problem.components.has_chances else None
        self.rows = BitRows(items.columns.start, len(items.columns), self.weights)
        named = [
            name if level is None else (name, level) for name, level in zip_longest(items.names, items.levels)
        ]
        self.components = tuple(named[items.columns.start :])

    @cached_property
    def scale(self) -> Scale:
        return Scale(self.weights or [])

    @cached_property
    def sums(self) -> DiagramSums | None:
        """For the blocks that are rows, if it is the quicker way."""
        assert self.diagram
        sums = DiagramSums(self.diagram.diagram, self.rows, self.weights)
        return sums if sums.pays else None

    @cached_property
    def by_order(self) -> bytes | None:
        """Where all components are alike, the probability of a cut of each order. Else None."""
        weights = set((self.weights or [])[self.problem.items.columns.start :])
        if len(weights) != 1:
            return None
        (weight,) = weights
        totals = array("q", [min(order * weight, HEAVIEST) for order in range(len(self.components) + 1)])
        return probabilities_of(totals.tobytes())

    @cached_property
    def arrow(self) -> Any:
        require("pyarrow", "parquet", "Arrow")
        from streamcut.write.arrow import ArrowColumns

        return ArrowColumns(self.problem, self.fields)


class CutBatch:
    """Some minimal cuts, one a row. Each view is computed when it is first asked for, and is read-only."""

    def __init__(self, shared: _Shared, block: Block) -> None:
        self._shared = shared
        self._block = block

    def __len__(self) -> int:
        return self._block.cuts

    @property
    def components(self) -> tuple[Any, ...]:
        """What each column stands for: arcs, nodes and groups, or segments.

        Under a demand, an arc and a level.
        """
        return self._shared.components

    @cached_property
    def _rows(self) -> bytes:
        return self._block.rows or self._shared.rows.of_batch(self._items, len(self))

    @cached_property
    def _items(self) -> bytes:
        return self._block.items or self._shared.rows.batch(self._rows, 0, len(self))

    @cached_property
    def _orders(self) -> bytes:
        shared, block = self._shared, self._block
        if block.rows and shared.sums:
            return shared.sums.orders(block.first, block.cuts)
        return shared.rows.orders(self._rows, block.cuts)

    @property
    def bits(self) -> "NDArray[Any]":
        """uint8, with a row for each cut. Column j is bit j % 8 of byte j // 8."""
        return self._shared.numpy.ndarray((self._block.cuts, self._shared.rows.width), "uint8", self._rows)

    @cached_property
    def order(self) -> "NDArray[Any]":
        """How many components each cut has."""
        return self._shared.numpy.frombuffer(self._orders, "int32")

    @cached_property
    def probability(self) -> "NDArray[Any] | None":
        """The chance that all of each cut fails, with the digits of `MinimalCut.probability`.

        None where that is.
        """
        shared, block = self._shared, self._block
        if shared.weights is None:
            return None
        if shared.by_order is not None:
            return shared.numpy.frombuffer(probabilities_by_order(self._orders, shared.by_order))
        if block.items:
            totals = shared.scale.totals(block.items)
        elif shared.sums:
            totals = shared.sums.totals(block.first, block.cuts)
        else:
            totals = shared.rows.totals(self._rows, block.cuts)
        return shared.numpy.frombuffer(probabilities_of(totals))

    def to_numpy(self) -> "NDArray[Any]":
        """A new boolean array, with a column for each component."""
        return self._shared.numpy.unpackbits(self.bits, 1, len(self.components), "little").view(bool)

    def to_sparse(self) -> "scipy.sparse.csr_array":
        """The same as SciPy's compressed sparse rows."""
        numpy = self._shared.numpy
        columns = self._shared.problem.items.columns
        starts, items = (
            numpy.frombuffer(part, "int32").copy()
            for part in split_lists(self._items, columns.start, columns.stop)
        )
        sparse = require("scipy.sparse", "plot", "to_sparse")
        return sparse.csr_array((numpy.ones(len(items), bool), items, starts), (len(self), len(columns)))

    def to_arrow(self) -> "pyarrow.RecordBatch":
        """The columns that `save_mcs` writes to Parquet."""
        return self._shared.arrow.of(self)

    def _as_chunk(self, first_place: int) -> Chunk:
        return Chunk(range(first_place, first_place + len(self)), self._items, self._shared.problem)

    def __iter__(self) -> Iterator[MinimalCut]:
        return Records([self._items], self._shared.problem)

    @overload
    def __getitem__(self, index: int) -> MinimalCut: ...
    @overload
    def __getitem__(self, index: slice) -> list[MinimalCut]: ...
    def __getitem__(self, index: int | slice) -> MinimalCut | list[MinimalCut]:
        if isinstance(index, slice):
            return list(map(self.__getitem__, range(len(self))[index]))
        row = range(len(self))[operator.index(index)]
        return next(Records([self._shared.rows.batch(self._rows, row, row + 1)], self._shared.problem))

    def __repr__(self) -> str:
        return f"<CutBatch of {len(self):,} cuts over {len(self.components):,} components>"


class CutBatches:
    """An iterator of batches. An Arrow reader, such as DuckDB, gets a pass of its own from the first cut."""

    def __init__(self, listing: Listing, fields: tuple[str, ...]) -> None:
        self._listing = listing
        self._shared = _Shared(listing, fields)
        self._blocks = blocks_of(listing, self._shared.rows.width)

    def __iter__(self) -> "CutBatches":
        return self

    def __next__(self) -> CutBatch:
        return CutBatch(self._shared, next(self._blocks))

    def close(self) -> None:
        """End the iteration, and any threads that it has."""
        self._blocks = iter(())

    def to_pandas(self) -> Any:
        """All the cuts, from the first, with a column for each field. A list is a Python list."""
        pandas = require("pandas", "parquet", "to_pandas")
        table = require("pyarrow", "parquet", "to_pandas").table(self)
        columns = {}
        for name, column in zip(table.column_names, table.columns, strict=True):
            columns[name] = column.to_pylist() if FIELDS[name].is_list else column.to_numpy()
        if "edges" in columns:
            columns["edges"] = [list(map(tuple, edges)) for edges in columns["edges"]]
        return pandas.DataFrame(columns)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        arrow = self._shared.arrow  # which says so if PyArrow is missing
        blocks = blocks_of(self._listing, self._shared.rows.width)
        import pyarrow

        batches = (arrow.of(CutBatch(self._shared, block)) for block in blocks)
        return pyarrow.RecordBatchReader.from_batches(arrow.schema, batches).__arrow_c_stream__(
            requested_schema
        )


@declared(ENUM, algorithm="auto")
def stream_batches(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    fields: str | Iterable[str] | None = None,
    **options: Unpack[StreamKeywords],
) -> CutBatches:
    """Yield every minimal cut in batches of arrays, with no Python object for a cut.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        fields: The columns of the Arrow views, such as "order" and "arcs". Fewer are faster.
        algorithm: "auto" takes the diagram where it fits, whose order is not that of `stream_mcs`. "grow" has
            that order.
        max_order, min_probability, sort, limit: Which cuts to give, as `stream_mcs` takes them.

    From the diagram a cut costs one XOR of its row, and memory grows with the network's width. Otherwise it
    costs what `stream_mcs` does. A batch stays valid after the next one is taken.

    >>> batch = next(stream_batches("bench:bridge", p=0.9))
    >>> batch.components, sorted(batch.order.tolist())
    (('a1', 'a2', 'a3', 'a4', 'a5'), [2, 2, 3, 3])
    """
    listing = listing_from(network, source, sink, options | {"algorithm": options.get("algorithm") or "auto"})
    return CutBatches(listing, fields_of(listing.problem, fields))
