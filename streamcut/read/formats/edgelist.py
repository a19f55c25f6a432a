"""Edge lists: `u v` or `u v p` a row, or named columns under a header."""

import ast
import re
from collections.abc import Callable, Hashable
from operator import itemgetter
from typing import Any, TypeVar

from streamcut.base.chance import Chance, from_p, from_q, parse_number
from streamcut.base.errors import StreamcutError, listed, shown
from streamcut.base.spelling import column_flag, flag
from streamcut.read import limits, values
from streamcut.read.attributes import Attributed
from streamcut.read.builder import Builder
from streamcut.read.fields import Fields, read_fields, with_capacity
from streamcut.read.kernels.numbers import plain_chances, plain_integers
from streamcut.read.source import Source
from streamcut.read.tables.columns import CHANCE_ROLES, SERVICE_ROLES
from streamcut.read.tables.comments import settle_comments
from streamcut.read.tables.header import Header, take_header
from streamcut.read.tables.numbers import settle_numbers
from streamcut.read.tables.rows import DIRECTIVE, Rows, rows_of
from streamcut.read.tables.service import read_service
from streamcut.read.tables.unused import joining_pairs

_ARROWS = {"->": 1, "-->": 1, "=>": 1, "→": 1, ">": 1, "<-": -1, "<--": -1, "←": -1}
_ARROWS |= dict.fromkeys(("--", "---", "-", "<->", "<-->", "<=>", "↔"), 0)

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")


def read(source: Source, builder: Builder) -> None:
    read_rows(rows_of(source, builder), builder)


def read_rows(rows: Rows, builder: Builder) -> None:
    header = take_header(rows, builder)
    if len(rows.cells) > limits.MOST_ARCS:
        raise limits.too_large(builder.origin, "arcs", limits.MOST_ARCS)
    if header:
        rows.refuse_faults(builder, header.columns.values())
        settle_comments(rows, (header.columns["from"], header.columns["to"]), header.line, builder)
    else:
        rows.refuse_faults(builder)
        settle_comments(rows, (0, 1), 0, builder)
    if rows.delimiter:
        _drop_trailing_comments(rows, len(header.cells) if header else 2)
    if header:
        _read_named(rows, header, builder)
    elif any(row[-1][-1] == "}" and row[-1][0] == "{" for row in rows.cells[:100]):
        _read_networkx(rows, builder)
    else:
        _read_positional(rows, builder)
    read_directives(rows, builder)


def _drop_trailing_comments(rows: Rows, width: int) -> None:
    for row in rows.cells:
        if len(row) > width:
            extra = next((at for at in range(width, len(row)) if values.starts_comment(row[at])), None)
            if extra is not None:
                del row[extra:]


def _column(rows: Rows, index: int) -> list[str]:
    try:
        return list(map(itemgetter(index), rows.cells))
    except IndexError:
        return [row[index] if len(row) > index else "" for row in rows.cells]


def _converted(
    cells: list[K], convert: Callable[[K], T], rows: Rows, builder: Builder, what: str = ""
) -> list[T]:
    """Convert each distinct cell once."""
    done: dict[K, Any] = dict.fromkeys(cells)
    for cell in done:
        try:
            done[cell] = convert(cell)
        except StreamcutError as error:
            raise builder.error(rows.lines[cells.index(cell)], f"{what}{error}") from None
    return [done[cell] for cell in cells]


def _check_cells(tails: list[str], heads: list[str], rows: Rows, builder: Builder) -> None:
    """For what a spreadsheet, or its user, may have left among the names."""
    for ends in (tails, heads):
        if broken := values.SHEET_ERRORS.intersection(ends):
            at = min(map(ends.index, broken))
            raise builder.error(rows.lines[at], f"{ends[at]} is a spreadsheet's error, and no node. Mend it.")
    for line, cell in zip(rows.lines, heads[:1000], strict=False):
        if " # " in cell:
            builder.note(line, f"{shown(cell)} is one name: a # in a cell starts no comment.")
            return


def _add_ends(rows: Rows, builder: Builder, tail_column: int, head_column: int) -> None:
    tails = _column(rows, tail_column)
    heads = _column(rows, head_column)
    if not (all(tails) and all(heads)):
        at = min(column.index("") for column in (tails, heads) if "" in column)
        raise builder.error(
            rows.lines[at],
            f"an arc needs two nodes, and this row is {shown((rows.delimiter or ' ').join(rows.cells[at]))}. "
            "Complete it, or start the line with # and a space to skip it.",
        )
    if rows.delimiter:
        _check_cells(tails, heads, rows, builder)
    arcs = builder.arcs
    arcs.tails, arcs.heads = (
        plain_integers(ends) or _converted(ends, values.label, rows, builder) for ends in (tails, heads)
    )
    arcs.spots = rows.lines
    for column in ("names", "chances", "one_way", "data"):
        setattr(arcs, column, [None] * len(tails))


