"""Birnbaum's measure in long integers, where its two sums agree in so many digits that floats lose it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.sweep.demand import demand_sweep
from streamcut.sweep.kernels.circuit import Circuit
from streamcut.sweep.planar import PlanarSweep
from streamcut.sweep.sums import Effect
from streamcut.sweep.sweeps import Sweeps

MOST_WORK = 0.5  # seconds. Beyond that the measures keep their bounds.
TERM_WORK = 4e-7  # for each term, and each 256 bits
SLOWER = 10  # at least, than the same sweep in floats
LINK_WORK = 3e-5  # of planning one more sweep
SPOILT_BITS = 100  # by truncation, however large the circuit
PRECISIONS = 320, 1280  # bits. The second has every digit of every float.


def with_all_digits(
    problem: Problem, shares: Mapping[int, float] | None, effects: Mapping[int, Effect], budget: Budget
) -> Mapping[int, Effect]:
    """Exact effects with those mended that have cancelled. With `shares`, they are on the sinks' mean."""
    cancelled = [
        component for component, effect in effects.items() if effect.birnbaum[0] < effect.birnbaum[1]
    ]
    sweeps = len(shares) if shares else 1
    if engines.FAMILY.serves(problem):  # a list has no sweep in integers
        return effects
    if not cancelled or max(budget.work.done, LINK_WORK * problem.arc_count * sweeps) > MOST_WORK:
        return effects
    budget = budget.allot(1, MOST_WORK)
    totals = dict.fromkeys(cancelled, 0.0)
    with suppress(BudgetError):
        for share, part in _parts(problem, shares):
            for one, birnbaum in _birnbaum(part, cancelled, budget).items():
                totals[one] += share * birnbaum
        return {
            **effects,
            **{
                component: effects[component]._replace(birnbaum=(sum_, sum_))
                for component, sum_ in totals.items()
            },
        }
    return effects


def _parts(problem: Problem, shares: Mapping[int, float] | None) -> Iterator[tuple[float, Problem]]:
    if shares is None:
        yield 1.0, problem
    for sink, share in (shares or {}).items():
        if not (part := problem.with_criterion(sinks=(sink,))).apart:
            yield share, part


def _birnbaum(problem: Problem, wanted: Sequence[int], budget: Budget) -> dict[int, float]:
    if engines.FLOWS.serves(problem):
        sweep = demand_sweep(problem, budget)
        masses = problem.levels.masses
        circuit = sweep.circuit(budget) if sweep else None
    else:
        cheapest = (sweeps := Sweeps(problem, budget, effects=True)).cheapest(prefer_exact=True)
        assert not isinstance(cheapest, PlanarSweep)
        masses = [chance[::-1] for chance in problem.components.known_chances()]
        circuit = (
            cheapest.circuit(budget) if cheapest and SLOWER * sweeps.seconds(cheapest) < MOST_WORK else None
        )
    if circuit is None:
        raise BudgetError("no sweep fits.")
    for bits in PRECISIONS:
        differences = _differences(circuit, masses, bits, budget)
        if all(differences[component] >> (SPOILT_BITS + 53) > 0 for component in wanted):
            break
    return {component: max(differences[component], 0) / (1 << bits) for component in wanted}


def _differences(circuit: Circuit, masses: Sequence[Sequence[float]], bits: int, budget: Budget) -> list[int]:
    """By component, the chance to fail with it at its lowest level, less that at its highest."""
    budget.spend(TERM_WORK * len(circuit) * bits / 256)
    budget.check()
    inputs: list[int] = []
    for own in masses:
        levels = [
            (above << bits) // below for above, below in (float(mass).as_integer_ratio() for mass in own)
        ]
        levels[levels.index(max(levels))] += (1 << bits) - sum(levels)  # they must add up to just 1
        inputs += levels
    slopes = iter(circuit.slopes_in_integers(inputs, bits))
    differences = []
    for own in masses:
        levels = [next(slopes) for _ in own]
        differences.append(levels[0] - levels[-1])
    return differences
