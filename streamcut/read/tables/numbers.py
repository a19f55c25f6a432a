"""Settles how a table writes its numbers: one decimal mark for the whole file, and the units in its cells."""

import re
from collections.abc import Collection, Mapping
from itertools import product

from streamcut.read.builder import Builder
from streamcut.read.fields import QUANTITIES
from streamcut.read.numerals import decimal_marks, is_two_numbers
from streamcut.read.tables.headings import Column, with_unit
from streamcut.read.tables.rows import Rows
from streamcut.read.tables.units import words_of

_WITH_UNIT = re.compile(r"[\d.,\s+-]*\d\s*([^\W\d].*)(?<!\d)")


def settle_numbers(
    rows: Rows, index: Mapping[str, int], columns: dict[str, Column], names: Collection[int], builder: Builder
) -> str | None:
    """The decimal mark, as `read_fields` takes it. `names` are the columns whose digits are no numbers."""
    if not (roles := [role for role in columns if role in QUANTITIES]):
        return ""
    cells = {role: _distinct(rows, index[role]) for role in columns if role in (*QUANTITIES, "p", "q")}
    for role in ("length", "load"):
        if role in roles and not columns[role].unit:
            _take_unit_of_cells(role, cells[role], columns, builder)
    if not any(is_two_numbers(cell) for role in roles for cell in cells[role]):
        return ""
    marks = decimal_marks(cell for column in cells.values() for cell in column if cell not in rows.typed)
    if not marks:
        others = set(range(max(map(len, rows.cells)))).difference(names)
        marks = decimal_marks(cell for at in others for cell in _distinct(rows, at) if cell not in rows.typed)
    if rows.typed:
        # A number that was never text has no thousands mark. A fourth decimal says so.
        for row, role in product(rows.cells, roles):
            at = index[role]
            if at < len(row) and row[at] in rows.typed and is_two_numbers(row[at]):
                row[at] += "0"
    if len(marks) == 1:
        return marks.pop()
    return None if marks or rows.delimiter == ";" else ""  # semicolons go with decimal commas


def _distinct(rows: Rows, column: int) -> dict[str, None]:
    return dict.fromkeys(row[column] for row in rows.cells if column < len(row) and row[column])


def _take_unit_of_cells(
    role: str, cells: Collection[str], columns: dict[str, Column], builder: Builder
) -> None:
    """Loads are then in the unit of the first, and lengths that all have a unit are in no doubt."""
    units = [with_unit(role, words_of(match[1])) for cell in cells if (match := _WITH_UNIT.fullmatch(cell))]
    if role == "load" and (first := next(filter(None, units), None)):
        columns[role] = first
        builder.units[role] = first.unit
    elif role == "length" and len(units) == sum(cell[0].isdigit() for cell in cells):
        builder.doubts.pop(role, None)
