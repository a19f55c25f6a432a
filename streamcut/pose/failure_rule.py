"""From one component's layers to its failure. Arcs, nodes, groups and candidates all come this way."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from streamcut.base.chance import agree
from streamcut.base.errors import StreamcutError, listed, shown
from streamcut.base.spelling import flag, option
from streamcut.model.data import YEAR, Data, Fault, availability, rate_of, value_of
from streamcut.model.failure import Failure
from streamcut.model.layers import FILE, Figures, Layer, flattened
from streamcut.model.life import Life, mean_over_scale
from streamcut.pose.failure_options import FailureOptions

_DOUBTS = {
    "disagreeing": "the probability of {names} disagrees with the rate and repair time, and was used in "
    "their place. Remove one or the other.",
    "unrepaired": "{names} has a failure rate and no repair time, so its probability was used instead. Add "
    "the repair time.",
    "no length": "{names} has a length of 0 and a rate for each km, so it never fails. Give its length or "
    "its rate with {option.arc_data}.",
    "aging": "the shape, scale or age of {names} was not used, since it is repaired. They count in "
    "lifetime, and with {option.mission}.",
    "two rates": "{names} has a failure rate and a rate for each km, and only the first was used. Remove "
    "one.",
    "rate and scale": "the failure rate of {names} disagrees with its scale, which was used in its place. "
    "Remove one or the other.",
    "repair replaced": "{option.repair} replaces the file's own repair time of {names}. To keep that, give "
    "it in {flag.groups} or {flag.node_data}.",
}


class FailureRule:
    """It remembers which options have counted, and which components are in doubt."""

    def __init__(self, options: FailureOptions, origin: str) -> None:
        self.options = options
        self.origin = origin
        self.used: set[str] = set()  # the options' keywords
        self.times_used = False  # whether any rate has become a chance
        self.doubted: dict[str, list[Any]] = defaultdict(list)  # names, by a key of _DOUBTS

    def failure_of(self, name: Any, layers: Sequence[Layer]) -> Failure:
        figures = flattened(layers)
        is_asked_for = self.options.is_timed or _is_an_option(figures, "failure")
        try:
            if self.options.mission is None:
                failure = self._if_repaired(name, figures, is_asked_for)
            else:
                failure = self._over_a_mission(name, figures, self.options.mission)
        except StreamcutError:
            if is_asked_for:
                raise
            failure = Failure(figures.chance)  # a value that cannot be read stops only the work that needs it
        figures_used = ("failure", "repair") if failure.rates else ("failure",)
        for figure in figures_used:
            if _is_an_option(figures, figure):
                self.used.add(figures.origins[figure].place)
        if "rate" in figures.data and "rate_per_km" in figures.data:
            self.doubted["two rates"].append(name)
        return Failure(*failure[:3], self._temporary(name, figures), figures.origins)

    def _if_repaired(self, name: Any, figures: Figures, is_asked_for: bool) -> Failure:
        """A chance outranks a rate in its own layer, and both a scale."""
        chance, data, _ = figures
        rate = rate_of(data)
        if rate is None and chance is None and "scale" in data:
            rate = _rate_of_life(self._life(name, data))
        if "repair" in data and self._ages_in_vain(name, data, rate):
            self.doubted["aging"].append(name)
        if rate is None:
            return Failure(chance)
        repair = value_of(data, "repair")
        if repair is None:
            if chance:
                self.doubted["unrepaired"].append(name)
            elif is_asked_for:
                raise StreamcutError(
                    f"{self.origin}: {shown(name)} has a rate and no repair time. Give {flag.repair} HOURS, "
                    f"or {flag.mission} HOURS if nothing is repaired."
                )
            return Failure(chance)
        self.times_used = True
        long_run = availability(rate, repair)
        if chance and not agree(chance[1], long_run[1]):
            self.doubted["disagreeing"].append(name)
            return Failure(chance)
        return Failure(chance if chance and not is_asked_for else long_run, (rate, repair))

    def _ages_in_vain(self, name: Any, data: Data, rate: float | None) -> bool:
        """With repairs only a life's mean counts, and that only if it is the rate."""
        if "age" in data:
            return True
        if "scale" not in data:
            return "shape" in data
        if rate is None or isinstance(data["scale"], Fault):
            return True
        return not agree(rate, _rate_of_life(self._life(name, data)))

    def _over_a_mission(self, name: Any, figures: Figures, mission: float) -> Failure:
        """A scale outranks a rate in its own layer, and both a chance."""
        rate = rate_of(figures.data)
        if rate is None and "scale" not in figures.data:
            return Failure(figures.chance)
        life = self._life(name, figures.data)
        if rate is not None and "scale" in figures.data and not agree(rate, _rate_of_life(life)):
            self.doubted["rate and scale"].append(name)
        self.times_used = True
        return Failure(life.chance(mission), None, life)

    def _life(self, name: Any, data: Data) -> Life:
        """Without a scale, its mean is that of the rate."""
        shape = value_of(data, "shape")
        if shape is None:
            shape = 1.0
        if not 0.01 <= shape <= 1000:
            raise StreamcutError(
                f"{self.origin}: the shape of {shown(name)} is {shape:g}. Give one from 0.01 to 1,000."
            )
        scale = value_of(data, "scale")
        if scale == 0:
            raise StreamcutError(f"{self.origin}: the scale of {shown(name)} is 0. Give its hours.")
        if scale is None:
            rate = rate_of(data) or 0.0
            scale = YEAR / rate / mean_over_scale(shape) if rate > 1e-300 else math.inf
        return Life(scale, shape, value_of(data, "age") or 0.0)

    def _temporary(self, name: Any, figures: Figures) -> float | Fault | None:
        origin = figures.origins.get("temporary")
        if origin is None or (origin == FILE and self.options.temporary is not None):
            return None
        try:
            rate = rate_of(figures.data, "temporary")
        except StreamcutError as error:
            return Fault(error)
        if rate is None:
            return Fault(
                f"{self.origin}: {shown(name)} has temporary faults for each km, and no length. Add it."
            )
        return rate

    def doubts(self) -> Iterator[str]:
        for doubt, names in self.doubted.items():
            yield _DOUBTS[doubt].format(names=listed(names), option=option, flag=flag)


def _is_an_option(figures: Figures, figure: str) -> bool:
    return figures.origins.get(figure, FILE).layer == "option"


def _rate_of_life(life: Life) -> float:
    return YEAR / (life.scale * mean_over_scale(life.shape))
