"""When a network works. Each criterion is one class, and pose/engines.py says which engines serve it."""

from collections.abc import Callable, Collection
from typing import Any, ClassVar

import attrs

from streamcut.base.amounts import as_number
from streamcut.base.errors import StreamcutError, listed
from streamcut.base.spelling import flag, option
from streamcut.base.stored import growing
from streamcut.base.words import counted
from streamcut.kernels.batches import count_orders, unpack
from streamcut.kernels.cut_sides import CutSides
from streamcut.model.capacity import Demand
from streamcut.model.components import Components
from streamcut.model.items import Items, Levels, RaisedLevels, Segments
from streamcut.model.network import Network, Node
from streamcut.model.traffic import Limits, Service
from streamcut.model.ways import Ways

Structure = Callable[[Collection[int]], bool]  # whether the network works with these components failed


@attrs.frozen
class Criterion:
    """A subclass gives at least `wording`, `structure` and `describe`."""

    sources: tuple[int, ...] = ()
    sinks: tuple[int, ...] = ()
    terminals: tuple[Node, ...] = ()  # as the user named them, in place of sources and sinks

    is_symmetric: ClassVar[bool] = False  # any of its nodes could be the source
    failure: ClassVar[str] = "parts the terminals"  # what a cut does

    @staticmethod
    def wording() -> str:
        """How a message names this kind of question."""
        raise NotImplementedError

    def structure(self, components: Components) -> Structure:
        """The structure function."""
        raise NotImplementedError

    def describe(self, network: Network) -> str:
        """This question in words."""
        raise NotImplementedError

    @property
    def needs_all(self) -> bool:
        """Whether one sink that is reached is not enough."""
        return False

    def items(self, components: Components) -> Items:
        return Segments(components, components.isolation) if components.isolation else Items(components)

    def check_has_sides(self, side: str) -> None:
        """Refuse to give the sides of a cut, if it need not have any."""

    def settings(self) -> dict[str, Any]:
        """What decides the cuts, besides the terminals. A checkpoint stores it."""
        return {}

    def apart_text(self, components: Components) -> str:
        """What to say if the network fails before any component does."""
        return "the terminals are already apart: the one minimal cut is empty, and reliability is 0."

    def _from_to(self, network: Network, which: str, most_sources: int = 8) -> str:
        if self.terminals and len(self.terminals) == len(network.nodes):
            return "every node joined"
        if self.terminals:
            return f"{listed(map(network.node_text, self.terminals))} all joined"
        sources = [network.node_text(network.nodes[source]) for source in self.sources]
        sinks = [network.node_text(network.nodes[sink]) for sink in self.sinks]
        start = listed(sources, most_sources)
        if len(sources) > 1:
            start = f"any of {start}"
        if self.needs_all and len(sources) + len(sinks) == len(network.nodes):
            return f"from {start} to every node"
        end = f"{which} of {listed(sinks)}" if len(sinks) > 1 else listed(sinks)
        return f"from {start} to {end}"


class AnySink(Criterion):
    """Some source reaches some sink."""

    @staticmethod
    def wording() -> str:
        return "a source and a sink"

    def structure(self, components: Components) -> Structure:
        sinks = set(self.sinks)
        return lambda failed: not sinks.isdisjoint(components.graph.reach(self.sources, failed, False))

    def describe(self, network: Network) -> str:
        return self._from_to(network, "any")


class _EverySink(Criterion):
    @property
    def needs_all(self) -> bool:
        return len(self.sinks) > 1

    def structure(self, components: Components) -> Structure:
        return lambda failed: set(components.graph.reach(self.sources, failed, False)).issuperset(self.sinks)

    def describe(self, network: Network) -> str:
        return self._from_to(network, "each", most_sources=4)


class Terminals(_EverySink):
    """Three or more nodes all stay joined. The first is the source, and the others are sinks."""

    is_symmetric = True

    @staticmethod
    def wording() -> str:
        return f"more than two {option.terminals}, or {option.all_terminal}"


@growing
@attrs.frozen
class AllSinks(_EverySink):
    """Every sink is reached by some source."""

    named: bool = False  # the user chose the sinks, so nobody else counts

    @staticmethod
    def wording() -> str:
        return option.all_sinks

    def settings(self) -> dict[str, Any]:
        return {"all-sinks": True}

    def apart_text(self, components: Components) -> str:
        unreached = sorted(set(self.sinks).difference(components.graph.reach(self.sources, (), False)))
        names = (components.network.node_text(components.network.nodes[node]) for node in unreached)
        return (
            f"no source reaches {listed(names)} even when "
            f"nothing fails. To leave them out, give {flag.without} or {flag.sink}."
        )


