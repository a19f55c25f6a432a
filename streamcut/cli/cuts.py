"""The commands `enum` and `count`."""

import sys
from typing import TYPE_CHECKING, Annotated

from streamcut.cli.options import AsJson, MaxOrder, MemoryLimit, MinProbability, Output, Request, option
from streamcut.cli.progress import Meter
from streamcut.cli.terminal import show, tell
from streamcut.model.budget import MEMORY_LIMIT, Budget

if TYPE_CHECKING:
    from streamcut.search.listing import Listing

_LONG_RUNS = "Long runs"


def enum(
    request: Request,
    output: Output = None,
    format: Annotated[
        str | None, option("NAME", "jsonl, csv, text or parquet. Default: from -o's ending, else jsonl.")
    ] = None,
    fields: Annotated[
        str | None, option("A,B", "Of order, arcs, edges, nodes, probability, source_side and sink_side.")
    ] = None,
    limit: Annotated[int | None, option("N", "Stop after N cuts.")] = None,
    max_order: MaxOrder = None,
    min_probability: MinProbability = None,
    sort: Annotated[
        str | None, option("BY", "order for the smallest first, probability for the likeliest.")
    ] = None,
    algorithm: Annotated[str, option("NAME", "grow (the default), or the paper's rbat or bat.")] = "grow",
    jobs: Annotated[int, option("N", "Use N cores. The output stays the same.", panel=_LONG_RUNS)] = 1,
    shard: Annotated[
        str | None, option("I/N", "Only share I of N, for a job array.", panel=_LONG_RUNS)
    ] = None,
    resume: Annotated[
        bool,
        option(None, "Keep a checkpoint, and go on from it if there is one.", "--resume", panel=_LONG_RUNS),
    ] = False,
    scheduler: Annotated[
        str | None,
        option("ADDRESS", "Run on this Dask scheduler, or local. -o names a folder.", panel=_LONG_RUNS),
    ] = None,
    parts: Annotated[
        int | None, option("N", "Part files for --scheduler. Default: 8 for each thread.", panel=_LONG_RUNS)
    ] = None,
) -> None:
    """List the minimal cuts, one a line."""
    from streamcut.runs.save import save
    from streamcut.search.listing import listing_of
    from streamcut.write.layout import layout_of

    listing = listing_of(
        request.problem(),
        algorithm=algorithm,
        max_order=max_order,
        min_probability=min_probability,
        sort=sort,
        limit=limit,
        jobs=jobs,
        shard=shard,
    )
    layout = layout_of(listing.problem, output, format, fields)
    on_screen = output in (None, "-") and sys.stdout is not None and sys.stdout.isatty()
    with Meter(request.terminal, "searching", lambda: _expected(listing), shown=not on_screen) as meter:
        cuts = save(listing, layout, output, meter, resume=resume, scheduler=scheduler, parts=parts)
    if output not in (None, "-"):
        request.terminal.note(f"{output} holds {cuts:,} {'cut' if cuts == 1 else 'cuts'}.")
    elif not cuts and limit != 0:
        limited = max_order is not None or min_probability or shard
        request.terminal.note(
            "no cut is within the limits." if limited else "nothing that can fail parts the terminals."
        )


def _expected(listing: "Listing") -> int | None:
    from streamcut.sweep.census import cheap_count

    unknown = listing.shard or listing.search.min_probability
    total = None if unknown else cheap_count(listing.problem, listing.search.max_order)
    return min(filter(None, (total, listing.limit)), default=None)


def count(
    request: Request,
    by_order: Annotated[bool, option(None, "A line for each order, with its count.", "--by-order")] = False,
    max_order: MaxOrder = None,
    min_probability: MinProbability = None,
    as_json: AsJson = False,
    jobs: Annotated[int, option("N", "Use N cores, where the cuts have to be streamed.")] = 1,
    time_limit: Annotated[
        float | None, option("SECONDS", "Then print the count so far. Default: none.")
    ] = None,
    memory_limit: MemoryLimit = MEMORY_LIMIT,
) -> None:
    """Count the minimal cuts, without listing them where that is possible."""
    import json

    from streamcut.estimate.count import UnfinishedCountError, count
    from streamcut.search.listing import listing_of

    listing = listing_of(request.problem(), max_order=max_order, min_probability=min_probability, jobs=jobs)
    meter = Meter(request.terminal, "counting")
    try:
        with meter:
            counts = count(listing, by_order or as_json, Budget.of(time_limit, memory_limit), meter)
    except UnfinishedCountError as error:
        show(json.dumps({"at_least": error.cuts}) if as_json else f"at least {error.cuts}")
        raise
    except KeyboardInterrupt:
        if meter.cuts:
            tell("note", f"there are at least {meter.cuts:,} cuts.")
        raise
    if isinstance(counts, int):
        show(str(counts))
    elif as_json:
        show(json.dumps({"cuts": sum(counts.values()), "by_order": counts}))
    elif counts:
        show("\n".join(f"{order} {number}" for order, number in counts.items()))
