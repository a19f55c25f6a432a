"""The command `segments`."""

from typing import Annotated

from streamcut.base.options import for_supply
from streamcut.cli.options import Format, Output, Request, option
from streamcut.cli.terminal import WORST_SHOWN, is_screen, show


def segments(
    request: Request,
    arc: Annotated[str | None, option("NAME", "Only the segment that holds this arc.")] = None,
    output: Output = None,
    format: Format = None,
) -> None:
    """Which valves or switches isolate a fault, and who then has no supply: the worst first."""
    from streamcut.estimate.customers.segments import SegmentLosses
    from streamcut.view.segments import segment_text, worst_segments_text
    from streamcut.write.results import table_format, write_table
    from streamcut.write.rows import segment_table

    for_a_person = not format and output in (None, "-")
    problem = request._replace(model=for_supply(request.model, "segments")).problem()
    format = table_format(output, format, problem.network, request.terminal)
    found = SegmentLosses(problem, arc, request.terminal)
    if for_a_person and arc is not None:
        show(segment_text(problem.network, found.rows()[0]))
    elif for_a_person and is_screen(output):
        show(worst_segments_text(problem.network, found.rows(WORST_SHOWN), len(found)))
    else:
        write_table(segment_table(found.rows(), format, problem.network), output, format, problem.network)
