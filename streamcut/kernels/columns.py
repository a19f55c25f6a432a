"""Makes millions of records from their columns."""

from collections.abc import Sequence
from typing import Any

import attrs
import cython
from cython.cimports.cpython.object import PyObject_GenericSetAttr


def from_columns(record: Any, *columns: Sequence[Any]) -> list:
    """As `map(record, *columns)` with a column for every field of an attrs class with slots, and faster."""
    names: tuple = tuple(attrs.fields_dict(record))
    if len(names) != len(columns):
        raise ValueError("each field needs a column")
    new = object.__new__
    rows = []
    values: tuple
    index: cython.Py_ssize_t
    for values in zip(*columns, strict=True):
        row = new(record)
        for index in range(len(names)):
            PyObject_GenericSetAttr(row, names[index], values[index])  # which a frozen class does not refuse
        rows.append(row)
    return rows
