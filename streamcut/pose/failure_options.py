"""The options that say how components fail, checked and as layers."""

from collections.abc import Callable
from typing import Any, TypeVar

import attrs

from streamcut.base.chance import Chance, from_p, from_q, hours, one_number
from streamcut.base.errors import StreamcutError, shown
from streamcut.base.options import Question
from streamcut.base.spelling import flag, option
from streamcut.model.layers import Layer, Origin
from streamcut.model.network import Network
from streamcut.pose.arcs import ArcNames
from streamcut.pose.described import Described

T = TypeVar("T")

FOR_ARCS = ("p", "q", "default_p", "rate", "rate_per_km")
_MAY_GO_UNUSED = (*FOR_ARCS, "node_p", "group_p", "repair", "node_rate", "node_repair")


def option_layer(name: str, chance: Chance | None = None, **data: float) -> Layer:
    return Layer(Origin("option", name), chance, data)


@attrs.frozen
class FailureOptions:
    """None stands for one that was not given."""

    given: tuple[str, ...]  # the keywords of those that may reach no component
    every_arc: Layer | None  # p or q, which outrank the tables too
    default_p: Chance | None
    node_p: Chance | None
    group_p: Chance | None
    rate: float | None
    rate_per_km: float | None
    node_rate: float | None
    repair: float | None
    node_repair: float | None
    mission: float | None
    shape: float | None
    temporary: float | None

    @property
    def has_arc_rates(self) -> bool:
        return self.rate is not None or self.rate_per_km is not None

    @property
    def is_timed(self) -> bool:
        """Whether they say how a rate becomes a chance."""
        return self.repair is not None or self.mission is not None

    def for_every_component(self) -> list[Layer]:
        layers = []
        if self.repair is not None:
            layers.append(option_layer("repair", repair=self.repair))
        if self.shape is not None:
            layers.append(option_layer("shape", shape=self.shape))
        return layers

    def for_every_node(self) -> Layer | None:
        """But for the terminals."""
        if self.node_p:
            return option_layer("node_p", self.node_p)
        if self.node_rate is not None:
            return option_layer("node_rate", rate=self.node_rate)
        return None


def failure_options(options: Question) -> FailureOptions:
    def given(name: str, read: Callable[[Any, str], T]) -> T | None:
        value = options.get(name)
        return None if value is None else read(value, option[name])

    p_or_q, read_chance = _chance_option(options)
    chance = given(p_or_q, read_chance)
    checked = FailureOptions(
        given=tuple(name for name in _MAY_GO_UNUSED if options.get(name) is not None),
        every_arc=option_layer(p_or_q, chance) if chance else None,
        default_p=given("default_p", from_p),
        node_p=given("node_p", from_p),
        group_p=given("group_p", from_p),
        rate=given("rate", one_number),
        rate_per_km=given("rate_per_km", one_number),
        node_rate=given("node_rate", one_number),
        repair=given("repair", hours),
        node_repair=given("node_repair", hours),
        mission=given("mission", hours),
        shape=given("shape", one_number),
        temporary=given("temporary", one_number),
    )
    _refuse_conflicts(checked, p_or_q)
    return checked


def _chance_option(options: Question) -> tuple[str, Callable[[Any, str], Chance]]:
    if options.get("p") is not None and options.get("q") is not None:
        raise StreamcutError(f"{option.p} cannot be combined with {option.q}. Drop one of them.")
    return ("p", from_p) if options.get("q") is None else ("q", from_q)


def _refuse_conflicts(options: FailureOptions, p_or_q: str) -> None:
    if options.shape is not None and options.mission is None:
        raise StreamcutError(
            f"{option.shape} is for a network that is not repaired. Ask lifetime, or give {flag.mission}."
        )
    if options.every_arc and options.has_arc_rates:
        raise StreamcutError(
            f"{option[p_or_q]} cannot be combined with {flag.rate} or {flag.rate_per_km}. Drop one of them."
        )
    if options.node_p and options.node_rate is not None:
        raise StreamcutError(f"{option.node_p} cannot be combined with {flag.node_rate}. Drop one of them.")
    for name in ("repair", "node_repair"):
        if name in options.given and options.mission is not None:
            raise StreamcutError(
                f"{option[name]} cannot be combined with {flag.mission}, which has no repairs. Drop one."
            )


def with_chances(network: Network, options: Question) -> tuple[Network, Question]:
    """A `p` or `q` that maps arcs to probabilities is put into the network, as a last table would be."""
    p_or_q, read_chance = _chance_option(options)
    by_arc: Any = options.get(p_or_q)
    if not hasattr(by_arc, "items"):
        return network, options
    keyword = option[p_or_q]
    names = ArcNames(network)
    chances: dict[str, Chance] = {}
    for key, value in by_arc.items():
        name = names.find(key, keyword)
        chance = read_chance(value, f"{keyword} of {shown(key)}")
        if chances.setdefault(name, chance) != chance:
            raise StreamcutError(f"{keyword} gives the arc {shown(name)} two probabilities. Remove one.")
    described = Described(network)
    for name, chance in chances.items():
        if name in described.arcs:  # else it is out of service
            described.add_to_arc(name, Layer(Origin("table", keyword), chance))
    return described.network(), options | {"p": None, "q": None}
