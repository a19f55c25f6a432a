"""Bounds a network that no sweep fits between two minors. Any minor is a bound, so a guess may choose."""

import math
from collections.abc import Iterator
from itertools import islice

from streamcut.base.budget import Budget
from streamcut.base.interval import Interval
from streamcut.estimate.kernels.bypasses import Bypasses, Signatures
from streamcut.estimate.prove.best_bounds import BestBounds
from streamcut.kernels.batches import unpack
from streamcut.kernels.weight import weight_of
from streamcut.model.problem import Problem
from streamcut.pose.minor import Minor, minor_of
from streamcut.search.best_first import best_first
from streamcut.search.search import Search
from streamcut.sweep.sums import Effect, Sum
from streamcut.sweep.sweeps import Sweeps
from streamcut.sweep.thresholds import Thresholds

ARC_WORK, FLOOD_WORK = 1e-5, 1e-8  # for each arc: of making a minor, and of a search through the whole
FIRST_CUTS = 32
NARROWING = 100  # by which one minor may hope to narrow the interval; it is summed no more closely
LEAST_SECONDS = 1.0  # for one minor, which may also take twice as long as all before it


class _Solver:
    """Sums a row of growing minors, and keeps of each the side that holds for the whole."""

    def __init__(self, problem: Problem, known: BestBounds, budget: Budget, above: bool) -> None:
        self.known = known
        self.budget = budget
        self.above = above
        self.thresholds = Thresholds.starting_for(problem.items.chances_below)
        self.started = budget.work.done

    def solve(self, minor: Minor) -> Sum | None:
        """None once a minor is too wide."""
        self.budget.spend(ARC_WORK * minor.problem.arc_count)
        sweeps = Sweeps(minor.problem, self.budget, self.known.wants_effects)
        budget = self.budget.allot(1, max(LEAST_SECONDS, 2 * (self.budget.work.done - self.started)))
        self.thresholds = self.thresholds.for_another()
        result = sweeps.within(
            max(self.known.error_budget(), self.known.gap() / NARROWING), self.thresholds, budget
        )
        return result and self._one_sided(result, minor)

    def _one_sided(self, result: Sum, minor: Minor) -> Sum:
        own = result.interval.widened()
        if self.above:
            interval = Interval(lower=own.lower, unreliability_upper=own.unreliability_upper)
        else:
            interval = Interval(
                upper=own.upper, unreliability_lower=own.unreliability_lower, outages=result.interval.outages
            )
        if result.effects is None:
            return Sum(interval)
        side = Effect.from_above if self.above else Effect.from_below
        effects = {
            minor.components[component]: side(effect, result.rounding)
            for component, effect in result.effects.items()
        }
        ends = interval.unreliability_lower, interval.unreliability_upper
        return Sum(interval, effects, others=Effect(ends, ends, (0.0, 1.0)))


def _likeliest(problem: Problem, budget: Budget) -> Iterator[list[int] | None]:
    """With a None whenever the search has worked a while."""
    for batch in best_first(Search(problem), "probability", budget):
        budget.check()
        yield from unpack(batch)
        yield None


def from_below(problem: Problem, known: BestBounds, budget: Budget) -> Iterator[Sum | None]:
    """Merge the nodes that none of the likeliest cuts parts, for twice as many cuts each time."""
    solver = _Solver(problem, known, budget, above=False)
    signatures = Signatures(problem.components.graph, list(problem.sources))
    alone: set[int] = set()
    cuts = _likeliest(problem, budget)
    count = 0
    due = FIRST_CUTS
    while True:
        for cut in cuts:
            if cut is None:
                yield None
                continue
            signatures.add(cut)
            budget.spend(FLOOD_WORK * problem.arc_count)
            alone.update(problem.components.nodes_of(cut))
            if (count := count + 1) == due:
                break
        images = [
            node if node in alone else (signature,) for node, signature in enumerate(signatures.by_node())
        ]
        arcs = (arc for arc, (u, v) in enumerate(problem.ends) if images[u] != images[v])
        sources, sinks = ([images[node] for node in nodes] for nodes in (problem.sources, problem.sinks))
        if not count or not (
            result := solver.solve(minor_of(problem, arcs, sources, sinks, images.__getitem__))
        ):
            return
        yield result
        if count < due:
            return
        due *= 2


def by_bypasses(problem: Problem, known: BestBounds, budget: Budget) -> Iterator[Sum | None]:
    """Start with one path. Add the shortest bypass of each of its likeliest cuts that has one, and repeat."""
    solver = _Solver(problem, known, budget, above=True)
    detours = Bypasses(
        problem.components.graph, list(problem.sources), list(problem.sinks), problem.criterion.needs_all
    )
    kept = detours.bypass([]) or []
    true_cuts: set[tuple[int, ...]] = set()
    while True:
        minor = minor_of(problem, sorted(kept), problem.sources, problem.sinks)
        result = solver.solve(minor)
        if not result:
            return
        yield result
        size = len(kept)
        enough = max(size // 4, FIRST_CUTS)
        heaviest = None
        tried = 0
        for cut in _likeliest(minor.problem, budget):
            if cut is None:
                yield None
                continue
            whole = sorted(minor.components[component] for component in cut)
            if tuple(whole) in true_cuts:
                continue
            weight = sum(problem.items.weights[component] for component in whole)
            if heaviest is not None and (
                len(kept) - size > enough or tried > 8 * enough or weight > heaviest
            ):
                break
            budget.spend(FLOOD_WORK * problem.arc_count)
            if (added := detours.bypass(whole)) is None:
                true_cuts.add(tuple(whole))
                continue
            kept += added
            tried += 1
            if heaviest is None:  # cuts far less likely than the first wait for a later round
                heaviest = weight + weight_of(1 / NARROWING / 2)
        if len(kept) == size:
            return


def by_bands(problem: Problem, known: BestBounds, budget: Budget) -> Iterator[Sum | None]:
    """Keep the nodes near a central path, a layer more each time. In a lattice that beats bypasses."""
    if problem.criterion.needs_all:
        return
    solver = _Solver(problem, known, budget, above=True)
    layer = _central_path(problem, budget)
    band = set(layer)
    while layer := list({other for node in layer for other, _ in problem.components.steps[node]} - band):
        band.update(layer)
        arcs = {arc for node in band for other, arc in problem.components.steps[node] if other in band}
        if not (result := solver.solve(minor_of(problem, sorted(arcs), problem.sources, problem.sinks))):
            return
        yield result


def _central_path(problem: Problem, budget: Budget) -> list[int]:
    """A shortest path through the nodes that the most shortest paths take."""
    depth = dict.fromkeys(problem.sources, 0)
    log_paths = dict.fromkeys(problem.sources, 0.0)
    parents: dict[int, list[int]] = {}
    order = problem.reach(problem.sources)
    for node in budget.paced(order):
        if above := parents.get(node):
            most = max(log_paths[parent] for parent in above)
            log_paths[node] = most + math.log(sum(math.exp(log_paths[parent] - most) for parent in above))
        for other, _ in problem.components.steps[node]:
            if depth.setdefault(other, depth[node] + 1) == depth[node] + 1:
                parents.setdefault(other, []).append(node)
    path = list(islice(filter(set(problem.sinks).__contains__, order), 1))
    while path[-1] in parents:
        path.append(max(parents[path[-1]], key=log_paths.__getitem__))
    return path
