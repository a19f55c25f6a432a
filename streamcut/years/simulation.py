"""`simulate`, from a problem and its options to the result."""

import importlib.util
import math
from array import array
from collections.abc import Callable
from typing import Any

from streamcut.base.budget import Budget
from streamcut.base.chance import hours, one_number
from streamcut.base.errors import BudgetError, StreamcutError, check_choice, check_whole, listed
from streamcut.base.listener import SILENT, Listener
from streamcut.base.notes import warning
from streamcut.base.options import YearOptions, jobs_of
from streamcut.base.spelling import flag, option
from streamcut.estimate.customers.supply import supply_of
from streamcut.estimate.services.figures import figures_of
from streamcut.model.data import YEAR
from streamcut.model.network import load_unit
from streamcut.model.problem import Problem
from streamcut.model.years import NodeYears, Odds, ServiceYears, Simulation, Spread
from streamcut.pose import engines
from streamcut.sample.confidence import interval_of
from streamcut.years.kernels.columns import at_ranks, divided, moments
from streamcut.years.playing import LEAST_OVERTIME, OVERTIME, Play, Played, played
from streamcut.years.systems import Carriers, Customers

YEARS, MOST_YEARS = 10_000, 10_000_000
MOST_FAULTS = 1e6  # a year
EXACT_SECONDS = 1.0  # for the long-run means
NORMAL = 1.959964  # the 97.5th percentile
NEVER_SEEN = 3.689  # the upper end of a count of 0
PERIODS = {"year": 1, "month": 12}


def _play_of(problem: Problem, options: YearOptions) -> Play:
    components = problem.components
    origin = problem.network.reading.origin
    if not components.repairable:
        raise StreamcutError(
            f"simulate plays out repairs, and cannot be combined with {option.mission}. Give {flag.repair} "
            f"instead."
        )
    if unrated := [
        components.names[component] for component in components.failing if component not in components.rates
    ]:
        raise StreamcutError(
            f"{origin}: simulate needs a failure rate and a repair time for {listed(unrated, 4)}. Give "
            f"{flag.rate} and {flag.repair} in place of probabilities."
        )
    if (rate := math.fsum(components.rates[component][0] for component in components.failing)) > MOST_FAULTS:
        raise StreamcutError(
            f"{origin}: it has {rate:.3g} faults a year, at which a year would never end. Check the "
            f"rates' unit."
        )
    for name, least in (("years", 1), ("seed", 0), ("crews", 1), ("more_than", 0)):
        check_whole(option[name], options.get(name), least)
    years = options.get("years") or YEARS
    if years > MOST_YEARS:
        raise StreamcutError(f"{option.years} is at most {MOST_YEARS:,}. Give fewer.")
    of_services = engines.SERVICES.serves(problem)
    if of_services and options.get("threshold") is not None:
        raise StreamcutError(f"{option.threshold} is for customers, and not services. Drop it.")
    if not of_services and options.get("period") is not None:
        raise StreamcutError(f"{option.period} is for services. Drop it.")
    period = options.get("period") or "year"
    check_choice(option.period, period, PERIODS)

    def given(name: str, read: Callable[[object, str], float]) -> float | None:
        return None if options.get(name) is None else read(options.get(name), option[name])

    spread = given("repair_spread", one_number)
    threshold = given("threshold", hours)
    longer = given("longer_than", hours)
    if spread and spread > 10:
        raise StreamcutError(f"{option.repair_spread} is a share of the mean, and at most 10. Give less.")
    return Play(
        years,
        options.get("seed") or 0,
        jobs_of(options.get("jobs")),
        1 if spread is None else spread,
        options.get("crews"),
        PERIODS[period],
        threshold,
        longer,
        options.get("more_than"),
    )


def simulation_of(
    problem: Problem,
    options: YearOptions,
    budget: Budget,
    listener: Listener,
    with_sums: bool = True,
) -> Simulation:
    engines.FAULTS.engine_for(problem, "simulate")
    play = _play_of(problem, options)
    overtime = budget.with_overtime(OVERTIME, LEAST_OVERTIME)
    system: Carriers | Customers
    if engines.SERVICES.serves(problem):
        system = Carriers(problem, YEAR / play.periods, overtime)
    else:
        system = Customers(problem, overtime)
    busy_crews = math.fsum(rate * stages[-1][1] for rate, stages in system.modes) / YEAR
    if play.crews and busy_crews > 0.9 * play.crews:
        text = (
            f"the repairs would keep {busy_crews:.3g} crews busy, "
            "so the queue is long and the intervals are too narrow."
        )
        system.notes.append(warning(text))
    lacks_targets = isinstance(system, Carriers) and not any(service.target for service in system.services)
    if options.get("period") and lacks_targets:
        raise StreamcutError(f"{option.period} needs a target to judge. Give {flag.target}, or drop it.")
    notes = problem.noted(listener, *system.notes)
    found = played(system, play, budget, listener)
    count = len(found.rows) // 4
    if not count:
        budget.pass_on_interrupt()
        raise BudgetError(f"the time limit came before one year was played. Raise {flag.time_limit}.")
    stopped = None
    if count < play.years:
        stopped = "interrupt" if budget.work.interrupt else "time"
    # The long-run sums are shown beside the years, where they answer the same question.
    has_a_sum = not (play.crews or problem.components.rated or system.has_stores)
    for_sums = None
    if with_sums and has_a_sum and not budget.expired:
        for_sums = Budget.of(min(EXACT_SECONDS, budget.seconds_left / 2))
    if isinstance(system, Carriers):
        fields = _of_services(system, found, play, for_sums)
    else:
        fields = _of_customers(system, found, play, for_sums)
    if importlib.util.find_spec("numpy"):
        import numpy

        fields["years"] = {name: numpy.array(column) for name, column in fields["years"].items()}
    return Simulation(
        count=count,
        stopped=stopped,
        threshold=play.threshold,
        more_than=play.more_than,
        notes=notes,
        **fields,
    )


