"""The command `lifetime`."""

from typing import Annotated

from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT, Budget
from streamcut.cli.options import AsJson, Format, MemoryLimit, Output, Request, check_json_alone, option
from streamcut.cli.progress import Meter


def lifetime(
    request: Request,
    at: Annotated[list[str] | None, option("HOURS", "A time on the curve. Repeat it for several.")] = None,
    output: Output = None,
    format: Format = None,
    as_json: AsJson = False,
    time_limit: Annotated[float, option("SECONDS", "Then give up. Default: 60.")] = TIME_LIMIT,
    memory_limit: MemoryLimit = MEMORY_LIMIT,
) -> None:
    """How long it lasts without repairs: the MTTF and the reliability over time."""
    from streamcut.api.lives import for_lifetime
    from streamcut.estimate.reliability.lifetime import lifetime_of
    from streamcut.view.needs import picture_format
    from streamcut.write.results import table_format, write_result
    from streamcut.write.rows import curve_table

    check_json_alone(as_json, format)
    problem = request._replace(model=for_lifetime(request.model)).problem()
    if picture := picture_format(output, problem.network) and output:
        output = None
    format = table_format(output, "json" if as_json else format, problem.network, request.terminal)
    with Meter(request.terminal, "sweeping") as meter:
        result = lifetime_of(problem, at, Budget.of(time_limit, memory_limit), meter)
    write_result(result, curve_table(result), output, format, problem.network)
    if picture:
        from streamcut.view.charts import lifetime_figure, save_chart

        save_chart(lifetime_figure(result), picture, problem.network)