class NoSeparator(Criterion):
    """The nodes that are left stay joined. There are no terminals."""

    @staticmethod
    def wording() -> str:
        return option.separators

    def structure(self, components: Components) -> Structure:
        sides = CutSides(components.graph, (), (), (), two_way=True)
        return lambda failed: not sides.nodes(failed, "sink_side", minimal=False)

    def describe(self, network: Network) -> str:
        return "the nodes that are left joined"

    def settings(self) -> dict[str, Any]:
        return {"separators": True}


@growing
@attrs.frozen
class MeetsDemand(Criterion):
    """At least the demand can flow from the sources to the sinks."""

    demand: Demand = attrs.field(kw_only=True)
    lists_paths: bool = attrs.field(default=False, kw_only=True)

    failure = "leaves the flow short"

    @staticmethod
    def wording() -> str:
        return option.demand

    def items(self, components: Components) -> Levels:
        return (RaisedLevels if self.lists_paths else Levels)(
            components, self.demand, self.sources, self.sinks
        )

    def structure(self, components: Components) -> Structure:
        levels = self.items(components)
        return lambda failed: levels.units_through(failed) == levels.wanted

    def describe(self, network: Network) -> str:
        return f"a flow of {as_number(self.demand.amount)} {self._from_to(network, 'any')}"

    def check_has_sides(self, side: str) -> None:
        raise StreamcutError(f"{side} cannot be combined with {flag.demand}, whose cuts may part no nodes.")

    def settings(self) -> dict[str, Any]:
        return {"demand": float(self.demand.amount), "capacities": self.demand[:3]}

    def apart_text(self, components: Components) -> str:
        full = self.items(components).flow_of(())
        return f"the full flow is {full}, below the demand: the one cut is empty, and reliability is 0."


@attrs.frozen
class ShortPath(Criterion):
    """Some source reaches some sink by a path that is short enough."""

    limits: Limits = attrs.field(kw_only=True)

    failure = "leaves no short path"

    @staticmethod
    def wording() -> str:
        return "a limit on hops or length"

    def structure(self, components: Components) -> Structure:
        detours = Ways(components, self.limits.need_lengths).aimed(self.sources, self.sinks, self.limits)
        return lambda failed: detours.path(list(set(failed))) is not None

    def describe(self, network: Network) -> str:
        return f"{self._from_to(network, 'any')}, within {self.limits.text()}"

    def check_has_sides(self, side: str) -> None:
        raise StreamcutError(
            f"{side} cannot be combined with {self.wording()}, whose cuts may part no nodes."
        )

    def settings(self) -> dict[str, Any]:
        return {"limits": tuple(self.limits)}

    def apart_text(self, components: Components) -> str:
        return f"no path is within {self.limits.text()}: the one minimal cut is empty, and reliability is 0."


@growing
@attrs.frozen
class AsListed(Criterion):
    """There is no network, only a list of cuts. The system works until one of them has failed."""

    batches: tuple[bytes, ...] = attrs.field(kw_only=True)

    @staticmethod
    def wording() -> str:
        return "a list of cuts with no network"

    def structure(self, components: Components) -> Structure:
        def works(failed: Collection[int]) -> bool:
            down = set(failed)
            if not down:  # it is asked of every problem, and need not unpack the list
                return not any(0 in count_orders(batch, len(batch)) for batch in self.batches)
            return not any(down.issuperset(cut) for batch in self.batches for cut in unpack(batch))

        return works

    def describe(self, network: Network) -> str:
        return "none: the list is the system"

    def check_has_sides(self, side: str) -> None:
        raise StreamcutError(f"{side} needs a network, and these cuts come from a list alone.")


@attrs.frozen
class Traffic(Criterion):
    """Many services, each of which works or fails by itself."""

    services: tuple[Service, ...] = attrs.field(kw_only=True)
    spared: frozenset[int] = attrs.field(
        kw_only=True
    )  # the failing nodes that do not fail as a service's end
    by_length: bool = attrs.field(kw_only=True)  # routes are the shortest by that, and not by hops

    @staticmethod
    def wording() -> str:
        return "services"

    def structure(self, components: Components) -> Structure:
        raise StreamcutError("each service has cuts of its own. Ask for outages.")

    def describe(self, network: Network) -> str:
        return f"of {counted(len(self.services), 'service')}"
