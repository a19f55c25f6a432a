"""Each component's layers, with the options in their place, and so its failure."""

from collections.abc import Mapping, Sequence
from typing import Any

from streamcut.base.errors import StreamcutError, listed, shown
from streamcut.base.notes import Note, warning
from streamcut.base.options import Question
from streamcut.base.spelling import flag, option
from streamcut.model.data import Data, lack_of, value_of
from streamcut.model.failure import NEVER, Failure
from streamcut.model.layers import FILE, TEMPORARY, WAYS_TO_FAIL, Key, Kind, Layer, Origin
from streamcut.model.network import Arc, Group, Network, Node
from streamcut.model.ways import length_of
from streamcut.pose.described import chance_of_arc
from streamcut.pose.failure_options import FOR_ARCS, failure_options, option_layer
from streamcut.pose.failure_rule import FailureRule

_OF_FAILURES = WAYS_TO_FAIL | TEMPORARY | {"repair", "shape", "age"}


def ideal_arcs(network: Network) -> frozenset[int]:
    """Those that are marked never to fail, and have no failure data of their own."""
    marked = {name for name, data in network.arc_data.items() if value_of(data, "never_fails")}
    if not marked:
        return frozenset()

    def is_ideal(arc: Arc) -> bool:
        data = network.arc_data[arc.name]
        _, *tables = network.layers_of(("arc", arc.name), chance_of_arc(arc), data)
        has_figures = "repair" in data or not WAYS_TO_FAIL.isdisjoint(data)
        return not (arc.q or has_figures or any(table.chance for table in tables))

    return frozenset(
        number for number, arc in enumerate(network.arcs) if arc.name in marked and is_ideal(arc)
    )


