"""A row of the table of outages."""

from typing import Any, NamedTuple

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
    # Older pickles have none of the rest. These three are of the first stage, from the fault until switching.
    unsupplied_at_first: tuple[Any, ...] | None = attrs.field(default=None, eq=False)
    customers_at_first: float | None = attrs.field(default=None, eq=False)
    load_at_first: float | None = attrs.field(default=None, eq=False, metadata=in_unit(LOAD))
    # The interruptions and the customer-hours, over all customers.
    saifi: float | None = attrs.field(default=None, eq=False, metadata=in_unit("1/yr"))
    saidi: float | None = attrs.field(default=None, eq=False, metadata=in_unit("h/yr"))


class Indices(NamedTuple):
    """What some faults add to each in a year, one at a time. None is unknown."""

    saifi: float | None
    saidi: float | None
    ens: float | None
