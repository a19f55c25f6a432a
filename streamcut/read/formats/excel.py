"""Excel workbooks. A sheet is read as a table in text would be."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from itertools import repeat
from typing import Any

from streamcut.base.errors import StreamcutError, listed, nearest, require, shown
from streamcut.base.spelling import flag
from streamcut.read import limits
from streamcut.read.builder import Builder
from streamcut.read.formats import pandapower, table
from streamcut.read.source import Source
from streamcut.read.tables.columns import NODE_ROLES, column_of
from streamcut.read.tables.header import MOST_TITLE_ROWS, holds_arcs
from streamcut.read.tables.rows import DIRECTIVE, Rows


def read(source: Source, builder: Builder) -> None:
    with workbook(source, builder) as (book, has_formulas):
        if builder.options.get("sheet") is None and pandapower.is_workbook(book):
            tables = pandapower.tables_of_workbook(book)
        else:
            tables = None
            rows = _chosen_rows(book, source if has_formulas else None, builder, holds_arcs)
    if tables is None:
        table.read_rows(rows, builder)
    else:
        pandapower.read_tables(tables, builder)


def rows_of_sheet(source: Source, builder: Builder, is_wanted: Callable[[Rows], bool]) -> Rows:
    with workbook(source, builder) as (book, has_formulas):
        return _chosen_rows(book, source if has_formulas else None, builder, is_wanted)


def _chosen_rows(
    book: Any, with_formulas: Source | None, builder: Builder, is_wanted: Callable[[Rows], bool]
) -> Rows:
    import openpyxl

    sheet = _choose_sheet(book, builder, is_wanted)
    builder.locate = lambda row: f"sheet {shown(sheet.title)}, row {row}"
    formulas = (
        with_formulas and openpyxl.load_workbook(io.BytesIO(with_formulas.data), read_only=True)[sheet.title]
    )
    return _rows(sheet, builder, formulas=formulas)


@contextmanager
def workbook(source: Source, builder: Builder) -> Iterator[tuple[Any, bool]]:
    """The book with its formulas' values, and whether it has any formulas."""
    if source.data[:4] == b"\xd0\xcf\x11\xe0":
        raise builder.error(
            None, "this is an old or an encrypted workbook. Save it as a plain .xlsx, or as CSV."
        )
    openpyxl = require("openpyxl", "excel", "Reading a workbook")
    try:
        has_formulas = _survey(source)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which are not needed
            yield (
                openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True),
                has_formulas,
            )
    except StreamcutError:
        raise
    except Exception as error:  # openpyxl raises whatever its zip and XML parsers do
        raise builder.error(
            None, f"not a readable workbook ({error}). Save it again as .xlsx, or as CSV."
        ) from None


def _survey(source: Source) -> bool:
    """Refuse a workbook that is past a limit, and say whether it has formulas."""
    has_formulas = False
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.MOST_BYTES:
            raise limits.too_large(source.origin, "bytes once unpacked", limits.MOST_BYTES)
        for name in archive.namelist():
            xml = archive.read(name) if name.endswith(".xml") else b""
            if b"<!DOCTYPE" in xml[: 1 << 16].replace(b"\0", b""):
                raise StreamcutError(f"{source.origin}: it declares XML entities. Save it again from Excel.")
            if xml.count(b"</row>") > limits.MOST_ARCS + 3 * MOST_TITLE_ROWS:
                raise limits.too_large(source.origin, "arcs", limits.MOST_ARCS)
            if xml.count(b"</c>") > limits.MOST_VALUES:
                raise limits.too_large(source.origin, "cells", limits.MOST_VALUES)
            has_formulas = has_formulas or bool(re.search(rb"<(\w+:)?f[ >/]", xml))
    return has_formulas


