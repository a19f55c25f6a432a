"""The reliability polynomial, by the frontier sweep with integers in place of probabilities.

One integer holds a state's whole polynomial in x, whose power is the number of working components: each
coefficient has a field of its own, wide enough for the number of all states.
"""

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.model.problem import Problem
from streamcut.sweep.frontier_plan import plan_frontier
from streamcut.sweep.kernels import joined, reaching
from streamcut.sweep.kernels.evaluate import follow_polynomials
from streamcut.sweep.kernels.layer import Layer
from streamcut.sweep.skeleton import PERFECT, skeleton_of


def working_states(problem: Problem, budget: Budget) -> list[int]:
    """By the number of working components, how many states of them work. BudgetError at a limit."""
    left = total = len(problem.components.failing)
    if problem.apart:
        return [0] * (total + 1)
    size = total // 8 + 1  # of a field, in bytes
    budget.check(size * total)
    skeleton = skeleton_of(problem, budget)
    plan = plan_frontier(skeleton, reaching.WIDEST if skeleton.directed else joined.WIDEST, budget)
    if plan is None:
        raise BudgetError(
            "the network is too wide for its polynomial. Run reliability at each p of interest."
        )
    rule = (
        reaching.Reaching(plan.width)
        if skeleton.directed
        else joined.Joined(plan.width, len(skeleton.terminals))
    )
    layer = Layer(rule)
    packed = [1]
    worked = 0
    for step in plan.steps:
        if branches := rule.prepare(step):
            shift = 0 if step.element == PERFECT else 8 * size
            left -= bool(shift)
            layer.advance(branches)
            budget.check((layer.count + layer.parents) * ((total - left + 1) * size + 40 * rule.state_words))
            packed, newly = follow_polynomials(layer, packed, shift)
            worked += newly + (worked << shift if shift else 0)
    for _ in range(left):  # these do not bear on the terminals
        budget.check()
        worked += worked << 8 * size
    fields = worked.to_bytes(size * (total + 1), "little")
    return [int.from_bytes(fields[at : at + size], "little") for at in range(0, len(fields), size)]
