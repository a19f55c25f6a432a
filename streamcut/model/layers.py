"""Where a component's figures come from.

Its data comes in layers. From the lowest: the network's file, the options, the tables in the order given, and
a candidate. `flattened` is the one rule for which of them counts.
"""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

from streamcut.base.chance import Chance
from streamcut.base.errors import StreamcutError
from streamcut.model.data import Data, rate_of

Kind = Literal["arc", "node", "group"]
Key = tuple[Kind, Hashable]  # a component's kind and name

WAYS_TO_FAIL = frozenset(("rate", "rate_per_km", "scale"))  # besides a chance
TEMPORARY = frozenset(("temporary", "temporary_per_km"))


class Origin(NamedTuple):
    layer: Literal["file", "option", "table", "candidate"]
    place: str = ""  # the option's keyword, or the table and its line


FILE = Origin("file")


class Layer(NamedTuple):
    """What one source says of one component."""

    origin: Origin
    chance: Chance | None = None
    data: Data = {}  # noqa: RUF012

    @property
    def says_how_often(self) -> bool:
        return self.chance is not None or not WAYS_TO_FAIL.isdisjoint(self.data)


class Figures(NamedTuple):
    """What counts, as if one file had said it all."""

    chance: Chance | None
    data: Data
    origins: Mapping[str, Origin]  # of "failure", however it is written, and of each other key of the data


def flattened(layers: Sequence[Layer]) -> Figures:
    """The highest layer that gives a figure decides it. How often it fails is one figure."""
    chance = None
    data: dict[str, object] = {}
    origins: dict[str, Origin] = {}
    temporary_share = None  # of the lasting faults, once a higher layer has replaced those
    for layer in layers:
        if layer.chance is None and not layer.data:
            continue
        if layer.says_how_often:
            if temporary_share is None:
                temporary_share = _temporary_share(data)
            for key in WAYS_TO_FAIL:
                data.pop(key, None)
            chance = layer.chance
            origins["failure"] = layer.origin
        elif _outdates_the_chance(layer.data, data):
            chance = None
        if not TEMPORARY.isdisjoint(layer.data):
            temporary_share = None
            for key in TEMPORARY:
                data.pop(key, None)
            origins["temporary"] = layer.origin
        data.update(layer.data)
        for key in layer.data:
            if key not in WAYS_TO_FAIL:
                origins[key] = layer.origin
    if temporary_share is not None and (rate := _known_rate(data, "rate")) is not None:
        data.pop("temporary_per_km", None)
        data["temporary"] = temporary_share * rate
    return Figures(chance, data, origins)


def _outdates_the_chance(new: Data, old: Data) -> bool:
    """A chance that stands beside a rate goes with that layer's repair time and length."""
    if "length" in new and "rate_per_km" in old and "repair" in old:
        return True
    return "repair" in new and not WAYS_TO_FAIL.isdisjoint(old)


def _temporary_share(data: Data) -> float | None:
    if TEMPORARY.isdisjoint(data):
        return None
    if data.keys().isdisjoint(("rate", "temporary")):  # both are for each km, so the length does not matter
        data = {**data, "length": 1.0}
    temporary = _known_rate(data, "temporary")
    lasting = _known_rate(data, "rate")
    return temporary / lasting if temporary is not None and lasting else None


def _known_rate(data: Data, key: str) -> float | None:
    with suppress(StreamcutError):  # a value that could not be read stays in the data
        return rate_of(data, key)
    return None
