"""The commands `paths` and `polynomial`."""

from typing import Annotated

from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT, Budget
from streamcut.base.errors import StreamcutError, check_choice
from streamcut.base.notes import Note
from streamcut.base.options import PathOptions
from streamcut.cli.options import AsJson, MemoryLimit, Output, Request, option
from streamcut.cli.progress import Meter
from streamcut.cli.terminal import is_screen, show

PATH_FIELDS = ("order", "arcs", "edges", "nodes", "levels", "probability")


def paths(
    request: Request,
    options: PathOptions,
    output: Output = None,
    format: Annotated[
        str | None, option("NAME", "jsonl, csv, text or parquet. Default: from -o's ending, else jsonl.")
    ] = None,
    fields: Annotated[
        str | None, option("A,B", "Of order, arcs, edges, nodes, levels and probability.")
    ] = None,
) -> None:
    """List the minimal paths from a source to a sink, one a line."""
    import attrs

    from streamcut.base.words import counted
    from streamcut.runs.single import write_listing
    from streamcut.stream.paths import paths_of
    from streamcut.write.layout import layout_of
    from streamcut.write.output import writing

    for name in () if fields is None else map(str.strip, fields.split(",")):
        check_choice("--fields", name, PATH_FIELDS)
    problem = request.problem()
    if "probability" in (fields or ""):
        problem.components.known_chances()
    listing = paths_of(problem, **options)
    layout = layout_of(listing.problem, output, format, fields)
    if layout.format == "openpsa":
        raise StreamcutError("a fault tree holds cuts, and not paths. Choose another format.")
    layout = attrs.evolve(layout, fields=tuple(name for name in layout.fields if name != "flow"))
    meter = Meter(request.terminal, "searching", lambda: listing.limit, not is_screen(output), "paths")
    with meter, writing(output, problem.network) as file:
        found = write_listing(listing, layout, file, meter.reached)
    if output not in (None, "-"):
        request.terminal.note(Note(f"{output} holds {counted(found, 'path')}."))
    elif not found and listing.limit != 0 and not problem.apart:
        request.terminal.note(Note("no path is within the limits."))


def polynomial(
    request: Request,
    as_json: AsJson = False,
    time_limit: Annotated[float, option("SECONDS", "Then give up. Default: 60.")] = TIME_LIMIT,
    memory_limit: MemoryLimit = MEMORY_LIMIT,
) -> None:
    """The reliability when every component works with chance p, as a formula. --p adds its value."""
    import json

    import attrs

    from streamcut.base.chance import from_fields
    from streamcut.estimate.reliability.polynomial import polynomial_of

    problem = request.problem()
    with Meter(request.terminal, "sweeping") as meter:
        result = polynomial_of(problem, Budget.of(time_limit, memory_limit), meter)
    given = from_fields(request.model.get("p"), request.model.get("q"))
    p = given[0] if given else None
    if as_json:
        show(json.dumps(attrs.asdict(result) | ({} if p is None else {"p": p, "reliability": result(p)})))
    else:
        show(f"R(p) = {result}" + ("" if p is None else f"\nR({p}) = {result(p)!r}"))
