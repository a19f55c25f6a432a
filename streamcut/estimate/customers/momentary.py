"""Momentary outages, one fault at a time."""

from collections import defaultdict

from streamcut.estimate.customers.consequences import Consequences, TooManyTiesError
from streamcut.model.faults import Outage
from streamcut.pose.faults import Faults
from streamcut.pose.served import brief_faults


def momentary_outages(faults: Faults) -> dict[int, float] | None:
    """By served node that has any, their number a year. None if it is not known."""
    own = faults.problem.components
    if not own.frequencies:
        return None
    rates: dict[Outage, float] = defaultdict(float)
    for outage, rate in faults.budget.paced(faults.temporary()):
        rates[outage] += rate
    limit, times = own.longest_momentary, own.isolation.times if own.isolation else ()
    is_quick = any(0 < time <= limit * (1 + 1e-9) for time in times)
    for component in faults.budget.paced(own.failing if is_quick else brief_faults(faults.problem)):
        for mode in faults.modes_of(component):
            if len(lasting := mode.lasting(limit)) < len(mode.stages):
                rates[mode.stages[0].outage] += mode.rate
                for stage in lasting[:1]:  # whoever is lost in it has no momentary outage
                    rates[stage.outage] -= mode.rate
    try:
        return Consequences(faults).by_node(rates) if rates else {}
    except TooManyTiesError:
        return None
