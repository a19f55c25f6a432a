"""What a picture and a report say of supply, where every sink must be reached."""

from streamcut.base.budget import Budget
from streamcut.base.listener import SILENT
from streamcut.base.options import SampleOptions
from streamcut.estimate.customers.supply import supply_of
from streamcut.model.data import YEAR
from streamcut.model.estimate import Supply
from streamcut.model.problem import Problem
from streamcut.view.findings import OUT_OF_TIME, VIEW_TOLERANCE, Finding, Shading, without_chances


def supply_within(
    problem: Problem,
    budget: Budget,
    tolerance: float | None = None,
    method: str = "auto",
    sampling: SampleOptions | None = None,
) -> Finding[Supply | None]:
    if reason := without_chances(problem) or (OUT_OF_TIME if budget.expired else ""):
        return Finding(None, reason)
    supply = supply_of(
        problem,
        tolerance or (VIEW_TOLERANCE if method == "auto" else None),
        budget,
        method,
        sampling,
        SILENT,
        settles=True,
    )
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
    return Shading({numbers[row.node]: scale * row.unreliability for row in known}, meaning, True)
