"""The table of candidates for `improve`: new arcs, renewals and new devices."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import attrs

from streamcut.base.chance import quantity
from streamcut.base.errors import StreamcutError, listed, nearest, shown
from streamcut.base.notes import Note
from streamcut.base.options import ModelOptions, tables_in
from streamcut.base.spelling import flag, option
from streamcut.model.data import lack_of, value_of
from streamcut.model.failure import NEVER
from streamcut.model.layers import FILE, Layer, Origin, flattened
from streamcut.model.network import AUTOMATIC, Arc, Device, Group, Network
from streamcut.model.problem import Problem
from streamcut.model.ways import length_of
from streamcut.model.works import DEVICE, GROUP_RENEWAL, NEW_ARC, RENEWAL, REROUTING, Work
from streamcut.pose.failures import Failures
from streamcut.pose.works import unused_name
from streamcut.read.builder import Builder
from streamcut.read.devices import DeviceFinder, with_figures
from streamcut.read.fields import read_fields
from streamcut.read.joining import layer_of, node_finder, table_builder
from streamcut.read.patterns import matches_of
from streamcut.read.tables.chosen import check_met
from streamcut.read.tables.columns import FAILURE_ROLES, squashed
from streamcut.read.tables.headings import Column
from streamcut.read.tables.keyed import Record, Schema, key_spellings, records_of
from streamcut.read.values import is_blank, truth

_DATA = (*FAILURE_ROLES, "length", "length_unit", "groups")
_ROLES = (
    "from",
    "to",
    "arc",
    "node",
    "name",
    "cost",
    "kind",
    "tie",
    "directed",
    *_DATA,
    "unit cost",
    "cost_per_km",
    "switching",
    "device",
)
_CURRENCY = "[$€£¥₹]"
_SPELLINGS = {
    **key_spellings("arc"),
    **key_spellings("node"),
    **dict.fromkeys(("id", "candidate", "work", "project", "label"), "name"),
    **dict.fromkeys(("group", "duct"), "groups"),
    **dict.fromkeys(("devicetype", "devicekind"), "kind"),
    **dict.fromkeys(("istie", "normallyopen"), "tie"),
}


class _NotInTheGroupError(StreamcutError):
    """A pattern passes over such an arc."""


class _Candidates(Schema):
    def column(self, heading: str) -> Column:
        """A cost's heading may name its currency."""
        if type(heading) is str and re.search("cost|price|capex|investment", squashed(heading)):
            if re.search(r"(?i)(/|per)[ _]*(km|kilomet(er|re))\b", heading):
                return Column("cost_per_km")
            return Column("unit cost" if re.search(r"(?i)/|(\b|_)(per|unit)(\b|_)", heading) else "cost")
        return super().column(heading)


def read_candidates(tables: Any, problem: Problem, options: ModelOptions) -> tuple[list[Work], Problem]:
    """The candidates, and the problem with only the notes on them. No output may then replace their files."""
    reader = _Reader(problem, options)
    reading = problem.network.reading
    works: list[Work] = []
    notes: list[Note] = []
    for table in tables_in(tables, is_keyed=False):
        builder = table_builder(option.candidates, options | {"sheet": None})
        works += _works_in(table, reader, builder)
        notes += builder.notes
        reading = attrs.evolve(
            reading, files=reading.files + builder.files, chosen=reading.chosen | builder.chosen
        )
    check_met(options, reading.chosen)
    problem = problem.with_components(network=attrs.evolve(problem.network, reading=reading))
    return works, attrs.evolve(problem, notes=tuple(dict.fromkeys((*notes, *reader.notes))))


def _works_in(table: Any, reader: "_Reader", builder: Builder) -> list[Work]:
    works = []
    idle = []
    there = []
    unpriced = []
    for record in records_of(table, _Candidates("candidate", _ROLES, _SPELLINGS), builder):
        with builder.at(record.spot):
            matches = reader.works_at_matches(record, builder)
            work = None if matches is not None else reader.work(record, builder.place(record.spot))
        if matches is not None:
            works += matches
        elif work is None:
            idle.append(builder.locate(record.spot))
        elif work.kind == DEVICE and reader.is_there(work.devices[0]):
            there.append(work.name)
        else:
            works.append(work)
        if is_blank(record.values.get("cost", 1)) and is_blank(record.values.get("cost_per_km")):
            unpriced.append(record.spot)
    if idle:
        builder.note(
            None, f"passed over the candidates on what is out of service or cannot fail: {listed(idle)}."
        )
    if there:
        builder.note(None, f"passed over the candidates that are there already: {listed(there)}.")
    if unpriced:
        builder.warn(
            unpriced[0], f"{len(unpriced)} of the candidates have no cost, so each costs 1. Fill it in."
        )
    return works


