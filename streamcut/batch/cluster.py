"""Runs the shards of a search on Dask's distributed scheduler, each into a part file of one folder.

A part is renamed into place when it is whole, and its bytes are the same whoever writes it. So Dask may
give a lost worker's part to another, and no cut is lost or repeated.
"""

import json
import logging
import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import attrs

from streamcut.batch import checkpoint
from streamcut.batch.write import Listener, write_plan
from streamcut.cuts.plan import Plan
from streamcut.cuts.search import Shard
from streamcut.cuts.shards import split_level
from streamcut.io.writers.layout import Layout
from streamcut.io.writers.output import PARTIAL, check_writable, write_bytes, writing
from streamcut.model.errors import StreamcutError, require

# Readers of Parquet folders skip names that start with an underscore.
MANIFEST, CHECKPOINT, LOCK = "_manifest.json", "_checkpoint.json", "_lock"
PARTS_PER_THREAD = 8
FEWEST_PARTS = 16
CONNECT_TIMEOUT = 10  # seconds


@attrs.frozen
class Job:
    """What a worker needs to write any part."""

    plan: Plan
    layout: Layout
    folder: Path
    parts: int
    level: int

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

    check_wanted(0)
    search = attrs.evolve(job.plan.search, shard=Shard(number, job.parts, job.level))
    path = job.path(number)
    with writing(str(path)) as file:
        cuts = write_plan(attrs.evolve(job.plan, search=search, jobs=1), job.layout, file, check_wanted)
        size = file.tell()
    return number, {"file": path.name, "cuts": cuts, "bytes": size}


def run_on_cluster(
    plan: Plan, layout: Layout, path: str, scheduler: Any, parts: int | None, resume: bool, listener: Listener
) -> int:
    """Return the number of cuts in the folder."""
    distributed = require("distributed", "dask", "--scheduler")
    folder = _make_folder(path)
    settings = checkpoint.settings_of(plan, layout)
    with checkpoint.locked(str(folder / LOCK), path), ExitStack() as stack:
        job, done = _earlier_run(plan, layout, folder, settings, parts, resume)
        if job and len(done) == job.parts and (folder / MANIFEST).exists():
            listener.note(f"{path} is already finished.")
            return _cuts(done)
        client = stack.enter_context(_client(distributed, scheduler, plan.jobs))
        if job is None:
            parts = parts or max(PARTS_PER_THREAD * sum(client.nthreads().values()), FEWEST_PARTS)
            job = Job(plan, layout, folder, parts, split_level(plan.search, parts))
        else:
            listener.note(f"{path} goes on after {len(done):,} of {job.parts:,} parts.")
        if not client.nthreads():
            listener.note("the scheduler has no workers yet. Waiting for them.")
        (folder / MANIFEST).unlink(missing_ok=True)
        for _ in _write_parts(distributed, client, job, done):
            progress = {"parts": job.parts, "level": job.level, "done": list(done.values())}
            checkpoint.store(str(folder / CHECKPOINT), settings, progress)
            listener.reached(_cuts(done))
        _finish(job, done)
    return _cuts(done)


def _cuts(done: dict[int, dict[str, Any]]) -> int:
    return sum(part["cuts"] for part in done.values())


def _make_folder(path: str) -> Path:
    folder = Path(path).absolute()
    if folder.exists() and not folder.is_dir():
        raise StreamcutError(f"{path}: this is a file, and --scheduler writes a folder. Choose another -o.")
    check_writable(str(folder / MANIFEST if folder.exists() else folder))
    folder.mkdir(exist_ok=True)
    return folder


def _earlier_run(
    plan: Plan, layout: Layout, folder: Path, settings: dict[str, Any], parts: int | None, resume: bool
) -> tuple[Job | None, dict[int, dict[str, Any]]]:
    """Its job, and the parts of it that are still whole."""
    path = str(folder / CHECKPOINT)
    stored = checkpoint.load(path) if resume else None
    if stored is None:
        if any(folder.glob("part-*")) or (folder / MANIFEST).exists():
            mend = "Empty it" if resume else "Add --resume to go on with that, empty it,"
            raise StreamcutError(
                f"{folder}: it holds the parts of an earlier run. {mend} or choose another -o."
            )
        return None, {}
    before, progress = stored
    try:
        job = Job(plan, layout, folder, int(progress["parts"]), int(progress["level"]))
        recorded = {part["file"]: part | {"cuts": int(part["cuts"])} for part in progress["done"]}
    except (KeyError, TypeError, ValueError):
        raise checkpoint.damaged(path) from None
    checkpoint.check_unchanged(path, before | {"parts": job.parts}, settings | {"parts": parts or job.parts})
    found = ((number, recorded.get(job.path(number).name)) for number in range(job.parts))
    return job, {number: part for number, part in found if part and _is_whole(job.path(number), part)}


def _is_whole(path: Path, part: dict[str, Any]) -> bool:
    return path.exists() and path.stat().st_size == part.get("bytes")


def _write_parts(distributed: Any, client: Any, job: Job, done: dict[int, dict[str, Any]]) -> Iterator[None]:
    """Add each part to `done`. Yield before the first, and after each group that arrives."""
    yield
    # A task, so that Dask sends the network once and can remake it if its worker is lost.
    shared = client.submit(attrs.evolve, job, pure=False)
    missing = [number for number in range(job.parts) if number not in done]
    futures = [client.submit(write_part, shared, number, pure=False) for number in missing]
    try:
        for arrived in distributed.as_completed(futures, loop=client.loop, with_results=True).batches():
            for future, result in arrived:
                done.update([future.result() if future.status == "cancelled" else result])
                future.release()  # or Dask would write the part again when its worker is lost
            yield
    except (distributed.KilledWorker, distributed.CancelledError) as error:
        raise ConnectionError(f"the cluster gave up on a part ({error}). Run again with --resume") from None
    finally:
        for future in futures:
            future.release()


def _finish(job: Job, done: dict[int, dict[str, Any]]) -> None:
    for leftover in job.folder.glob(f"*{PARTIAL}"):  # of lost workers
        if leftover.name.startswith(("part-", CHECKPOINT)):
            with suppress(OSError):
                leftover.unlink()
    manifest = {
        "version": checkpoint.VERSION,
        "cuts": _cuts(done),
        "format": job.layout.format,
        "fields": job.layout.fields,
        "parts": [done[number] for number in range(job.parts)],
    }
    write_bytes(str(job.folder / MANIFEST), (json.dumps(manifest, indent=1) + "\n").encode())


@contextmanager
def _client(distributed: Any, scheduler: Any, jobs: int) -> Iterator[Any]:
    if not isinstance(scheduler, str):
        yield scheduler
    elif scheduler == "local":
        with (
            _local_cluster(distributed, jobs) as cluster,
            distributed.Client(cluster, set_as_default=False) as client,
        ):
            yield client
    else:
        try:
            client = distributed.Client(scheduler, timeout=CONNECT_TIMEOUT, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise StreamcutError(
                f"--scheduler {scheduler}: cannot connect ({error}). Give the address that `dask scheduler` "
                "prints, or 'local'."
            ) from None
        with client:
            yield client


def _local_cluster(distributed: Any, jobs: int) -> Any:
    """Every port is on loopback, those of the status pages too."""
    return distributed.LocalCluster(
        n_workers=jobs if jobs > 1 else os.cpu_count(),
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    )
