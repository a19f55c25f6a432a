"""The table of outages, for customers."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import product
from typing import Any, NamedTuple

from streamcut.base.budget import Budget
from streamcut.base.bulk import collector_paused
from streamcut.base.columns import LazyRows, rounded_for_ranking
from streamcut.base.errors import StreamcutError, check_choice, check_whole
from streamcut.base.listener import Listener
from streamcut.base.notes import assumption, warning
from streamcut.base.spelling import flag, option
from streamcut.estimate.customers.consequences import Consequences, Loss, over_ties
from streamcut.estimate.customers.overlaps import Overlaps
from streamcut.estimate.customers.ratings import APPLIED, Ratings
from streamcut.estimate.prove.notes import on_loads, on_ratings
from streamcut.model.components import Components
from streamcut.model.contingency import Contingency, Indices
from streamcut.model.data import YEAR
from streamcut.model.faults import Mode, Outage
from streamcut.model.network import load_unit
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.pose.faults import Faults


class Cost(NamedTuple):
    """A year's, but for `lost`. NaN is unknown."""

    failed: tuple[int, ...]
    lost: Loss  # until the repair
    interruptions: float
    hours: float
    energy: float
    where: Any  # the last outage of one component, or the numbers of a set of `Overlaps`


def check_limits(max_order: int | None, limit: int | None) -> None:
    check_whole(option.max_order, max_order, 1)
    check_whole(option.limit, limit, 0)


def likelihood(components: Components, failed: Sequence[int]) -> tuple[float | None, float | None]:
    """The chance that all have failed, and how often a year that begins."""
    chances = [chance[1] for component in failed if (chance := components.chances[component])]
    if len(chances) < len(failed):
        return None, None
    if not all(component in components.rates for component in failed):
        return math.prod(chances), None
    begins = (
        components.rates[component][0]
        * (components.chances[component] or (1, 0))[0]
        * math.prod(chances[:at] + chances[at + 1 :])
        for at, component in enumerate(failed)
    )
    return math.prod(chances), math.fsum(begins)


def contingency(components: Components, failed: Sequence[int], **figures: Any) -> Contingency:
    names: dict[str, tuple[Any, ...]] = dict.fromkeys(("arc", "node", "group"), ())
    for one in failed:
        names[components.kind_of(one)] += (components.names[one],)
    return Contingency(
        names["arc"], names["node"], names["group"], len(failed), *likelihood(components, failed), **figures
    )


def customer_outages(
    problem: Problem,
    max_order: int | None,
    limit: int | None,
    listener: Listener,
    with_nodes: bool = True,
    budget: Budget | None = None,
    by: str | None = None,
) -> LazyRows[Contingency]:
    """The worst first. All figures are found at once, and the lists of nodes only for the rows taken."""
    check_limits(max_order, limit)
    engines.FAULTS.engine_for(problem, "outages")
    ratings = problem.components.rated
    if ratings and (max_order or 1) > 1:
        raise StreamcutError(
            f"{option.ratings} cannot be combined with {flag.max_order:{max_order}}. Drop one of them."
        )
    table = FaultTable(Faults(problem, budget))
    own = list(on_loads(problem)) if problem.components.has_chances else problem.doubts_on_loads()
    own += problem.network.reading.doubts_on("customers")
    own += (*table.ratings.notes(), APPLIED) if table.ratings else on_ratings(problem)
    if problem.components.has_chances and not table.consequences.has_customers:
        own.append(assumption("that each node is one customer, since none are given"))
    if (
        not ratings
        and (isolation := problem.components.isolation)
        and isolation.has_stages
        and not problem.components.has_chances
    ):
        own.append(
            warning(
                f"without rates, only what is lost until the repair is shown. Give {flag.rate} and "
                f"{flag.repair}."
            )
        )
    notes = problem.noted(listener, *own)
    with collector_paused():
        costs = sorted([*table.singles(), *table.overlapping(max_order or 1)], key=table.rank)
        totals = table.indices([cost for cost in costs if len(cost.failed) == 1])
        if by is not None:
            index = check_index(by, totals)
            costs.sort(key=lambda cost: -rounded_for_ranking(getattr(table.indices([cost]), index) or 0.0))
    rows = LazyRows(costs[:limit], partial(table.row, with_nodes), notes, load=load_unit(problem.network))
    rows.totals = totals
    return rows


