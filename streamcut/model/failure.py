"""How one component fails."""

from collections.abc import Mapping
from typing import NamedTuple

from streamcut.base.chance import Chance
from streamcut.model.data import Fault
from streamcut.model.layers import Origin
from streamcut.model.life import Life


class Failure(NamedTuple):
    chance: Chance | None = None
    rates: tuple[float, float] | None = None  # failures a year while it works, and hours to repair
    life: Life | None = None  # where nothing is repaired
    temporary: float | Fault | None = None  # temporary faults a year, if its data state them
    origins: Mapping[str, Origin] = {}  # as layers.py has them


NEVER = Failure((1.0, 0.0), (0.0, 0.0))
