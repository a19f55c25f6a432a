"""The command `simulate`."""

from typing import Annotated

from streamcut.base.budget import TIME_LIMIT, Budget
from streamcut.base.options import ServiceOptions, YearOptions
from streamcut.cli.options import AsJson, Format, Output, Ratings, Request, check_json_alone, option
from streamcut.cli.progress import Meter
from streamcut.cli.terminal import WORST_SHOWN, Terminal, fail_if_stopped, is_screen, spared


def simulate(
    request: Request,
    options: YearOptions,
    services: ServiceOptions,
    ratings: Ratings = False,
    each_year: Annotated[str | None, option("FILE", "Write a row for each year.")] = None,
    output: Output = None,
    format: Format = None,
    as_json: AsJson = False,
    time_limit: Annotated[float, option("SECONDS", "Then give the years so far. Default: 60.")] = TIME_LIMIT,
) -> None:
    """How bad a year can be: failures and repairs played out, with storage and crews."""
    import attrs

    from streamcut.api.years import simulated
    from streamcut.view.needs import picture_format
    from streamcut.view.wording import assumed
    from streamcut.write.output import may_replace
    from streamcut.write.results import table_format, write_result
    from streamcut.write.rows import year_table
    from streamcut.years.simulation import YEARS

    check_json_alone(as_json, format)
    problem = request.served(services, ratings, "simulate")
    if picture := picture_format(output, problem.network) and output:
        output = None
    most = WORST_SHOWN if not format and (picture or is_screen(output)) else None
    format = table_format(output, "json" if as_json else format, problem.network, request.terminal)
    budget, terminal = Budget.of(time_limit), Terminal(request.quiet, format != "text")
    with Meter(terminal, "simulating", lambda: options.get("years") or YEARS, noun="years") as meter:
        result = simulated(problem, options, each_year, budget, meter)
    output, format = spared(output, format, budget)
    table = year_table(result, format, problem.network)._replace(
        totals=[*result.summary(), *assumed(result.notes)]
    )
    write_result(attrs.evolve(result, years={}), table, output, format, problem.network, most)
    if picture and may_replace(picture, budget):
        from streamcut.view.charts import save_chart, years_figure

        save_chart(years_figure(result), picture, problem.network)
    fail_if_stopped(result.stopped, budget, "ask for fewer --years")
