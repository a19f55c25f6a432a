"""Benchmark figures: a line `n m`, perhaps a line `s t`, then m arcs `[name] u v [p]`."""

from streamcut.base.errors import shown
from streamcut.read import limits
from streamcut.read.builder import Builder
from streamcut.read.formats.edgelist import read_columns_after, read_directives
from streamcut.read.source import Source
from streamcut.read.tables.rows import Rows, rows_of
from streamcut.read.values import whole_number


def read(source: Source, builder: Builder) -> None:
    read_rows(rows_of(source, builder), builder)


def _pair(cells: list[str]) -> tuple[int, int] | None:
    first, second = map(whole_number, cells) if len(cells) == 2 else (None, None)
    return None if first is None or second is None else (first, second)


def _is_named(cells: list[str]) -> bool:
    return len(cells) > 2 and cells[0][:1].isalpha()


def _names_terminals(rows: Rows) -> bool:
    """Whether the second row is two numbers and no arc after it is."""
    return len(rows.cells) > 2 and bool(_pair(rows.cells[1])) and all(len(row) > 2 for row in rows.cells[2:])


def _nodes(rows: Rows) -> set[str]:
    nodes = set()
    for row in rows.cells[1:]:
        starts_with_a_name = _is_named(row) and _pair(row[1:3])
        nodes.update(row[1:3] if starts_with_a_name else row[:2])
    return nodes


def _extra_rows(rows: Rows) -> int | None:
    """How many more rows there are than the first would count."""
    counts = _pair(rows.cells[0]) if len(rows.cells) > 1 else None
    return counts and len(rows.cells) - 1 - counts[1]


def is_numbered(rows: Rows) -> bool:
    """Whether the nodes under the counts run from 1 to n, or from 0 to n - 1, or the arcs are named."""
    numbers = [whole_number(node) for node in _nodes(rows)]
    highest = max(number or 0 for number in numbers)
    return None not in numbers and (
        highest == int(rows.cells[0][0]) - (0 in numbers) or _is_named(rows.cells[-1])
    )


def starts_with_counts(rows: Rows) -> bool:
    """Whether the first row counts the nodes, and the rows under it."""
    extra = _extra_rows(rows)
    if extra is None:
        return False
    arcs = rows.cells[1 + _names_terminals(rows) :]
    if (
        all(_is_named(row) and _pair(row[1:3]) for row in arcs)
        and len({row[0] for row in arcs}) == len(arcs) > 2
    ):
        return True
    if extra != 0 and not (extra == 1 and _names_terminals(rows)):
        return False
    return len(_nodes(rows)) == int(rows.cells[0][0]) or is_numbered(rows)


def may_start_with_counts(rows: Rows) -> bool:
    """Whether it would, but for a count that is a little off or a line `s t`."""
    extra = _extra_rows(rows)
    if extra is None or len(rows.cells) <= 3:
        return False
    return (abs(extra) <= 2 and is_numbered(rows)) or all(len(row) > 2 for row in rows.cells[2:])


def read_rows(rows: Rows, builder: Builder) -> None:
    rows.refuse_faults(builder)
    counts = _pair(rows.cells[0]) if rows.cells else None
    top = rows.lines[0] if rows.lines else None
    if not counts or top is None:
        raise builder.error(
            top, "a figure starts with its numbers of nodes and arcs. Add a line such as: 7 12"
        )
    node_count, arc_count = counts
    if arc_count > limits.MOST_ARCS:
        raise limits.too_large(builder.place(top), "arcs", limits.MOST_ARCS)
    one_more = len(rows.cells) == arc_count + 2
    all_named = len(rows.cells) > 2 and all(map(_is_named, rows.cells[2:]))
    terminals = _pair(rows.cells[1]) if len(rows.cells) > 1 and (one_more or all_named) else None
    if terminals and not _names_terminals(rows):
        builder.note(rows.lines[1], "read as the source and the sink, since there is one row more than arcs.")
    terminals_line = rows.lines[1] if terminals else top
    rows.drop_first(2 if terminals else 1)
    if len(rows.cells) != arc_count:
        raise builder.error(
            top,
            f"this says {arc_count} arcs, but {len(rows.cells)} rows follow. Correct the count or the rows.",
        )
    _read_arcs(rows, builder)
    arcs = builder.arcs
    used = {*arcs.tails, *arcs.heads, *(terminals or ())}
    first = 0 if 0 in used else 1
    last = first + node_count - 1
    ends = zip(
        [*arcs.spots, terminals_line],
        [*zip(arcs.tails, arcs.heads, strict=True), terminals or ()],
        strict=True,
    )
    for line, nodes in ends:
        if stray := [node for node in nodes if node not in range(first, last + 1)]:
            raise builder.error(
                line,
                f"node {stray[0]} is not among {first} to {last}. Correct it, or the count on line {top}.",
            )
    if last not in used:
        raise builder.error(
            top, f"this says {node_count} nodes, but no arc reaches node {last}. Correct the count."
        )
    builder.add_numbered_nodes(first, node_count, top)
    read_directives(rows, builder)
    if terminals:
        builder.ends = {"source": [], "sink": [], "terminal": []}
        builder.places = {}
    for role, node in zip(("source", "sink"), terminals or (first, last), strict=True):
        if not builder.ends[role] and not builder.ends["terminal"]:
            builder.add_ends(role, [node], terminals_line)


def _read_arcs(rows: Rows, builder: Builder) -> None:
    for row, line in zip(rows.cells, rows.lines, strict=True):
        name = row.pop(0) if _is_named(row) else None
        ends = _pair(row[:2])
        if not ends:
            raise builder.error(
                line,
                f"{shown(' '.join(row))} is not an arc. Write [name] u v [p] with numbered nodes: a1 1 2 0.9",
            )
        builder.add_arc(*ends, line, name)
    if (width := max(map(len, rows.cells), default=2)) > 2:
        read_columns_after(rows, ["from", "to", *["ignored"] * min(width - 2, 100)], builder)
