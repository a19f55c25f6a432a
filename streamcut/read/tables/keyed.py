"""Tables beside a network: from a file, a DataFrame, a mapping of mappings or a list of mappings."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import attrs

from streamcut.base.errors import listed, shown
from streamcut.base.spelling import column_flag
from streamcut.read.builder import Builder
from streamcut.read.frames import is_frame, is_layer, rows_of_frame
from streamcut.read.size import check_size
from streamcut.read.source import Source
from streamcut.read.tables.columns import IGNORE, Chosen, by_role, column_of, columns_of, end_pairs, squashed
from streamcut.read.tables.header import MOST_TITLE_ROWS
from streamcut.read.tables.headings import Column
from streamcut.read.tables.numbers import settle_numbers
from streamcut.read.tables.rows import Rows, rows_of
from streamcut.read.values import is_units_or_totals, starts_comment

_KEYS = {"arc": "arc link edge pipe line branch", "node": "node bus junction site vertex substation"}
_KEYS["group"] = "group srlg riskgroup sharedriskgroup duct"
_NAMES = ("groups", "arcs", "nodes", "arc", "node", "name", "from", "to")  # roles whose digits are no numbers


class Schema(NamedTuple):
    """What a table may hold."""

    kind: str  # what a row is about. If it is an arc, a node or a group, one column is its key.
    roles: Sequence[str]
    spellings: Mapping[str, str] = {}
    is_a_key: Callable[[str], bool] | None = None  # whether the network has what a cell names

    def column(self, heading: str) -> Column:
        if type(heading) is Chosen:
            return heading.column
        own = self.spellings.get(squashed(heading)) or (
            heading.casefold() in self.roles and heading.casefold()
        )
        return Column(own) if own else column_of(heading)


class Record(NamedTuple):
    key: Any
    spot: int
    values: dict[str, Any]  # by role
    columns: Mapping[str, Column]
    mark: str | None = ""  # the table's decimal mark


class ReadTable(NamedTuple):
    """A table that has been read already, as a layer of points is to find its nodes."""

    rows: Rows
    builder: Builder  # with its origin and its notes


def key_spellings(kind: str) -> dict[str, str]:
    """The headings that name an arc or a node, such as `Pipe ID`."""
    return {
        word + ending: kind
        for word in _KEYS[kind].split()
        for ending in ("", "id", "i", "name", "no", "number")
    }


def records_of(table: Any, schema: Schema, builder: Builder) -> Iterator[Record]:
    """The builder only gathers notes, and is told the table's origin."""
    if is_layer(table):  # beside a network that is not drawn, its rows must name what they describe
        from streamcut.read.gis.layers import side_layer

        table = ReadTable(*side_layer(table, builder).table)
    if isinstance(table, ReadTable):
        own = table.builder
        builder.chosen |= own.chosen
        builder.origin = own.origin
        builder.notes = own.notes
        builder.files = own.files
        builder.locate = own.locate
        return _of_rows(table.rows.mark_headings(builder), schema, builder)
    if isinstance(table, str | os.PathLike):
        return _of_rows(_rows_of_file(os.fspath(table), schema, builder), schema, builder)
    if is_frame(table):
        headings = builder.marked(map(str, table.columns))
        named = (
            schema.kind not in _KEYS or _key_columns(headings, schema, strict=True) or any(table.index.names)
        )
        return _of_rows(
            rows_of_frame(table if named else table.rename_axis("name"), builder), schema, builder
        )
    if schema.kind in _KEYS and isinstance(table, Mapping):
        if all(isinstance(fields, Mapping) for fields in table.values()):
            keys = list(table)
            builder.locate = lambda spot: f"key {shown(keys[spot])}"
            return _of_mappings(table.items(), schema, builder)
    elif schema.kind not in _KEYS and isinstance(table, Iterable):
        items = list(table)
        if all(isinstance(fields, Mapping) for fields in items):
            builder.locate = lambda spot: f"item {spot + 1}"
            return _of_mappings(((None, fields) for fields in items), schema, builder)
    form = "mapping" if schema.kind in _KEYS else "list"
    raise builder.error(
        None, f"{shown(table)} is no table. Pass a path, a DataFrame or a {form} of mappings."
    )


