"""The table of candidates for `improve`: new arcs, renewals and new devices."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import attrs

from streamcut.base.chance import quantity
from streamcut.base.errors import StreamcutError, listed, nearest, shown
from streamcut.base.notes import Note
from streamcut.base.options import ModelOptions
from streamcut.base.spelling import flag, option
from streamcut.model.data import lack_of, value_of
from streamcut.model.network import AUTOMATIC, Arc, Device, Network
from streamcut.model.problem import Problem
from streamcut.model.works import DEVICE, NEW_ARC, RENEWAL, Work
from streamcut.pose.failures import Failures
from streamcut.pose.works import unused_name
from streamcut.read.devices import DeviceFinder, with_figures
from streamcut.read.fields import read_fields
from streamcut.read.joining import joined_fields, node_finder, table_builder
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
    "switching",
    "device",
)
_CURRENCY = "[$€£¥₹]"
_SPELLINGS = {
    **key_spellings("arc"),
    **key_spellings("node"),
    **dict.fromkeys(("id", "candidate", "work", "project", "label"), "name"),
    **dict.fromkeys(("devicetype", "devicekind"), "kind"),
    **dict.fromkeys(("istie", "normallyopen"), "tie"),
}


class _Candidates(Schema):
    def column(self, heading: str) -> Column:
        """A cost's heading may name its currency."""
        if type(heading) is str and re.search("cost|price|capex|investment", squashed(heading)):
            return Column("unit cost" if re.search(r"(?i)/|(\b|_)(per|unit)(\b|_)", heading) else "cost")
        return super().column(heading)


def read_candidates(table: Any, problem: Problem, options: ModelOptions) -> tuple[list[Work], Problem]:
    """The candidates, and the problem with only the notes on them. No output may then replace their file."""
    builder = table_builder(option.candidates, options | {"sheet": None})
    reader, works, idle, unpriced = _Reader(problem, options), [], [], []
    for record in records_of(table, _Candidates("candidate", _ROLES, _SPELLINGS), builder):
        with builder.at(record.spot):
            work = reader.work(record)
        works += [work] if work and work.name not in reader.there else []
        idle += [] if work else [builder.locate(record.spot)]
        unpriced += [record.spot] * is_blank(record.values.get("cost", 1))
    if idle:
        builder.note(
            None, f"passed over the candidates on what is out of service or cannot fail: {listed(idle)}."
        )
    if reader.there:
        builder.note(None, f"passed over the candidates that are there already: {listed(reader.there)}.")
    if unpriced:
        builder.warn(
            unpriced[0], f"{len(unpriced)} of the candidates have no cost, so each costs 1. Fill it in."
        )
    reading = problem.network.reading
    check_met(options, reading.chosen | builder.chosen)
    network = attrs.evolve(
        problem.network, reading=attrs.evolve(reading, files=reading.files + builder.files)
    )
    notes: tuple[Note, ...] = tuple(dict.fromkeys((*builder.notes, *reader.notes)))
    return works, attrs.evolve(problem.with_components(network=network), notes=notes)


def amount_of(value: Any, what: str) -> Fraction:
    """Money, as the decimal that was written, so that costs add up exactly."""
    return Fraction(repr(quantity(value, what)))


