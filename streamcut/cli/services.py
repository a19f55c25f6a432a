"""The command `services`."""

from typing import Annotated

from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT, Budget
from streamcut.base.options import ServiceOptions
from streamcut.cli.estimates import TimeLimit
from streamcut.cli.options import AsJson, Format, MemoryLimit, Output, Request, check_json_alone, option
from streamcut.cli.progress import Meter
from streamcut.cli.terminal import WORST_SHOWN, Terminal, fail_if_stopped, is_screen, spared


def services(
    request: Request,
    wanted: ServiceOptions,
    output: Output = None,
    format: Format = None,
    as_json: AsJson = False,
    tolerance: Annotated[
        float | None, option("X", "Width that will do, over a service's unreliability. Default: 1e-6.")
    ] = None,
    time_limit: TimeLimit = TIME_LIMIT,
    memory_limit: MemoryLimit = MEMORY_LIMIT,
) -> None:
    """Which services miss their target: each one's availability, the worst first."""
    from streamcut.estimate.services.figures import services_of
    from streamcut.view.wording import service_rows
    from streamcut.write.results import table_format, write_result
    from streamcut.write.rows import service_table

    check_json_alone(as_json, format)
    most = WORST_SHOWN if not format and is_screen(output) else None
    problem = request.measured("traffic", wanted)
    format = table_format(output, "json" if as_json else format, problem.network, request.terminal)
    budget = Budget.of(time_limit, memory_limit)
    with Meter(Terminal(request.quiet, format != "text"), "routing") as meter:
        result = services_of(problem, tolerance, budget, meter)
    output, format = spared(output, format, budget)
    table = service_table(result.services, format, problem.network)._replace(totals=service_rows(result))
    write_result(result, table, output, format, problem.network, most)
    fail_if_stopped(result.stopped, budget)