def _rows_of_file(path: str, schema: Schema, builder: Builder) -> Rows:
    if not os.path.exists(path) and (chosen := re.fullmatch(r"(?i)(.+\.xls[xm])#(.+)", path)):
        path, builder.options["sheet"] = chosen.groups()
    source = Source.open(path, builder.options.get("encoding"))
    builder.origin = source.origin
    builder.notes = source.notes
    builder.files = source.files
    if source.is_workbook:
        from streamcut.read.formats.excel import rows_of_sheet

        def is_wanted(rows: Rows) -> bool:
            at = _header_row(rows, schema)
            if at is None or schema.kind not in _KEYS:
                return (
                    at is not None
                    and sum(schema.column(cell).role in schema.roles for cell in rows.cells[at]) > 1
                )
            own = set(key_spellings(schema.kind))
            if schema.kind == "arc":
                own |= {"name", "id", "uid", "label"}
            return not own.isdisjoint(map(squashed, rows.cells[at]))  # a bare name may be another sheet's

        return rows_of_sheet(source, builder, is_wanted)
    if not source.data.strip():
        raise builder.error(None, f"the file is empty. Give it a header, and one {schema.kind} a line.")
    check_size(source, None)
    return rows_of(source, builder, lambda cell: schema.column(cell).role in schema.roles)


def _key_columns(cells: list[str], schema: Schema, strict: bool = False) -> list[int]:
    """The column of names or, for arcs, perhaps the two of their ends. Unless strict, any other will do."""
    words = list(map(squashed, cells))
    if chosen := [at for at, cell in enumerate(cells) if type(cell) is Chosen and words[at] == schema.kind]:
        return chosen[:1]
    for known in (key_spellings(schema.kind), ("name", "id", "uid", "label")):
        if keys := [at for at, word in enumerate(words) if word in known]:
            return keys[:1]
    if schema.kind == "arc" and (pairs := end_pairs(cells)):
        return list(map(cells.index, pairs[0]))
    return (
        [] if strict else [at for at, cell in enumerate(cells) if cell and not schema.column(cell).role][:1]
    )


def _best_key(rows: Rows, top: int, usual: int, schema: Schema, builder: Builder) -> int:
    """The column that names most of the network's own. Among equals, the one that the headings suggest."""
    cells = rows.cells[top]
    below = rows.cells[top + 1 : top + 1000]
    own = key_spellings(schema.kind)

    def named_in(at: int) -> list[str]:
        return [row[at] if at < len(row) else "" for row in below]

    def is_named_as_a_key(at: int) -> bool:
        return squashed(cells[at]) in (*own, "name", "id", "uid", "label")

    def may_be_a_key(at: int) -> bool:
        """Numbers under any other heading would match the nodes 1 to n by chance."""
        if not cells[at] or type(cells[at]) is Chosen or schema.column(cells[at]).role in schema.roles:
            return False
        return is_named_as_a_key(at) or not any(map(str.isdigit, named_in(at)))

    others = [at for at in range(len(cells)) if at != usual and may_be_a_key(at)]
    if not (schema.is_a_key and others):
        return usual
    matches = {at: sum(map(schema.is_a_key, set(named_in(at)))) for at in (usual, *others)}
    best = max(matches, key=matches.__getitem__)
    for at in matches:
        is_a_rival = at != best and 0 < matches[at] == matches[best] and named_in(at) != named_in(best)
        if is_a_rival and squashed(cells[at]) not in ("name", "label"):  # a label names the same one
            builder.passed_over.add(cells[at])
            builder.warn(
                rows.lines[top],
                f"it was joined on {shown(cells[best])}, though {shown(cells[at])} names {schema.kind}s too. "
                f"To choose, give {column_flag(**{schema.kind: cells[at]})} or "
                f"{column_flag(**{schema.kind: cells[best]})}.",
            )
    return best


def _header_row(rows: Rows, schema: Schema) -> int | None:
    for at, cells in enumerate(rows.cells[:MOST_TITLE_ROWS]):
        known = [cell for cell in cells if schema.column(cell).role in schema.roles]
        if known and (len(cells) > 1 or (schema.kind not in _KEYS and len(rows.cells[-1]) == 1)):
            return at
    return None


