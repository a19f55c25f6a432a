"""Finds a table's header, if it has one, and says what each column holds."""

from typing import NamedTuple

from streamcut.base.chance import parse_number
from streamcut.base.errors import listed, shown
from streamcut.base.spelling import column_flag
from streamcut.read.builder import Builder
from streamcut.read.tables.columns import (
    ARC_ROLES,
    CHANCE_ROLES,
    IGNORE,
    NODE_ROLES,
    SERVICE_ROLES,
    Chosen,
    Column,
    by_role,
    column_of,
    columns_of,
    end_pairs,
    squashed,
)
from streamcut.read.tables.headings import counts_outages
from streamcut.read.tables.rows import MOST_TITLE_ROWS, Rows
from streamcut.read.tables.unused import joining_pairs
from streamcut.read.values import BLANKS, whole_number

_OF_NODES_ONLY = set(NODE_ROLES) - set(ARC_ROLES)
_OF_ARCS = {*ARC_ROLES, *SERVICE_ROLES, "from", "to", "name", "id", "directed", "parallel"}
_LIKELY_NODES = ({"source", "sink"}, {"u", "v"}, {"start", "end"})


class Header(NamedTuple):
    cells: list[str]
    line: int
    columns: dict[str, int]  # by role
    data: dict[str, Column]  # by role


def has_header(rows: Rows) -> bool:
    return _named_ends(rows) is not None


def holds_arcs(rows: Rows) -> bool:
    """By its header, or else by its values."""
    return has_header(rows) or (len(rows.cells) > 3 and _heads_ends(rows.cells[0], rows.cells[1:]))


def _heads_ends(cells: list[str], below: list[list[str]]) -> bool:
    """Whether a row of words stands over two columns of nodes, and is none of those itself."""
    pairs = joining_pairs(below, range(len(cells)))
    names = {row[at] for row in below for at in pairs[0]} if pairs else None
    return names is not None and names.isdisjoint(cells) and all(parse_number(cell) is None for cell in cells)


def take_header(rows: Rows, builder: Builder) -> Header | None:
    """Remove the header from the rows, with any title above it."""
    at = _named_ends(rows)
    if at is None:
        at = _unknown_header(rows, builder)
    if at is not None:
        cells = rows.cells[at]
        line = rows.lines[at]
        if at:
            skipped = f"skipped {at} {'row' if at == 1 else 'rows'} above the header."
            below = {cell for row in rows.cells[at + 1 : at + 1000] for cell in row}
            if any(len(below.intersection(row) - BLANKS) > 1 for row in rows.cells[:at]):
                builder.warn(rows.lines[0], f"{skipped} If they hold arcs, move the header to the top.")
            else:
                builder.note(rows.lines[0], skipped)
        rows.drop_first(at + 1)
    elif rows.cells and any(map(str.isdigit, builder.roles)):
        cells = _numbered(max(map(len, rows.cells)), builder)
        line = rows.lines[0]
    elif commented := _commented_header(rows):
        cells, line = commented
        rows.comments = [comment for comment in rows.comments if comment[0] != line]
    else:
        return None
    return _interpret(cells, line, rows, builder)


def _numbered(width: int, builder: Builder) -> list[str]:
    """A header for a table without one, whose columns the user has named by their numbers."""
    cells = builder.marked(str(number) for number in range(1, width + 1))
    missing = [role for role in ("from", "to") if role not in builder.roles.values()]
    for at, cell in enumerate(cells):
        heading = f"no. {at + 1}"
        if type(cell) is Chosen:
            cells[at] = Chosen(heading, cell.column)
        elif missing:  # the ends that the user did not name are the first columns that are left
            cells[at] = Chosen(heading, Column(missing.pop(0)))
        else:
            cells[at] = heading
    return cells


def _names_ends(cells: list[str]) -> bool:
    return bool(end_pairs(cells))


def _named_ends(rows: Rows) -> int | None:
    """The first row that names both ends of an arc, unless those words are the names of nodes."""
    for at, cells in enumerate(rows.cells[:MOST_TITLE_ROWS]):
        if not _names_ends(cells):
            continue
        if (
            Chosen in map(type, cells)
            or len(cells) > 3
            or (len(cells) == 3 and parse_number(cells[2]) is None and cells[2][0] != "{")
        ):
            return at
        if len(cells) == 2 and len(rows.cells) > at + 1:
            words = set(cells)
            used = {cell for other in rows.cells if other != cells for cell in other[:2] if cell in words}
            if used != words and not (used and words in _LIKELY_NODES):
                return at
    return None


def _unknown_header(rows: Rows, builder: Builder) -> int | None:
    """A row of words that are not nodes, above a column of numbers, or one with a known heading."""
    chosen = {
        name.casefold() for name in (builder.options.get("p_column"), builder.options.get("q_column")) if name
    }
    for at, cells in enumerate(rows.cells[: min(MOST_TITLE_ROWS, len(rows.cells) - 1)]):
        below = rows.cells[at + 1 : at + 1000]
        if any(parse_number(cell) is not None for cell in cells):
            return None
        if len(cells) < max(2, len(below[0])):
            continue
        named = any(column_of(cell).role in CHANCE_ROLES or cell.casefold() in chosen for cell in cells[2:])
        over_numbers = all(whole_number(cell) is not None for row in below for cell in row[:2]) or any(
            all(len(row) > column and parse_number(row[column]) is not None for row in below)
            for column in range(2, min(len(cells), 50))
            if cells[column] not in BLANKS
        )
        named = named or Chosen in map(type, cells)
        over_names = rows.delimiter and len(cells) > 2 and len(below) > 2 and _heads_ends(cells, below)
        if (named or over_numbers or over_names) and not any(
            cell in cells[:2] for row in rows.cells[at + 1 :] for cell in row[:2]
        ):
            return at
        if rows.delimiter is None and len(cells) == len(below[0]):
            return None
    return None


