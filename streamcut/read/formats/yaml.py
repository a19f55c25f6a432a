"""streamcut's own YAML. formats/network.schema.json describes it for editors."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from itertools import chain
from typing import Any

from streamcut.base.amounts import capacity_of
from streamcut.base.chance import from_p
from streamcut.base.errors import StreamcutError, nearest, shown
from streamcut.model.data import without_faults
from streamcut.model.network import Node
from streamcut.read import values
from streamcut.read.builder import Builder
from streamcut.read.devices import FIGURES
from streamcut.read.fields import Fields, read_fields
from streamcut.read.formats.uniform import (
    MARKER,
    YAML_SCALAR,
    Run,
    described,
    ends_of,
    uniform_run,
)
from streamcut.read.formats.yaml_tree import Item, parse
from streamcut.read.groups import MEMBERS, group_of
from streamcut.read.kernels.numbers import plain_chances, plain_integers
from streamcut.read.source import Source
from streamcut.read.tables.columns import (
    DATA_ROLES,
    DUCT_ROLES,
    FAILURE_ROLES,
    NODE_ROLES,
    TEMPORARY_ROLES,
    column_of,
)
from streamcut.read.tables.headings import Column


def _keys(*names: str, **synonyms: str) -> dict[str, str]:
    return {name: name for name in (*names, *FAILURE_ROLES)} | synonyms


NETWORK_KEYS = _keys(
    "name",
    "description",
    "source",
    "sink",
    "terminals",
    "directed",
    "nodes",
    "arcs",
    "groups",
    "devices",
    "demands",
    "capacity",
    "load_unit",
    edges="arcs",
    target="sink",
)
ARC_KEYS = _keys(
    "name",
    "from",
    "to",
    "directed",
    "length",
    "groups",
    "capacity",
    "never_fails",
    *TEMPORARY_ROLES,
    source="from",
    target="to",
    u="from",
    v="to",
)
NODE_KEYS = _keys("label", "gml_id", "x", "y", *NODE_ROLES)
DEVICE_KEYS = {key: key for key in ("arc", "node", "name", "kind", "tie", *FIGURES)} | {"link": "arc"}
DEMAND_KEYS = {key: key for key in ("from", "to", "volume", "name")}
GROUP_KEYS = {key: key for key in (*DUCT_ROLES, *MEMBERS)}


class UnusualError(Exception):
    """The run needs the slow reader."""


def read_groups(source: Source, builder: Builder) -> None:
    """A file of groups alone, which may stand under the key `groups`."""
    document = parse(source.text, builder)
    keyed = isinstance(document.value, dict) and list(document.value) == ["groups"]
    _Reader(builder).read_groups(document.value["groups"][1] if keyed else document)


def read(source: Source, builder: Builder) -> None:
    read_with(uniform_run(source.text, YAML_SCALAR), source, builder)


def read_with(run: Run | None, source: Source, builder: Builder) -> None:
    if run and (document := _parsed_around(run, builder)):
        with suppress(UnusualError):
            return _Reader(builder, run).read(document)
    return _Reader(builder).read(parse(source.text, builder))


def _parsed_around(run: Run, builder: Builder) -> Item | None:
    """None unless the run is in the network's own list of arcs, after an arc of single values."""
    try:
        document = parse(run.text, builder)
    except StreamcutError:
        return None
    pairs = document.value.items() if isinstance(document.value, dict) else ()
    for key, (_, arcs) in pairs:
        is_the_list = NETWORK_KEYS.get(key) == "arcs" and isinstance(arcs.value, list)
        if is_the_list and [item.value for item in arcs.value[1:2]] == [MARKER]:
            return document
    return None


