"""Lays a problem with a demand out for its search."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil
from statistics import median_low
from typing import NamedTuple

from streamcut.kernels.weight import HEAVIEST
from streamcut.model.problem import Problem
from streamcut.search.kernels.levels import LevelWalk
from streamcut.search.kernels.limit import Limit
from streamcut.search.kernels.walk import Walk

FINE = 1 << 20  # parts of a weight of 1


class Relaxed(NamedTuple):
    """A limit on the levels, and the looser one that it implies for the minimal cuts that they come from.

    For any price of capacity, a vector of weight W that falls short of the demand D lies in a cut whose arcs,
    each at its cheapest level, cost less than W + price * D.
    """

    own: Limit
    of_tree: Limit
    scale: int
    offset: int

    def tell_tree(self) -> None:
        self.of_tree.ceiling = min(self.own.ceiling * self.scale + self.offset, HEAVIEST)

    def hear_tree(self) -> None:
        if self.of_tree.lightest_refused <= HEAVIEST:
            least = -((self.offset - self.of_tree.lightest_refused) // self.scale)
            self.own.lightest_refused = min(self.own.lightest_refused, least)


def level_walk(problem: Problem, limits: list[Limit], tree_walk: Callable[[list[Limit]], Walk]) -> LevelWalk:
    relaxed = [_relaxed(problem, limit, problem.levels.wanted) for limit in limits]
    tree = tree_walk([one.of_tree for one in relaxed])
    return LevelWalk(
        tree, problem.levels.new_flow(), problem.levels.units, problem.levels.wanted, relaxed, problem.apart
    )


def _relaxed(problem: Problem, limit: Limit, wanted: int) -> Relaxed:
    items = problem.levels
    tops = [own[-1] for own in problem.levels.units]
    scale = FINE if max(limit.item_weights, default=0) <= 1 else 1
    options = list(
        zip(items.owners, items.item_units, (weight * scale for weight in limit.item_weights), strict=True)
    )
    gains = {
        (weight, tops[one] - level)
        for one, level, weight in options
        if tops[one] > level and weight < HEAVIEST
    }
    price = median_low([Fraction(*gain) for gain in gains] or [Fraction(0)])
    costs = [min(price.numerator * top // price.denominator, HEAVIEST) for top in tops]
    for component, level, weight in options:
        costs[component] = min(costs[component], weight + price.numerator * level // price.denominator)
    relaxed = Relaxed(limit, Limit(costs, 0), scale, ceil(price * (wanted - 1)))
    relaxed.tell_tree()
    return relaxed
