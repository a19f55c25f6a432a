"""The printout of `reliability`."""

from streamcut.api.calls import Answer
from streamcut.view.printouts.printout import Printout, Wish
from streamcut.view.wording import assumed


def of_reliability(answer: Answer, wish: Wish) -> Printout:
    estimate, problem = answer.result, answer.problem
    terminals = "Terminals", problem.criterion.describe(problem.network)
    totals = [*estimate.summary(problem.components.repairable), terminals, *assumed(estimate.notes)]
    return Printout(totals, record=estimate)