class _Reader:
    def __init__(self, builder: Builder, run: Run | None = None) -> None:
        self.builder = builder
        self.run = run
        self.known: dict[str, Node] = {}  # so that 2 and "2" are one node, spelt as it first was
        self.unlisted: Iterator[int] = iter(
            ()
        )  # numbered nodes of a run, until a quoted one needs them known
        self.defaults: dict[str, Item] = {}

    def read(self, document: Item) -> None:
        builder = self.builder
        fields = self.fields(document, NETWORK_KEYS, "the network", "arcs: [[a, b], [b, c]]")
        if "arcs" not in fields or not isinstance(fields["arcs"].value, list):
            line = fields.get("arcs", document).line
            raise builder.error(line, "there is no list of arcs. Add one, as in: arcs: [[a, b], [b, c]]")
        self.defaults = {role: fields[role] for role in (*FAILURE_ROLES, "capacity") if role in fields}
        columns = self.columns_of(self.run) if self.run else {}  # first, so that it can still give up
        builder.name = self.text(fields["name"], "name") if "name" in fields else ""
        builder.directed = bool(self.flag(fields))
        if "load_unit" in fields:
            builder.set_load_unit(self.text(fields["load_unit"], "load_unit"))
        if "groups" in fields:
            self.read_groups(fields["groups"])
        if "demands" in fields:
            self.read_demands(fields["demands"])
        if "devices" in fields:
            self.read_devices(fields["devices"])
        self.default = self.values(self.defaults)
        if "nodes" in fields:
            self.read_nodes(fields["nodes"])
        for item in fields["arcs"].value:
            if self.run and item.value == MARKER:
                self.read_run(self.run, columns)
            else:
                self.read_arc(item)
        for key, role in (("source", "source"), ("sink", "sink"), ("terminals", "terminal")):
            if item := fields.get(key):
                named = item.value if isinstance(item.value, list) else [item]
                builder.add_ends(role, [self.node(name) for name in named], item.line)
        if "terminals" in fields and ("source" in fields or "sink" in fields):
            raise builder.error(fields["terminals"].line, "give terminals, or source and sink. Remove one.")
        linked = {*builder.arcs.tails, *builder.arcs.heads} if builder.node_chances else set()
        for node in [node for node in builder.node_chances if node not in linked][:5]:
            hint = nearest(node, linked)
            builder.note(builder.nodes[node], f"node {shown(node)} has a probability but no arc.{hint}")

    def read_groups(self, groups: Item) -> None:
        example = "{q: 0.001, arcs: [f1, f2]}"
        if not isinstance(groups.value, dict):
            raise self.builder.error(groups.line, f"groups must map names to groups, as in: duct: {example}")
        for name, (key, item) in groups.value.items():
            fields = self.fields(item, GROUP_KEYS, "a group", example)
            plain = {role: self.plain(value, role) for role, value in fields.items()}
            self.builder.groups[name] = group_of(plain, {}, self.builder.place(key.line))

    def read_demands(self, demands: Item) -> None:
        example = "{from: a, to: b, volume: 10}"
        if not isinstance(demands.value, list):
            raise self.builder.error(demands.line, f"demands must be a list, as in: demands: [{example}]")
        for item in demands.value:
            own = {
                key: self.text(value, key)
                for key, value in self.fields(item, DEMAND_KEYS, "a demand", example).items()
            }
            self.builder.demands.append(
                (item.line, own.get("from"), own.get("to"), own.get("volume", 1), own.get("name", ""))
            )

    def read_devices(self, devices: Item) -> None:
        example = "{arc: f1, node: a, kind: breaker}"
        if not isinstance(devices.value, list):
            raise self.builder.error(devices.line, f"devices must be a list, as in: devices: [{example}]")
        rows = [(item.line, self.fields(item, DEVICE_KEYS, "a device", example)) for item in devices.value]
        self.builder.devices = [
            (self.builder.place(line), {key: self.text(value, key) for key, value in fields.items()})
            for line, fields in rows
        ]

    def plain(self, item: Item, role: str) -> Any:
        """Text, or a list of texts for the roles that have one."""
        if role in MEMBERS or (role == "groups" and isinstance(item.value, list)):
            members = item.value if isinstance(item.value, list) else [item]
            return [self.member(member, role) for member in members]
        if role == "capacity" and isinstance(item.value, dict):
            return {level: self.text(p, "a level's probability") for level, (_, p) in item.value.items()}
        return self.text(item, role)

    def member(self, item: Item, role: str) -> Any:
        """A group's arc may be named by its ends."""
        if role == "arcs" and isinstance(item.value, list) and len(item.value) == 2:
            return tuple(self.text(end, "an end") for end in item.value)
        return self.text(item, role)

    def read_nodes(self, nodes: Item) -> None:
        builder = self.builder
        if isinstance(nodes.value, str):
            raise builder.error(nodes.line, "nodes must list or map them, as in: nodes: {valve: {p: 0.999}}")
        pairs = (
            nodes.value.values() if isinstance(nodes.value, dict) else [(key, None) for key in nodes.value]
        )
        for key, item in pairs:
            node = self.node(key)
            builder.add_node(node, key.line)
            if item is None or item.is_null:
                continue
            fields = (
                {"p": item}
                if isinstance(item.value, str)
                else self.fields(item, NODE_KEYS, "a node", "{p: 0.9}")
            )
            builder.describe_node(node, *self.values(fields))
            if "label" in fields:
                builder.labels[node] = self.text(fields["label"], "label")
            if "gml_id" in fields:
                builder.file_ids[node] = self.node(fields["gml_id"])
            if "x" in fields or "y" in fields:
                position = values.position(*(fields[axis].value if axis in fields else None for axis in "xy"))
                if position is None:
                    raise builder.error(item.line, "a position needs two numbers, as in: {x: 1.5, y: 2}")
                builder.positions[node] = position

    def read_arc(self, item: Item) -> None:
        builder = self.builder
        if isinstance(item.value, list) and len(item.value) in (2, 3):
            u, v, *rest = item.value
            chance, data = self.default
            if rest and not rest[0].is_null:
                text = self.text(rest[0], "p")
                with builder.at(rest[0].line):
                    chance = from_p(text)
                data = {key: value for key, value in (data or {}).items() if key not in FAILURE_ROLES}
            builder.add_arc(self.node(u), self.node(v), item.line, chance=chance, data=data)
            return
        fields = self.fields(item, ARC_KEYS, "an arc", "[a, b], [a, b, 0.9] or {from: a, to: b}")
        if "from" not in fields or "to" not in fields:
            raise builder.error(item.line, "an arc needs both 'from' and 'to'. Add the one that is missing.")
        name = self.text(fields["name"], "name") or None if "name" in fields else None
        ends = self.node(fields["from"]), self.node(fields["to"])
        chance, data = self.values(self.inherited(fields) | fields)
        builder.add_arc(*ends, item.line, name, chance, self.flag(fields), data)

    def columns_of(self, run: Run) -> dict[str, list[Any]]:
        """Those of `Arcs` in which the run's arcs differ. Their ends are still as they are written."""
        roles = [ARC_KEYS.get(key, "") for key in run.keys] or ["from", "to", "p"][: len(run.columns)]
        cells = dict(zip(roles, run.columns, strict=False))
        if len(cells) != len(run.columns) or not cells.keys() <= {"from", "to", "name", *DATA_ROLES}:
            raise UnusualError
        columns: dict[str, list[Any]] = {role: cells.pop(role) for role in ("from", "to") if role in cells}
        if "name" in cells:
            columns["names"] = [name.strip('"') for name in cells.pop("name")]
        try:
            return columns | self.data_columns(cells)
        except StreamcutError:
            raise UnusualError from None

    def data_columns(self, cells: dict[str, list[str]]) -> dict[str, list[Any]]:
        if not cells:
            return {}
        if list(cells) == ["p"]:  # it displaces the same data from every arc
            return {"chances": plain_chances(cells["p"]) or list(map(cache(from_p), cells["p"]))}
        inherited = {role: self.plain(item, role) for role, item in self.inherited(cells).items()}
        in_order = {role: inherited.get(role) for role in DATA_ROLES if role in cells or role in inherited}

        def read(written: tuple[str, ...]) -> Fields:
            given = in_order.copy()
            for role, value in zip(cells, written, strict=True):
                given[role] = value.strip('"')
            if "capacity" in cells:
                capacity_of(given["capacity"])
            return _checked(given)

        return described(cells.values(), read)

    def read_run(self, run: Run, columns: dict[str, list[Any]]) -> None:
        """The arc before it is of its shape, and has been read in full."""

        def node_of(written: str) -> Node:
            if written[0] == '"':
                return self.known.setdefault(written[1:-1], written[1:-1])
            return self.known.setdefault(written, values.label(written))

        written = columns.pop("from"), columns.pop("to")
        tails, heads = map(plain_integers, written)
        if tails and heads and all(isinstance(node, int) for node in self.known.values()):
            self.unlisted = chain(tails, heads)
        else:
            tails, heads = ends_of(*written, node_of)
        self.builder.arcs.repeat_last(tails=tails, heads=heads, spots=run.lines, **columns)

    def inherited(self, own: Mapping[str, object]) -> dict[str, Item]:
        """The network's values, less those that the arc's own displace."""
        displaced: set[str] = set()
        if "p" in own or "q" in own:
            displaced.update(FAILURE_ROLES)
        for synonyms in (("mtbf", "rate", "rate_per_km"), ("mttr", "repair")):
            displaced.update(("p", "q", *synonyms) if own.keys() & synonyms else ())
        return {role: item for role, item in self.defaults.items() if role not in displaced}

    def fields(self, item: Item, keys: Mapping[str, str], what: str, example: str) -> dict[str, Item]:
        if not isinstance(item.value, dict):
            raise self.builder.error(item.line, f"this is not {what}. Write it as in: {example}")
        fields: dict[str, Item] = {}
        for text, (key, value) in item.value.items():
            name = keys.get(text.casefold())
            if name is None and (column := column_of(text)).role in DATA_ROLES:
                name = keys.get(column.role or "")
                value = _with_unit_of(column, value)
            if name is None:
                raise self.builder.error(
                    key.line,
                    f"{what} has no key {shown(text)}.{nearest(text, keys)} "
                    f"Use {', '.join(dict.fromkeys(keys.values()))}.",
                )
            if name in fields:
                first = fields[name].line
                raise self.builder.error(key.line, f"'{name}' is already given at line {first}. Remove one.")
            if not value.is_null or (value.value and name in ("from", "to", "source", "sink", "name")):
                fields[name] = value
        return fields

    def text(self, item: Item, what: str) -> str:
        if not isinstance(item.value, str):
            raise self.builder.error(
                item.line, f"{what} must be a single value. Remove the brackets, or quote it."
            )
        return item.value

    def node(self, item: Item) -> Node:
        text = self.text(item, "a node")
        if not item.plain and text.isdigit():
            self.known.update((str(number), number) for number in self.unlisted)
        if text not in self.known:
            if not text:
                raise self.builder.error(item.line, "a node has no name. Give it one.")
            self.known[text] = values.label(text) if item.plain else text
        return self.known[text]

    def flag(self, fields: dict[str, Item]) -> bool | None:
        if "directed" not in fields:
            return None
        text = self.text(fields["directed"], "directed")
        with self.builder.at(fields["directed"].line):
            return values.truth(text, "directed")

    def values(self, fields: dict[str, Item]) -> Fields:
        given = {role: self.plain(fields[role], role) for role in DATA_ROLES if role in fields}
        if not given:
            return Fields()
        if "capacity" in given:
            with self.builder.at(fields["capacity"].line):
                capacity_of(given["capacity"])
        with self.builder.at(min(fields[role].line for role in given)):
            return _checked(given)


def _checked(given: dict[str, Any]) -> Fields:
    for role in ("p", "q"):  # unlike a table's cell, a key that is written out is never blank
        if role in given:
            from_p(given[role], role)
    chance, data = read_fields(given, {})
    return Fields(chance, without_faults(data) or None)


def _with_unit_of(column: Column, value: Item) -> Item:
    """The unit of a key such as `Length (m)` goes after its value."""
    if not isinstance(value.value, str) or value.is_null or (column.scale == 1 and column.unit != "%"):
        return value
    unit = f" {column.unit}"
    if column.unit == "%":
        unit = "" if value.value.endswith("%") else "%"
    return value._replace(value=value.value + (f" per{unit}" if "rate" in str(column.role) else unit))
