"""The commands `draw` and `report`."""

from typing import Annotated

from streamcut.base.budget import MEMORY_LIMIT, Budget
from streamcut.cli.options import By, Candidates, Request, option, split_names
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
    by: By = "unreliability",
    candidates: Candidates = None,
    budget: Annotated[
        str | None, option("X", "Also say what to fix first, for so much. See improve.")
    ] = None,
    time_limit: TimeLimit = VIEW_TIME_LIMIT,
) -> None:
    """Write one self-contained page on where the network is weak."""
    require_plot("report")
    from streamcut.view.report import brief_for, report

    problem = request.measured(by, {}, candidates is not None)
    brief = brief_for(problem, request.model, candidates, budget, by, request.terminal)
    with Meter(request.terminal, "analysing") as meter:
        report(problem, output, Budget.of(time_limit, MEMORY_LIMIT), by, brief, meter)
