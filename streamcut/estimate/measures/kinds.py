"""What `importance` and `improve` can measure. All that differs from one measure to the next is here."""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from streamcut.base.budget import Budget
from streamcut.base.errors import StreamcutError, check_choice, check_positive
from streamcut.base.interval import figure_of
from streamcut.base.listener import SILENT
from streamcut.base.notes import Note
from streamcut.base.rounding import Range
from streamcut.base.spelling import flag, option
from streamcut.estimate.customers.overloads import Overloads
from streamcut.estimate.customers.supply import supply_of
from streamcut.estimate.measures import measuring
from streamcut.estimate.measures.measuring import Measured, Wanted
from streamcut.estimate.measures.rated import with_overloads
from streamcut.estimate.prove import notes
from streamcut.estimate.services.traffic import misses_more_than
from streamcut.model.criteria import Traffic
from streamcut.model.data import YEAR
from streamcut.model.network import load_unit
from streamcut.model.problem import Problem
from streamcut.model.supply import NodeSupply
from streamcut.pose import engines

MOST_NAMED = 8  # of the nodes that lose most


class Measure:
    name: ClassVar[str]  # as `by` takes it, and results give it
    alias: ClassVar[str | None] = None
    question: ClassVar[str]  # the command whose problem it is taken of: reliability, supply or services
    weight: ClassVar[str] = "customers"  # by which a node counts, where the question is supply
    outage_column: ClassVar[str] = "customer_hours"  # of the table of outages, by which a fault adds to it
    is_an_index: ClassVar[bool] = True  # of many users, so that components rank by their benefit
    is_a_share: ClassVar[bool] = True  # of its scale, so that no effect passes that
    has_effects: ClassVar[bool] = True  # of each component, which importance ranks by
    counts_outages: ClassVar[bool] = False  # and not their length, so that a longer repair can lower it

    def title(self, problem: Problem) -> str:
        return self.name

    def long_title(self, problem: Problem) -> str:
        return self.title(problem)

    def unit(self, problem: Problem) -> str:
        return ""

    def notes(self, problem: Problem) -> Iterable[Note]:
        raise NotImplementedError

    def measured(self, problem: Problem, wanted: Wanted, budget: Budget) -> Measured:
        raise NotImplementedError

    def bounds_of(self, measured: Measured) -> Range:
        """Without what only breaks ties."""
        return measured.bounds

    def figure_of(self, measured: Measured) -> float:
        return figure_of(*self.bounds_of(measured))

    def is_quickly_above(self, problem: Problem, goal: float, witnesses: list[int], budget: Budget) -> bool:
        """Whether a short cut proves it above the goal. `witnesses` keeps what has served the last time."""
        return False

    def worst_off(self, problem: Problem, measured: Measured, budget: Budget) -> Sequence[str]:
        """Who is left, where a goal is not met."""
        return measured.missing or ()

    def check(self, problem: Problem, tolerance: float | None, command: str) -> None:
        """Refuse a problem that lacks what the measure needs."""
        check_positive(option.tolerance, tolerance, zero=True)
        engines.summing_engine(problem, command)
        problem.components.known_chances()


class Unreliability(Measure):
    name = "unreliability"
    question = "reliability"
    is_an_index = False

    def notes(self, problem: Problem) -> Iterable[Note]:
        return notes.on_unreliability(problem)

    def measured(self, problem: Problem, wanted: Wanted, budget: Budget) -> Measured:
        return measuring.unreliability(problem, wanted, budget)


class _OfSupply(Measure):
    question = "supply"

    def notes(self, problem: Problem) -> Iterable[Note]:
        return [*notes.on_customers(problem), *self._on_ratings(problem)]

    def _on_ratings(self, problem: Problem) -> Iterable[Note]:
        yield from notes.on_ratings(problem)
        yield from notes.on_stores(problem)
        if problem.components.rated:
            yield from Overloads(problem).notes()

    def measured(self, problem: Problem, wanted: Wanted, budget: Budget) -> Measured:
        if not problem.components.rated:
            return self._unrated(problem, wanted, budget)
        found = self._unrated(problem.with_components(rated=False), wanted, budget)
        return with_overloads(found, problem, self.weight, self.counts_outages, budget)

    def _unrated(self, problem: Problem, wanted: Wanted, budget: Budget) -> Measured:
        raise NotImplementedError

    def worst_off(self, problem: Problem, measured: Measured, budget: Budget) -> Sequence[str]:
        def loss(row: NodeSupply) -> float:
            weight = getattr(row, self.weight) if any(problem.node_values(self.weight)) else 1
            return (weight or 0) * ((row.frequency or 0) if self.counts_outages else row.unreliability)

        rows = sorted(
            supply_of(problem, None, budget, listener=SILENT, settles=True).nodes, key=loss, reverse=True
        )
        return [problem.network.node_text(row.node) for row in rows[:MOST_NAMED] if loss(row)]

    def check(self, problem: Problem, tolerance: float | None, command: str) -> None:
        super().check(problem, tolerance, command)
        if self.counts_outages and not problem.components.frequencies:
            raise StreamcutError(
                f"{problem.network.reading.origin}: {flag.by:{self.name}} needs failure rates and repair "
                f"times. Give {flag.rate} and {flag.repair}."
            )
        if not self._has_weights(problem.node_values(self.weight)):
            raise StreamcutError(
                f"{problem.network.reading.origin}: {flag.by:{self.weight}} needs each node's {self.weight}, "
                f"and none has any. Give them with {flag.node_data}."
            )

    def _has_weights(self, values: list[float | None]) -> bool:
        """Where no customers are given, each node counts as one."""
        return any(values) or all(value is None for value in values)


