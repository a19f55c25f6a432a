"""Excel workbooks. A sheet is read as a table in text would be."""

import io
import warnings
import zipfile
from typing import Any

from streamcut.io import limits
from streamcut.io.builder import Builder
from streamcut.io.header import MOST_TITLE_ROWS, has_header
from streamcut.io.readers import table
from streamcut.io.rows import DIRECTIVE, Rows
from streamcut.io.source import Source
from streamcut.model.errors import StreamcutError, listed, nearest, require, shown


def read(source: Source, builder: Builder) -> None:
    if source.data[:4] == b"\xd0\xcf\x11\xe0":
        raise builder.error(
            None, "this is an old or an encrypted workbook. Save it as a plain .xlsx, or as CSV."
        )
    openpyxl = require("openpyxl", "excel", "Reading a workbook")
    try:
        _check_size(source)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which are not needed
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            sheet = _choose_sheet(book, builder)
            builder.locate = lambda row: f"sheet {shown(sheet.title)}, row {row}"
            rows = _rows(sheet, builder)
    except StreamcutError:
        raise
    except Exception as error:  # openpyxl raises whatever its zip and XML parsers do
        raise builder.error(
            None, f"not a readable workbook ({error}). Save it again as .xlsx, or as CSV."
        ) from None
    table.read_rows(rows, builder)


def _check_size(source: Source) -> None:
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.MOST_BYTES:
            raise limits.too_large(source.origin, "bytes once unpacked", limits.MOST_BYTES)
        for member in archive.infolist():
            with archive.open(member) as part:
                if b"<!DOCTYPE" in part.read(1 << 16).replace(b"\0", b"") and member.filename.endswith(
                    ".xml"
                ):
                    raise StreamcutError(
                        f"{source.origin}: it declares XML entities. Save it again from Excel."
                    )


def _choose_sheet(book: Any, builder: Builder) -> Any:
    """The sheet that was asked for, else the first with a header, else the first that is not empty."""
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if (wanted := builder.options.sheet) is not None:
        if wanted not in sheets:
            hint = nearest(wanted, sheets)
            raise builder.error(
                None, f"there is no sheet {shown(wanted)}.{hint} Choose from {listed(sheets)}."
            )
        return sheets[wanted]
    tops = {title: _rows(sheet, builder, 3 * MOST_TITLE_ROWS) for title, sheet in sheets.items()}
    filled = [title for title in sheets if tops[title].cells] or list(sheets)
    title = min(
        filled, key=lambda title: (sheets[title].sheet_state != "visible", not has_header(tops[title]))
    )
    if others := [shown(other) for other in filled if other != title]:
        builder.note(None, f"read the sheet {shown(title)}, and not {listed(others)}. Choose with --sheet.")
    return sheets[title]


def _rows(sheet: Any, builder: Builder, most: int | None = None) -> Rows:
    rows, cell_count = Rows(delimiter="\t"), 0
    sheet.reset_dimensions()  # some writers record them wrongly
    for number, values in enumerate(sheet.iter_rows(max_row=most, values_only=True), 1):
        cell_count += len(values) + 1
        if cell_count > limits.MOST_VALUES:
            raise limits.too_large(builder.origin, "cells", limits.MOST_VALUES)
        cells = [_text(value) for value in values]
        if cells and DIRECTIVE.match(cells[0]):
            rows.comments.append((number, " ".join(cells).strip()))
        elif not (cells and cells[0].startswith("# ")):
            rows.add(cells, number)
    return rows


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else str(value).strip()
