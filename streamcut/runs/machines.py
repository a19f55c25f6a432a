"""Connects to a Dask cluster, and makes sure that each of its machines can do the work."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from streamcut.base.errors import StreamcutError
from streamcut.base.spelling import flag
from streamcut.base.version import __version__

CONNECT_TIMEOUT = 10  # seconds


class Machines:
    def __init__(self, client: Any, needs_pyarrow: bool) -> None:
        self.client = client
        self.needs_pyarrow = needs_pyarrow
        self.checked: set[str] = set()

    def check_scheduler(self) -> None:
        """It unpickles the tasks, so it needs streamcut too."""
        if lack := self.client.run_on_scheduler(_inspector(), __version__, False):
            raise _unfit([f"the scheduler {self.client.scheduler.address} {lack}"])

    def check_workers(self) -> None:
        """Check the workers that have joined since the last call."""
        if new := sorted(self.client.nthreads().keys() - self.checked):
            found = self.client.run(
                _inspector(), __version__, self.needs_pyarrow, workers=new, on_error="ignore"
            )
            self.checked.update(found)
            if lacks := [f"the worker {address} {lack}" for address, lack in found.items() if lack]:
                raise _unfit(lacks)


def _inspector() -> Any:
    """A nested function travels whole, so a machine can run it without streamcut."""

    def lack(version: str, needs_pyarrow: bool) -> str:
        import importlib
        import socket

        for name in ("streamcut", "pyarrow")[: 1 + needs_pyarrow]:
            try:
                module = importlib.import_module(name)
            except Exception as error:
                return f"on {socket.gethostname()} cannot import {name} ({error})"
            if name == "streamcut" and getattr(module, "__version__", None) != version:
                return f"on {socket.gethostname()} has streamcut {getattr(module, '__version__', 'unknown')}"
        return ""

    return lack


def _unfit(lacks: list[str]) -> StreamcutError:
    more = f"; and {len(lacks) - 4:,} more" if len(lacks) > 4 else ""
    return StreamcutError(
        f"{'; '.join(lacks[:4])}{more}. Install streamcut {__version__} there, with the same extras."
    )


@contextmanager
def connected(distributed: Any, scheduler: Any, jobs: int) -> Iterator[Any]:
    if not isinstance(scheduler, str):
        yield scheduler
    elif scheduler == "local":
        with (
            _main_hidden(),
            local_cluster(distributed, jobs) as cluster,
            distributed.Client(cluster, set_as_default=False) as client,
        ):
            yield client
    else:
        try:
            client = distributed.Client(scheduler, timeout=CONNECT_TIMEOUT, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise StreamcutError(
                f"{flag.scheduler} {scheduler}: cannot connect ({error}). Give the address that `dask "
                f"scheduler` prints, or 'local'."
            ) from None
        with client:
            yield client


@contextmanager
def _main_hidden() -> Iterator[None]:
    """A new worker would run the user's script again, and needs nothing from it."""
    main = vars(sys.modules["__main__"])
    kept: dict[str, Any] = {name: main[name] for name in ("__file__", "__spec__") if name in main}
    main.pop("__file__", None)
    main["__spec__"] = None
    try:
        yield
    finally:
        main.update(kept)


def local_cluster(distributed: Any, jobs: int) -> Any:
    """Every port is on loopback, those of the status pages too."""
    from dask.system import cpu_count  # it knows the process's affinity and its cgroup

    return distributed.LocalCluster(
        n_workers=jobs if jobs > 1 else cpu_count(),
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    )
