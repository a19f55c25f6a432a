"""Adjacency matrices, with or without the nodes' names along the top and the left."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from streamcut.base.chance import from_p, parse_number
from streamcut.base.errors import shown
from streamcut.base.spelling import flag
from streamcut.model.network import Node
from streamcut.read import limits
from streamcut.read.builder import Builder
from streamcut.read.formats.edgelist import read_directives
from streamcut.read.source import Source
from streamcut.read.tables.rows import Rows, rows_of
from streamcut.read.values import label, whole_number

# A matrix of distances has infinity where there is no arc.
_NO_ARC = ("0", "", "inf", "Inf", "INF", "infinity", "Infinity", "\N{INFINITY}")


class Square(NamedTuple):
    names: list[str] | None
    entries: list[list[str]]  # a row may stop short of its last, empty cells
    lines: list[int]


def read(source: Source, builder: Builder) -> None:
    read_rows(rows_of(source, builder), builder)


def _entry(cell: str) -> Any:
    return 0 if cell in _NO_ARC else parse_number(cell)


def _is_of_numbers(row: list[str]) -> bool:
    return bool(row[0]) and all(_entry(cell) is not None for cell in row)


def _may_be_entries(top: list[str], size: int) -> bool:
    """In a symmetric matrix the first row repeats the first column, as names do."""
    return len(top) > size and _is_of_numbers(top)


def _are_entries(top: list[str], size: int) -> bool:
    """Numbers that serve as names are whole, and rise."""
    if not _may_be_entries(top, size):
        return False
    numbers = [number for number in map(whole_number, top[1:]) if number is not None]
    return len(numbers) < size or numbers != sorted(numbers)


def _doubt_the_names(rows: Rows, square: Square, builder: Builder) -> None:
    top = rows.cells[0]
    size = len(rows.cells) - 1
    are_whole = all(map(str.isdecimal, top)) and len(set(top[1:])) == size > 1
    if are_whole and _may_be_entries(top, size) and top[1:] == [row[0] for row in rows.cells[1:]]:
        reading = "the nodes' names" if square.names else "entries"
        builder.warn(
            rows.lines[0],
            f"the first row and column were read as {reading}, which is a guess. If they are names, write "
            "'node' in the corner. If not, add a row of names on top.",
        )


def _square(rows: Rows) -> Square | None:
    for title in range(min(len(rows.cells) - 1, 4)):
        cells = rows.cells[title:]
        lines = rows.lines[title:]
        top = cells[0]
        size = len(cells) - 1
        names = [row[0] for row in cells[1:]]
        fits = len(top) <= size + 1 and all(len(row) <= size + 1 for row in cells)
        if top[-size:] == names and fits and len(set(names)) == size > 1 and not _are_entries(top, size):
            return Square(names, [row[1:] for row in cells[1:]], lines[1:])
        if all(len(row) == len(cells) for row in cells) and _entry(top[-1]) is not None:
            return Square(None, cells, lines)
        if all(len(row) == size for row in cells) and len(set(top)) == size > 1:
            return Square(top, cells[1:], lines[1:])
        if all(len(row) == len(cells) + 1 and parse_number(row[0]) is None for row in cells):
            return Square([row[0] for row in cells], [row[1:] for row in cells], lines)
        if all(parse_number(cell) is not None for cell in top):
            break
    return None


def is_matrix(rows: Rows) -> bool:
    """A small square of numbers could be an edge list too, so it must also look like a matrix."""
    if not rows.cells or len(rows.cells) > max(map(len, rows.cells[:6])) + 5:
        return False
    square = _square(rows)
    if square is None:
        return False
    is_ragged = any(len(row) < len(square.entries) for row in square.entries)
    if is_ragged and _is_of_numbers(rows.cells[0]):
        return False  # rows of numbers that stop short are arcs, as a triangle's are, or neighbours
    numbers = [[_entry(cell) for cell in row] for row in square.entries]
    if any(number is None for row in numbers for number in row):
        return False
    if square.names and rows.cells[-len(numbers) - 1 :][0][-len(numbers) :] == square.names == [
        row[0] for row in rows.cells[-len(numbers) :]
    ]:
        return True
    no_loops = not any(row[at] for at, row in enumerate(numbers) if at < len(row))
    chances = all(0 <= (number or 0) <= 1 for row in numbers for number in row)
    if len(numbers) < 3:
        return False
    return (
        no_loops
        or chances
        or (len(numbers) > 3 and numbers == [list(row) for row in zip(*numbers, strict=False)])
    )


def read_rows(rows: Rows, builder: Builder) -> None:
    rows.refuse_faults(builder)
    square = _square(rows)
    if square is None:
        size = len(rows.cells)
        ragged = next(
            (line for row, line in zip(rows.cells, rows.lines, strict=True) if len(row) != size), None
        )
        raise builder.error(
            ragged,
            "this is not a square matrix. Give each node a row and a column, with any names in one order.",
        )
    _doubt_the_names(rows, square, builder)
    nodes = [label(name) for name in square.names] if square.names else list(range(1, len(square.lines) + 1))
    marks = sum(
        len(cells) - sum(map(cells.count, ("0", "0.0", "", "inf", "Inf"))) for cells in square.entries
    )
    if marks > 2 * limits.MOST_ARCS:
        raise limits.too_large(builder.origin, "arcs", limits.MOST_ARCS)
    entries = {}
    for row, (cells, line) in enumerate(zip(square.entries, square.lines, strict=True)):
        builder.add_node(nodes[row], line)
        for column, cell in enumerate(cells):
            if cell not in _NO_ARC:
                number = parse_number(cell)
                if number is None:
                    raise builder.error(
                        line, f"{shown(cell)} is not a number. Write 0 where there is no arc."
                    )
                if number:
                    entries[row, column] = number
    add_entries(entries, nodes, lambda row, _: square.lines[row], builder)
    read_directives(rows, builder)


def add_entries(
    entries: Mapping[tuple[int, int], Any],
    nodes: Sequence[Node],
    spot: Callable[[int, int], int],
    builder: Builder,
) -> None:
    """Make arcs of a matrix's entries that are not 0, given by row and column."""
    symmetric = all(entries.get((column, row)) == number for (row, column), number in entries.items())
    forced = builder.options.get("directed")
    builder.directed = not symmetric if forced is None else forced
    if builder.directed and forced is None:
        builder.note(
            None,
            f"the matrix is not symmetric, so arcs are one-way, from row to column. Else give "
            f"{flag.undirected}.",
        )
    odd = next((at for at, number in entries.items() if not 0 < number <= 1), None)
    if odd:
        reason = f"the entry {entries[odd]} is not a probability from 0 to 1"
        builder.note(spot(*odd), f"{reason}, so each entry only marks one arc.")
        builder.unusable_column = f"{builder.place(spot(*odd))}: {reason}. Give {flag.p} for every arc."
    chances = not odd and any(number != 1 for number in entries.values())
    for (row, column), number in entries.items():
        if not builder.directed and column < row and (column, row) in entries:
            if chances and entries[column, row] != number:
                raise builder.error(
                    spot(row, column),
                    f"the link to {shown(nodes[column])} differs from that on "
                    f"{builder.locate(spot(column, row))}. Make the two agree, or drop {flag.undirected}.",
                )
            continue
        builder.add_arc(
            nodes[row], nodes[column], spot(row, column), chance=from_p(number) if chances else None
        )
