"""Runs the shards of a search on Dask's distributed scheduler, each into a part file of one folder.

A part is renamed into place when it is whole, and its bytes are the same whoever writes it. So Dask may
give a lost worker's part to another, and no cut is lost or repeated.
"""

import json
import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import attrs

from streamcut.base.enumerator import Shard
from streamcut.base.errors import StreamcutError, require
from streamcut.base.listener import Listener
from streamcut.base.notes import Note
from streamcut.base.spelling import flag, option
from streamcut.base.version import __version__
from streamcut.model.network import Network
from streamcut.runs import checkpoint
from streamcut.runs.folder import FINISHED, LOCK, records_for, records_inside
from streamcut.runs.machines import Machines, connected
from streamcut.runs.single import write_listing
from streamcut.stream.listing import Listing
from streamcut.write.layout import Layout
from streamcut.write.output import PARTIAL, check_writable, write_bytes, writing

PARTS_PER_THREAD = 8
FEWEST_PARTS = 16
MANIFEST_VERSION = 1
LOOK_EVERY = 1.0  # seconds, for new workers


@attrs.frozen
class Job:
    """What a worker needs to write any part."""

    listing: Listing
    layout: Layout
    folder: Path
    parts: int
    level: int
    version: str = __version__  # of the streamcut that set it

    def path(self, number: int) -> Path:
        return self.folder / f"part-{number + 1:05d}{self.layout.ending}"


def write_part(job: Job, number: int) -> tuple[int, dict[str, Any]]:
    """Runs on a worker, which gives up once the run's lock is gone."""
    due = 0.0

    def check_wanted(cuts: int) -> None:
        nonlocal due
        if time.monotonic() > due:
            due = time.monotonic() + 1
            if not (job.folder / LOCK).exists():
                raise StreamcutError(
                    f"{job.folder}: a worker cannot see it. Choose a folder that all workers share."
                )

    if job.version != __version__:
        raise StreamcutError(f"a worker has streamcut {__version__}. Install {job.version} there.")
    check_wanted(0)
    listing = job.listing.part(Shard(number, job.parts, job.level))
    path = job.path(number)
    if path.exists():  # no checksum vouches for it, so it stays only if it comes out the same
        found = checkpoint.Checksum()
        cuts = write_listing(listing, job.layout, found, check_wanted)  # type: ignore[arg-type]
        part = _described(path, cuts)
        if (part["bytes"], part["crc32"]) == (found.size, found.crc):
            return number, part
    with writing(str(path), listing.problem.network) as file:
        cuts = write_listing(listing, job.layout, file, check_wanted)
    return number, _described(path, cuts)


def _described(path: Path, cuts: int) -> dict[str, Any]:
    size = path.stat().st_size
    return {"file": path.name, "cuts": cuts, "bytes": size, "crc32": checkpoint.file_sum(path, 0, size)}


def run_on_cluster(
    listing: Listing,
    layout: Layout,
    path: str,
    scheduler: Any,
    parts: int | None,
    resume: bool,
    listener: Listener,
) -> int:
    """Return the number of cuts in the folder."""
    distributed = require("distributed", "dask", option.scheduler)
    network = listing.problem.network
    folder = _make_folder(path, network)
    with checkpoint.locked(str(folder / LOCK), path, network), ExitStack() as stack:
        records = records_for(folder, layout.format)
        if resume:
            for old, new in zip(records_inside(folder), records, strict=True):
                if old.exists():  # as versions 1 and 2 left a folder of Parquet
                    old.replace(new)
            listing = checkpoint.as_stored(listing, str(records.checkpoint))
        settings = checkpoint.settings_of(listing, layout)
        job, done = _earlier_run(listing, layout, folder, settings, parts, resume)
        if job and len(done) == job.parts and records.manifest.exists():
            listener.note(Note(f"{path} is already finished."))
            return _cuts(done)
        client = stack.enter_context(connected(distributed, scheduler, listing.jobs))
        machines = Machines(client, layout.format == "parquet")
        machines.check_scheduler()
        machines.check_workers()
        if job is None:
            parts = parts or max(PARTS_PER_THREAD * sum(client.nthreads().values()), FEWEST_PARTS)
            job = Job(listing, layout, folder, parts, listing.splittable(option.scheduler).split_level(parts))
        else:
            listener.note(Note(f"{path} goes on after {len(done):,} of {job.parts:,} checked parts."))
        if not client.nthreads():
            listener.note(Note("the scheduler has no workers yet. Waiting for them."))
        for mark in (records.manifest, folder / FINISHED):
            mark.unlink(missing_ok=True)
        for _ in _write_parts(distributed, machines, job, done):
            progress = {"parts": job.parts, "level": job.level, "done": list(done.values())}
            checkpoint.store(str(records.checkpoint), settings, progress, network)
            listener.reached(_cuts(done))
        _finish(job, done)
    return _cuts(done)