def _commented_header(rows: Rows) -> tuple[list[str], int] | None:
    """A header in the last comment above the rows, as NumPy writes it, or with a first column named `#`."""
    above = [(line, text) for line, text in rows.comments if rows.lines and line < rows.lines[0]]
    widest = max(map(len, rows.cells[:1000]), default=0)
    for line, text in reversed(above[-5:]):
        cells = rows.split(text[1:])
        if _names_ends(cells) and (len(cells) == widest or all(column_of(cell).role for cell in cells)):
            return (cells, line) if len(cells) >= widest else None
    return None


def _interpret(cells: list[str], line: int, rows: Rows, builder: Builder) -> Header:
    if _has_row_numbers(cells, rows):
        builder.note(line, "the header is one cell short, so the first column was read as row numbers.")
        cells = ["", *cells]
    headers = _distinct_headers(cells, line, builder)
    columns = columns_of(headers, builder.options)
    columns |= {header: Column(None) for header, column in columns.items() if column.role in _OF_NODES_ONLY}
    columns |= {header: Column("name") for header, column in columns.items() if column.role == "arc"}
    for at, header in enumerate(headers):
        if counts_outages(header, columns[header], (row[at] for row in rows.cells if at < len(row))):
            columns[header] = Column(None)
    if _names_ends(cells):
        _warn_of_other_ends(cells, line, builder)
    else:
        free = [
            header for header, cell in zip(headers, cells, strict=True) if cell and not columns[header].role
        ]
        missing = [role for role in ("from", "to") if Column(role) not in columns.values()]
        columns |= _guessed_ends(headers, free, missing, line, rows, builder)
    builder.passed_over.update(header for header, column in columns.items() if column.role == IGNORE)
    columns |= {header: Column(None) for header, column in columns.items() if column.role not in _OF_ARCS}

    with builder.at(line):
        chosen = by_role(columns)
    roles = {header: role for role, header in chosen.items()}
    builder.columns = {header: roles.get(header, "ignored") for header in headers}
    index = {role: headers.index(header) for role, header in chosen.items()}
    direction = None if "directed" in index else _gephi_direction(cells, rows)
    if direction is not None:
        index["directed"] = direction
        builder.columns[headers[direction]] = "directed"
    data = {role: columns[chosen[role]] for role in ARC_ROLES if role in chosen}
    builder.check_units(data, line)
    return Header(cells, line, index, data)


def _has_row_numbers(cells: list[str], rows: Rows) -> bool:
    """Whether each row starts with its number, under no heading, as R writes a table."""
    if not (rows.cells and rows.delimiter and all(len(row) == len(cells) + 1 for row in rows.cells)):
        return False
    numbers = [whole_number(row[0]) for row in rows.cells]
    return numbers[0] is not None and numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def _distinct_headers(cells: list[str], line: int, builder: Builder) -> list[str]:
    headers = [cell or f"column {number}" for number, cell in enumerate(cells, 1)]
    for at, header in enumerate(headers[:1000]):
        if header in headers[:at]:
            if column_of(header).role in ("from", "to", "name", "id", "directed", *CHANCE_ROLES):
                raise builder.error(line, f"two columns are headed {shown(header)}. Rename or remove one.")
            headers[at] = f"{header} (column {at + 1})"
    return headers


def _guessed_ends(
    headers: list[str], free: list[str], missing: list[str], line: int, rows: Rows, builder: Builder
) -> dict[str, Column]:
    """Of the `free` headers: two whose cells join up, or else the first."""
    if len(free) < len(missing):
        raise builder.error(line, "the header does not name both ends of an arc. Head them 'from' and 'to'.")
    rivals = [[headers[at] for at in pair] for pair in joining_pairs(rows.cells, map(headers.index, free))]
    ends = rivals.pop(0) if rivals and len(missing) == 2 else free[: len(missing)]
    rival = f" and not {listed(map(shown, rivals[0]))}" if rivals else ""
    guess = dict(zip(missing, ends, strict=True))
    builder.warn(
        line,
        f"read as a header, with {listed(map(shown, ends))} as the arcs' ends{rival}, which is a guess. "
        f"Head the ends 'from' and 'to', or give {column_flag(**guess)}.",
    )
    return {header: Column(role) for role, header in guess.items()}


def _warn_of_other_ends(cells: list[str], line: int, builder: Builder) -> None:
    pairs = end_pairs(cells)
    if len(pairs) < 2 or squashed(pairs[0][0]) == "from":
        return
    taken, other = pairs[:2]
    builder.warn(
        line,
        f"the arcs' ends are {listed(map(shown, taken))}, and not {listed(map(shown, other))}. To choose, "
        f"head the ends 'from' and 'to', or give {column_flag(**{'from': other[0], 'to': other[1]})}.",
    )


def _gephi_direction(cells: list[str], rows: Rows) -> int | None:
    """The place of a column Type that says Directed or Undirected in every row."""
    folded = [cell.casefold() for cell in cells]
    if "type" not in folded:
        return None
    at = folded.index("type")
    says_so = all(len(row) > at and row[at].casefold() in ("directed", "undirected") for row in rows.cells)
    return at if says_so else None
