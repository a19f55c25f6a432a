"""pandapower's networks: the object, its JSON and its workbook.

Each becomes plain tables first. pandapower's own readers are not used, since they import what a file names.
"""

import json
import math
from collections.abc import Iterator, Mapping
from typing import Any

from streamcut.base.errors import shown
from streamcut.read.builder import Builder
from streamcut.read.frames import is_frame
from streamcut.read.grid import Grid, Tables
from streamcut.read.source import Source


def read(source: Source, builder: Builder) -> None:
    try:
        net = _parsed(json.loads(source.text)["_object"])
        tables = {
            name: dict(_rows_of_json(table))
            for name, table in net.items()
            if _is_wanted(name) and _is_table(table)
        }
    except json.JSONDecodeError as error:
        raise builder.error(
            error.lineno, f"not valid JSON ({error.msg}). Save it again with to_json."
        ) from None
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise builder.error(
            None, f"not a network as pandapower saves one ({shown(error)}). Save it again with to_json."
        ) from None
    builder.name = str(net.get("name") or "")
    read_tables(tables, builder)


def read_net(net: Mapping[str, Any], builder: Builder) -> None:
    builder.origin = "the pandapower network"
    builder.name = str(net.get("name") or "")
    frames = {name: frame for name, frame in net.items() if _is_wanted(name) and is_frame(frame)}
    for name, frame in frames.items():
        if not frame.index.is_unique:
            raise builder.error(None, f"two rows of its table {shown(name)} have one index. Renumber them.")
    read_tables(
        {
            name: frame.astype(object).where(frame.notna(), None).to_dict("index")
            for name, frame in frames.items()
        },
        builder,
    )


def is_workbook(book: Any) -> bool:
    return "bus" in book.sheetnames and "vn_kv" in next(book["bus"].values, ())


def tables_of_workbook(book: Any) -> Tables:
    tables = {}
    for sheet in book.worksheets:
        if _is_wanted(sheet.title):
            sheet.reset_dimensions()
            header, *rows = list(sheet.values) or [()]
            tables[sheet.title] = {
                row[0]: dict(zip(header[1:], row[1:], strict=False))
                for row in rows
                if row and row[0] is not None
            }
    return tables


def read_tables(tables: Tables, builder: Builder) -> None:
    builder.format = "pandapower"
    Grid(tables, builder).read()


def _is_wanted(name: str) -> bool:
    return not name.startswith(("res_", "_")) and not name.endswith(("std_types", "dtypes"))


def _is_table(value: Any) -> bool:
    return isinstance(value, dict) and value.get("_class") == "DataFrame" and not value.get("is_multiindex")


def _parsed(value: Any) -> Any:
    return json.loads(value) if isinstance(value, str) else value


def _rows_of_json(table: Mapping[str, Any]) -> Iterator[tuple[Any, dict[str, Any]]]:
    content = _parsed(table["_object"])
    if table.get("orient", "split") == "split":
        for index, row in zip(content["index"], content["data"], strict=True):
            cells = (None if isinstance(cell, float) and math.isnan(cell) else cell for cell in row)
            yield index, dict(zip(content["columns"], cells, strict=True))
    else:  # by columns
        for index in next(iter(content.values()), ()):
            yield (
                (int(index) if index.isdigit() else index),
                {name: cells[index] for name, cells in content.items()},
            )
