"""The commands `reliability`, `importance` and `supply`."""

from typing import TYPE_CHECKING, Annotated

from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT, Budget
from streamcut.base.errors import CrossedBoundsError
from streamcut.base.options import SampleOptions, ServiceOptions, for_supply
from streamcut.cli.options import AsJson, By, Format, MemoryLimit, Output, Request, check_json_alone, option
from streamcut.cli.progress import Meter
from streamcut.cli.terminal import WORST_SHOWN, Terminal, fail_if_stopped, is_screen, show, spared

if TYPE_CHECKING:
    from streamcut.model.estimate import Estimate
    from streamcut.model.problem import Problem


TimeLimit = Annotated[
    float, option("SECONDS", "From the end of reading. Then print what is proven. Default: 60.")
]


def reliability(
    request: Request,
    sampling: SampleOptions,
    method: Annotated[str, option("NAME", "auto (the default), exact, iet, bounds or sample.")] = "auto",
    tolerance: Annotated[
        float | None,
        option("X", "Width that will do, over the unreliability. Default: 1e-6, or 1e-2 for sample."),
    ] = None,
    time_limit: TimeLimit = TIME_LIMIT,
    memory_limit: MemoryLimit = MEMORY_LIMIT,
    as_json: AsJson = False,
) -> None:
    """The chance that the terminals stay joined: exact, or between proven bounds."""
    from streamcut.base.interval import interval_text as interval
    from streamcut.estimate.reliability.methods import refine
    from streamcut.sweep.count import cheap_count

    problem = request.problem()
    budget = Budget.of(time_limit, memory_limit)
    estimates = refine(problem, method, tolerance, budget, Terminal(request.quiet, as_json), sampling)
    streams = method in ("iet", "bounds")
    estimate = None
    try:
        with Meter(request.terminal, "starting", lambda: cheap_count(problem) if streams else None) as meter:
            for estimate in estimates:
                if estimate.cuts is not None:
                    meter.reached(estimate.cuts)
                ends = estimate.unreliability_lower, estimate.unreliability_upper
                if sampled := estimate.sampled:
                    meter.show(f"unreliability sampled as {interval(sampled.lower, sampled.upper, 4)}")
                else:
                    meter.show(f"unreliability {interval(*ends, 7)}")
    except CrossedBoundsError:
        estimate = None  # either bound may be the false one
        raise
    finally:
        if estimate:
            _show_estimate(problem, estimate, as_json)
    assert estimate
    fail_if_stopped(
        estimate.stopped, budget, "accept a wider --tolerance" if method == "auto" else "try --method auto"
    )


def _show_estimate(problem: "Problem", estimate: "Estimate", as_json: bool) -> None:
    import attrs

    from streamcut.base import quoting
    from streamcut.view.wording import estimate_rows

    if as_json:
        show(quoting.as_json(attrs.asdict(estimate), spaced=True))
    else:
        show(quoting.aligned(estimate_rows(problem, estimate)))


def importance(
    request: Request,
    services: ServiceOptions,
    by: By = "unreliability",
    output: Output = None,
    format: Format = None,
    tolerance: Annotated[
        float | None, option("X", "Width of bounds that will do, over the largest importance. Default: 1e-6.")
    ] = None,
    time_limit: TimeLimit = TIME_LIMIT,
    memory_limit: MemoryLimit = MEMORY_LIMIT,
) -> None:
    """Rank the components by how much the reliability, SAIDI or the lost load depends on each."""
    from streamcut.estimate.measures.importance import rank
    from streamcut.estimate.measures.kinds import measure_named
    from streamcut.write.results import table_format, write_table
    from streamcut.write.rows import importance_table

    problem = request.measured(by, services)
    measure = measure_named(by)
    format = table_format(output, format, problem.network, request.terminal)
    budget = Budget.of(time_limit, memory_limit)
    with Meter(request.terminal, "sweeping") as meter:
        rows, stopped = rank(problem, tolerance, budget, measure, meter)
    output, format = spared(output, format, budget)
    write_table(
        importance_table(rows, format, problem, measure.unit(problem), measure.counts_outages),
        output,
        format,
        problem.network,
    )
    fail_if_stopped(stopped, budget)


def supply(
    request: Request,
    sampling: SampleOptions,
    method: Annotated[str, option("NAME", "auto (the default) or sample.")] = "auto",
    output: Output = None,
    format: Format = None,
    as_json: Annotated[bool, option(None, "Print the whole record as JSON.", "--json")] = False,
    tolerance: Annotated[
        float | None,
        option("X", "Width that will do, over a node's unreliability or the mean. Default: 1e-6."),
    ] = None,
    time_limit: TimeLimit = TIME_LIMIT,
    memory_limit: MemoryLimit = MEMORY_LIMIT,
) -> None:
    """Who loses supply, how often and for how long: every node, worst first."""
    import attrs

    from streamcut.base import quoting
    from streamcut.estimate.customers.supply import supply_of
    from streamcut.view.wording import supply_rows
    from streamcut.write.output import write_bytes
    from streamcut.write.results import table_format, write_table
    from streamcut.write.rows import region_table, supply_table
    from streamcut.write.texts import as_text

    check_json_alone(as_json, format)
    brief = not format and is_screen(output)
    problem = request._replace(model=for_supply(request.model)).problem()
    format = table_format(output, "json" if as_json else format, problem.network, request.terminal)
    budget, terminal = Budget.of(time_limit, memory_limit), Terminal(request.quiet, format != "text")
    with Meter(terminal, "sampling" if method == "sample" else "sweeping") as meter:
        result = supply_of(problem, tolerance, budget, method, sampling, meter)
    output, format = spared(output, format, budget)
    if format == "json":
        write_bytes(
            output, (quoting.as_json(attrs.asdict(result), spaced=True) + "\n").encode(), problem.network
        )
    elif format == "text":
        inhabited_first = (
            sorted(result.nodes, key=lambda row: (not row.customers, not row.load)) if brief else []
        )
        rows = inhabited_first[:WORST_SHOWN] or result.nodes
        text = quoting.aligned(supply_rows(problem, result)) + "\n"
        if len(result.regions) > 1:
            regions = region_table(result, format)
            more = max(len(regions.rows) - WORST_SHOWN, 0) * brief
            text += as_text(regions._replace(rows=regions.rows[: len(regions.rows) - more]))
            text += f"... and {more:,} more. For all, give -o nodes.xlsx.\n" * bool(more) + "\n"
        text += as_text(supply_table(rows, format, problem.network))
        if len(rows) < len(result.nodes):
            text += f"... and {len(result.nodes) - len(rows):,} more. For all, give -o nodes.csv.\n"
        write_bytes(output, text.encode(), problem.network)
    else:
        table = supply_table(result.nodes, format, problem.network)._replace(
            totals=supply_rows(problem, result), beside=[region_table(result, format)] * bool(result.regions)
        )
        write_table(table, output, format, problem.network)
    fail_if_stopped(result.stopped, budget)
