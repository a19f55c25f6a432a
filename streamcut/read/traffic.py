"""The services: from a table, a matrix or tuples, from the network's own demands, or for every pair."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations, pairwise, permutations
from typing import Any

from streamcut.base.bulk import collector_paused
from streamcut.base.chance import from_p, quantity
from streamcut.base.errors import StreamcutError, check_choice, listed, shown
from streamcut.base.options import ServiceKeywords
from streamcut.base.spelling import flag, option
from streamcut.model.network import Network, Node
from streamcut.model.traffic import FREE, GIVEN, ROUTINGS, Service
from streamcut.pose.arcs import ArcNames
from streamcut.pose.problem import limits_of
from streamcut.pose.works import unused_name
from streamcut.read.builder import Builder
from streamcut.read.frames import is_frame
from streamcut.read.joining import node_finder
from streamcut.read.numerals import plain_number
from streamcut.read.source import Source
from streamcut.read.tables.columns import Chosen, squashed
from streamcut.read.tables.headings import Column, with_unit
from streamcut.read.tables.keyed import Record, Schema, records_of
from streamcut.read.tables.rows import rows_of
from streamcut.read.tables.units import words_of
from streamcut.read.values import is_blank

MOST_PAIRS = 250_000
_ROLES = ("from", "to", "name", "volume", "target", "routing", "route", "backup", "max_length", "max_hops")
_SPELLINGS = {
    spelling: role
    for role, spellings in {
        "name": "id service serviceid servicename circuit circuitid",
        "target": "sla availability targetavailability",
        "routing": "protection",
        "route": "path primary primaryroute primarypath workingpath",
        "backup": "backuproute backuppath protectionpath",
        "max_hops": "maxhops",
    }.items()
    for spelling in spellings.split()
}
_VOLUMES = ("volume", "traffic", "demand", "bandwidth", "gbps", "mbps")


class _Services(Schema):
    def column(self, heading: str) -> Column:
        words = [] if type(heading) is Chosen else words_of(heading)
        if words[:1] and words[0] in _VOLUMES and words[1:2] not in (["id"], ["name"]):
            return Column("volume")
        if words[:2] == ["max", "length"]:
            unit = with_unit("length", words[2:])
            return Column("max_length", unit.unit, unit.scale) if unit else Column(None)
        return super().column(heading)


@collector_paused()
def read_traffic(network: Network, options: ServiceKeywords, builder: Builder) -> list[Service]:
    """The network is as it was read, before anything is taken out. The builder gathers the notes."""
    reader = _Reader(network, options, builder)
    table = options.get("traffic")
    if table is None:
        builder.origin = network.reading.origin
        return (
            reader.own_demands()
            if network.demands or "demands" in network.reading.doubts
            else reader.every_pair()
        )
    table = list(table) if isinstance(table, Iterator) else table
    if services := reader.plain(table):
        return services
    for record in _records(table, network, builder):
        with builder.at(record.spot):
            services.append(reader.service(record))
    if not services:
        raise builder.error(None, "it has no services. Give each a row, with 'from' and 'to'.")
    return services


def _records(table: Any, network: Network, builder: Builder) -> Iterator[Record]:
    schema = _Services("service", _ROLES, _SPELLINGS)
    if isinstance(table, str | os.PathLike):
        if not re.search(r"(?i)\.xls[xm](#|$)", os.fspath(table)) and (
            matrix := _matrix_in(os.fspath(table), schema, builder)
        ):
            return _of_matrix(*matrix, builder)
    elif is_frame(table):
        if set(map(str, table.index)) == set(map(str, table.columns)):
            builder.locate = "row {}".format
            return _of_matrix(list(table.columns), list(enumerate(table.itertuples(), 1)), builder)
    elif getattr(table, "shape", None) == (len(network.nodes),) * 2:
        builder.locate = "row {}".format
        rows = zip(network.nodes, table.tolist(), strict=True)
        return _of_matrix(
            list(network.nodes), list(enumerate(((node, *row) for node, row in rows), 1)), builder
        )
    elif isinstance(table, Iterable):
        items = (
            [(*ends, volume) for ends, volume in table.items() if isinstance(ends, tuple)]
            if isinstance(table, Mapping)
            else table
        )
        table = [
            dict(zip(("from", "to", "volume"), row, strict=False))
            if isinstance(row, tuple | list) and len(row) < 4
            else row
            for row in items
        ]
    return map(_with_its_end, records_of(table, schema, builder))


def _with_its_end(record: Record) -> Record:
    """Beside `source`, a `target` is the other end."""
    values = record.values
    if "to" not in values and "target" in values:
        values["to"] = values.pop("target")
    return record


def _matrix_in(path: str, schema: Schema, builder: Builder) -> tuple[list[Any], list[tuple[int, Any]]] | None:
    """A square table whose first row and first column name the same nodes."""
    source = Source.open(path, builder.options.get("encoding"))
    scratch = Builder(path, builder.options, "")
    rows = (
        rows_of(source, scratch, lambda cell: schema.column(cell).role in schema.roles)
        if source.data.strip()
        else None
    )
    names = [row[0] for row in rows.cells[1:]] if rows else []
    if not (
        rows
        and len(names) > 1
        and set(rows.cells[0][-len(names) :]) == set(names)
        and len(rows.cells[0]) <= len(names) + 1
    ):
        return None
    builder.origin = source.origin
    builder.files = source.files
    return rows.cells[0][-len(names) :], list(zip(rows.lines[1:], rows.cells[1:], strict=True))


def _of_matrix(nodes: list[Any], rows: list[tuple[int, Any]], builder: Builder) -> Iterator[Record]:
    for spot, (node, *cells) in rows:
        if len(cells) > len(nodes):
            raise builder.error(
                spot, f"it has {len(cells)} volumes, for {len(nodes)} nodes. Remove the others."
            )
        for other, cell in zip(nodes, cells, strict=False):
            if (
                cell == cell
                and not is_blank(cell)
                and not re.fullmatch(r"0([.,]0*)?", str(cell))
                and str(other) != str(node)
            ):
                yield Record(None, spot, {"from": node, "to": other, "volume": cell}, {})


class _Reader:
    def __init__(self, network: Network, options: ServiceKeywords, builder: Builder) -> None:
        self.network = network
        self.builder = builder
        self.find = node_finder(network)
        self.arcs = ArcNames(network)
        self.ends = {arc.name: arc for arc in network.arcs}
        self.numbers = {node: number for number, node in enumerate(network.nodes)}
        self.labels = {node: network.label(node) for node in network.nodes}
        self.names: set[str] = set()
        routing = options.get("routing") or FREE
        check_choice(option.routing, routing, ROUTINGS)
        target = None if options.get("target") is None else from_p(options["target"], option.target)
        self.usual = Service("", 0, 0, 1.0, routing, limits_of(options), target)

    def _services(self, demands: Iterable[tuple[Node, Node, float, str]]) -> list[Service]:
        """With the options' routing, limits and target. A name that is empty or taken is made up."""
        labels = self.labels
        places = self.numbers
        names = self.names
        usual = self.usual[4:]
        return [
            Service(
                unused_name(name or f"{labels[u]}-{labels[v]}", names), places[u], places[v], size, *usual
            )
            for u, v, size, name in demands
        ]

    def plain(self, table: Any) -> list[Service]:
        """The short way for a long list of tuples.

        Empty if any is not just two nodes and perhaps a volume.
        """
        if not (isinstance(table, list) and {*map(type, table)} == {tuple} and {*map(len, table)} <= {2, 3}):
            return []
        nodes = {str(node): node for node in self.network.nodes}
        demands = []
        for one in table:
            u = nodes.get(str(one[0]))
            v = nodes.get(str(one[1]))
            volume = one[2] if len(one) > 2 else 1
            is_volume = type(volume) in (int, float) and 0 <= volume < 1e300
            if u is None or v is None or u == v or not is_volume:
                return []
            demands.append((u, v, float(volume), ""))
        return self._services(demands)

    def own_demands(self) -> list[Service]:
        for doubt in self.network.reading.doubts_on("demands"):
            raise StreamcutError(f"{doubt.place}: {doubt.text}")
        self.builder.note(None, f"the services are its own {len(self.network.demands):,} demands.")
        self.builder.notes += self.network.reading.doubts_on("paths")
        services = self._services(demand for demand in self.network.demands if demand.u != demand.v)
        return list(map(self._with_its_hops, services)) or self.every_pair()

    def _with_its_hops(self, service: Service) -> Service:
        """The option outranks the file."""
        most = self.network.reading.most_hops.get(service.name)
        if most is None or service.limits.max_hops is not None:
            return service
        return service._replace(limits=service.limits._replace(max_hops=most))

    def every_pair(self) -> list[Service]:
        others = {*self.network.star_points, *self.network.reading.idle_nodes}
        nodes = [node for node in self.network.nodes if node not in others]
        count = len(nodes) * (len(nodes) - 1) // (1 if self.network.directed else 2)
        if not 0 < count <= MOST_PAIRS:
            raise self.builder.error(
                None,
                f"it has {count:,} pairs of nodes, and the limit is {MOST_PAIRS:,}. Name the services with "
                f"{flag.traffic}.",
            )
        pairs = (permutations if self.network.directed else combinations)(nodes, 2)
        return self._services((u, v, 1.0, "") for u, v in pairs)

    def service(self, record: Record) -> Service:
        given = {
            role: value
            for role, value in record.values.items()
            if not is_blank(value) or (role in ("from", "to") and value)
        }
        if not given.keys() >= {"from", "to"}:
            raise StreamcutError("a service needs both its ends. Give them as 'from' and 'to'.")
        if (u := self.find(given["from"])) == (v := self.find(given["to"])):
            raise StreamcutError(f"both its ends are {shown(given['from'])}. Correct one, or remove the row.")
        if str(given.get("name", "")) in self.names:
            raise StreamcutError(f"two services are named {shown(given['name'])}. Rename one.")

        def number(role: str) -> float:
            value = given[role]
            what = f"the {role}"
            if isinstance(value, str) and not plain_number(value, what, record.mark or ".")[1]:
                value = plain_number(value, what, record.mark or ".")[0]
            return quantity(value, what) * (record.columns.get(role) or Column(role)).scale

        volume = number("volume") if "volume" in given else 1.0
        (service,) = self._services([(u, v, volume, str(given.get("name", "")))])
        if len(given) <= 2 + ("volume" in given) + ("name" in given):
            return service
        limits: dict[str, Any] = {role: number(role) for role in ("max_hops", "max_length") if role in given}
        if "max_hops" in limits:
            limits["max_hops"] = int(hops) if (hops := limits["max_hops"]).is_integer() else hops
        routing = squashed(str(given.get("routing", service.routing)).replace("1+1", "protected"))
        check_choice("the routing", routing, ROUTINGS)
        if "backup" in given and "route" not in given:
            raise StreamcutError("a backup needs the route that it backs up. Give that as 'route'.")
        routes: list[tuple[str, ...]] = []
        for role in filter(given.__contains__, ("route", "backup")):
            routes.append(self._route(given[role], u, v, routes, record.spot))
        if routes and "routing" in given and routing != ROUTINGS[len(routes)]:
            self.builder.warn(
                record.spot, f"its own routes were used, and not the routing {shown(given['routing'])}."
            )
        return service._replace(
            routing=GIVEN if routes else routing,
            limits=limits_of(service.limits._asdict() | limits, {key: key for key in service.limits._fields}),
            target=from_p(given["target"], "the target") if "target" in given else service.target,
            routes=tuple(routes),
        )

    def _route(
        self, cell: Any, u: Node, v: Node, earlier: list[tuple[str, ...]], spot: int
    ) -> tuple[str, ...]:
        """Its arcs from u to v. The cell lists nodes or arcs, from either end."""
        text = str(cell).strip("[]() ")
        spellings = (
            [list(cell)]
            if isinstance(cell, list | tuple)
            else [
                [name.strip(" '\"") for name in re.split(marks, text)]
                for marks in (r"->|[;,|>→]", r"\s+-\s+", r"\s+", "-")
            ]
        )
        for names in spellings:
            for ordered in (names, names[::-1]):
                if route := self._by_nodes(ordered, u, v, earlier, spot) or self._by_arcs(ordered, u, v):
                    return route
        ends = " to ".join(shown(self.network.label(end)) for end in (u, v))
        raise StreamcutError(
            f"the route {shown(cell)} does not lead from {ends}. List its nodes or its arcs in order, as "
            f"in A;B;C."
        )

    def _by_nodes(
        self, names: list[Any], u: Node, v: Node, earlier: list[tuple[str, ...]], spot: int
    ) -> tuple[str, ...]:
        try:
            nodes = list(map(self.find, names))
        except StreamcutError:
            return ()
        choices = [self.arcs.matching(pair) for pair in pairwise(nodes)]
        if nodes[:1] + nodes[-1:] != [u, v] or not all(choices):
            return ()
        route = tuple(min(some, key=lambda arc: any(arc in other for other in earlier)) for some in choices)
        if guessed := [arc for arc, some in zip(route, choices, strict=True) if len(some) > 1]:
            self.builder.warn(
                spot,
                f"of the parallel arcs on this route, {listed(guessed)} was taken. List its arcs instead.",
            )
        return route

    def _by_arcs(self, names: list[Any], node: Node, end: Node) -> tuple[str, ...]:
        route = []
        for name in names:
            arc = self.ends.get(next(iter(self.arcs.matching(name) or self.arcs.between(name)), ""))
            if not arc or node not in (arc.u, arc.v)[: 2 - arc.directed]:
                return ()
            route.append(arc.name)
            node = arc.v if node == arc.u else arc.u
        return tuple(route) if node == end else ()
