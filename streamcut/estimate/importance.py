"""`importance`: how much each component matters, from one sweep forward and one back."""

import math
from typing import NamedTuple

from streamcut.model.budget import Budget
from streamcut.model.errors import BudgetError
from streamcut.model.estimate import Importance
from streamcut.model.problem import Problem
from streamcut.sweep.kernels.evaluate import Outlook
from streamcut.sweep.line import Pass, Sweep, sweep_of


class Effect(NamedTuple):
    """The unreliability with an element failed and with it working, and the gap, which is no subtraction."""

    if_failed: float
    if_working: float
    birnbaum: float


def rank(problem: Problem, budget: Budget) -> list[Importance]:
    chances = problem.known_chances()
    unreliability = 1.0
    effects: dict[int, Effect] = {}
    if not problem.apart:
        sweep = sweep_of(problem)
        if sweep is None:
            raise _too_wide("a frontier too wide for any sweep")
        unreliability, effects = _effects(sweep, budget)
    rows = []
    for component in problem.components:
        effect = effects.get(component, Effect(unreliability, unreliability, 0.0))
        rows.append(
            Importance(
                component=problem.names[component],
                birnbaum=min(effect.birnbaum, 1.0),
                criticality=min(effect.birnbaum * chances[component][1] / (unreliability or 1), 1.0),
                raw=_ratio(effect.if_failed, unreliability),
                rrw=_ratio(unreliability, effect.if_working),
                kind="arc" if component < problem.arc_count else "node",
            )
        )
    # Rounded, so that components which matter equally stay in input order.
    return sorted(rows, key=lambda row: (-float(f"{row.birnbaum:.9e}"), -float(f"{row.criticality:.9e}")))


def _ratio(above: float, below: float) -> float:
    return above / below if below else math.inf if above else 1.0


def _too_wide(need: str) -> BudgetError:
    return BudgetError(
        f"importance needs {need} on this network. Raise --memory-limit, or find its weak points with: "
        "streamcut enum NET --sort probability --limit 100"
    )


def _effects(sweep: Sweep, budget: Budget) -> tuple[float, dict[int, Effect]]:
    run = Pass(sweep)
    layers = []
    masses, failed, kept = run.masses.snapshot(), 0.0, 0
    for step in run.steps(impossible_too=True):
        layers.append((step.element, failed, masses, run.masses.children()))
        kept += 2 * len(masses)
        if run.layer.count > sweep.states_within(budget.memory - kept) or kept > budget.memory:
            raise _too_wide(f"more than {budget.memory / 2**20:,.6g} MB")
        if budget.expired:
            raise _too_wide("more time")
        masses, failed = run.masses.snapshot(), run.masses.failed

    failure = Outlook(of_failure=True)
    success = Outlook(of_failure=False) if failed > 0.5 else None  # its gaps are then the more precise
    effects = {}
    for element, failed_before, masses, children in reversed(layers):
        chance = sweep.elements.chance(element)
        if_failed, if_working, gap = failure.retreat(masses, children, *chance)
        if success:
            gap = success.retreat(masses, children, *chance)[2]
        effects[element] = Effect(failed_before + if_failed, failed_before + if_working, gap)
    _share_out(sweep, effects)
    return failed, effects


def _share_out(sweep: Sweep, effects: dict[int, Effect]) -> None:
    """Pass the effect of each series or parallel combination down to its two parts."""
    for element, first, second, in_series in reversed(sweep.elements.combinations):
        if whole := effects.get(element):
            for part, partner in ((first, second), (second, first)):
                p, q = sweep.elements.chance(partner)
                as_partner = p * whole.if_working + q * whole.if_failed
                if in_series:
                    effects[part] = Effect(whole.if_failed, as_partner, p * whole.birnbaum)
                else:
                    effects[part] = Effect(as_partner, whole.if_working, q * whole.birnbaum)
