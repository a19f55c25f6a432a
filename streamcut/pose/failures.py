"""How each component fails: by the file's probability or rate, or by the options'. docs/cli.md ranks them."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

import attrs

from streamcut.base.chance import Chance, agree, from_fields, from_p, from_q, hours, one_number
from streamcut.base.errors import StreamcutError, listed, shown
from streamcut.base.notes import Note, warning
from streamcut.base.options import Question
from streamcut.base.spelling import flag, option
from streamcut.model.data import YEAR, Data, availability, lack_of, rate_of, value_of
from streamcut.model.life import Life
from streamcut.model.network import Arc, Network, Node
from streamcut.model.ways import length_of
from streamcut.pose.arcs import ArcNames

T = TypeVar("T")
_OWN_FAILURE = {
    "p",
    "rate",
    "rate_per_km",
}  # with one of these from a table, an arc takes no rate from an option
_WAYS_TO_FAIL = ("rate", "rate_per_km", "repair")
_DOUBTS = {
    "disagreeing": "the probability of {} disagrees with the rate and repair time, and was used in their "
    "place. Remove one or the other.",
    "unrepaired": "{} has a failure rate and no repair time, so its probability was used instead. Add the "
    "repair time.",
    "no length": "{} has a length of 0 and a rate for each km, so it never fails. Give its length or its "
    "rate with {arc_data}.",
    "aging": "the shape, scale or age of {} was not used, since it is repaired. They count in lifetime, "
    "and with {mission}.",
    "two rates": "{} has a failure rate and a rate for each km, and only the first was used. Remove one.",
}


class Failure(NamedTuple):
    chance: Chance | None = None
    rates: tuple[float, float] | None = None  # failures a year while it works, and hours to repair
    life: Life | None = None


NEVER = Failure((1.0, 0.0), (0.0, 0.0))


def ideal_arcs(network: Network) -> frozenset[int]:
    """Those that are marked never to fail, and have no failure data of their own."""
    marked = {
        name
        for name, data in network.arc_data.items()
        if value_of(data, "never_fails")
        and data.keys().isdisjoint(_WAYS_TO_FAIL)
        and "p" not in data.get("joined", ())
    }
    arcs = enumerate(network.arcs if marked else ())
    return frozenset(number for number, arc in arcs if arc.name in marked and not arc.q)


def with_chances(network: Network, options: Question) -> tuple[Network, Question]:
    """A `p` or `q` that maps arcs to probabilities is put into the network, as a table of them would be."""
    if options.get("p") is not None and options.get("q") is not None:
        raise StreamcutError(f"{option.p} cannot be combined with {option.q}. Drop one of them.")
    which, read = _of_every_arc(options)
    by_arc: Any = options.get(which)
    if not hasattr(by_arc, "items"):
        return network, options
    names, chances = ArcNames(network), dict[str, Chance]()
    for key, value in by_arc.items():
        name, chance = names.find(key, option[which]), read(value, f"{option[which]} of {shown(key)}")
        if chances.setdefault(name, chance) != chance:
            raise StreamcutError(
                f"{option[which]} gives the arc {shown(name)} two probabilities. Remove one."
            )
    data = dict(network.arc_data)
    for name in chances:
        own = {key: value for key, value in data.get(name, {}).items() if key not in _WAYS_TO_FAIL}
        data[name] = own | {"joined": (*own.get("joined", ()), "p")}
    arcs = [
        attrs.evolve(arc, p=chances[arc.name][0], q=chances[arc.name][1]) if arc.name in chances else arc
        for arc in network.arcs
    ]
    return attrs.evolve(network, arcs=arcs, arc_data=data), options | {"p": None, "q": None}


def _of_every_arc(options: Question) -> tuple[str, Callable[[Any, str], Chance]]:
    return ("p", from_p) if options.get("q") is None else ("q", from_q)


class Failures:
    def __init__(self, network: Network, options: Question, notes: list[Note]) -> None:
        def given(name: str, read: Callable[[Any, str], T]) -> T | None:
            value = options.get(name)
            return None if value is None else read(value, option[name])

        self.network, self.notes = network, notes
        self.ideal = ideal_arcs(network)
        self.p_name = _of_every_arc(options)[0]
        self.p = given(*_of_every_arc(options))
        self.default_p, self.node_p = (given(name, from_p) for name in ("default_p", "node_p"))
        self.rate, self.per_km, self.node_rate = (
            given(name, one_number) for name in ("rate", "rate_per_km", "node_rate")
        )
        self.repair, self.node_repair, self.mission = (
            given(name, hours) for name in ("repair", "node_repair", "mission")
        )
        self.shape = given("shape", one_number)
        if self.shape is not None and self.mission is None:
            raise StreamcutError(
                f"{option.shape} is for a network that is not repaired. Ask lifetime, or give {flag.mission}."
            )
        self.has_rates = self.rate is not None or self.per_km is not None
        self.times_used = False
        names = ("p", "default_p", "node_p", "group_p", "q", *_WAYS_TO_FAIL, "node_rate", "node_repair")
        self.unused = dict.fromkeys(name for name in names if options.get(name) is not None)
        self.doubted: dict[str, list[Any]] = defaultdict(list)  # components, by a key of _DOUBTS
        self.repair_replaced: list[Any] = []
        if self.p and self.has_rates:
            raise StreamcutError(
                f"{option[self.p_name]} cannot be combined with {flag.rate} or {flag.rate_per_km}. Drop one "
                f"of them."
            )
        if self.node_p and self.node_rate is not None:
            raise StreamcutError(
                f"{option.node_p} cannot be combined with {flag.node_rate}. Drop one of them."
            )
        for name in ("repair", "node_repair"):
            if name in self.unused and self.mission is not None:
                raise StreamcutError(
                    f"{option[name]} cannot be combined with {flag.mission}, which has no repairs. Drop one."
                )

    def take(self, name: str, value: T) -> T:
        """Use an option's value."""
        self.unused.pop(name, None)
        return value

    def of_arcs(self, arcs_fail: bool) -> list[Failure]:
        arcs = self.network.arcs
        if not self.ideal:
            return self._as_arcs(arcs, self.network.arc_data, arcs_fail)
        fallible = [arc for number, arc in enumerate(arcs) if number not in self.ideal]
        failures = iter(self._as_arcs(fallible, self.network.arc_data, arcs_fail))
        return [NEVER if number in self.ideal else next(failures) for number in range(len(arcs))]

    def _of_star_points(self) -> dict[Node, Failure]:
        network, stars = self.network, self.network.star_points
        nodes = [node for node in network.nodes if node in stars] if stars else []
        arcs = [Arc(str(node), None, None, *network.node_chances.get(node, (None, None))) for node in nodes]
        data = {str(node): network.node_data[node] for node in nodes}
        return dict(zip(nodes, self._as_arcs(arcs, data, True), strict=True)) if nodes else {}

    def _as_arcs(self, arcs: Sequence[Arc], arc_data: Mapping[str, Data], arcs_fail: bool) -> list[Failure]:
        network = self.network
        if not arcs_fail:
            if [
                self.unused.pop(name)
                for name in ("p", "q", "default_p", "rate", "rate_per_km")
                if name in self.unused
            ]:
                self._warn(
                    f"arcs do not fail under {flag.failing:nodes}, so their probability has no effect."
                )
            return [NEVER] * len(arcs)
        if self.p:
            joined = (data.get("joined", ()) for data in arc_data.values())
            if any({*_OWN_FAILURE, "repair"}.intersection(keys) for keys in joined):
                self._warn(
                    f"{option[self.p_name]} sets every arc, also those of {flag.arc_data}. For the others "
                    f"only, give "
                    f"{flag.default_p}."
                )
            return [Failure(self.take(self.p_name, self.p))] * len(arcs)
        if self.default_p and not self.has_rates and network.reading.unusable_column:
            raise StreamcutError(network.reading.unusable_column)
        if self.has_rates or arc_data:
            failures = [self._of_arc(arc, arc_data.get(arc.name, {})) for arc in arcs]
        else:
            failures = list(map(Failure, map(_own_chance, arcs)))
        if not self.default_p:
            return failures
        lacking = (arc.name for arc, failure in zip(arcs, failures, strict=True) if not failure.chance)
        self._warn_of_lack(
            {name: arc_data.get(name, {}) for name in lacking}, "arc", f"took {flag.default_p}"
        )
        return [one if one.chance else Failure(self.take("default_p", self.default_p)) for one in failures]

    def of_nodes(self, terminals: set[Node], failing: str | None) -> dict[Node, Failure]:
        """In input order."""
        stars = {} if failing == "nodes" else self._of_star_points()
        others = {} if failing == "arcs" else self._of_plain_nodes(terminals, failing)
        every = others | stars
        return {node: every[node] for node in self.network.nodes if node in every} if stars else others

    def _of_plain_nodes(self, terminals: set[Node], failing: str | None) -> dict[Node, Failure]:
        network, stars = self.network, self.network.star_points
        every = "node_p" if self.node_p else None if self.node_rate is None else "node_rate"
        own = {node: Failure(chance) for node, chance in network.node_chances.items()}
        for node, data in network.node_data.items():
            if node in stars:
                own[node] = NEVER
            elif (node in terminals or not every) and (failure := self._of_node(node, data)).chance:
                own[node] = failure
        if not every:
            lacking = {node: data for node, data in network.node_data.items() if node not in own}
            self._warn_of_lack(lacking, "node", "has no probability")
        elif any(
            _OWN_FAILURE.intersection(data.get("joined", ()))
            for node, data in network.node_data.items()
            if node not in terminals
        ):
            self._warn(
                f"{option[every]} sets every node but the terminals, also those of {flag.node_data}. Drop "
                f"one of them."
            )
        all_fail = failing is not None or every is not None
        return {
            node: self._by_node_options(node) if every and node not in terminals else own.get(node, Failure())
            for node in network.nodes
            if node not in stars and (node in own or (all_fail and node not in terminals))
        }

    def _by_node_options(self, node: Node) -> Failure:
        if self.node_p:
            return Failure(self.take("node_p", self.node_p))
        return self._of_node(
            node, self.network.node_data.get(node, {}), self.take("node_rate", self.node_rate)
        )

    def _of_node(self, node: Node, data: Data, rate: float | None = None) -> Failure:
        chance = self.network.node_chances.get(node)
        if self.node_repair is not None and (rate is not None or "rate" in data):
            rate = rate_of(data) if rate is None else rate
            if "repair" not in data.get("joined", ()):
                data = {**data, "repair": self.take("node_repair", self.node_repair), "joined": ("repair",)}
        return self.of(node, chance, data, rate, is_arc=False)

    def of(
        self, name: Any, chance: Chance | None, data: Data, rate: float | None = None, is_arc: bool = True
    ) -> Failure:
        """`rate` is the options'. A probability outranks a rate, unless an option says how to use that."""
        timed = self.repair is not None or self.mission is not None
        if self.mission is not None and (life := self._life(name, data, rate)):
            self.times_used = True
            return Failure(life.chance(self.mission), None, life)
        if self.mission is None and not data.keys().isdisjoint(("shape", "scale", "age")):
            self.doubted["aging"] += [name] * (timed or "repair" in data)
        if rate is None and not timed and (lack_of(data, "") or (chance is None and "repair" not in data)):
            if chance and "repair" not in data and data.keys() & {"rate", "rate_per_km"}:
                self.doubted["unrepaired"].append(name)
            return Failure(chance)
        by_options = timed or rate is not None
        if (rate := rate_of(data) if rate is None else rate) is None:
            return Failure(chance)
        self.times_used = True
        own_repair = self.repair is None or "repair" in data.get("joined", ())
        repair = value_of(data, "repair") if own_repair else self.take("repair", self.repair)
        if repair is None:
            raise StreamcutError(
                f"{self.network.reading.origin}: {shown(name)} has a rate and no repair time. Give "
                f"{flag.repair} HOURS, or {flag.mission} HOURS if nothing is repaired."
            )
        if not is_arc and data.get("repair", repair) != repair:
            self.repair_replaced.append(name)
        repaired = availability(rate, repair)
        if chance and not by_options:
            if not agree(chance[1], repaired[1]):
                self.doubted["disagreeing"].append(name)
                return Failure(chance)
            repaired = chance
        return Failure(repaired, (rate, repair))

    def _life(self, name: Any, data: Data, rate: float | None) -> Life | None:
        """The options' rate outranks a scale, and a scale the file's rate."""
        is_own = self.shape is None or "shape" in data.get("joined", ())
        shape, age = value_of(data, "shape") if is_own else self.shape, value_of(data, "age") or 0.0
        scale = value_of(data, "scale") if rate is None else None
        if shape is not None and not 0.01 <= shape <= 1000:
            raise StreamcutError(
                f"{self.network.reading.origin}: the shape of {shown(name)} is {shape:g}. Give one from "
                f"0.01 to 1,000."
            )
        if scale == 0:
            raise StreamcutError(
                f"{self.network.reading.origin}: the scale of {shown(name)} is 0. Give its hours."
            )
        if scale is None:
            if (rate := rate_of(data) if rate is None else rate) is None:
                return None
            scale = YEAR / rate / math.gamma(1 + 1 / (shape or 1)) if rate > 1e-300 else math.inf
        return Life(scale, shape or 1.0, age)

    def rates_of(self, every: list[Failure]) -> dict[int, tuple[float, float]]:
        """By component. One that never fails needs no rate of its own."""
        if not self.times_used or self.mission is not None:
            return {}
        return {
            number: rates or (0.0, 0.0)
            for number, (chance, rates, _) in enumerate(every)
            if rates or chance == (1.0, 0.0)
        }

    def finish(self) -> None:
        """Say what was given and not used."""
        for name, value in ((option.repair, self.repair), (option.mission, self.mission)):
            if value and not self.times_used:
                raise StreamcutError(f"{name} needs a failure rate to go with. Give {flag.rate}, or drop it.")
        for name in self.unused:
            reason = (
                "no arc has a length"
                if name == "rate_per_km" and "rate" not in self.unused
                else "it reaches no component"
            )
            self._warn(f"{option[name]} has no effect, since {reason}.")
        for doubt, components in filter(itemgetter(1), self.doubted.items()):
            self._warn(
                _DOUBTS[doubt].format(listed(components), arc_data=option.arc_data, mission=option.mission)
            )
        if self.repair_replaced:
            self._warn(
                f"{option.repair} replaces the file's own repair time of {listed(self.repair_replaced)}. To "
                f"keep that, give it in {flag.groups} or {flag.node_data}."
            )

    def _of_arc(self, arc: Arc, data: Data) -> Failure:
        rate = None
        if self.has_rates and not _OWN_FAILURE.intersection(data.get("joined", ())):
            length = None if self.per_km is None else self._length(arc, data)
            rate = (
                self.take("rate", self.rate)
                if length is None or self.per_km is None
                else self.take("rate_per_km", self.per_km) * length
            )
            is_for_ducts = _own_chance(arc) and any(
                "length" in one.data for one in self.network.groups.values()
            )
            if rate is None and not is_for_ducts:
                raise StreamcutError(
                    f"{self.network.reading.origin}: arc {shown(arc.name)} has no length. Give {flag.rate} "
                    f"for such arcs, or their lengths with {flag.arc_data}."
                )
        elif "rate_per_km" in data and "rate" in data:
            self.doubted["two rates"].append(arc.name)
        elif "rate_per_km" in data:
            length = self._length(arc, data)
            data = {**data, "length": length}
            rate = (
                self.take("rate", self.rate)
                if length is None
                else None
                if lack_of(data, "")
                else rate_of(data)
            )
        return self.of(arc.name, _own_chance(arc), data, rate)

    def _length(self, arc: Arc, data: Data) -> float | None:
        length = self._stated_length(data)
        if length is None and "never_fails" not in data:
            length = length_of(self.network, arc)
        if length == 0 and arc.u != arc.v:
            self.doubted["no length"].append(arc.name)
        return length

    def _stated_length(self, data: Data) -> float | None:
        if (length := value_of(data, "length")) is not None:
            self.notes += [
                doubt for doubt in self.network.reading.doubts_on("length") if doubt not in self.notes
            ]
        return length

    def of_group(self, name: str, chance: Chance | None, data: Data) -> Failure:
        """A duct with no figure of its own fails by its length."""
        rate = None
        if (
            self.per_km is not None
            and not (chance or data.keys() & {"rate", "rate_per_km"})
            and "length" in data
        ):
            rate = self.take("rate_per_km", self.per_km) * (self._stated_length(data) or 0.0)
        return self.of(name, chance, data, rate, is_arc=False)

    def _warn(self, message: str) -> None:
        self.notes.append(warning(message, self.network.reading.origin))

    def _warn_of_lack(self, data: Mapping[Any, Data], kind: str, fate: str) -> None:
        if lacks := {name: lack for name, one in data.items() if (lack := lack_of(one, f"{kind} {name}"))}:
            self._warn(f"{kind} {listed(lacks)} {fate}. See {next(iter(lacks.values()))}")


def _own_chance(arc: Arc) -> Chance | None:
    p, q = arc.p, arc.q
    if p is None and q is None:
        return None
    if type(p) is float and type(q) is float and min(p, q) >= 0 and abs(p + q - 1) < 3e-16:
        return p, q
    try:
        return from_fields(p, q)
    except StreamcutError as error:
        raise StreamcutError(f"arc {shown(arc.name)}: {error}") from None