def _mean(total: float, squares: float, count: int, most: float) -> tuple[float, float, float]:
    """With its interval, as if it were a count of equal events (Wilson and Hilferty).

    `most` is of one year.
    """
    if not total:
        return 0.0, 0.0, most * min(NEVER_SEEN / count, 1)
    mean = total / count
    # One year shows no spread, so it is taken for one event.
    variance = squares - total * total / count if count > 1 else squares
    if variance <= 1e-12 * squares:
        return mean, mean, mean
    events = total * total / variance * max(count - 1, 1) / count
    lower, upper = (
        shape * max(1 - 1 / (9 * shape) + side * NORMAL / (3 * math.sqrt(shape)), 0) ** 3
        for shape, side in ((events, -1), (events + 1, 1))
    )
    return mean, mean * lower / events, mean * upper / events


def _odds(total: float, count: int, squares: float | None = None) -> tuple[float, float, float]:
    return total / count, *interval_of(total, total if squares is None else squares, count)


def _spread(column: "array[float]", most: float, exact: float | None) -> Spread:
    count = len(column)
    median, tenth, hundredth = at_ranks(column, [math.ceil(share * count) - 1 for share in (0.5, 0.9, 0.99)])
    return Spread(*_mean(*moments(column), count, most), median, tenth, hundredth, exact)


def _columns(found: Played, unit: int, play: Play, has_target: bool = False) -> dict[str, Any]:
    """The figures of one unit's row, each with its interval."""
    count = len(found.rows) // 4
    sums = found.sums_of(unit)
    figures = {
        "downtime": _mean(sums[0], sums[1], count, YEAR),
        "frequency": _mean(sums[2], sums[3], count, 1),
        "longer": None if play.longer_than is None else _odds(sums[4], count),
        "more": None if play.more_than is None else _odds(sums[5], count),
        "breach": _odds(sums[6], count * play.periods) if has_target else None,
    }
    return {
        name + end: three and three[at]
        for name, three in figures.items()
        for at, end in enumerate(("", "_lower", "_upper"))
    }


def _of_customers(system: Customers, found: Played, play: Play, spare: Budget | None) -> dict[str, Any]:
    problem = system.problem
    count = len(found.rows) // 4
    customers, load = (math.fsum(unit[at] for unit in system.units) for at in (0, 1))
    saidi, saifi = (divided(found.rows[at::4], customers or 1) for at in (0, 1))
    cemi = None
    if play.more_than is not None:
        total, squares = moments(divided(found.rows[3::4], customers or 1))
        cemi = Odds(*_odds(total, count, squares))
    summed = spare and supply_of(problem, None, spare, listener=SILENT)
    years = ({"saidi": saidi, "saifi": saifi} if customers else {}) | (
        {"ens": found.rows[2::4]} if system.consequences.has_loads else {}
    )
    most = {"saidi": YEAR, "saifi": 1, "ens": YEAR * load}
    nodes = []
    given = problem.node_values("customers")
    for node in problem.sinks:
        columns = {
            name: value
            for name, value in _columns(found, system.unit_of[node], play).items()
            if "breach" not in name
        }
        nodes.append(NodeYears(problem.network.nodes[node], **columns, customers=given[node]))
    return {
        **{
            name: _spread(column, most[name], getattr(summed, name) if summed and summed.exact else None)
            for name, column in years.items()
        },
        "years": years,
        "over_threshold": None
        if play.threshold is None
        else Odds(*_odds(sum(map(play.threshold.__lt__, saidi)), count)),
        "cemi": cemi,
        "nodes": tuple(sorted(nodes, key=lambda row: -row.downtime)),
        "load_unit": load_unit(problem.network) or None,
    }


def _of_services(system: Carriers, found: Played, play: Play, spare: Budget | None) -> dict[str, Any]:
    lost = divided(found.rows[2::4], YEAR)
    volumes = [service.volume for service in system.services]
    figures = figures_of(system.routing, 1e-6, spare)[0] if spare else []
    is_exact = figures and all(figure.exact for figure in figures)
    exact = (
        math.fsum(volume * figure.lower for volume, figure in zip(volumes, figures, strict=True))
        if is_exact
        else None
    )
    rows = (
        ServiceYears(service.name, **_columns(found, at, play, bool(service.target)))
        for at, service in enumerate(system.services)
    )
    return {
        "years": {"lost_traffic": lost},
        "lost_traffic": _spread(lost, math.fsum(volumes), exact),
        "services": tuple(sorted(rows, key=lambda row: (-(row.breach or 0), -row.downtime))),
        "period": "year" if play.periods == 1 else "month",
    }
