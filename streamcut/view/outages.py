"""What a picture and a report say of supply, where every sink must be reached."""

import heapq
import math
from typing import NamedTuple

from streamcut.base.budget import Budget
from streamcut.base.listener import SILENT
from streamcut.estimate.supply import supply_of
from streamcut.kernels.batches import unpack
from streamcut.model.data import YEAR
from streamcut.model.estimate import Supply
from streamcut.model.problem import Problem
from streamcut.stream.listing import listing_of
from streamcut.view.findings import MORE_TIME, OUT_OF_TIME, VIEW_TOLERANCE, Finding, Shading, without_chances

LOW_ORDER = 2


class Outage(NamedTuple):
    risk: float  # the probability times the loss
    loss: float
    cut: list[int]


def supply_within(problem: Problem, budget: Budget) -> Finding[Supply | None]:
    if reason := without_chances(problem) or (OUT_OF_TIME if budget.expired else ""):
        return Finding(None, reason)
    supply = supply_of(problem, VIEW_TOLERANCE, budget, listener=SILENT, settles=True)
    budget.pass_on_interrupt()
    stopped = "The report's limits left wide bounds. The supply command may do better."
    return Finding(supply, stopped if supply.stopped else "")


def downtime_shading(problem: Problem, supply: Supply) -> Shading:
    """A node whose bounds say little gets no shade."""
    numbers = {node: number for number, node in enumerate(problem.network.nodes)}
    scale = YEAR if problem.components.repairable else 1
    known = (
        row
        for row in supply.nodes
        if 1e-300 < row.unreliability_upper < 2 * row.unreliability_lower + 1e-7
        or (row.sampled and row.sampled.upper < 2 * row.sampled.lower)
    )
    meaning = "Hours a year without supply" if problem.components.repairable else "Chance to lose supply"
    return Shading(
        {numbers[row.node]: scale * row.unreliability for row in known}, f"{meaning} (darker is worse)", True
    )


def losses(problem: Problem, by: str) -> tuple[str, list[float]]:
    """What the loss of each node is measured in: its load, else its customers, else itself."""
    customers = problem.node_values("customers")
    if problem.loads and by != "customers":
        return "load", problem.loads
    if any(customers):
        return "customers", [count or 0 for count in customers]
    return "nodes", [1] * len(customers)


def worst_outages(problem: Problem, budget: Budget, most: int, by: str) -> Finding[list[Outage]]:
    """Each order has a search of its own, so that the cuts of order 1 are all seen first."""
    if reason := without_chances(problem):
        return Finding([], reason)
    chances, weights = problem.items.chances_below, losses(problem, by)[1]
    worst: list[Outage] = []
    for order in range(1, LOW_ORDER + 1):
        for batch in listing_of(problem, max_order=order).batches():
            cuts = [cut for cut in unpack(batch) if len(cut) == order]
            for start in range(0, len(cuts), 256):
                for cut in cuts[start : start + 256]:
                    loss = math.fsum(map(weights.__getitem__, problem.side(cut, "unsupplied")))
                    worst.append(Outage(loss * math.prod(chances[one] for one in cut), loss, cut))
                worst = heapq.nlargest(most, worst, key=lambda outage: outage.risk)
                if budget.expired:
                    break
            if budget.expired:
                return Finding(worst, f"Time ran out among the cuts of order {order}. {MORE_TIME}")
    return Finding(worst)
