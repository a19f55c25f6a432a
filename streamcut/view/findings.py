"""What a picture and a report say of a network. Each finding keeps to a budget, and says what it left out."""

import math
from collections import Counter, deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, Generic, NamedTuple, TypeVar

from streamcut.base.budget import Budget
from streamcut.base.chance import from_q
from streamcut.base.errors import StreamcutError
from streamcut.base.interval import Interval
from streamcut.base.listener import SILENT
from streamcut.base.options import SampleOptions
from streamcut.estimate.function import function_of
from streamcut.estimate.measures.importance import rank
from streamcut.estimate.measures.kinds import UNRELIABILITY, Measure
from streamcut.estimate.prove import results
from streamcut.estimate.reliability.methods import refine
from streamcut.kernels.batches import count_orders, unpack
from streamcut.model.estimate import Estimate, Importance
from streamcut.model.problem import Problem
from streamcut.stream.listing import Listing, listing_of
from streamcut.sweep.count import count_sweep

LIKELIEST = 1000  # cuts that stand in for importance

VIEW_TOLERANCE = 1e-4  # as fine as a shade or a table of four digits can show
CURVE = (0.1, 1e-3, 1e-6, 0.01, 1e-4, 1e-5, 0.03, 0.3)  # chances to fail, the most telling first
MORE_TIME = "Raise --time-limit to get more."
OUT_OF_TIME = f"Left out: time ran out. {MORE_TIME}"

T = TypeVar("T")
Point = TypeVar("Point")


class Finding(NamedTuple, Generic[T]):
    value: T
    left_out: str = ""  # what, and why


class Shading(NamedTuple):
    values: dict[int, float]  # by component, or else by node: above 0, and falling
    meaning: str
    by_node: bool = False

    def of_arcs(self, problem: Problem) -> dict[int, float]:
        return {} if self.by_node else self._of_members(problem.components.arcs_of)

    def of_nodes(self, problem: Problem) -> dict[int, float]:
        return self.values if self.by_node else self._of_members(problem.components.nodes_of)

    def _of_members(self, members: Callable[[list[int]], list[int]]) -> dict[int, float]:
        """A member has its group's value, if that is the higher."""
        values: dict[int, float] = {}
        for component, value in self.values.items():
            for member in members([component]):
                values.setdefault(member, value)
        return values


def without_chances(problem: Problem) -> str:
    try:
        problem.components.known_chances()
    except StreamcutError as error:
        return f"Left out, for want of probabilities. {error}"
    return ""


def estimate_within(
    problem: Problem,
    budget: Budget,
    tolerance: float | None = None,
    method: str = "auto",
    sampling: SampleOptions | None = None,
) -> Finding[Estimate | None]:
    if reason := without_chances(problem):
        return Finding(None, reason)
    estimate = deque(refine(problem, method, tolerance, budget, SILENT, sampling, settles=True), maxlen=1)[0]
    stopped = "The report's limits left the interval this wide. The reliability command may do better."
    return Finding(estimate, stopped if estimate.stopped else "")


def importance_of(problem: Problem, budget: Budget, by: Measure = UNRELIABILITY) -> Finding[list[Importance]]:
    if reason := without_chances(problem) or (OUT_OF_TIME if budget.expired else ""):
        return Finding([], reason)
    rows, stopped = rank(problem, VIEW_TOLERANCE, budget, by, SILENT)
    budget.pass_on_interrupt()
    if not stopped:
        return Finding(rows)
    if rows and rows[0].birnbaum_upper < 2 * rows[0].birnbaum_lower:
        return Finding(rows, f"The {stopped} limit left these bounds. The importance command may do better.")
    return Finding([], f"Left out: the {stopped} limit came before the bounds said anything.")


def component_of(problem: Problem, row: Importance) -> int:
    numbers: dict[str, Any] = {
        "arc": problem.components.arc_numbers,
        "node": problem.components.node_numbers,
        "group": problem.components.group_numbers,
    }
    return numbers[row.kind][row.component]


def benefit_shading(problem: Problem, rows: list[Importance], measure: str) -> Shading:
    proven = (row for row in rows if row.birnbaum_lower > 1e-300 and row.benefit)
    values = {component_of(problem, row): row.benefit or 0.0 for row in proven}
    return Shading(values, f"The {measure} that each causes")


def cuts_within(listing: Listing, budget: Budget) -> tuple[list[list[int]], bool]:
    """The listing's cuts, and whether there was time for all of them."""
    cuts: list[list[int]] = []
    if budget.expired:
        return cuts, False
    for batch in listing.batches():
        cuts += unpack(batch)
        if budget.expired:
            return cuts, len(cuts) == listing.limit
    return cuts, True