def _read_named(rows: Rows, header: Header, builder: Builder) -> None:
    if header.cells in rows.cells:  # pages or files that were joined
        kept = [at for at, row in enumerate(rows.cells) if row != header.cells]
        rows.cells = [rows.cells[at] for at in kept]
        rows.lines = [rows.lines[at] for at in kept]
    for row, line in zip(rows.cells, rows.lines, strict=True):
        if len(row) > len(header.cells):
            raise builder.error(
                line,
                f"{len(row)} cells under a header of {len(header.cells)}. Put quotes round a cell that holds "
                f"a {shown(rows.delimiter) if rows.delimiter else 'space'}, or head every column.",
            )
    index = header.columns
    arcs = builder.arcs
    _drop_units_and_totals(rows, index, builder)
    _add_ends(rows, builder, index["from"], index["to"])
    if "name" in index:
        arcs.names = [cell or None for cell in _column(rows, index["name"])]
        if "oneway" in header.cells or "id" in index:  # the names may be those of streets
            builder.drop_repeated_names()
    if "id" in index:
        ids = [cell or None for cell in _column(rows, index["id"])]
        heading = header.cells[index["id"]]
        if "name" in index or heading.casefold() in ("label", "line"):
            builder.name_arcs_by_ids(ids, heading)
        else:
            arcs.names = ids
            builder.columns[heading] = "name"
    if "directed" in index:
        cells = _column(rows, index["directed"])
        arcs.one_way = _converted(
            cells, lambda cell: values.truth(cell, "directed") if cell else None, rows, builder
        )
    for role in (*SERVICE_ROLES, "parallel"):
        if role in index:
            read_service(builder, role, header.cells[index[role]], _column(rows, index[role]))
    if header.data == {"p": ("p", "", 1)} and (plain := plain_chances(_column(rows, index["p"]))):
        arcs.chances = plain
    elif header.data:
        names = [column for role, column in index.items() if role in ("from", "to", "name", "id", "groups")]
        mark = settle_numbers(rows, index, header.data, names, builder)

        def fields(cells: tuple[str, ...]) -> Fields:
            return read_fields(dict(zip(header.data, cells, strict=True)), header.data, mark)

        cells_by_arc = list(zip(*(_column(rows, index[role]) for role in header.data), strict=True))
        strict = [shown(header.cells[index[role]]) for role in header.data if role in CHANCE_ROLES]
        read = _converted(cells_by_arc, fields, rows, builder, f"in column {listed(strict)}, ")
        arcs.chances = [chance for chance, _ in read]
        arcs.data = [data for _, data in read]
    _pass_over(rows, header.line, builder)


def _pass_over(rows: Rows, line: int, builder: Builder, noted: bool = True) -> None:
    unused = {
        name: _column(rows, at)
        for at, (name, role) in enumerate(builder.columns.items())
        if role == "ignored"
    }
    builder.pass_over(
        {name: cells for name, cells in unused.items() if any(cells) or not name.startswith("column ")},
        line,
        "arc",
        noted,
    )


def _drop_units_and_totals(rows: Rows, index: dict[str, int], builder: Builder) -> None:
    """A row of units may follow the header, and one of totals may end the table."""
    for at, what in ((0, "units"), (-1, "totals")):
        row = rows.cells[at] if len(rows.cells) > 1 else []
        ends = [row[index[end]] for end in ("from", "to") if index[end] < len(row) and row[index[end]]]
        if what == "units":
            fits = set(ends) <= {"-"} and all(parse_number(cell) is None for cell in row)
        else:
            fits = len(ends) < 2 and any(re.fullmatch(r"(?i)(grand )?(total|sum)s?:?", cell) for cell in row)
        if row and fits:
            builder.note(rows.lines[at], f"skipped this row of {what}: {listed(filter(None, row))}.")
            del rows.cells[at], rows.lines[at]


