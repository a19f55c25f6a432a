"""Rare failures: rounds of Russian roulette at ever lower thresholds, each with a confidence interval.

The runs' spread alone can lie, since a branch that no run kept may hold many cuts. Had its chance to be kept
been over 3 / RUNS, some run would have kept it, in 19 rounds of 20. So the interval also allows for one such
branch, with as many cuts of its priority as there are arcs, or as the whole has shown.
"""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue
from statistics import fmean, stdev

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.model.problem import Problem
from streamcut.model.sampled import Sampled
from streamcut.pose import engines
from streamcut.sample.confidence import CONFIDENCE
from streamcut.sample.kernels.roulette import Roulette
from streamcut.sample.sampling import Sampling

RUNS = 16  # of a round
STUDENT = 2.131  # the 97.5th percentile of Student's t, for so many
STEP_WORK = 2.5e-9
LOWERING = 4  # of the threshold, from one round to the next


def _one_way(problem: Problem) -> tuple[int, list[tuple[int, int, float, float]], list[int], list[int]]:
    """Vertices, arcs, sources and sinks. A failing node is an arc, and a two-way link is two.

    Those two may fail apart, since a search from the sources asks after at most one of them.
    """
    own, size = problem.components, len(problem.network.nodes)
    chances, exits = own.known_chances(), list(range(size))
    arcs = []
    for node, component in own.node_components.items():
        exits[node], size = size, size + 1
        arcs.append((node, exits[node], *chances[component]))
    for number, ((u, v), arc) in enumerate(zip(own.ends, problem.network.arcs, strict=True)):
        ways = [(u, v), (v, u)][: 2 - arc.directed] if u != v else []
        arcs += [(exits[tail], head, *chances[number]) for tail, head in ways]
    order = {node: place for place, node in enumerate(problem.reach(problem.sources))}
    sinks = [exits[node] for node in sorted(problem.sinks, key=lambda node: order.get(node, -1))]
    if len(sinks) > 1 and not problem.criterion.needs_all:
        arcs, sinks, size = [*arcs, *((sink, size, 1.0, 0.0) for sink in sinks)], [size], size + 1
    return size, [arc for arc in arcs if arc[2]], list(problem.sources), sinks


def rounds(problem: Problem, sampling: Sampling, budget: Budget) -> Iterator[Sampled]:
    """Until the budget ends. A run depends only on the seed and its number."""
    engines.ROULETTE.check(problem)
    idle: SimpleQueue[Roulette] = SimpleQueue()
    network = _one_way(problem)
    for _ in range(min(sampling.jobs, RUNS)):
        idle.put(first := Roulette(*network, budget))

    def run(number: int) -> tuple[float, int]:
        kernel = idle.get()
        try:
            return kernel.run(sampling.seed * 1_000_003 + number, threshold, threshold * cuts), kernel.work
        finally:
            idle.put(Roulette(*network, budget) if budget.expired else kernel)

    try:
        first.run(0, 2.0, 1.0)
        threshold, cuts, number = first.likeliest / LOWERING, float(len(problem.components.failing)), 0
        with ThreadPoolExecutor(sampling.jobs, "streamcut") as pool:
            while threshold > 1e-300 and not budget.expired:
                runs = list((map if sampling.jobs == 1 else pool.map)(run, range(number, number + RUNS)))
                budget.spend(STEP_WORK * sum(work for _, work in runs))
                totals, number = [total / first.likeliest for total, _ in runs], number + RUNS
                mean, spread = fmean(totals) * first.likeliest, stdev(totals) * first.likeliest
                cuts = max(cuts, mean / first.likeliest)
                unseen, error = 3 / RUNS * threshold * cuts, STUDENT * spread / math.sqrt(RUNS)
                lower = (
                    mean - error - unseen * (len(network[3]) > 1)
                )  # a sample may have missed an earlier sink
                if mean:
                    yield Sampled(
                        min(mean, 1.0),
                        min(max(lower, 0.0), 1.0),
                        min(mean + error + unseen, 1.0),
                        CONFIDENCE,
                        RUNS,
                    )
                threshold /= LOWERING
    except BudgetError:
        return
