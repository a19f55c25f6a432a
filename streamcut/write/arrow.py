"""Batches of cuts as Arrow's record batches, with the columns that Parquet has."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from streamcut.kernels.batches import split_lists
from streamcut.model.problem import Problem
from streamcut.write.fields import FIELDS, Field, Lists
from streamcut.write.parquet.columns import has_whole_nodes

Column = Callable[[Any], Any]  # from a CutBatch to its array


def _list_of(kind: Any) -> Any:
    return pa.list_(pa.field("element", kind, nullable=False))


class ArrowColumns:
    def __init__(self, problem: Problem, fields: Sequence[str]) -> None:
        self.problem = problem
        kinds, self.columns = zip(*(self._column(FIELDS[name]) for name in fields), strict=True)
        self.schema = pa.schema(
            [pa.field(name, kind, nullable=False) for name, kind in zip(fields, kinds, strict=True)]
        )

    def of(self, batch: Any) -> Any:
        return pa.RecordBatch.from_arrays([column(batch) for column in self.columns], schema=self.schema)

    def _column(self, field: Field) -> tuple[Any, Column]:
        cells = field.cells(self.problem)
        if field.type == "order":
            return pa.int32(), lambda batch: pa.array(batch.order)
        if field.type == "probability":
            return pa.float64(), lambda batch: pa.array(batch.probability)
        if field.type == "number":
            return pa.float64(), lambda batch: pa.array(cells(batch._items), pa.float64())
        return self._lists(field.type, cells)

    def _lists(self, kind: str, cells: Lists) -> tuple[Any, Column]:
        shown = list(map(cells.value, cells.shown))
        flat = [end for arc in shown for end in (arc.u, arc.v)] if kind == "edge" else shown
        if kind == "level":
            values = pa.array(flat, pa.float64())
        elif kind != "text" and has_whole_nodes(self.problem.network):
            values = pa.array(list(map(int, flat)), pa.int64())
        else:
            values = pa.array(
                [str(value).encode(errors="backslashreplace").decode() for value in flat], pa.string()
            )
        inner = _list_of(values.type) if kind == "edge" else values.type
        values = pa.FixedSizeListArray.from_arrays(values, 2) if kind == "edge" else values

        def column(batch: Any) -> Any:
            lists = cells.numbers(batch._items) if cells.numbers else batch._items
            offsets, picks = (
                np.frombuffer(part, np.int32)
                for part in split_lists(lists, cells.shown.start, cells.shown.stop)
            )
            items = values.take(picks)
            if kind == "edge":
                items = pa.ListArray.from_arrays(
                    np.arange(0, 2 * len(picks) + 1, 2, dtype=np.int32), items.values, type=inner
                )
            return pa.ListArray.from_arrays(offsets, items, type=_list_of(inner))

        return _list_of(inner), column