def _read_positional(rows: Rows, builder: Builder) -> None:
    if rows.delimiter and rows.cells and not any(row[0] for row in rows.cells):  # empty columns at the left
        margin = min(next(at for at, cell in enumerate(row) if cell) for row in rows.cells if any(row))
        rows.cells = [row[margin:] for row in rows.cells]
    arrows = _take_arrows(rows)
    width = max(map(len, rows.cells), default=2)
    first = int(width > 2 and _starts_with_names(rows))
    _add_ends(rows, builder, first, first + 1)
    builder.arcs.one_way = arrows or builder.arcs.one_way
    if not first and width > 2 and may_be_numbered(rows):
        builder.warn(
            rows.lines[0],
            "columns 1 and 2 were read as the arcs' ends, though column 1 may number the rows. If 2 "
            "and 3 are "
            f"the ends, give {column_flag(**{'from': 2, 'to': 3})}. Else give "
            f"{column_flag(**{'from': 1, 'to': 2})}.",
        )
    if first:
        builder.note(rows.lines[0], "there is no header, and the first column was read as the arcs' names.")
        builder.arcs.names = list(_column(rows, 0))
    roles = [*["name"] * first, "from", "to", *["ignored"] * min(width - first - 2, 100)]
    read_columns_after(rows, roles, builder)
    _pass_over(rows, rows.lines[0] if rows.lines else 0, builder, noted=False)


def has_arrows(rows: Rows) -> bool:
    return any(len(row) > 2 and row[1] in _ARROWS for row in rows.cells[:1000])


def _take_arrows(rows: Rows) -> list[bool | None] | None:
    """`a -> b` is one-way, and `a -- b` two-way. Remove the arrows, and give each arc's direction."""
    if not has_arrows(rows):
        return None
    one_way: list[bool | None] = []
    for row in rows.cells:
        way = _ARROWS[row.pop(1)] if len(row) > 2 and row[1] in _ARROWS else None
        row[-1] = row[-1].removesuffix(";") or row[-1]
        row[:2] = row[1::-1] if way == -1 else row[:2]
        one_way.append(None if way is None else bool(way))
    return one_way


def may_be_numbered(rows: Rows) -> bool:
    """Whether the first column counts the rows, and the third holds nodes as the second does."""
    start = values.whole_number(rows.cells[0][0])
    if (
        start not in (0, 1)
        or len(rows.cells) < 3
        or any(row[0] != str(at) for at, row in enumerate(rows.cells, start or 0))
    ):
        return False
    return bool(joining_pairs(rows.cells, (1, 2)))


def read_columns_after(rows: Rows, roles: list[str], builder: Builder) -> None:
    """Without a header: find the probabilities among the columns that `roles` still calls ignored."""
    options = builder.options
    first = roles.index("from")
    chosen = values.whole_number(str(options.get("p_column") or options.get("q_column") or ""))
    capacity = values.whole_number(str(options.get("capacity_column") or "")) or 0
    if first + 2 < capacity <= len(roles):
        roles[capacity - 1] = "capacity"
        builder.arcs.data = list(map(with_capacity, _column(rows, capacity - 1)))
    if chosen is not None and first + 2 < chosen <= len(roles):
        roles[chosen - 1] = "p" if options.get("p_column") else "q"
        builder.arcs.chances = _chances(
            rows, chosen - 1, from_p if options.get("p_column") else from_q, builder
        )
    elif roles[first + 2 : first + 3] == ["ignored"] and _read_unnamed_column(rows, first + 2, builder):
        roles[first + 2] = "p"
    builder.columns = {f"column {number}": role for number, role in enumerate(roles, 1)}


def _starts_with_names(rows: Rows) -> bool:
    """`a1 1 2`: a first column of distinct words that are no nodes, and a third that holds nodes."""
    if len(rows.cells) < 2 or len({row[0] for row in rows.cells[:100]}) < len(rows.cells[:100]):
        return False
    firsts, seconds, thirds = (set(_column(rows, index)) for index in range(3))
    return (
        len(firsts) == len(rows.cells)
        and "" not in thirds
        and firsts.isdisjoint(seconds)
        and firsts.isdisjoint(thirds)
        and not thirds.isdisjoint(seconds - {"0", "1"})
    )


def _chances(
    rows: Rows, index: int, convert: Callable[[str, str], Chance], builder: Builder
) -> list[Chance | None]:
    what = f"column {index + 1}"
    cells = _column(rows, index)
    if convert is from_p and (plain := plain_chances(cells)):
        return plain
    return _converted(
        cells,
        lambda cell: None if cell in values.BLANKS else convert(cell, what),
        rows,
        builder,
    )


