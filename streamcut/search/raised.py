"""The minimal paths for a demand, or d-MPs: the least levels that carry it."""

import math
from collections.abc import Iterator
from itertools import accumulate

import attrs

from streamcut.base.enumerator import START, Position, batches_of
from streamcut.kernels.batches import pack, unpack
from streamcut.model.problem import Problem
from streamcut.search.kernels.flows import Flows
from streamcut.search.search import Search

MOST_UNITS = 1 << 20


@attrs.frozen
class DemandPaths:
    """The limits only filter."""

    search: Search

    def batches(self, start: Position, stop: Position | None) -> Iterator[tuple[bytes, Position]]:
        problem = self.search.problem
        admits = self.search.admitting()
        is_limited = self.search.max_order is not None or self.search.min_probability
        flows = _flows(problem)
        found = (
            batches_of(flows)
            if flows
            else (pack([] if path is None else [path]) for path in _by_raising(problem))
        )  # type: ignore[arg-type]
        for batch in found:
            yield pack([path for path in unpack(batch) if admits(path)]) if is_limited else batch, START


def _first_items(problem: Problem) -> list[int]:
    return [0, *accumulate(len(own) - 1 for own in problem.levels.units)]


def _flows(problem: Problem) -> Flows | None:
    """If only arcs fail, and their levels rise from 0 in equal steps."""
    levels = problem.levels
    step = (
        math.gcd(*(level for own in levels.units for level in own if level < levels.wanted)) or levels.wanted
    )
    wanted = -(-levels.wanted // step)
    steps = [[-(-level // step) for level in own] for own in levels.units]
    is_even = all(own == [min(at, wanted) for at in range(len(own))] for own in steps)
    if problem.components.failing_nodes or wanted > MOST_UNITS or not is_even:
        return None
    merged = dict.fromkeys(problem.sources, 0) | dict.fromkeys(problem.sinks, 1)
    arcs = [
        (merged.get(u, u + 2), merged.get(v, v + 2), arc.directed, own[-1], item)
        for (u, v), arc, own, item in zip(
            problem.ends, problem.network.arcs, steps, _first_items(problem), strict=False
        )
    ]
    return Flows(len(problem.network.nodes) + 2, arcs, wanted)


def _by_raising(problem: Problem) -> Iterator[list[int] | None]:
    """For any levels. Raise a vector as far as it still falls short: a path must pass that one somewhere.

    Each branch passes it at one component, and at none before, so a vector is met once.
    """
    units = problem.levels.units
    wanted = problem.levels.wanted
    flow = problem.levels.new_flow()
    firsts = _first_items(problem)

    def carries(vector: list[int]) -> bool:
        return flow.most([(at, units[at][level]) for at, level in enumerate(vector)], wanted, []) >= wanted

    def changed(vector: list[int], at: int, level: int) -> list[int]:
        return [*vector[:at], level, *vector[at + 1 :]]

    branches = [([0] * len(units), [len(own) - 1 for own in units])]
    while branches:
        least, most = branches.pop()
        if carries(least):
            is_minimal = not any(
                carries(changed(least, at, level - 1)) for at, level in enumerate(least) if level
            )
            yield [firsts[at] + level - 1 for at, level in enumerate(least) if level] if is_minimal else None
        elif carries(most):
            short = least
            for at in range(len(units)):
                while short[at] < most[at]:
                    higher = changed(short, at, short[at] + 1)
                    if carries(higher):
                        break
                    short = higher
            for at in (at for at in range(len(units)) if short[at] < most[at]):
                branches.append((changed(least, at, short[at] + 1), most))
                most = changed(most, at, short[at])
            yield None
