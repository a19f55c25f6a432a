"""`simulate`."""

import os
from typing import Unpack

from streamcut.api.asking import first_rows
from streamcut.api.calls import answer, begin, declared
from streamcut.api.questions import load_served
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.budget import TIME_LIMIT
from streamcut.base.listener import current_listener
from streamcut.base.options import FilePath, YearKeywords, YearOptions, part_of
from streamcut.commands.table import SIMULATE
from streamcut.model.years import Simulation
from streamcut.write.output import may_replace
from streamcut.write.results import table_format, write_table
from streamcut.write.tables import Place, Table
from streamcut.years.simulation import YEARS, simulation_of


@declared(SIMULATE)
def simulate(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    ratings: bool = False,
    each_year: FilePath | None = None,
    limit: int | None = None,
    time_limit: float | None = TIME_LIMIT,
    **options: Unpack[YearKeywords],
) -> Simulation:
    """Play out failures and repairs, and say how bad a year can be.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        source: The nodes that feed the others. By default the file's reservoirs, generators or supplies.
        sink: The nodes of interest. By default all the others.
        rate, rate_per_km, repair: Each arc's failures a year, or those of each km, and its hours to repair.
        years, seed: How many years to play, 10,000 by default, and which.
        threshold: Give the chance that a year's SAIDI is above so many hours.
        crews: Only so many repairs go on at once.
        ratings: Let the `capacity` of arcs and sources limit the load that they carry.
        traffic, routing, target: With any, it plays out the services in place of the customers.
        each_year: Write a row for each year here.
        limit: Give only the first so many rows.
        time_limit: Seconds. Then, or on Ctrl-C, it gives the years so far, and `stopped` says why. If not one
            year is done by then, it raises.

    Time goes with the number of faults, and memory with the network and the years.

    >>> result = simulate([("R", "A")], "R", rate=2, repair=5, threshold=24, years=100_000)
    >>> round(result.saidi.mean), round(result.over_threshold.value, 1)
    (10, 0.1)
    """
    problem = load_served(network, source, sink, {**options, "ratings": ratings})
    budget = begin(problem, time_limit)
    listener = current_listener()
    path = None if each_year is None else os.fspath(each_year)
    format = table_format(path, None, problem.network, listener) if path else None
    listener.expects("years", lambda: options.get("years") or YEARS)
    result = simulation_of(problem, part_of(options, YearOptions), budget, listener)
    answer(result, problem, budget, result.stopped)
    if format and may_replace(path, budget.work.interrupt):
        write_table(_each_year(result), path, format, problem.network)
    return first_rows(result, limit)


def _each_year(result: Simulation) -> Table:
    columns = [list(map(float, column)) for column in result.years.values()]
    rows = [[year, *cells] for year, cells in enumerate(zip(*columns, strict=True), 1)]
    return Table(["year", *result.years], rows, "years", [Place()] * len(rows))
