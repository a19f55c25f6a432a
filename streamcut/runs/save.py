"""A whole stream to disk, without a Python object for each cut."""

from typing import Any

from streamcut.base.errors import StreamcutError, check_whole, shown
from streamcut.base.listener import Listener
from streamcut.base.spelling import flag, option
from streamcut.runs.single import write_listing
from streamcut.stream.listing import Listing
from streamcut.write.layout import Layout
from streamcut.write.output import is_stream, writing

MOST_PARTS = 99_999


def save(
    listing: Listing,
    layout: Layout,
    path: str | None,
    listener: Listener,
    *,
    resume: bool,
    scheduler: Any,
    parts: int | None,
) -> int:
    if layout.format == "openpsa" and (resume or scheduler is not None):
        raise StreamcutError(
            f"a fault tree is one whole, and cannot be combined with "
            f"{option.resume if resume else option.scheduler}. Drop it."
        )
    if scheduler is not None:
        from streamcut.runs.cluster import run_on_cluster

        _check_cluster(listing, scheduler, parts)
        return run_on_cluster(
            listing, layout, _on_disk(path, option.scheduler), scheduler, parts, resume, listener
        )
    if parts is not None:
        raise StreamcutError(
            f"{option.parts} needs {flag.scheduler}. Add it, or split the run yourself with {flag.shard}."
        )
    if resume:
        from streamcut.runs.resume import ResumableRun

        listing.splittable(option.resume)
        if layout.format == "parquet":
            raise StreamcutError(
                f"{option.resume} cannot go on inside one Parquet file. Add {flag.scheduler:local}, which "
                f"writes a folder of them, or write .jsonl.gz."
            )
        return ResumableRun(listing, layout, _on_disk(path, option.resume), listener).run()
    with writing(path, listing.problem.network) as file:
        return write_listing(listing, layout, file, listener.reached)


def _on_disk(path: str | None, asked: str) -> str:
    if path is None or is_stream(path):
        raise StreamcutError(f"{asked} needs a place on disk to write to. Give it with {flag.output}.")
    return path


def _check_cluster(listing: Listing, scheduler: Any, parts: int | None) -> None:
    listing.splittable(option.scheduler)
    check_whole(option.parts, parts, 1)
    if parts and parts > MOST_PARTS:
        raise StreamcutError(f"{option.parts} is at most {MOST_PARTS:,}. Choose fewer.")
    if not isinstance(scheduler, str) and not hasattr(scheduler, "submit"):
        raise StreamcutError(
            f"the scheduler {shown(scheduler)} is no Dask Client. Pass one, an address or 'local'."
        )
    for other, given, reason in (
        (option.shard, listing.shard, "it makes its own shards"),
        (option.limit, listing.limit is not None, "its parts have no common order"),
        (option.jobs, listing.jobs > 1 and scheduler != "local", "that cluster has its own workers"),
    ):
        if given:
            raise StreamcutError(
                f"{option.scheduler} cannot be combined with {other}: {reason}. Drop one of them."
            )
