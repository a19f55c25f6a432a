"""The reliability as a function of every component's chance.

The sweep is done once, and kept as a circuit.
"""

from array import array
from collections.abc import Sequence
from typing import Any

import attrs

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError, StreamcutError, require
from streamcut.base.stored import growing
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.pose.faults import Faults
from streamcut.pose.reduction import reduced
from streamcut.sweep.demand import demand_sweep
from streamcut.sweep.kernels.lanes import evaluate, terms_of
from streamcut.sweep.sweeps import Sweeps

ALWAYS_FAILS = array("i", [1, 0, 0]).tobytes()  # the one term of terminals that are apart
CHUNK = 1 << 16  # numbers at a time, so that memory does not grow with the rows
WIRE_SIZE = 128  # bytes, of its lanes and their slopes


def _checked(numpy: Any, given: Any, name: str, width: int) -> Any:
    """An array of probabilities, whose last axis is the components or has one number for all."""
    try:
        chances = numpy.asarray(given, float)
    except (TypeError, ValueError):
        raise StreamcutError(
            f"{name} is no array of numbers. Give one whose last axis is the components."
        ) from None
    if chances.shape[-1:] not in ((), (1,), (width,)):
        raise StreamcutError(
            f"the last axis of {name} has {chances.shape[-1]:,} numbers, and there are {width:,} components. "
            f"For one chance in each row, give {name}[..., None]."
        )
    if chances.size and not (chances.min() >= 0 and chances.max() <= 1):
        is_valid = (chances >= 0) & (chances <= 1)
        at = numpy.argwhere(~is_valid)[0].tolist()
        raise StreamcutError(
            f"{name}{at or ''} is {chances[tuple(at)]}, which is not a probability. Give numbers from 0 to 1."
        )
    return chances


@growing
@attrs.frozen(repr=False, eq=False)
class ReliabilityFunction:
    """Each method takes an array whose last axis is the `components`, or that broadcasts to one."""

    components: tuple[Any, ...]
    _terms: bytes
    _wires: int
    _causes: Sequence[Sequence[int]]

    def unreliability(self, q: Any) -> Any:
        """From the chances to fail. The result has the other axes."""
        return self._over(q, "q", 0)

    def reliability(self, p: Any) -> Any:
        """From the chances to work."""
        return self._over(p, "p", 1)

    def birnbaum(self, q: Any) -> Any:
        """Each component's importance, along a last axis."""
        return self._over(q, "q", 2)

    def _rows(self, fails: Any, works: Any, rows: int, with_slopes: bool = False) -> tuple[Any, ...]:
        """By row, the chances to fail and to work; and the importances, row after row."""
        return evaluate(self._terms, self._wires, self._causes, fails, works, rows, with_slopes)

    def _over(self, given: Any, name: str, wanted: int) -> Any:
        numpy = require("numpy", "parquet", "A reliability function")
        width = len(self.components)
        chances = _checked(numpy, given, name, width)
        rows = chances.reshape(-1, chances.shape[-1] if chances.ndim else 1)
        wants_gradient = wanted == 2
        last_axis = (width,) if wants_gradient else ()
        results = numpy.empty((len(rows), *last_axis))
        step = max(CHUNK // (width or 1) // 8, 1) * 8
        for start in range(0, len(rows), step):
            count = min(step, len(rows) - start)
            chunk = numpy.broadcast_to(rows[start : start + count], (count, width))
            fails, works = (chunk, 1 - chunk) if name == "q" else (1 - chunk, chunk)
            found = self._rows(fails.tobytes(), works.tobytes(), count, wants_gradient)[wanted]
            results[start : start + count] = numpy.frombuffer(found).reshape(count, *last_axis)
        return results.reshape((*chances.shape[:-1], *last_axis))[()]  # a scalar, for one row

    def __repr__(self) -> str:
        return f"<ReliabilityFunction of {len(self.components):,} components>"


def function_of(problem: Problem, budget: Budget, command: str) -> ReliabilityFunction:
    components = problem.components
    mend = "Ask reliability, one question at a time."
    engines.KEEPING.engine_for(problem, command, mend)
    has_stages = (
        components.isolation
        and components.repairable
        and (
            components.isolation.has_stages
            or any(placed.device.chance for placed in components.isolation.devices)
        )
    )
    if has_stages or (
        engines.FLOWS.serves(problem) and any(len(levels) != 2 for levels in problem.levels.units)
    ):
        raise StreamcutError(
            f"{command} needs two states for each component, which "
            f"{'the devices' if has_stages else 'levels'} do not leave. {mend}"
        )
    failing = set(components.failing)
    columns = {component: at for at, component in enumerate(components.failing)}
    swept = problem.with_components(
        chances=[(0.5, 0.5) if at in failing else (1.0, 0.0) for at in range(len(components.chances))],
        rates={},
    )
    causes = [[columns[at]] if at in failing else [] for at in range(len(components.chances))]
    if engines.FLOWS.serves(problem):
        swept = swept.with_criterion(
            demand=problem.levels.demand._replace(masses=[(0.5, 0.5)] * components.arc_count)
        )
    if engines.has_devices(problem):
        swept, wiring, parts, numbers = reduced(Faults(swept))
        if wiring.unsure:
            raise StreamcutError(f"{command} cannot be combined with ties that may be unusable. {mend}")
        causes = [[] for _ in swept.components.chances]
        for component, (part,) in parts.items():
            causes[numbers[part.outage]].append(columns[component])
    names = tuple(components.names[component] for component in components.failing)
    if swept.apart:
        return ReliabilityFunction(names, ALWAYS_FAILS, 3, [])
    try:
        sweep: Any = (
            demand_sweep(swept, budget)
            if engines.FLOWS.serves(swept)
            else Sweeps(swept, budget, effects=True).cheapest(True)
        )
        if sweep is None:
            raise BudgetError("too wide")
        circuit = sweep.circuit(budget)
        budget.check(circuit.size + WIRE_SIZE * circuit.wires)
    except BudgetError:
        raise BudgetError(
            f"{problem.network.reading.origin}: it is too wide for {command} within the limits of time and "
            f"memory. Raise those, or ask reliability, which gives proven bounds."
        ) from None
    return ReliabilityFunction(names, terms_of(circuit), circuit.wires, causes)
