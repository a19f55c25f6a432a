"""What is proven so far, and whether that is enough."""

from functools import cache

from streamcut.base.interval import Interval
from streamcut.model.problem import Problem
from streamcut.sweep.sums import Effect, Sum

# Of the width allowed, the share that one sum may leave open: both ends have some, and so do both minors.
SHARE = 1 / 4
ANYTHING = Effect((0.0, 1.0), (0.0, 1.0), (0.0, 1.0))


class BestBounds:
    """The best bounds on the reliability."""

    wants_effects = False

    def __init__(self, tolerance: float) -> None:
        self.tolerance = tolerance
        self.interval = Interval()

    def take(self, result: Sum) -> None:
        self.interval &= result.interval

    def gap(self) -> float:
        return self.interval.width

    def scale(self) -> tuple[float, float]:
        """What the tolerance is relative to, at least and at most."""
        return self.interval.unreliability_lower, self.interval.unreliability_upper

    def error_budget(self) -> float:
        """The gap that a sum should aim at."""
        least, most = self.scale()
        return SHARE * self.tolerance * (least or most)

    def is_enough(self) -> bool:
        return self.interval.meets(self.tolerance)

    def spread(self) -> tuple[float, float]:
        return self.interval.width, self.interval.unreliability_lower + self.interval.width / 2

    def is_wide(self, share: float) -> bool:
        return not self.interval.meets(max(share, self.tolerance))


class BestEffects(BestBounds):
    """The best bounds on every component's effect too."""

    wants_effects = True

    def __init__(self, problem: Problem, tolerance: float) -> None:
        super().__init__(tolerance)
        self.effects = dict.fromkeys(problem.components.failing, ANYTHING)
        self.exact = False
        self.widest = 1.0
        self.largest = (0.0, 1.0)

    def take(self, result: Sum) -> None:
        super().take(result)
        if result.effects is None or self.exact:
            return
        own = result.interval if result.exact_effects else result.interval.widened()
        ends = own.unreliability_lower, own.unreliability_upper
        others = result.others or Effect(ends, ends, (0.0, 0.0))
        self.exact = result.exact_effects
        both = (lambda _, new: new) if self.exact else cache(Effect.__and__)  # most components are alike
        self.effects = {
            component: both(old, result.effects.get(component, others))
            for component, old in self.effects.items()
        }
        ranges = {effect.birnbaum for effect in self.effects.values()} | {(0.0, 0.0)}
        self.widest = max(upper - lower for lower, upper in ranges)
        self.largest = max(lower for lower, _ in ranges), max(upper for _, upper in ranges)

    def gap(self) -> float:
        return self.widest

    def scale(self) -> tuple[float, float]:
        return self.largest

    def is_enough(self) -> bool:
        return self.exact or self.widest <= self.tolerance * self.largest[0]