def single_points(problem: Problem, budget: Budget) -> Finding[list[int]]:
    """The likeliest first."""
    cuts, whole = cuts_within(listing_of(problem, max_order=1), budget)
    singles = sorted(cut[0] for cut in cuts if cut)
    if problem.components.has_chances:
        singles.sort(key=problem.items.weights.__getitem__)
    return Finding(
        singles,
        ""
        if whole
        else f"The search ended after {len(cuts):,}, and there may be more: run enum --max-order 1.",
    )


def likeliest_cuts(problem: Problem, budget: Budget, most: int = LIKELIEST) -> Finding[list[list[int]]]:
    """The likeliest cuts or, without probabilities, the smallest."""
    listing = listing_of(
        problem, sort="probability" if problem.components.has_chances else "order", limit=most
    )
    cuts, whole = cuts_within(listing, budget)
    return Finding(cuts, "" if whole else f"Time ran out after the first {len(cuts):,}. {MORE_TIME}")


def shading_of(problem: Problem, rows: list[Importance], budget: Budget) -> Shading | None:
    """By Birnbaum importance or, failing that, by an approximation of Fussell and Vesely's."""
    if rows:
        proven = (row for row in rows if row.birnbaum_lower > 1e-300)
        values = {component_of(problem, row): row.birnbaum for row in proven}
        return Shading(values, "Birnbaum importance")
    if not problem.components.has_chances:
        return None
    chances = problem.items.chances_below
    cuts = likeliest_cuts(problem, budget).value
    probabilities = [math.prod(chances[item] for item in cut) for cut in cuts]
    cuts = [problem.items.causes_of(cut) for cut in cuts]
    total = sum(probabilities)
    shares: Counter[int] = Counter()
    for cut, probability in zip(cuts, probabilities, strict=True):
        shares.update(dict.fromkeys(cut, probability / total) if probability > 1e-300 else {})  # type: ignore[arg-type]
    meaning = f"Share in the {len(cuts):,} likeliest cuts"
    return Shading(dict(shares.most_common()), meaning) if shares else None


def cuts_by_order(problem: Problem, budget: Budget) -> Finding[dict[int, int]]:
    """By the sweep, or else the lowest orders by the stream."""
    if budget.expired:
        return Finding({}, OUT_OF_TIME)
    listing = listing_of(problem, sort="order")
    sweep = count_sweep(listing.search.problem, budget.memory / 2, budget.seconds_left / 2)
    if sweep and (swept := sweep.by_order(None)) is not None:
        return Finding(swept)
    counts: Counter[int] = Counter()
    for batch in listing.batches():
        counts.update(count_orders(batch, len(problem.items.names)))
        if budget.expired:
            unfinished = max(counts, default=0)
            whole = {order: count for order, count in counts.items() if order < unfinished}
            which = f"Orders from {unfinished} up are" if whole else "The counts are"
            return Finding(
                whole, f"{which} left out: there are too many cuts to count in the time. {MORE_TIME}"
            )
    return Finding(dict(counts))


def curve_of(problem: Problem, budget: Budget) -> Finding[dict[float, Estimate]]:
    """By the chance to fail that every arc is given, or every failing node where arcs do not fail."""
    varied = (
        range(problem.arc_count)
        if problem.components.arcs_fail
        else range(problem.arc_count, problem.components.first_group)
    )

    def at(q: float) -> Problem:
        chances = list(problem.components.chances)
        chances[varied.start : varied.stop] = [from_q(q)] * len(varied)
        return problem.with_components(chances=chances, rates={})  # without rates, nothing trips

    with suppress(StreamcutError):  # where one sweep fits, it serves every point
        function = function_of(at(CURVE[0]), budget.allot(1 / 4, 0.5), "report")
        components = problem.components
        chances = [
            every[component]
            for every in (at(q).components.known_chances() for q in CURVE)
            for component in components.failing
        ]
        fails, works, _ = function._rows([q for _, q in chances], [p for p, _ in chances], len(CURVE))
        exact = (
            results.estimate_of(Interval.at(*ends), problem, "exact")
            for ends in zip(works, fails, strict=True)
        )
        return Finding(dict(sorted(zip(CURVE, exact, strict=True), key=lambda point: -point[0])), "")
    estimates, left_out = estimates_at(CURVE, at, budget)
    return Finding(dict(sorted(estimates.items(), reverse=True)), left_out)


def estimates_at(
    points: Sequence[Point], problem_at: Callable[[Point], Problem], budget: Budget
) -> Finding[dict[Point, Estimate]]:
    """Each point of a curve in turn, with an even share of the time that is left."""
    estimates = {}
    for done, point in enumerate(points):
        if budget.expired:
            break
        estimate, reason = estimate_within(problem_at(point), budget.part(1 / (len(points) - done)), 0.01)
        if estimate is None:
            return Finding({}, reason)
        estimates[point] = estimate
    missing = len(points) - len(estimates)
    left_out = f"Time ran out before {missing} of the {len(points)} points. {MORE_TIME}" if missing else ""
    return Finding(estimates, left_out)
