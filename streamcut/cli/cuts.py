"""The commands `enum` and `count`."""

from functools import partial
from typing import TYPE_CHECKING, Annotated

from streamcut.base.budget import MEMORY_LIMIT, Budget
from streamcut.base.errors import StreamcutError
from streamcut.base.notes import Note
from streamcut.base.options import LONG_RUNS, CountOptions, ListOptions
from streamcut.cli.options import AsJson, MemoryLimit, Output, Request, option
from streamcut.cli.progress import Meter
from streamcut.cli.terminal import is_screen, show, tell

if TYPE_CHECKING:
    from streamcut.stream.listing import Listing


def enum(
    request: Request,
    options: ListOptions,
    output: Output = None,
    format: Annotated[
        str | None, option("NAME", "jsonl, csv, text or parquet. Default: from -o's ending, else jsonl.")
    ] = None,
    fields: Annotated[
        str | None, option("A,B", "Such as arcs, edges, probability, source_side, unsupplied and lost_load.")
    ] = None,
    resume: Annotated[
        bool,
        option(None, "Keep a checkpoint, and go on from it if there is one.", "--resume", panel=LONG_RUNS),
    ] = False,
    scheduler: Annotated[
        str | None,
        option("ADDRESS", "Run on this Dask scheduler, or local. -o names a folder.", panel=LONG_RUNS),
    ] = None,
    parts: Annotated[
        int | None, option("N", "Part files for --scheduler. Default: 8 for each thread.", panel=LONG_RUNS)
    ] = None,
) -> None:
    """List the minimal cuts, one a line."""
    from streamcut.runs.save import save
    from streamcut.stream.listing import listing_of
    from streamcut.write.layout import layout_of

    listing = listing_of(request.problem(), **options)
    layout = layout_of(listing.problem, output, format, fields, request.terminal)
    on_screen = is_screen(output)
    with Meter(request.terminal, "searching", lambda: _expected(listing), shown=not on_screen) as meter:
        cuts = save(listing, layout, output, meter, resume=resume, scheduler=scheduler, parts=parts)
    if output not in (None, "-"):
        request.terminal.note(Note(f"{output} holds {cuts:,} {'cut' if cuts == 1 else 'cuts'}."))
    elif not cuts and listing.limit != 0:
        limited = options.keys() & {"max_order", "min_probability", "shard"}
        request.terminal.note(
            Note(
                "no cut is within the limits." if limited else "nothing that can fail makes the network fail."
            )
        )


def _expected(listing: "Listing") -> int | None:
    from streamcut.sweep.count import cheap_count

    if diagram := listing.diagram:
        return min(filter(None, (diagram.numbers.stop - diagram.numbers.start, listing.limit)), default=None)
    unknown = listing.shard or listing.search.min_probability
    total = None if unknown else cheap_count(listing.search.problem, listing.search.max_order)
    return min(filter(None, (total, listing.limit)), default=None)


def count(
    request: Request,
    options: CountOptions,
    by_order: Annotated[bool, option(None, "A line for each order, with its count.", "--by-order")] = False,
    paths: Annotated[bool, option(None, "Count the minimal paths instead.", "--paths")] = False,
    as_json: AsJson = False,
    time_limit: Annotated[
        float | None, option("SECONDS", "Then print the count so far. Default: none.")
    ] = None,
    memory_limit: MemoryLimit = MEMORY_LIMIT,
) -> None:
    """Count the minimal cuts, without listing them where that is possible."""
    import json

    from streamcut.estimate.reliability.count import UnfinishedCountError, count, count_paths
    from streamcut.stream.listing import listing_of

    if paths and "jobs" in options:
        raise StreamcutError("--paths cannot be combined with --jobs. Drop one of them.")
    problem, noun = request.problem(), "paths" if paths else "cuts"
    counting = (
        partial(count_paths, problem, options) if paths else partial(count, listing_of(problem, **options))
    )
    meter = Meter(request.terminal, "counting", noun=noun)
    try:
        with meter:
            counts = counting(by_order or as_json, Budget.of(time_limit, memory_limit), meter)
    except UnfinishedCountError as error:
        show(json.dumps({"at_least": error.cuts}) if as_json else f"at least {error.cuts}")
        raise
    except KeyboardInterrupt:
        if meter.cuts:
            tell("note", f"there are at least {meter.cuts:,} {noun}.")
        raise
    if isinstance(counts, int):
        show(str(counts))
    elif as_json:
        show(json.dumps({noun: sum(counts.values()), "by_order": counts}))
    elif counts:
        show("\n".join(f"{order} {number}" for order, number in counts.items()))