class Saidi(_OfSupply):
    name = "customers"
    alias = "saidi"

    def title(self, problem: Problem) -> str:
        return "SAIDI" if problem.components.repairable else "share of the customers without supply"

    def long_title(self, problem: Problem) -> str:
        if not problem.components.repairable:
            return self.title(problem)
        return "SAIDI (system average interruption duration index)"

    def unit(self, problem: Problem) -> str:
        return "h/yr" if problem.components.repairable else ""

    def _unrated(self, problem: Problem, wanted: Wanted, budget: Budget) -> Measured:
        hours = YEAR if problem.components.repairable else 1
        return measuring.lost_share(problem, self.weight, hours, wanted, budget)


class LostLoad(_OfSupply):
    name = "load"
    alias = "ens"
    weight = "load"
    outage_column = "ens"

    def title(self, problem: Problem) -> str:
        return "lost load"

    def unit(self, problem: Problem) -> str:
        return load_unit(problem.network)

    def notes(self, problem: Problem) -> Iterable[Note]:
        return [*notes.on_loads(problem), *self._on_ratings(problem)]

    def _unrated(self, problem: Problem, wanted: Wanted, budget: Budget) -> Measured:
        return measuring.lost_share(problem, self.weight, 1, wanted, budget)

    def _has_weights(self, values: list[float | None]) -> bool:
        return any(values)


class Saifi(_OfSupply):
    name = "saifi"
    outage_column = "interruptions"
    is_a_share = False
    counts_outages = True

    def title(self, problem: Problem) -> str:
        return "SAIFI"

    def unit(self, problem: Problem) -> str:
        return "1/yr"

    def _unrated(self, problem: Problem, wanted: Wanted, budget: Budget) -> Measured:
        return measuring.saifi(problem, wanted, budget)


class LostTraffic(Measure):
    name = "traffic"
    question = "services"
    is_a_share = False

    def title(self, problem: Problem) -> str:
        return "lost traffic"

    def notes(self, problem: Problem) -> Iterable[Note]:
        return notes.on_services(problem)

    def measured(self, problem: Problem, wanted: Wanted, budget: Budget) -> Measured:
        return measuring.traffic(problem, wanted, budget)


class Missing(LostTraffic):
    name = "missing"
    has_effects = False

    def title(self, problem: Problem) -> str:
        return "services that miss their target"

    def check(self, problem: Problem, tolerance: float | None, command: str) -> None:
        super().check(problem, tolerance, command)
        assert isinstance(problem.criterion, Traffic)
        if command == "importance":
            raise StreamcutError(f"{flag.by:missing} is for improve and report. Give {flag.by:traffic}.")
        if not any(service.target for service in problem.criterion.services):
            raise StreamcutError(
                f"{flag.by:missing} needs a target. Give {flag.target:0.99999}, or a column of them."
            )

    def measured(self, problem: Problem, wanted: Wanted, budget: Budget) -> Measured:
        return measuring.missing(problem, wanted, budget)

    def bounds_of(self, measured: Measured) -> Range:
        lower, upper = measured.bounds
        return float(int(lower)), float(int(upper))

    def figure_of(self, measured: Measured) -> float:
        return self.bounds_of(measured)[0]

    def is_quickly_above(self, problem: Problem, goal: float, witnesses: list[int], budget: Budget) -> bool:
        return misses_more_than(problem, int(goal), witnesses, budget)


UNRELIABILITY = Unreliability()
SAIDI = Saidi()
LOST_LOAD = LostLoad()
LOST_TRAFFIC = LostTraffic()
MEASURES = (UNRELIABILITY, SAIDI, LOST_LOAD, Saifi(), LOST_TRAFFIC, Missing())


def measure_named(by: str) -> Measure:
    by_name = {measure.name: measure for measure in MEASURES}
    by_name |= {measure.alias: measure for measure in MEASURES if measure.alias}
    check_choice(option.by, by, by_name)
    return by_name[by]