def _choose_sheet(book: Any, builder: Builder, is_wanted: Callable[[Rows], bool]) -> Any:
    """The sheet that was asked for, else the first with a header, else the first that is not empty."""
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if (wanted := builder.options.get("sheet")) is not None:
        if wanted not in sheets:
            hint = nearest(wanted, sheets)
            raise builder.error(
                None, f"there is no sheet {shown(wanted)}.{hint} Choose from {listed(sheets)}."
            )
        return sheets[wanted]
    tops = {title: _rows(sheet, builder, 3 * MOST_TITLE_ROWS) for title, sheet in sheets.items()}
    filled = [title for title in sheets if tops[title].cells] or list(sheets)
    title = min(
        filled, key=lambda title: (sheets[title].sheet_state != "visible", not is_wanted(tops[title]))
    )
    others = [other for other in filled if other != title]
    if not others:
        return sheets[title]
    has_a_rival = any(is_wanted(tops[other]) for other in others)
    is_the_network = is_wanted is holds_arcs
    advice = f"Choose with {flag.sheet}." if is_the_network else f"To choose, write {builder.origin}#SHEET."
    say = builder.warn if has_a_rival else builder.note
    say(None, f"read the sheet {shown(title)}, and not {listed(map(shown, others))}. {advice}")
    if is_the_network and not has_a_rival:  # a sheet with no header that we know may still hold arcs
        for other in others:
            describes_nodes = any(column_of(cell).role in NODE_ROLES for cell in tops[other].cells[0])
            if not describes_nodes:
                builder.unread.append((f"the sheet {shown(other)}", tops[other].cells, advice))
    return sheets[title]


def _rows(sheet: Any, builder: Builder, most: int | None = None, formulas: Any = None) -> Rows:
    """`formulas` is the same sheet with its formulas in place of their values."""
    rows = Rows(delimiter="\t")
    cell_count = 0
    for one in filter(None, (sheet, formulas)):
        one.reset_dimensions()  # some writers record them wrongly
    written = formulas.iter_rows() if formulas else repeat(())
    results: list[tuple[Any, Any]] = []
    for number, (row, as_written) in enumerate(zip(sheet.iter_rows(max_row=most), written, strict=False), 1):
        cell_count += len(row) + 1
        if cell_count > limits.MOST_VALUES:
            raise limits.too_large(builder.origin, "cells", limits.MOST_VALUES)
        cells = list(map(_text, row))
        if cells and (DIRECTIVE.match(cells[0]) or cells[0].startswith("# ")):
            rows.comments.append((number, (" " if DIRECTIVE.match(cells[0]) else "\t").join(cells).strip()))
            continue
        rows.typed.update(
            text for text, cell in zip(cells, row, strict=True) if isinstance(cell.value, float)
        )
        rows.add(cells, number)
        results += [
            (cell, value) for cell, value in zip(as_written, row, strict=False) if cell.data_type == "f"
        ]
        for cell in row:
            if cell.data_type == "e" and cell.value != "#N/A":  # that one says that there is no value
                _add_fault(rows, cell, f"holds the error {cell.value}. Mend its formula.")
    _check_calculated(results, sheet.parent, rows)
    return rows.mark_headings(builder)


def _check_calculated(results: list[tuple[Any, Any]], book: Any, rows: Rows) -> None:
    """A library that writes formulas stores no value, or else 0 for all with a request to calculate."""
    placeholders = (
        book.calculation and book.calculation.fullCalcOnLoad and not any(v.value for _, v in results)
    )
    for formula, result in results:
        if (result.value is None and result.data_type == "n") or (placeholders and result.value == 0):
            _add_fault(
                rows,
                formula,
                "has a formula that was never calculated. Open the workbook in a spreadsheet program, "
                "and save it.",
            )


def _add_fault(rows: Rows, cell: Any, message: str) -> None:
    rows.faults.append((cell.row, cell.column - 1, f"cell {cell.coordinate} {message}"))


def _text(cell: Any) -> str:
    """A cell that shows 99.9% holds 0.999."""
    value = cell.value
    if type(value) in (int, float) and "%" in re.sub(r'"[^"]*"|\\.|_.', "", cell.number_format or ""):
        return f"{Decimal(repr(value)).scaleb(2):f}%"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else str(value).strip()
