"""Rows of cells that do not say what they are: an edge list, a figure, a matrix or an adjacency list."""

from streamcut.base.spelling import flag
from streamcut.read.builder import Builder
from streamcut.read.formats import adjlist, edgelist, figure, matrix
from streamcut.read.source import Source
from streamcut.read.tables.header import has_header
from streamcut.read.tables.rows import Rows, rows_of
from streamcut.read.tables.tuples import tuples_of
from streamcut.read.values import whole_number


def read(source: Source, builder: Builder) -> None:
    builder.format = read_rows(tuples_of(source) or rows_of(source, builder), builder)


def read_rows(rows: Rows, builder: Builder) -> str:
    """Read them as what they look like, and say what that was."""
    otherwise = f"If it is an edge list, give {flag.input_format:edgelist}."
    if figure.starts_with_counts(rows):
        counts = " ".join(rows.cells[0])
        builder.note(
            rows.lines[0], f"read '{counts}' as the counts of nodes and arcs, not as an arc. {otherwise}"
        )
        if figure.is_numbered(rows):
            figure.read_rows(rows, builder)
            return "figure"
        rows.drop_first(1)
    elif not has_header(rows) and matrix.is_matrix(rows):
        builder.note(rows.lines[0], f"read as an adjacency matrix. {otherwise}")
        matrix.read_rows(rows, builder)
        return "matrix"
    elif _starts_with_one_count(rows):
        builder.note(rows.lines[0], f"read '{rows.cells[0][0]}' as a count of the nodes or of the arcs.")
        rows.drop_first(1)
        return read_rows(rows, builder)
    elif not has_header(rows) and adjlist.may_be_one(rows) and not edgelist.has_arrows(rows):
        if adjlist.is_surely_one(rows):
            builder.note(rows.lines[0], f"read as a node and its neighbours on each row. {otherwise}")
            adjlist.read_rows(rows, builder)
            return "adjlist"
        if not edgelist.may_be_numbered(rows):  # which has a warning of its own
            builder.warn(
                rows.lines[0],
                "read as one arc on each row, though the further columns hold nodes too. If a row has a node "
                f"and its neighbours, give {flag.input_format:adjlist}. {otherwise}",
            )
    elif figure.may_start_with_counts(rows):
        builder.warn(
            rows.lines[0],
            "read as an arc, though it looks like counts of nodes and arcs that do not fit the rows. If they "
            f"are counts, check them and give {flag.input_format:figure}. Else give "
            f"{flag.input_format:edgelist}.",
        )
    edgelist.read_rows(rows, builder)
    return "edgelist"


def _starts_with_one_count(rows: Rows) -> bool:
    if len(rows.cells) < 2 or len(rows.cells[0]) > 1 or (count := whole_number(rows.cells[0][0])) is None:
        return False
    arcs = rows.cells[1:]
    return min(map(len, arcs)) > 1 and count in (len(arcs), len({node for row in arcs for node in row[:2]}))
