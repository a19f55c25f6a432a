"""The commands `draw` and `report`."""

from typing import Annotated

from streamcut.base.budget import MEMORY_LIMIT, Budget
from streamcut.base.options import SampleOptions, ServiceOptions
from streamcut.cli.options import Candidates, MemoryLimit, Request, option, split_names
from streamcut.cli.progress import Meter
from streamcut.view.needs import VIEW_TIME_LIMIT, require_plot

TimeLimit = Annotated[
    float, option("SECONDS", "Time for the analysis, after which parts are left out. Default: 20.")
]


def draw(
    request: Request,
    output: Annotated[str, option("FILE", "Ends in .svg, .png or .pdf.", "--output", "-o")],
    cut: Annotated[
        list[str] | None, option("A1,A2", "Highlight these failed arcs or nodes, and the two sides.")
    ] = None,
    time_limit: TimeLimit = VIEW_TIME_LIMIT,
) -> None:
    """Draw the network, shaded by importance where it has probabilities."""
    require_plot("draw")
    from streamcut.view.draw import draw

    problem = request.problem(need_terminals=cut is not None)
    with Meter(request.terminal, "drawing"):
        notes = draw(problem, output, split_names(cut) if cut else None, Budget.of(time_limit, MEMORY_LIMIT))
    request.terminal.note(*notes)


def report(
    request: Request,
    output: Annotated[str, option("FILE", "The page to write, such as report.html.", "--output", "-o")],
    services: ServiceOptions,
    sampling: SampleOptions,
    by: Annotated[
        str | None, option("WHAT", "The measure, as for importance. Default: what fits the network.")
    ] = None,
    method: Annotated[str, option("NAME", "auto (the default) or sample.")] = "auto",
    tolerance: Annotated[float | None, option("X", "Width of bounds that will do.")] = None,
    arc: Annotated[str | None, option("NAME", "Open with this arc and its segment chosen.")] = None,
    memory_limit: MemoryLimit = MEMORY_LIMIT,
    candidates: Candidates = None,
    budget: Annotated[
        str | None, option("X", "Also say what to fix first, for so much. See improve.")
    ] = None,
    time_limit: TimeLimit = VIEW_TIME_LIMIT,
) -> None:
    """Write one page for a manager: how good it is, where it is weak, and what to do."""
    require_plot("report")
    from streamcut.view.page.asking import asked_of
    from streamcut.view.report import report

    own = {
        "by": by,
        "candidates": candidates,
        "budget": budget,
        "method": method,
        "tolerance": tolerance,
        "arc": arc,
    }
    options = {**request.model, **services, **sampling}
    asked = asked_of(
        request.net, request.source or None, request.sink or None, own, options, request.terminal
    )
    with Meter(request.terminal, "analysing") as meter:
        report(asked, output, Budget.of(time_limit, memory_limit), meter)
