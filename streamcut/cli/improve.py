"""The command `improve`."""

from typing import Annotated

from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT, Budget
from streamcut.base.errors import StreamcutError
from streamcut.base.options import ServiceOptions
from streamcut.cli.options import (
    By,
    Candidates,
    Format,
    MemoryLimit,
    Output,
    Request,
    check_json_alone,
    option,
)
from streamcut.cli.progress import Meter
from streamcut.cli.terminal import Terminal, fail_if_stopped, spared


def improve(
    request: Request,
    services: ServiceOptions,
    candidates: Candidates = None,
    budget: Annotated[
        str, option("X", "What may be spent. Default: 1, which buys one twin of an arc.")
    ] = "1",
    by: By = "unreliability",
    save: Annotated[str | None, option("FILE", "Write the improved network, as convert would.")] = None,
    output: Output = None,
    format: Format = None,
    as_json: Annotated[bool, option(None, "Print the whole record as JSON.", "--json")] = False,
    tolerance: Annotated[
        float | None, option("X", "Width that will do, over each plan's measure. Default: 1e-6.")
    ] = None,
    time_limit: Annotated[float, option("SECONDS", "Then print the best so far. Default: 60.")] = TIME_LIMIT,
    memory_limit: MemoryLimit = MEMORY_LIMIT,
) -> None:
    """What to fix first: the new arcs, renewals and devices that help most within a budget."""

    from streamcut.base.notes import Note
    from streamcut.choose.choice import brief_of, choose
    from streamcut.estimate.measures.kinds import measure_named
    from streamcut.view.wording import improvement_rows
    from streamcut.write.convert import save_improved, writer_for
    from streamcut.write.output import may_replace
    from streamcut.write.results import table_format, write_result
    from streamcut.write.rows import step_table

    check_json_alone(as_json, format)
    if save is not None and save == output:
        raise StreamcutError(f"{save}: --save and -o name the same file. Give each its own.")
    brief = brief_of(
        request.measured(by, services, candidates is not None),
        request.model,
        candidates,
        budget,
        measure_named(by),
        request.terminal,
    )
    problem, network = brief.problem, brief.problem.network
    format = table_format(output, "json" if as_json else format, network, request.terminal)
    if save is not None:
        writer_for(save, network)
    limits = Budget.of(time_limit, memory_limit)
    with Meter(Terminal(request.quiet, format != "text"), "measuring") as meter:
        result, works = choose(brief, tolerance, limits, meter)
    output, format = spared(output, format, limits)
    table, summary = (
        step_table(result, works, format, problem, brief.measure.unit(problem)),
        improvement_rows(problem, result),
    )
    write_result(result, table._replace(totals=summary), output, format, network)
    if format not in ("json", "text"):
        request.terminal.note(*(Note(f"{name.lower()}: {text}") for name, text in summary[1:5]))
    if save is not None and may_replace(save, limits):
        save_improved(problem, works, save, request.terminal)
    fail_if_stopped(result.stopped, limits, "give fewer candidates")