def _read_unnamed_column(rows: Rows, index: int, builder: Builder) -> bool:
    """Take the column after the ends for probabilities if it is the last, and all of it can be."""
    wide = None
    if max(map(len, rows.cells)) > index + 1:
        wide = next(at for at, row in enumerate(rows.cells) if len(row) > index + 1)
    try:
        if wide is None:
            builder.arcs.chances = _chances(rows, index, from_p, builder)
            if all(chance in (None, (1, 0)) for chance in builder.arcs.chances):
                builder.warn(
                    rows.lines[0],
                    f"column {index + 1} holds nothing but 1, so no arc ever fails. If these are "
                    f"capacities or weights, give {flag.p}.",
                )
            return True
    except StreamcutError:
        cells = _column(rows, index)
        numbers = {cell: parse_number(cell) for cell in cells if cell not in values.BLANKS}
        words = [cell for cell, number in numbers.items() if number is None]
        if words and (len(words) < len(numbers) or "" in cells or len(cells) == 1):
            raise builder.error(
                rows.lines[cells.index(words[0])],
                f"column {index + 1} is {shown(words[0])}, which is not a probability. Write a number from 0 "
                "to 1, and put quotes round a name that holds a space.",
            ) from None
        odd = next(cell for cell, number in numbers.items() if number is None or not 0 <= number <= 1)
        at = cells.index(odd)
        reason = f"column {index + 1} is {shown(odd)}, which is not a probability from 0 to 1"
        mend = f"Correct it, write percentages as 99%, or give {flag.p} for every arc."
    else:
        ragged = any(len(row) != len(rows.cells[wide]) for row in rows.cells)
        if ragged and (not rows.delimiter or _has_decimal_commas(rows, index)):
            raise builder.error(
                rows.lines[wide],
                f"this row has {len(rows.cells[wide])} cells, and others do not. Write u v or u v p, with "
                "quotes round a name that holds a space, or add a header.",
            )
        at = wide
        reason = f"no header says what the columns from {index + 1} on hold"
        mend = f"Add a header, or give {flag.p_column} {index + 1}, or {flag.p} for every arc."
    builder.note(rows.lines[at], f"{reason}, so the whole column is ignored.")
    builder.unusable_column = f"{builder.place(rows.lines[at])}: {reason}. {mend}"
    return False


def _has_decimal_commas(rows: Rows, index: int) -> bool:
    """Whether `1,2,0,9` may be one arc and its probability."""
    return rows.delimiter == "," and any(len(row) > index + 1 and row[index] == "0" for row in rows.cells)


def _read_networkx(rows: Rows, builder: Builder) -> None:
    """`u v {'p': 0.9}`, as `write_edgelist` writes by default."""
    graph = Attributed(builder, ids_name_arcs=False)
    for row, line in zip(rows.cells, rows.lines, strict=True):
        text = re.sub(r"\bnp\.(?:float|int)\d+\(([^()]*)\)", r"\1", row[-1]) if len(row) == 3 else "{}"
        try:
            attributes = {} if text == "{}" else ast.literal_eval(text[:100_000])
        except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            attributes = None
        if not isinstance(attributes, dict) or len(row) not in (2, 3) or not all(row):
            raise builder.error(line, "expected two nodes and plain attributes, as in: 1 2 {'p': 0.9}")
        graph.add_arc(values.label(row[0]), values.label(row[1]), attributes, line)
    graph.finish_arcs()


def read_directives(rows: Rows, builder: Builder) -> None:
    """Comments such as `# source: 1`."""
    names: set[str] = set()
    for line, comment in rows.comments:
        if re.match(r"%\s*asym\b", comment):  # KONECT's word for directed
            builder.directed = True
            builder.note(line, "'asym' makes every arc one-way.")
        match = DIRECTIVE.fullmatch(comment)
        if not match or not (text := match[2].strip()):
            continue
        key = match[1].lower()
        if key == "name":
            builder.name = text
        elif key == "directed":
            with builder.at(line):
                builder.directed = values.truth(text.split()[0], "directed")
        else:
            if not names and not text.isalnum():  # else it can only be one name
                names = set(map(str, {*builder.arcs.tails, *builder.arcs.heads}))
            role = {"target": "sink", "terminals": "terminal"}.get(key, key)
            builder.add_ends(role, [values.label(name) for name in _named_nodes(text, names)], line)


def _named_nodes(text: str, names: set[str]) -> list[str]:
    """One node, whatever its name holds, or else a list of them."""
    bare = re.split(r"\s#", text)[0].strip(' ",;')
    if whole := [name for name in (text, bare) if name in names]:
        return whole[:1]
    return [part.strip('"') for part in re.split(r"\s*[,;]\s*" if re.search("[,;]", bare) else r"\s+", bare)]