def _cuts(done: dict[int, dict[str, Any]]) -> int:
    return sum(part["cuts"] for part in done.values())


def _make_folder(path: str, network: Network) -> Path:
    folder = Path(path).absolute()
    if folder.exists() and not folder.is_dir():
        raise StreamcutError(
            f"{path}: this is a file, and {flag.scheduler} writes a folder. Choose another {flag.output}."
        )
    check_writable(str(folder / LOCK if folder.exists() else folder), network)
    folder.mkdir(exist_ok=True)
    return folder


def _earlier_run(
    listing: Listing, layout: Layout, folder: Path, settings: dict[str, Any], parts: int | None, resume: bool
) -> tuple[Job | None, dict[int, dict[str, Any]]]:
    """Its job, and the parts of it that are still whole."""
    path = str(records_for(folder, layout.format).checkpoint)
    stored = checkpoint.load(path) if resume else None
    if stored is None:
        if any(folder.glob("part-*")) or records_inside(folder).manifest.exists():
            mend = "Empty it" if resume else f"Add {flag.resume} to go on with that, empty it,"
            raise StreamcutError(
                f"{folder}: it holds the parts of an earlier run. {mend} or choose another {flag.output}."
            )
        return None, {}
    before, progress, _ = stored
    try:
        job = Job(listing, layout, folder, int(progress["parts"]), int(progress["level"]))
        recorded = {part["file"]: part | {"cuts": int(part["cuts"])} for part in progress["done"]}
    except (KeyError, TypeError, ValueError):
        raise checkpoint.damaged(path) from None
    checkpoint.check_unchanged(path, before | {"parts": job.parts}, settings | {"parts": parts or job.parts})
    found = ((number, recorded.get(job.path(number).name)) for number in range(job.parts))
    return job, {number: part for number, part in found if part and _is_whole(job.path(number), part)}


def _is_whole(path: Path, part: dict[str, Any]) -> bool:
    return "crc32" in part and path.exists() and _described(path, part["cuts"]) == part


def _write_parts(
    distributed: Any, machines: Machines, job: Job, done: dict[int, dict[str, Any]]
) -> Iterator[None]:
    """Add each part to `done`. Yield before the first, and after each group that arrives."""
    yield
    client = machines.client
    # A task, so that Dask sends the network once and can remake it if its worker is lost.
    shared = client.submit(attrs.evolve, job, pure=False)
    missing = [number for number in range(job.parts) if number not in done]
    futures = [client.submit(write_part, shared, number, pure=False) for number in missing]
    try:
        arrivals = distributed.as_completed(futures, loop=client.loop)
        due = 0.0
        while not arrivals.is_empty():
            if time.monotonic() > due:
                machines.check_workers()
                due = time.monotonic() + LOOK_EVERY
            if not (arrived := arrivals.next_batch(block=False)):
                time.sleep(0.02)
                continue
            for future in arrived:
                if future.status == "error":
                    machines.check_workers()
                done.update([future.result()])
                future.release()  # or Dask would write the part again when its worker is lost
            yield
    except (distributed.KilledWorker, distributed.CancelledError) as error:
        raise ConnectionError(
            f"the cluster gave up on a part ({error}). Run again with {flag.resume}"
        ) from None
    finally:
        for future in futures:
            future.release()


def _finish(job: Job, done: dict[int, dict[str, Any]]) -> None:
    for leftover in job.folder.glob(f"*{PARTIAL}"):  # of lost workers
        if leftover.name.startswith(("part-", "_checkpoint")):
            with suppress(OSError):
                leftover.unlink()
    manifest = {
        "version": MANIFEST_VERSION,
        "cuts": _cuts(done),
        "format": job.layout.format,
        "fields": job.layout.fields,
        "parts": [done[number] for number in range(job.parts)],
    }
    write_bytes(
        str(records_for(job.folder, job.layout.format).manifest),
        (json.dumps(manifest, indent=1) + "\n").encode(),
        job.listing.problem.network,
    )
    if job.layout.format == "parquet":
        (job.folder / FINISHED).touch()
