"""The life of a network that is not repaired.

The mean is the integral of the reliability. Over the logarithm of time that is smooth, and falls off fast at
both ends. So the trapezoid rule gains digits at each halving, however far apart the lives are.
"""

import math
from collections.abc import Iterable, Sequence

from streamcut.base.budget import Budget
from streamcut.base.chance import hours
from streamcut.base.errors import StreamcutError, listed
from streamcut.base.listener import Listener
from streamcut.base.spelling import flag, option
from streamcut.estimate.function import function_of
from streamcut.estimate.prove.notes import on_unreliability
from streamcut.model.life import Life, Lifetime, Moment
from streamcut.model.problem import Problem

LONGEST = 690  # the logarithm of the longest time, and less that of the shortest
POINTS = 25  # of the default curve


class _Curve:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        components = problem.components
        self.budget = budget
        if lacking := [
            components.names[component]
            for component in components.failing
            if component not in components.lives and components.chances[component] != (1.0, 0.0)
        ]:
            raise StreamcutError(
                f"{problem.network.reading.origin}: lifetime needs a failure rate, an MTTF or a scale for "
                f"{listed(lacking, 4)}. Add it, or give {flag.rate}."
            )
        self.lives = [components.lives.get(component, Life()) for component in components.failing]
        self.function = function_of(problem, budget, "lifetime")

    def at(self, times: Sequence[float], with_slopes: bool = False) -> tuple[Sequence[float], ...]:
        self.budget.check()
        known = [{life: life.chance(time) for life in set(self.lives)} for time in times]
        works, fails = ([chances[life][side] for chances in known for life in self.lives] for side in (0, 1))
        return self.function._rows(fails, works, len(times), with_slopes)

    def when(self, failed: float) -> float:
        """The time by which the network has failed with this chance."""
        low = -LONGEST + 0.0
        high = LONGEST + 0.0
        first, last = self.at([0, math.exp(high)])[0]
        if not first < failed <= last:
            return 0.0 if first >= failed else math.inf
        while high - low > 1e-12:
            steps = [low + (high - low) * at / 9 for at in range(10)]
            below = sum(chance < failed for chance in self.at([math.exp(step) for step in steps[1:-1]])[0])
            low, high = steps[below : below + 2]
        return math.exp(high)

    def mean(self, median: float) -> float:
        """The area under the curve, by the trapezoid rule over the logarithm of time."""
        if not median:
            return 0.0
        if self.at([math.inf])[1][0]:  # it may work for ever
            return math.inf
        # Before `first` and after `last`, the area is too small to show in the digits.
        first = math.log(median) - 25
        ends = (
            math.log(life.scale + life.age) + math.log(100 + 20 / life.shape) / life.shape
            for life in set(self.lives)
            if life.scale < math.inf
        )
        last = min(max(ends), LONGEST)
        count = math.ceil(last - first)
        step = (last - first) / count
        total = step * self._sum(first + step * at for at in range(count + 1))
        before = math.inf
        while abs(total - before) > 1e-9 * total or step > 0.25:
            before = total
            midpoints = self._sum(first + step * (at + 0.5) for at in range(count))
            total = (total + step * midpoints) / 2
            count *= 2
            step /= 2
        return total

    def _sum(self, logarithms: Iterable[float]) -> float:
        times = list(map(math.exp, logarithms))
        pieces = (times[start : start + 256] for start in range(0, len(times), 256))
        return math.fsum(
            time * works for some in pieces for time, works in zip(some, self.at(some)[1], strict=True)
        )

    def moment(self, time: float) -> Moment:
        (fails,), (works,), birnbaums = self.at([time], with_slopes=True)
        terms = [
            birnbaum * life.chance(time)[0] * life.hazard(time)
            for birnbaum, life in zip(birnbaums, self.lives, strict=True)
        ]
        hazard = sum(terms) / works if works else math.nan
        return Moment(time, works, fails, None if math.isnan(hazard) else hazard)


def lifetime_of(problem: Problem, at: object, budget: Budget, listener: Listener) -> Lifetime:
    times = [hours(time, option.at) for time in _as_list(at)]
    curve = _Curve(problem, budget)
    notes = problem.noted(listener, *on_unreliability(problem))
    median = curve.when(0.5)
    moments = map(curve.moment, times or _round_times(curve.when(0.995)))
    return Lifetime(curve.mean(median), curve.when(0.1), median, tuple(moments), notes=notes)


def _as_list(at: object) -> list[object]:
    if at is None:
        return []
    return list(at) if isinstance(at, Iterable) and not isinstance(at, str) else [at]


def _round_times(end: float) -> list[float]:
    """From 0 to past the end, in even steps that are easy to read."""
    if not 0 < end < math.inf:
        end = 8760.0
    unit = 10.0 ** math.floor(math.log10(end / POINTS))
    step = next(size * unit for size in (1, 2, 2.5, 5, 10, 20) if size * unit * POINTS >= end)
    return [float(f"{step * at:.12g}") for at in range(math.ceil(end / step) + 1)]
