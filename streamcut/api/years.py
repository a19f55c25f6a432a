"""`simulate`."""

import os
from typing import Unpack

from streamcut.api.outages import load_served
from streamcut.api.problem import check_keywords, showing_options
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.budget import TIME_LIMIT, Budget
from streamcut.base.listener import LIBRARY, Listener
from streamcut.base.options import FilePath, ServiceKeywords, YearOptions, part_of
from streamcut.model.problem import Problem
from streamcut.model.years import Simulation
from streamcut.write.output import may_replace
from streamcut.write.results import table_format, write_table
from streamcut.write.rows import each_year_table
from streamcut.years.simulation import simulation_of


class YearKeywords(ServiceKeywords, YearOptions, total=False): ...


@showing_options
def simulate(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    ratings: bool = False,
    each_year: FilePath | None = None,
    time_limit: float | None = TIME_LIMIT,
    **options: Unpack[YearKeywords],
) -> Simulation:
    """Play out failures and repairs, and say how bad a year can be.

    Args:
        network, source, sink, ratings, **options: As for `outages`, with rates; and `years`, `seed`, `jobs`,
            `repair_spread`, `crews`, `threshold`, `longer_than`, `more_than` and `period`.
        each_year: Write a row for each year here.
        time_limit: Seconds. Then, or on Ctrl-C, it gives the years so far, and `stopped` says why.

    Time goes with the number of faults, and memory with the network and the years.

    >>> result = simulate([("R", "A")], "R", rate=2, repair=5, threshold=24, years=100_000)
    >>> round(result.saidi.mean), round(result.over_threshold.value, 1)
    (10, 0.1)
    """
    check_keywords(options, YearKeywords)
    problem = load_served(
        network, source, sink, ratings, part_of(options, ServiceKeywords), LIBRARY, "simulate"
    )
    path = None if each_year is None else os.fspath(each_year)
    return simulated(problem, part_of(options, YearOptions), path, Budget.of(time_limit), LIBRARY)


def simulated(
    problem: Problem,
    options: YearOptions,
    each_year: str | None,
    budget: Budget,
    listener: Listener,
) -> Simulation:
    format = each_year and table_format(each_year, None, problem.network, listener)
    result = simulation_of(problem, options, budget, listener)
    if format and may_replace(each_year, budget):
        write_table(each_year_table(result), each_year, format, problem.network)
    return result
