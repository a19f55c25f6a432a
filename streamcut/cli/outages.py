"""The command `outages`."""

from itertools import islice
from operator import length_hint
from typing import Annotated

from streamcut.base.options import ServiceOptions
from streamcut.cli.options import Format, Output, Ratings, Request, option
from streamcut.cli.progress import Meter
from streamcut.cli.terminal import WORST_SHOWN, is_screen, show


def outages(
    request: Request,
    services: ServiceOptions,
    max_order: Annotated[int, option("K", "Also up to K failures at once. Default: 1.")] = 1,
    limit: Annotated[int | None, option("N", "Only the N worst.")] = None,
    ratings: Ratings = False,
    output: Output = None,
    format: Format = None,
) -> None:
    """What each fault costs: the table of contingencies, the worst first."""
    from streamcut.api.outages import table_of_outages
    from streamcut.base.html import note_rows
    from streamcut.write.results import table_format, write_table
    from streamcut.write.rows import outage_table

    is_brief = not format and limit is None and is_screen(output)
    problem = request.served(services, ratings, "outages")
    format = table_format(output, format, problem.network, request.terminal)
    with Meter(request.terminal, "trying the faults") as meter:
        rows = table_of_outages(problem, max_order, limit, meter)
    table = outage_table(list(islice(rows, WORST_SHOWN if is_brief else None)), format, problem)
    write_table(table._replace(totals=note_rows(rows.notes)), output, format, problem.network)
    if more := length_hint(rows):
        show(f"... and {more:,} more. For all, give -o outages.csv.")