def _of_rows(rows: Rows, schema: Schema, builder: Builder) -> Iterator[Record]:
    top = _header_row(rows, schema)
    is_keyed = schema.kind in _KEYS
    keys = _key_columns(rows.cells[top], schema) if top is not None and is_keyed else []
    if top is None or (is_keyed and not keys):
        which = f"one column '{schema.kind}', and the others" if is_keyed else "the columns"
        raise builder.error(
            rows.lines[0] if rows.lines else None,
            f"there is no header. Head {which} from {listed(schema.roles, 20)}.",
        )
    cells = rows.cells[top]
    line = rows.lines[top]
    if len(keys) == 1 and type(cells[keys[0]]) is not Chosen:
        keys = [_best_key(rows, top, keys[0], schema, builder)]
    headers, columns, unused = _meanings(
        [cell for at, cell in enumerate(cells) if at not in keys], schema, line, builder
    )
    below = [row for row in rows.cells[top + 1 :] if row != cells] if unused else []
    places = {heading: cells.index(heading) for heading in unused}
    builder.pass_over(
        {heading: [row[at] if at < len(row) else "" for row in below] for heading, at in places.items()},
        line,
        schema.kind,
    )
    index = {role: cells.index(header) for role, header in headers.items()}
    rows.refuse_faults(builder, [*keys, *index.values()])
    body = attrs.evolve(rows, cells=rows.cells[top + 1 :])
    mark = settle_numbers(
        body, index, columns, [*keys, *(index[role] for role in _NAMES if role in index)], builder
    )
    for number, text in rows.comments:
        if number > line and text[1:2].strip() and len(rows.split(text)) > 1:
            builder.warn(
                number, "this row starts with #, so it was left out. To keep it, quote its first cell."
            )
    if not body.cells:
        builder.warn(line, "there are no rows under this header.")
    naming = keys or [index[role] for role in ("arc", "from", "node") if role in index]
    for at in range(top + 1, len(rows.cells)):
        row = rows.cells[at]
        number = rows.lines[at]
        if len(row) > len(cells) and starts_comment(row[len(cells)]):
            row = row[: len(cells)]
        if len(row) > len(cells):
            raise builder.error(
                number,
                f"{len(row)} cells under a header of {len(cells)}. Quote a cell that holds the delimiter.",
            )
        row = row + [""] * (len(cells) - len(row))
        name = max((row[column] for column in naming), key=len, default="")
        if at in (top + 1, len(rows.cells) - 1) and is_units_or_totals(row, name, at == top + 1):
            builder.note(number, f"skipped this row of units or totals: {listed(filter(None, row))}.")
        elif row != cells:
            key = tuple(row[column] for column in keys) if len(keys) > 1 else name
            yield Record(key, number, {role: row[column] for role, column in index.items()}, columns, mark)


def _of_mappings(
    rows: Iterable[tuple[Any, Mapping[Any, Any]]], schema: Schema, builder: Builder
) -> Iterator[Record]:
    meanings: dict[tuple[Any, ...], Any] = {}
    items = list(rows)
    for spot, (key, fields) in enumerate(items):
        if tuple(fields) not in meanings:
            meanings[tuple(fields)] = *_, unused = _meanings(
                builder.marked(map(str, fields)), schema, spot, builder
            )
            builder.pass_over(
                {name: [other.get(name) for _, other in items] for name in unused}, spot, schema.kind
            )
        headers, columns, _ = meanings[tuple(fields)]
        yield Record(key, spot, {role: fields[header] for role, header in headers.items()}, columns)


def _meanings(
    cells: list[str], schema: Schema, spot: int, builder: Builder
) -> tuple[dict[str, str], dict[str, Column], list[str]]:
    """The header of each role, its column, and the headers that are not used."""
    columns = columns_of(filter(None, cells), {})
    columns |= {cell: own for cell in columns if (own := schema.column(cell)) != column_of(cell)}
    taken = {column.role for cell, column in columns.items() if type(cell) is Chosen}
    columns = {
        cell: column
        for cell, column in columns.items()
        if column.role != IGNORE and (type(cell) is Chosen or column.role not in taken)
    }
    with builder.at(spot):
        headers = by_role(
            {header: column for header, column in columns.items() if column.role in schema.roles}
        )
    if schema.kind == "node" and (
        powers := [shown(cell) for cell in headers.values() if cell in ("P", "Q") and type(cell) is str]
    ):
        builder.warn(
            spot,
            f"{listed(powers)} was read as the chance that a node works or fails. If it is a power, head it "
            f"'load'. If not, head it 'availability' or 'unavailability'.",
        )
    by_roles = {role: columns[header] for role, header in headers.items()}
    builder.check_units(by_roles, spot)
    return headers, by_roles, [cell for cell in columns if cell not in headers.values()]
