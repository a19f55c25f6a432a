"""Momentary outages, one fault at a time."""

from collections import defaultdict

from streamcut.estimate.customers.consequences import Consequences, TooManyTiesError
from streamcut.model.faults import Outage
from streamcut.pose.faults import Faults
from streamcut.pose.served import brief_faults


def momentary_outages(faults: Faults) -> dict[int, float] | None:
    """By served node that has any, their number a year. None if it is not known."""
    components = faults.problem.components
    if not components.frequencies:
        return None
    rates: dict[Outage, float] = defaultdict(float)
    for outage, rate in faults.budget.paced(faults.temporary()):
        rates[outage] += rate
    limit = components.longest_momentary
    switching_times = components.isolation.times if components.isolation else ()
    # Where some device is quick enough, any fault may begin with a momentary stage.
    is_quick = any(0 < time <= limit * (1 + 1e-9) for time in switching_times)
    candidates = components.failing if is_quick else brief_faults(faults.problem)
    for component in faults.budget.paced(candidates):
        for mode in faults.modes_of(component):
            lasting = mode.lasting(limit)
            if len(lasting) == len(mode.stages):
                continue
            rates[mode.stages[0].outage] += mode.rate
            if lasting:  # whoever is still lost then has no momentary outage
                rates[lasting[0].outage] -= mode.rate
    try:
        return Consequences(faults).by_node(rates) if rates else {}
    except TooManyTiesError:
        return None