class _Reader:
    def __init__(self, problem: Problem, options: ModelOptions) -> None:
        self.problem, self.network, self.options = problem, problem.network, options
        self.finder, self.find_node = DeviceFinder(self.network), node_finder(self.network)
        self.down = {self.network.nodes[node] for node in problem.components.down}
        self.names: set[str] = set()
        self.currencies: set[str] = set()
        self.arc_names = {*self.finder.names.names, *problem.components.group_numbers}
        self.notes: list[Note] = []
        self.devices = {(one.arc, one.node): one for one in self.network.devices or ()}
        self.named = {one.name: one for one in self.devices.values()}
        self.there: dict[str, None] = {}  # the names of the candidates that would change nothing

    def work(self, record: Record) -> Work | None:
        """None if it cannot apply."""
        given = self.finder.given(record.values)
        if "unit cost" in given and "cost" not in given:
            raise StreamcutError("this is a cost for each unit. Give the whole cost, in a column 'cost'.")
        has_ends = given.keys() >= {"from", "to"}
        if (
            "node" not in given
            and not has_ends
            and "arc" not in given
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
        elif "arc" in given and (not has_ends or self.finder.names.matching(given["arc"])):
            work = self._renewal(given, record)
        elif has_ends:
            work = self._new_arc(given, record)
        else:
            raise StreamcutError(
                "this is no candidate. Give 'from' and 'to' for a new arc, 'arc' and new data for a renewal, "
                "or 'arc' and 'node' for a device."
            )
        cost = self._cost(given.get("cost", 1), record.mark)
        if str(given.get("name", "")) in self.names:
            raise StreamcutError(f"two candidates are named {shown(given['name'])}. Rename one.")
        if work:
            work = work._replace(name=unused_name(str(given.get("name", work.name)), self.names), cost=cost)
            self.there |= {work.name: None} if work.kind == DEVICE and self._is_there(work.devices[0]) else {}
        return work

    def _is_there(self, new: Device) -> bool:
        isolation, old = self.problem.components.isolation, self.devices.get((new.arc, new.node))
        if not (isolation and old):
            return False
        before, after = (
            (
                one.kind in AUTOMATIC,
                one.tie,
                isolation.switching if one.switching is None else one.switching,
                one.chance or (1, 0),
            )
            for one in (old, old.updated(new))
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
        return Work(
            device.name, Fraction(), DEVICE, self.network.arcs[number], number, devices=(device, *twins)
        )

    def _renewal(self, given: Mapping[str, Any], record: Record) -> Work | None:
        wanted, own = given["arc"], self.problem.components
        number = own.arc_numbers.get(
            self.finder.names.find(tuple(wanted) if isinstance(wanted, list) else wanted)
        )
        if given.keys() & {"kind", "tie"}:
            raise StreamcutError("a device needs the node at whose end it sits. Give it as 'node'.")
        if given.keys().isdisjoint((*FAILURE_ROLES, "length")):
            raise StreamcutError("a renewal needs new data. Give the arc's probability, rate or repair time.")
        if number is None or not own.arcs_fail or number in own.ideal:
            return None
        arc = self.network.arcs[number]
        if "groups" in given or (
            "directed" in given and truth(given["directed"], "directed") != arc.directed
        ):
            raise StreamcutError("a renewal keeps its arc's groups and direction. Leave those cells empty.")
        return self._with_failure(Work(f"{arc.name}-renewed", Fraction(), RENEWAL, arc, number), record)

    def _new_arc(self, given: Mapping[str, Any], record: Record) -> Work | None:
        u, v = self.find_node(given["from"]), self.find_node(given["to"])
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
        work = self._with_failure(Work(arc.name, Fraction(), NEW_ARC, arc), record)
        groups = tuple(work.data.get("groups", ()))
        if strays := set(groups).difference(self.problem.components.group_numbers):
            raise StreamcutError(
                f"there is no group {listed(sorted(strays))}. Correct it, or add it to {flag.groups}."
            )
        if "kind" in given or truth(given.get("tie", False), "tie"):
            self._need_devices()
            finder, kind = DeviceFinder(Network([arc])), given.get("kind")
            ends = ({"node": u}, {"node": v, "tie": given.get("tie")})
            time = with_figures({"switching": given.get("switching")}, record.columns, record.mark)
            devices = (finder.device({"arc": arc.name, "kind": kind, **time, **end}) for end in ends)
            work = work._replace(devices=tuple(filter(None, devices)))
        return work._replace(groups=groups)

    def _with_failure(self, work: Work, record: Record) -> Work:
        """The row is joined as `arc_data` would be, and its own figures outrank even `p`."""
        arc, is_new = work.arc, work.adds_arc
        chance = None if arc.p is None and arc.q is None else (arc.p, arc.q)
        chance, data = joined_fields(
            chance, {} if is_new else self.network.arc_data.get(arc.name, {}), record, _DATA
        )
        has_own = any(not is_blank(record.values.get(role)) for role in FAILURE_ROLES)
        options = self.options | {"default_p": None} if has_own else self.options
        if has_own or any(hasattr(options.get(name), "items") for name in "pq"):
            options = options | {"p": None, "q": None}
        arc = attrs.evolve(arc, p=chance and chance[0], q=chance and chance[1])
        alone = attrs.evolve(self.network, arcs=[arc], arc_data={arc.name: data})
        (failure,) = Failures(alone, options, self.notes).of_arcs(self.problem.components.arcs_fail)
        if failure.chance is None:
            lack = lack_of(data, "").removeprefix(": ")
            raise StreamcutError(
                lack or f"it has no probability. Give it one or a rate, or give {flag.default_p}."
            )
        isolation = self.problem.components.isolation
        if isolation and isolation.has_stages and not failure.rates:
            raise StreamcutError(f"{option.switching} needs its failure rate and repair time. Give those.")
        return work._replace(arc=arc, chance=failure.chance, rates=failure.rates, data=data)