class Failures:
    def __init__(self, network: Network, options: Question, notes: list[Note]) -> None:
        self.network = network
        self.notes = notes
        self.options = failure_options(options)
        self.rule = FailureRule(self.options, network.reading.origin)
        self.ideal = ideal_arcs(network)
        self.described: dict[Key, Failure] = {}  # of those that have failure data of their own
        self._for_every_component = self.options.for_every_component()

    def of_arcs(self, arcs_fail: bool) -> list[Failure]:
        network, options = self.network, self.options
        if not arcs_fail:
            if any(name in options.given for name in FOR_ARCS):
                self.rule.used.update(FOR_ARCS)
                self._warn(
                    f"arcs do not fail under {flag.failing:nodes}, so their probability has no effect."
                )
            return [NEVER] * len(network.arcs)
        takes_the_default = options.default_p and not (options.every_arc or options.has_arc_rates)
        if takes_the_default and network.reading.unusable_column:
            raise StreamcutError(network.reading.unusable_column)
        fallible = [arc for number, arc in enumerate(network.arcs) if number not in self.ideal]
        failures = self._of_links("arc", fallible, network.arc_data)
        if not self.ideal:
            return failures
        in_turn = iter(failures)
        return [NEVER if number in self.ideal else next(in_turn) for number in range(len(network.arcs))]

    def _of_links(self, kind: Kind, arcs: Sequence[Arc], data: Mapping[Any, Data]) -> list[Failure]:
        """Of arcs, or of star points that stand as arcs."""
        options = self.options
        if options.every_arc:
            self._warn_if_tables_are_outranked(kind, arcs, data)
            self.rule.used.add(options.every_arc.origin.place)
            return [Failure(options.every_arc.chance)] * len(arcs)
        failures = self._of_each_link(kind, arcs, data)
        if not options.default_p:
            return failures
        lacking = [arc.name for arc, failure in zip(arcs, failures, strict=True) if not failure.chance]
        self._warn_of_lack({name: data.get(name, {}) for name in lacking}, "arc", f"took {flag.default_p}")
        if lacking:
            self.rule.used.add("default_p")
        default = Failure(options.default_p)
        return [failure if failure.chance else default for failure in failures]

    def _of_each_link(self, kind: Kind, arcs: Sequence[Arc], data: Mapping[Any, Data]) -> list[Failure]:
        """Most have no failure data of their own, and need not go through the rule one by one."""
        options = self.options
        tabled = self.network.layers
        failures = []
        by_the_options = None  # which make all such arcs alike
        for arc in arcs:
            key = kind, arc.name
            own = data.get(arc.name, {})
            is_plain = _OF_FAILURES.isdisjoint(own) and key not in tabled and "joined" not in own
            if not is_plain or options.rate_per_km is not None:
                failures.append(self._of_link(key, arc, own))
            elif options.rate is None:
                failures.append(Failure(chance_of_arc(arc)))
            else:
                by_the_options = by_the_options or self._of_link(key, arc, {})
                failures.append(by_the_options)
        return failures

    def _of_link(self, key: Key, arc: Arc, data: Data) -> Failure:
        layers = self.layers_of_link(arc, self.network.layers_of(key, chance_of_arc(arc), data))
        failure = self.rule.failure_of(arc.name, layers)
        had_default_rates = arc.name in self.network.reading.defaulted and failure.origins["failure"] != FILE
        if had_default_rates and failure.origins.get("temporary") == FILE:
            failure = failure._replace(temporary=None)  # a format's default goes with its lasting rate
        if data:
            self.described[key] = failure
        return failure

    def of_candidate(self, arc: Arc, is_new: bool, row: Layer) -> Failure:
        """Of a new arc, or of one that the row renews."""
        if not is_new:
            data = self.network.arc_data.get(arc.name, {})
            own = self.network.layers_of(("arc", arc.name), chance_of_arc(arc), data)
        else:
            own = (Layer(FILE),)
        every_arc = [self.options.every_arc] if self.options.every_arc else []
        if self.options.mission is not None:
            row = row._replace(data={"age": 0.0, **row.data})  # it is new
        failure = self.rule.failure_of(arc.name, self.layers_of_link(arc, (*own, *every_arc, row)))
        if failure.chance is None and self.options.default_p and _OF_FAILURES.isdisjoint(row.data):
            return Failure(self.options.default_p)
        return failure

    def layers_of_link(self, arc: Arc, own: Sequence[Layer]) -> list[Layer]:
        """With the options above its file's layer, and a length where a rate for each km needs one."""
        file, *above = own
        deciding = next((layer for layer in reversed(above) if layer.says_how_often), None)
        of_options = list(self._for_every_component)
        # Temporary faults that a table gives alone are in proportion to the rate below them.
        needs_a_rate = deciding is None or any(
            "temporary" in layer.data and not layer.says_how_often for layer in above
        )
        if needs_a_rate and self.options.has_arc_rates:
            of_options = [*self._rate_of_options(arc, own), *of_options]
        elif _is_by_length((deciding or file).data):
            length = self._length(arc, own)
            if length is not None:
                file = file._replace(data={"length": length, **file.data})
            elif self.options.rate is not None:
                above.append(option_layer("rate", rate=self.options.rate))
        return [file, *of_options, *above]

    def _rate_of_options(self, arc: Arc, own: Sequence[Layer]) -> list[Layer]:
        options = self.options
        if options.rate_per_km is not None and (length := self._length(arc, own)) is not None:
            return [option_layer("rate_per_km", rate=options.rate_per_km * length)]
        if options.rate is not None:
            return [option_layer("rate", rate=options.rate)]
        is_for_ducts = any("length" in group.data for group in self.network.groups.values())
        if is_for_ducts and own[0].chance:
            return []
        raise StreamcutError(
            f"{self.network.reading.origin}: arc {shown(arc.name)} has no length. Give {flag.rate} for such "
            f"arcs, or their lengths with {flag.arc_data}."
        )

    def _length(self, arc: Arc, layers: Sequence[Layer]) -> float | None:
        length = self._stated_length(layers)
        if length is None and not any("never_fails" in layer.data for layer in layers):
            length = length_of(self.network, arc)
        if length == 0 and arc.u != arc.v:
            self.rule.doubted["no length"].append(arc.name)
        return length

    def _stated_length(self, layers: Sequence[Layer]) -> float | None:
        for layer in reversed(layers):
            if "length" in layer.data:
                doubts = self.network.reading.doubts_on("length")
                self.notes += [doubt for doubt in doubts if doubt not in self.notes]
                return value_of(layer.data, "length")
        return None

    def of_nodes(self, terminals: set[Node], failing: str | None) -> dict[Node, Failure]:
        """Of those that can fail, in input order."""
        stars = {} if failing == "nodes" else self._of_star_points()
        plain = {} if failing == "arcs" else self._of_plain_nodes(terminals, failing is not None)
        if not stars:
            return plain
        both = plain | stars
        return {node: both[node] for node in self.network.nodes if node in both}

    def _of_star_points(self) -> dict[Node, Failure]:
        network = self.network
        stars = network.star_points
        if not stars:
            return {}
        nodes: list[Any] = [node for node in network.nodes if node in stars]
        arcs = [Arc(node, None, None, *network.node_chances.get(node, (None, None))) for node in nodes]
        return dict(zip(nodes, self._of_links("node", arcs, network.node_data), strict=True))

    def _of_plain_nodes(self, terminals: set[Node], all_fail: bool) -> dict[Node, Failure]:
        network = self.network
        for_every_node = self.options.for_every_node()
        if not (all_fail or for_every_node or network.node_chances or network.node_data):
            return {}
        stars = network.star_points
        failures: dict[Node, Failure] = {}
        lacking: dict[Node, Data] = {}
        for node in network.nodes:
            if node in stars:
                continue
            is_terminal = node in terminals
            failure = self._of_node(node, None if is_terminal else for_every_node)
            if failure.chance or (all_fail and not is_terminal):
                failures[node] = failure
            if not failure.chance and node in network.node_data:
                lacking[node] = network.node_data[node]
        self._warn_of_lack(lacking, "node", "has no probability")
        return failures

    def _of_node(self, node: Node, for_every_node: Layer | None) -> Failure:
        chance = self.network.node_chances.get(node)
        data = self.network.node_data.get(node, {})
        if for_every_node is None and _OF_FAILURES.isdisjoint(data):
            return Failure(chance)
        return self._of_node_or_group(
            ("node", node), data, self.layers_of_node(node, for_every_node is not None)
        )

    def layers_of_node(self, node: Node, takes_the_option: bool) -> list[Layer]:
        network = self.network
        file, *tables = network.layers_of(
            ("node", node), network.node_chances.get(node), network.node_data.get(node, {})
        )
        for_every_node = self.options.for_every_node() if takes_the_option else None
        of_options = [for_every_node] if for_every_node else []
        of_options += self._for_every_component
        if self.options.node_repair is not None:
            of_options.append(option_layer("node_repair", repair=self.options.node_repair))
        return [file, *of_options, *tables]

    def of_group(self, name: str, group: Group) -> Failure:
        return self._of_node_or_group(("group", name), group.data, self.layers_of_group(name, group))

    def layers_of_group(self, name: str, group: Group) -> list[Layer]:
        options = self.options
        layers = self.network.layers_of(("group", name), group.chance, group.data)
        if name in self.network.reading.phased:  # it is a line, so the options of arcs hold
            every_arc = [options.every_arc] if options.every_arc else []
            return self.layers_of_link(Arc(name, object(), object()), (*layers, *every_arc))
        of_options = []
        if options.group_p:
            of_options.append(option_layer("group_p", options.group_p))
        elif options.rate_per_km is not None and not any(layer.says_how_often for layer in layers):
            length = self._stated_length(layers)  # a duct with no figure of its own fails by its length
            if length is not None:
                of_options.append(option_layer("rate_per_km", rate=options.rate_per_km * length))
        file, *tables = layers
        return [file, *of_options, *self._for_every_component, *tables]

    def _of_node_or_group(self, key: Key, data: Data, layers: Sequence[Layer]) -> Failure:
        _, name = key
        file = layers[0]
        failure = self.rule.failure_of(name, layers)
        # The user may have meant `repair` for the arcs alone.
        takes_that_of_arcs = failure.rates and failure.origins["repair"] == Origin("option", "repair")
        is_a_line = name in self.network.reading.phased
        if (
            takes_that_of_arcs
            and not is_a_line
            and file.data.get("repair", self.options.repair) != self.options.repair
        ):
            self.rule.doubted["repair replaced"].append(name)
        if data:
            self.described[key] = failure
        return failure

    def rates_of(self, every: Sequence[Failure]) -> dict[int, tuple[float, float]]:
        """By component. One that never fails needs no rate of its own."""
        if not self.rule.times_used or self.options.mission is not None:
            return {}
        return {
            number: failure.rates or (0.0, 0.0)
            for number, failure in enumerate(every)
            if failure.rates or failure.chance == NEVER.chance
        }

    def finish(self) -> None:
        """Say what was given and not used."""
        options = self.options
        for name, hours in (("repair", options.repair), ("mission", options.mission)):
            if hours and not self.rule.times_used:
                raise StreamcutError(
                    f"{option[name]} needs a failure rate to go with. Give {flag.rate}, or drop it."
                )
        unused = [name for name in options.given if name not in self.rule.used]
        for name in unused:
            is_for_want_of_lengths = name == "rate_per_km" and "rate" in self.rule.used
            reason = "no arc has a length" if is_for_want_of_lengths else "it reaches no component"
            self._warn(f"{option[name]} has no effect, since {reason}.")
        for doubt in self.rule.doubts():
            self._warn(doubt)

    def _warn_if_tables_are_outranked(
        self, kind: Kind, arcs: Sequence[Arc], data: Mapping[Any, Data]
    ) -> None:
        assert self.options.every_arc
        if not data:
            return
        for arc in arcs:
            _, *tables = self.network.layers_of((kind, arc.name), None, data.get(arc.name, {}))
            if any(table.says_how_often or "repair" in table.data for table in tables):
                self._warn(
                    f"{option[self.options.every_arc.origin.place]} sets every arc, also those of "
                    f"{flag.arc_data}. For the others only, give {flag.default_p}."
                )
                return

    def _warn_of_lack(self, data: Mapping[Any, Data], kind: str, fate: str) -> None:
        lacks = {name: lack for name, own in data.items() if (lack := lack_of(own, f"{kind} {name}"))}
        if lacks:
            self._warn(f"{kind} {listed(lacks)} {fate}. See {next(iter(lacks.values()))}")

    def _warn(self, message: str) -> None:
        self.notes.append(warning(message, self.network.reading.origin))


def _is_by_length(data: Data) -> bool:
    return "rate_per_km" in data and "rate" not in data