def amount_of(value: Any, what: str) -> Fraction:
    """Money, as the decimal that was written, so that costs add up exactly."""
    return Fraction(repr(quantity(value, what)))


class _Reader:
    def __init__(self, problem: Problem, options: ModelOptions) -> None:
        self.problem = problem
        self.network = problem.network
        self.options = options
        self.finder, self.find_node = DeviceFinder(self.network), node_finder(self.network)
        self.down = {self.network.nodes[node] for node in problem.components.down}
        self.names: set[str] = set()
        self.currencies: set[str] = set()
        self.arc_names = {*self.finder.names.names, *problem.components.group_numbers}
        self.notes: list[Note] = []
        self.devices = {(device.arc, device.node): device for device in self.network.devices or ()}
        self.named = {device.name: device for device in self.devices.values()}
        # A mapping of arcs to chances is in the network already.
        mappings: Any = {name: None for name in ("p", "q") if hasattr(options.get(name), "items")}
        self.failures = Failures(self.network, options | mappings, self.notes)

    def works_at_matches(self, record: Record, builder: Builder) -> list[Work] | None:
        """None unless the row has a pattern. It gives a candidate wherever that matches, and one can go."""
        given = self.finder.given(record.values)
        matches = matches_of(given, self.network, self.finder.names)
        if matches is None:
            return None
        works = []
        refusals = []
        shared = {role: value for role, value in record.values.items() if role not in ("name", "device")}
        for cells in matches:
            try:
                work = self.work(
                    record._replace(values=shared | cells), builder.place(record.spot), given.get("name")
                )
            except _NotInTheGroupError:
                continue
            except StreamcutError as error:
                refusals.append((cells["arc"], error))
                continue
            if work and not (work.kind == DEVICE and self.is_there(work.devices[0])):
                works.append(work)
        if refusals and len(refusals) == len(matches):
            raise refusals[0][1]
        if refusals:
            builder.note(
                record.spot, f"this cannot go on {listed(arc for arc, _ in refusals)}: {refusals[0][1]}"
            )
        elif not works:
            builder.warn(record.spot, "this pattern matches nowhere that it can go. Correct it.")
        return works

    def work(self, record: Record, place: str, title: Any = None) -> Work | None:
        """None if it cannot apply. A pattern's `title` goes before each of its names."""
        given = self.finder.given(record.values)
        if "unit cost" in given and given.keys().isdisjoint(("cost", "cost_per_km")):
            raise StreamcutError(
                "this is a cost for each unit. Give the whole as 'cost', or head it 'cost_per_km'."
            )
        has_ends = given.keys() >= {"from", "to"}
        if (
            "node" not in given
            and not has_ends
            and given.keys().isdisjoint(("arc", "groups"))
            and (name := given.get("device", given.get("name"))) is not None
        ):
            if old := self.named.get(str(name)):
                given |= {"arc": old.arc, "node": old.node}
            elif "device" in given:
                raise StreamcutError(
                    f"there is no device {shown(name)}.{nearest(name, self.named)} Correct it."
                )
        if "switching" in given and "node" not in given and not given.keys() & {"kind", "tie"}:
            raise StreamcutError("only a device has a switching time. Give its 'node', or its 'kind'.")
        if "node" in given:
            work = self._device(given, record)
        elif "groups" in given and not has_ends:
            work = self._on_a_group(given, record, place)
        elif "arc" in given and (not has_ends or self.finder.names.matching(given["arc"])):
            work = self._renewal(given, record, place)
        elif has_ends:
            work = self._new_arc(given, record, place)
        else:
            raise StreamcutError(
                "this is no candidate. Give 'from' and 'to' for a new arc, 'arc' and new data for a renewal, "
                "or 'arc' and 'node' for a device."
            )
        cost = self._cost(given.get("cost", 0 if "cost_per_km" in given else 1), record.mark)
        if work and "cost_per_km" in given:
            cost += self._cost(given["cost_per_km"], record.mark) * self._length(work)
        if work and title is not None:
            work = work._replace(name=f"{title}: {work.name.removesuffix('-renewed')}")
        if str(given.get("name", "")) in self.names:
            raise StreamcutError(f"two candidates are named {shown(given['name'])}. Rename one.")
        if work:
            work = work._replace(name=unused_name(str(given.get("name", work.name)), self.names), cost=cost)
        return work

    def _length(self, work: Work) -> Fraction:
        length = value_of(work.data, "length")
        if length is None and work.kind != GROUP_RENEWAL:
            length = length_of(self.network, work.arc)
        if length is None:
            raise StreamcutError(
                "it has a cost for each km, and no length. Add that, or give its whole 'cost'."
            )
        self.notes += self.network.reading.doubts_on("length")
        return amount_of(float(f"{length:.12g}"), "the length")

    def _on_a_group(self, given: Mapping[str, Any], record: Record, place: str) -> Work | None:
        """The group is renewed or, if the row names an arc, that arc leaves it."""
        components = self.problem.components
        name = str(given["groups"])
        if name not in components.group_numbers:
            hint = nearest(name, components.group_numbers)
            raise StreamcutError(
                f"there is no group {shown(name)}.{hint} Correct it, or add it to {flag.groups}."
            )
        at = components.group_numbers[name] - components.first_group
        row = layer_of(record, [role for role in _DATA if role != "groups"], Origin("candidate", place))
        has_failure_data = not given.keys().isdisjoint(FAILURE_ROLES)
        if "arc" in given:
            if has_failure_data:
                raise StreamcutError(
                    "an arc that leaves a group keeps its data. To renew it too, give it another row."
                )
            number = components.arc_numbers.get(self.finder.names.find(given["arc"]))
            if number is None:
                return None
            arc = self.network.arcs[number]
            if number not in components.groups[at].arcs:
                raise _NotInTheGroupError(
                    f"the arc {shown(arc.name)} is not in the group {shown(name)}. Correct it."
                )
            title = f"{self.network.arc_text(arc.name)} out of {name}"
            return Work(title, Fraction(), REROUTING, arc, number, data=row.data, group=at)
        if not has_failure_data:
            raise StreamcutError(
                "a group's renewal needs new data. Give its probability or rate, or an 'arc' that leaves."
            )
        old = self.network.groups.get(name, Group())
        layers = [*self.failures.layers_of_group(name, old), row]
        failure = self.failures.rule.failure_of(name, layers)
        if failure.chance is None:
            raise StreamcutError("it has no probability. Give it one, or a rate and a repair time.")
        data = flattened([Layer(FILE, None, old.data), row]).data
        return Work(
            f"{name}-renewed", Fraction(), GROUP_RENEWAL, self.network.arcs[0], None, failure, data, group=at
        )

    def is_there(self, new: Device) -> bool:
        isolation = self.problem.components.isolation
        old = self.devices.get((new.arc, new.node))
        if not (isolation and old):
            return False
        before, after = (
            (
                device.kind in AUTOMATIC,
                device.tie,
                isolation.switching if device.switching is None else device.switching,
                device.chance or (1, 0),
            )
            for device in (old, old.updated(new))
        )
        return before == after

    def _cost(self, value: Any, mark: str | None) -> Fraction:
        if isinstance(value, str):
            self.currencies.update(re.findall(_CURRENCY, value))
            if len(self.currencies) > 1:
                raise StreamcutError(f"the costs are in {listed(sorted(self.currencies))}. Give all in one.")
            value = re.sub(_CURRENCY, "", value).strip() or value
        priced = read_fields({"cost": value}, {}, mark).data or {}
        return amount_of(value_of(priced, "cost"), "the cost")

    def _need_devices(self) -> None:
        if not self.problem.components.isolation:
            raise StreamcutError(
                f"a new device needs those that are there. Without {flag.devices}, every arc has one at each "
                "end already. Give it, or remove the row."
            )

    def _device(self, given: Mapping[str, Any], record: Record) -> Work | None:
        device = self.finder.device(with_figures(given, record.columns, record.mark))
        self._need_devices()
        if unused := sorted(given.keys() & {*FAILURE_ROLES, "groups"} - {"p", "q"}):
            raise StreamcutError(
                f"a device takes no {listed(unused)}. To renew the arc, give it another row."
            )
        if device is None:
            return None
        number = self.problem.components.arc_numbers[device.arc]
        circuits = enumerate(self.network.reading.circuits.get(device.arc, ()), 2)
        twins = (device._replace(name=f"{device.name}/{circuit}", arc=arc) for circuit, arc in circuits)
        name = device.name
        if "name" not in given and (old := self.devices.get((device.arc, device.node))):
            name = old.name
        return Work(name, Fraction(), DEVICE, self.network.arcs[number], number, devices=(device, *twins))

    def _renewal(self, given: Mapping[str, Any], record: Record, place: str) -> Work | None:
        wanted = given["arc"]
        components = self.problem.components
        number = components.arc_numbers.get(
            self.finder.names.find(tuple(wanted) if isinstance(wanted, list) else wanted)
        )
        if given.keys() & {"kind", "tie"}:
            raise StreamcutError("a device needs the node at whose end it sits. Give it as 'node'.")
        if given.keys().isdisjoint((*FAILURE_ROLES, "length")):
            raise StreamcutError("a renewal needs new data. Give the arc's probability, rate or repair time.")
        if number is None or not components.arcs_fail or number in components.ideal:
            return None
        arc = self.network.arcs[number]
        if "groups" in given or truth(given.get("directed", arc.directed), "directed") != arc.directed:
            raise StreamcutError("a renewal keeps its arc's groups and direction. Leave those cells empty.")
        return self._with_failure(
            Work(f"{arc.name}-renewed", Fraction(), RENEWAL, arc, number), record, place
        )

    def _new_arc(self, given: Mapping[str, Any], record: Record, place: str) -> Work | None:
        u = self.find_node(given["from"])
        v = self.find_node(given["to"])
        if self.down & {u, v}:
            return None
        usual = bool(self.network.arcs) and all(arc.directed for arc in self.network.arcs)
        directed = truth(given["directed"], "directed") if "directed" in given else usual
        if directed and self.problem.criterion.terminals:
            raise StreamcutError(f"{option.terminals} need two-way arcs. Make this one two-way.")
        label = f"{self.network.label(u)}-{self.network.label(v)}"
        arc = Arc(
            unused_name(str(given.get("arc", given.get("name", label))), self.arc_names),
            u,
            v,
            directed=directed,
        )
        work = self._with_failure(Work(arc.name, Fraction(), NEW_ARC, arc), record, place)
        groups = tuple(work.data.get("groups", ()))
        if strays := set(groups).difference(self.problem.components.group_numbers):
            raise StreamcutError(
                f"there is no group {listed(sorted(strays))}. Correct it, or add it to {flag.groups}."
            )
        if "kind" in given or truth(given.get("tie", False), "tie"):
            self._need_devices()
            finder = DeviceFinder(Network([arc]))
            kind = given.get("kind")
            ends = ({"node": u}, {"node": v, "tie": given.get("tie")})
            time = with_figures({"switching": given.get("switching")}, record.columns, record.mark)
            devices = (finder.device({"arc": arc.name, "kind": kind, **time, **end}) for end in ends)
            work = work._replace(devices=tuple(filter(None, devices)))
        return work._replace(groups=groups)

    def _with_failure(self, work: Work, record: Record, place: str) -> Work:
        """The row is the arc's highest layer."""
        row = layer_of(record, _DATA, Origin("candidate", place))
        failure = self.failures.of_candidate(work.arc, work.adds_arc, row)
        data = {} if work.adds_arc else self.network.arc_data.get(work.arc.name, {})
        as_new = {key: value for key, value in data.items() if key != "age"}
        data = flattened([Layer(FILE, None, as_new), row]).data
        components = self.problem.components
        if not components.arcs_fail:
            failure = NEVER
        if failure.chance is None:
            lack = lack_of(data, "").removeprefix(": ")
            raise StreamcutError(
                lack or f"it has no probability. Give it one or a rate, or give {flag.default_p}."
            )
        if components.isolation and components.isolation.has_stages and not failure.rates:
            raise StreamcutError(f"{option.switching} needs its failure rate and repair time. Give those.")
        p, q = failure.chance
        return work._replace(arc=attrs.evolve(work.arc, p=p, q=q), failure=failure, data=data)
