"""`save_mcs`: a whole stream to disk, without a Python object for each cut."""

import os
from collections.abc import Iterable
from typing import Any

from streamcut.batch.write import write_plan
from streamcut.cuts.plan import STREAM_KEYWORDS, Plan, plan_stream
from streamcut.io.load import load_problem
from streamcut.io.writers.layout import Layout, layout_of
from streamcut.io.writers.output import is_stream, writing
from streamcut.model.errors import StreamcutError, check_whole, shown
from streamcut.model.listener import Listener, Silent

MOST_PARTS = 99_999


def save_mcs(
    network: Any,
    path: str | os.PathLike[str],
    source: Any = None,
    sink: Any = None,
    *,
    format: str | None = None,
    fields: str | Iterable[str] | None = None,
    resume: bool = False,
    scheduler: Any = None,
    parts: int | None = None,
    **options: Any,
) -> int:
    """Write the minimal cuts to a file, as `streamcut enum -o` does, and return their number.

    With `resume`, a run that was stopped goes on. With `scheduler`, which is a Dask `Client`, an address or
    "local", workers write `parts` files into the folder `path`. The other options are those of `stream_mcs`.
    """
    stream = {name: options.pop(name) for name in STREAM_KEYWORDS if name in options}
    plan = plan_stream(load_problem(network, source, sink, **options), **stream)
    name = os.fspath(path)
    layout = layout_of(plan.problem, name, format, fields)
    return save(plan, layout, name, Silent(), resume=resume, scheduler=scheduler, parts=parts)


def save(
    plan: Plan,
    layout: Layout,
    path: str | None,
    listener: Listener,
    *,
    resume: bool,
    scheduler: Any,
    parts: int | None,
) -> int:
    if scheduler is not None:
        from streamcut.batch.cluster import run_on_cluster

        _check_cluster(plan, scheduler, parts)
        return run_on_cluster(plan, layout, _on_disk(path, "--scheduler"), scheduler, parts, resume, listener)
    if parts is not None:
        raise StreamcutError("--parts needs --scheduler. Add it, or split the run yourself with --shard.")
    if resume:
        from streamcut.batch.resume import ResumableRun

        plan.check_splittable("--resume")
        if layout.format == "parquet":
            raise StreamcutError(
                "--resume cannot go on inside one Parquet file. Add --scheduler local, which writes a "
                "folder of them, or write .jsonl.gz."
            )
        return ResumableRun(plan, layout, _on_disk(path, "--resume"), listener).run()
    with writing(path, plan.problem.network) as file:
        return write_plan(plan, layout, file, listener.reached)


def _on_disk(path: str | None, option: str) -> str:
    if path is None or is_stream(path):
        raise StreamcutError(f"{option} needs a place on disk to write to. Give it with -o.")
    return path


def _check_cluster(plan: Plan, scheduler: Any, parts: int | None) -> None:
    plan.check_splittable("--scheduler")
    check_whole("--parts", parts, 1)
    if parts and parts > MOST_PARTS:
        raise StreamcutError(f"--parts is at most {MOST_PARTS:,}. Choose fewer.")
    if not isinstance(scheduler, str) and not hasattr(scheduler, "submit"):
        raise StreamcutError(
            f"the scheduler {shown(scheduler)} is no Dask Client. Pass one, an address or 'local'."
        )
    for option, given, reason in (
        ("--shard", plan.shard, "it makes its own shards"),
        ("--limit", plan.limit is not None, "its parts have no common order"),
        ("--jobs", plan.jobs > 1 and scheduler != "local", "that cluster has its own workers"),
    ):
        if given:
            raise StreamcutError(f"--scheduler cannot be combined with {option}: {reason}. Drop one of them.")
