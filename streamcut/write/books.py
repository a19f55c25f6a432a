"""A table of results as a workbook, or as Parquet."""

import io
import math
from typing import Any

from streamcut.base.errors import StreamcutError
from streamcut.base.quoting import printable
from streamcut.write.tables import Table

MOST_ROWS, LONGEST_CELL = 1_048_575, 32_767  # Excel's limits


def list_text(names: tuple[Any, ...]) -> str:
    return ";".join(printable(name).replace(";", "\\;") for name in names)


def as_workbook(table: Table) -> bytes:
    from openpyxl import Workbook

    if len(table.rows) > MOST_ROWS:
        raise StreamcutError(f"a workbook holds at most {MOST_ROWS:,} rows. Write .parquet or .csv.")
    book = Workbook(write_only=True)
    units = [(name, table.units[name]) for name in table.columns if table.units.get(name)]
    facts = [list(row) for row in (*table.totals, *((f"Unit of {name}", unit) for name, unit in units))]
    sheets = [table, *table.beside]
    if facts:
        sheets.append(Table(["what", "value"], facts, "summary"))
    for sheet in sheets:
        _add_sheet(book, sheet)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _add_sheet(book: Any, table: Table) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    sheet = book.create_sheet(table.title)
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.columns))}{len(table.rows) + 1}"
    for number, column in enumerate(table.columns, 1):
        sheet.column_dimensions[get_column_letter(number)].width = max(len(column) + 4, 14)

    def cell(value: Any) -> Any:
        if (
            value is None
            or (isinstance(value, float) and math.isfinite(value))
            or (isinstance(value, int) and abs(value) < 1e15)
        ):
            return value
        text = list_text(value) if isinstance(value, tuple) else printable(value)
        if len(text) > LONGEST_CELL:
            text = (
                text[: LONGEST_CELL - 80].rpartition(";")[0]
                + " ... (too long for a cell: write .csv for all of it)"
            )
        own = WriteOnlyCell(sheet, text)
        own.data_type = "s"  # even if it starts as a formula does
        return own

    for row in (table.columns, *table.rows):
        sheet.append(list(map(cell, row)))


def as_parquet(table: Table) -> bytes:
    import pyarrow
    import pyarrow.parquet

    types = {bool: pyarrow.bool_(), int: pyarrow.int64(), float: pyarrow.float64(), str: pyarrow.string()}
    columns = {}
    for name, (kind, cells) in table.typed_columns().items():
        if kind is not tuple:
            columns[name] = pyarrow.array(cells, types[kind])
        elif any(cells) and all(
            type(value) is int and abs(value) < 1 << 63 for cell in cells for value in cell or ()
        ):
            columns[name] = pyarrow.array(cells, pyarrow.list_(types[int]))
        else:
            texts = [cell and list(map(printable, cell)) for cell in cells]
            columns[name] = pyarrow.array(texts, pyarrow.list_(types[str]))
    file = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.table(columns), file)
    return file.getvalue()
