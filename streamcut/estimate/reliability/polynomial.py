"""The reliability polynomial of a problem."""

from streamcut.base.budget import Budget
from streamcut.base.listener import Listener
from streamcut.base.notes import warning
from streamcut.model.polynomial import Polynomial
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.sweep.polynomial import working_states


def polynomial_of(problem: Problem, budget: Budget, listener: Listener) -> Polynomial:
    engines.POLYNOMIAL.engine_for(problem, "polynomial")
    components = problem.components
    notes = []
    if len({components.chances[component] for component in components.failing} - {None}) > 1:
        text = "the polynomial gives every component the same p, so their own probabilities are not used."
        notes.append(warning(text, problem.network.reading.origin))
    noted = problem.noted(listener, *notes)
    return Polynomial(tuple(working_states(problem, budget)), notes=noted)
