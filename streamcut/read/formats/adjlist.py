"""Adjacency lists: each row has a node, and then its neighbours."""

from collections import Counter

from streamcut.read.builder import Builder
from streamcut.read.formats.edgelist import read_directives
from streamcut.read.source import Source
from streamcut.read.tables.rows import Rows, rows_of
from streamcut.read.values import label


def read(source: Source, builder: Builder) -> None:
    read_rows(rows_of(source, builder), builder)


def _parts(cells: list[str]) -> tuple[str, list[str]]:
    """The node, which a colon may follow, and its neighbours."""
    node, colon, first = cells[0].partition(": ")
    rest = [first.strip(), *cells[1:]] if colon else cells[1:]
    return node.removesuffix(":").strip(), [cell for cell in rest if cell not in ("", ":")]


def _has_colons(rows: Rows) -> bool:
    return all(row[0].endswith(":") or ": " in row[0] or row[1:2] == [":"] for row in rows.cells)


def may_be_one(rows: Rows) -> bool:
    """Each row starts with a node of its own, and what an edge list would ignore is nodes too."""
    if len(rows.cells) < 2 or len({row[0] for row in rows.cells[:100]}) < len(rows.cells[:100]):
        return False
    if _has_colons(rows):
        return True
    if all(len(row) < 3 for row in rows.cells) or len({row[0] for row in rows.cells}) < len(rows.cells):
        return False
    nodes = {cell for row in rows.cells for cell in row[:2]}
    further = {cell for row in rows.cells for cell in row[2:]}
    return further <= nodes and not further <= {"0", "1"}


def is_surely_one(rows: Rows) -> bool:
    """Of one that may be. A row for every node, of any length or with every link twice, fits no edge list."""
    neighbours = dict(map(_parts, rows.cells))
    links = {(node, other) for node, others in neighbours.items() for other in others}
    if _has_colons(rows):
        return all(other in neighbours or not other.count(".") for _, other in links)
    is_whole = all(other in neighbours and other != node for node, other in links)
    is_mutual = all((other, node) in links for node, other in links)
    return is_whole and (is_mutual or min(map(len, rows.cells)) == 1)


def read_rows(rows: Rows, builder: Builder) -> None:
    """A two-way link may stand in the rows of both its ends."""
    rows.refuse_faults(builder)
    read_directives(rows, builder)
    forced = builder.options.get("directed")
    is_directed = builder.directed if forced is None else forced
    unanswered: Counter[tuple[str, str]] = Counter()
    for cells, line in zip(rows.cells, rows.lines, strict=True):
        node, others = _parts(cells)
        if not node:
            raise builder.error(line, "a row starts with its node. Write it as in: 1 2 3")
        builder.add_node(label(node), line)
        for other in others:
            if unanswered[other, node] and other != node and not is_directed:
                unanswered[other, node] -= 1
            else:
                unanswered[node, other] += 1
                builder.add_arc(label(node), label(other), line)
