"""A row of the table of outages."""

from typing import Any

import attrs

from streamcut.base.columns import ENERGY, LOAD, in_unit
from streamcut.base.stored import growing, tabular


@tabular
@growing
@attrs.frozen
class Contingency:
    """Components that have failed together, and what that costs. None is unknown."""

    arcs: tuple[str, ...]
    nodes: tuple[Any, ...]
    groups: tuple[str, ...]
    order: int
    probability: float | None
    frequency: float | None = attrs.field(metadata=in_unit("1/yr"))
    unsupplied: tuple[Any, ...] | None = None  # until the repair, as are the next two
    customers: float | None = None
    lost_load: float | None = attrs.field(default=None, metadata=in_unit(LOAD))
    interruptions: float | None = attrs.field(default=None, metadata=in_unit("1/yr"))  # over all stages
    customer_hours: float | None = attrs.field(default=None, metadata=in_unit("1/yr"))
    ens: float | None = attrs.field(default=None, metadata=in_unit(ENERGY))
    services: tuple[str, ...] | None = None
    lost_traffic: float | None = None