def check_index(by: str, totals: Indices) -> str:
    """Its name as a field, if the data are enough for it."""
    index = {"customers": "saidi", "load": "ens"}.get(by, by)
    check_choice(option.by, index, Indices._fields)
    if getattr(totals, index) is None:
        needs = {
            "saifi": "rates and repair times",
            "saidi": "probabilities",
            "ens": "probabilities and loads",
        }
        raise StreamcutError(f"{flag.by:{by}} needs {needs[index]}. Give them, or drop it.")
    return index


class FaultTable:
    def __init__(self, faults: Faults) -> None:
        self.faults = faults
        self.components = faults.problem.components
        self.consequences = Consequences(faults)
        self.ratings = Ratings(self.consequences) if self.components.rated else None
        self.causes: dict[Outage, list[int]] = defaultdict(list)  # by the outage that lasts until the repair
        self.brief: set[int] = set()  # the components whose outages are all momentary
        self.customers = math.fsum(weight.customers for weight in self.consequences.weights.values())
        self.unsupplied = lru_cache(maxsize=256)(self._unsupplied)

    def singles(self) -> Iterator[Cost]:
        components = self.components
        ratings = self.ratings
        lost = {}
        for component in self.faults.budget.paced(components.failing):
            modes = self.faults.modes_of(component)
            first = modes[0].stages[0].outage
            last = modes[0].stages[-1].outage
            self.causes[last].append(component)
            if not modes[0].lasting(components.longest_momentary):
                self.brief.add(component)
            if last not in lost:
                lost[last] = ratings.loss([ratings.added(last)]) if ratings else self.consequences.loss(last)
            if component in components.rates and modes[0].stages[-1].end < math.inf:
                costs = [
                    (mode.rate, self._of_a_fault(mode.lasting(components.longest_momentary)))
                    for mode in modes
                ]
                yearly = [math.fsum([rate * cost[at] for rate, cost in costs]) for at in range(3)]
            else:
                _, hours, energy = self._of_a_fault(
                    [(last, YEAR * modes[0].chance[1] if components.repairable else math.nan)]
                )
                yearly = [0.0 if component in components.rates and not hours else math.nan, hours, energy]
            if lost[last].nodes or any(
                map(
                    self._is_felt,
                    modes if len(modes) > 1 or first is not last or self.faults.wiring.unsure else (),
                )
            ):
                yield Cost((component,), lost[last], yearly[0], yearly[1], yearly[2], last)

    def _is_felt(self, mode: Mode) -> bool:
        first = mode.stages[0].outage
        unsure = tuple(self.faults.wiring.unsure)
        if self.ratings:
            return bool(self.ratings.added(first) or self.ratings.added(first, unsure))
        return bool(self.consequences.expected(first).nodes)

    def _of_a_fault(self, stages: Sequence[tuple[Outage, float]]) -> tuple[float, ...]:
        """Interruptions, customer-hours and energy."""
        if not (ratings := self.ratings):
            losses = [self.consequences.expected(outage) for outage, _ in stages]
            return _summed(stages, losses, losses[0] if losses else Loss())
        costs = []
        for chance, shares in over_ties(
            self.faults.wiring.unsure, lambda ties: [ratings.added(outage, ties) for outage, _ in stages]
        ):
            cost = _summed(stages, [ratings.loss([outage]) for outage in shares], ratings.loss(shares))
            costs.append([chance * figure for figure in cost])
        return tuple(map(math.fsum, zip(*costs, strict=True)))

    def overlapping(self, most: int) -> Iterator[Cost]:
        """Such a set's nodes are lost for as long as all its members have failed."""
        if most < 2:
            return
        self.overlaps, causes = Overlaps(self.consequences, list(self.causes)), list(self.causes.values())
        for numbers, nodes in self.faults.budget.checking(self.overlaps.sets(most)):
            lost = self.consequences.loss_of(nodes)
            for failed in product(*map(causes.__getitem__, numbers)):
                chance, frequency = (
                    self._counted(figure, failed) for figure in likelihood(self.components, failed)
                )
                hours = chance * YEAR
                yearly = frequency * lost.customers, hours * lost.customers, hours * lost.load
                yield Cost(tuple(sorted(failed)), lost, *yearly, numbers)

    def _counted(self, figure: float | None, failed: Sequence[int]) -> float:
        """What a set's chance or frequency adds to the indices. A momentary outage adds nothing."""
        if figure is None or not self.components.repairable:
            return math.nan
        return figure if self.brief.isdisjoint(failed) else 0.0

    def rank(self, cost: Cost) -> tuple[Any, ...]:
        """By the customers' hours or, if only loads are given, by the energy.

        Equals keep the input's order.
        """
        by_load = self.consequences.has_loads and not self.consequences.has_customers
        yearly, lost = (cost.energy, cost.lost.load) if by_load else (cost.hours, cost.lost.customers)
        if math.isnan(yearly):
            chance = likelihood(self.components, cost.failed)[0]
            yearly = (chance or 0.0) * lost
        energy = 0.0 if math.isnan(cost.energy) else cost.energy
        return (
            -float(f"{yearly:.9e}"),
            -float(f"{energy:.9e}"),
            len(cost.failed),
            -lost,
            -cost.lost.load,
            cost.failed,
        )

    def _unsupplied(self, where: Any) -> tuple[Any, ...]:
        if not isinstance(where, Outage):
            nodes = self.overlaps.nodes_of(where)
        elif self.ratings:
            nodes = sorted(self.ratings.added(where))
        else:
            nodes = self.consequences.nodes_in(self.consequences.runs(where))
        return tuple(map(self.faults.problem.network.nodes.__getitem__, nodes))

    def indices(self, costs: Sequence[Cost]) -> Indices:
        def total(figures: Iterable[float], over: float) -> float | None:
            figure = math.fsum(figures) / over if over else math.nan
            return None if math.isnan(figure) else float(f"{figure:.13g}")

        if not self.components.has_chances:
            return Indices(None, None, None)
        has_rates = bool(self.components.rates)
        return Indices(
            total((cost.interruptions for cost in costs), self.customers) if has_rates else None,
            total((cost.hours for cost in costs), self.customers),
            total((cost.energy for cost in costs), 1) if self.consequences.has_loads else None,
        )

    def _at_first(self, cost: Cost) -> tuple[Any, Loss]:
        """Where it is out from the fault until switching, and what that loses."""
        if len(cost.failed) > 1:
            return cost.where, cost.lost
        first = self.faults.modes_of(cost.failed[0])[0].stages[0].outage
        ratings = self.ratings
        return first, ratings.loss([ratings.added(first)]) if ratings else self.consequences.loss(first)

    def row(self, with_nodes: bool, cost: Cost) -> Contingency:
        def known(value: float, is_given: bool = True) -> float | None:
            return float(f"{value:.13g}") if is_given and not math.isnan(value) else None

        has_loads = self.consequences.has_loads
        first, lost_at_first = self._at_first(cost)
        indices = self.indices([cost])
        return contingency(
            self.components,
            cost.failed,
            unsupplied_at_first=self.unsupplied(first) if with_nodes else None,
            customers_at_first=known(lost_at_first.customers, self.consequences.has_customers),
            load_at_first=known(lost_at_first.load, has_loads),
            saifi=indices.saifi,
            saidi=indices.saidi,
            unsupplied=self.unsupplied(cost.where) if with_nodes else None,
            customers=known(cost.lost.customers, self.consequences.has_customers),
            lost_load=known(cost.lost.load, has_loads),
            interruptions=known(cost.interruptions),
            customer_hours=known(cost.hours),
            ens=known(cost.energy, has_loads),
        )


def _summed(
    stages: Sequence[tuple[Outage, float]], losses: Sequence[Loss], most: Loss
) -> tuple[float, float, float]:
    start = hours = energy = 0.0
    for (_, end), loss in zip(stages, losses, strict=True):
        hours += (end - start) * loss.customers
        energy += (end - start) * loss.load
        start = end
    return most.customers, hours, energy
