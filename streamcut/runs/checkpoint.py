"""The checkpoint of a long run, and the lock that keeps a second run away. formats/cuts.md has the format."""

import hashlib
import json
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import filelock

from streamcut.base.errors import BudgetError, StreamcutError
from streamcut.base.quoting import as_json
from streamcut.base.spelling import flag, option
from streamcut.model.network import Device, Network
from streamcut.pose import engines
from streamcut.stream.listing import Listing
from streamcut.write.layout import Layout
from streamcut.write.output import check_writable, write_bytes

VERSION = 2  # positions and shards are part of the format: see search/kernels/walk.py and search/shards.py


def _wording(setting: str) -> str | None:
    """What to call a setting that is stored as a digest."""
    return {
        "network": "the network",
        "probabilities": f"the network's probabilities (its own, {flag.p}, {flag.default_p} or "
        f"{flag.node_p})",
        "loads": "the nodes' loads",
        "diagram": "the network",
        "ideal": "which arcs never fail",
        "devices": f"the devices or {option.switching}",
        "capacities": "the arcs' capacities",
        "failing": f"what can fail ({flag.failing} or {flag.node_p})",
    }.get(setting)


def settings_of(listing: Listing, layout: Layout) -> dict[str, Any]:
    """All that decides the output's bytes, as JSON holds it."""
    problem, search = listing.problem, listing.search
    network = problem.network
    sources, sinks = problem.named_ends()
    settings = {
        "network": _network_digest(network),
        "terminals": problem.criterion.terminals or None,
        "source": sources or None,
        "sink": sinks or None,
        "failing": _digest([problem.components.arcs_fail, problem.components.failing_nodes]),
        "probabilities": _digest(problem.components.chances),
        "max-order": search.max_order,
        "min-probability": search.min_probability,
        "limit": listing.limit,
        "shard": listing.shard,
        "format": f"{layout.format}.gz" if layout.gzipped else layout.format,
        "fields": layout.fields,
    }
    isolation = problem.components.isolation
    later = {  # each is left out where it is unset, as a checkpoint of version 1 has none
        "algorithm": listing.diagram and "diagram",
        # The order of the nodes, which fixes that of the cuts.
        "diagram": listing.diagram and listing.diagram.diagram.order,
        "ideal": problem.components.ideal and _digest(sorted(problem.components.ideal)),
        **{
            name: _digest(value) if isinstance(value, tuple) else value
            for name, value in problem.criterion.settings().items()
        },
        "groups": bool(problem.components.groups),
        "devices": isolation
        and _digest([[(_as_stored(one), *at) for one, *at in isolation.devices], isolation.switching]),
        "loads": "lost_load" in layout.fields and _digest(problem.loads),
    }
    return json.loads(as_json(settings | {name: value for name, value in later.items() if value}))


def _as_stored(device: Device) -> tuple[Any, ...]:
    """A checkpoint of version 2 knows no time of a device's own. Its chance changes no cut."""
    return device[:5] if device.switching is None else device[:6]


def _digest(value: Any) -> str:
    return hashlib.sha256(as_json(value).encode()).hexdigest()


class Stored(NamedTuple):
    settings: dict[str, Any]
    progress: dict[str, Any]
    sealed: bool  # version 1 has no checksum of itself or of the whole output, so neither can be trusted


def as_stored(listing: Listing, path: str) -> Listing:
    """The listing in the order that a checkpoint was made in, whatever this release would choose."""
    stored = load(path)
    if stored is None:
        return listing
    nodes = stored.settings.get("diagram", []) if stored.settings.get("algorithm") == "diagram" else None
    if stored.settings.get("network") != _network_digest(listing.problem.network):
        return listing
    try:
        return (
            listing.as_before(nodes) if nodes is None or engines.DIAGRAM.serves(listing.problem) else listing
        )
    except BudgetError:
        raise
    except (ValueError, TypeError):  # the nodes of another question, as check_unchanged will say
        return listing


def _network_digest(network: Network) -> str:
    return _digest([network.nodes, [(arc.name, arc.edge, arc.directed) for arc in network.arcs]])


def store(path: str, settings: dict[str, Any], progress: dict[str, Any], network: Network) -> None:
    record = {"version": VERSION, "settings": settings, "progress": progress}
    write_bytes(path, (as_json(record | {"sha256": _digest(record)}) + "\n").encode(), network)


def load(path: str) -> Stored | None:
    """The stored checkpoint, or None if there is none."""
    try:
        with open(path, "rb") as file:
            record = json.load(file)
        version = record["version"]
        if version == VERSION and record.pop("sha256") != _digest(record):
            raise damaged(path)
        if version in (1, VERSION):
            return Stored(dict(record["settings"]), dict(record["progress"]), version == VERSION)
    except FileNotFoundError:
        return None
    except (ValueError, KeyError, TypeError, RecursionError):
        raise damaged(path) from None
    raise StreamcutError(
        f"{path}: this checkpoint has version {version}, and the last known is {VERSION}. Upgrade streamcut."
    )


def damaged(path: str) -> StreamcutError:
    return StreamcutError(f"{path}: this checkpoint is damaged. Delete it to start the run again.")


def file_sum(path: str | os.PathLike[str], start: int, stop: int, crc: int = 0) -> int:
    """The CRC-32 of a file's bytes up to `stop`, given that of those up to `start`."""
    with open(path, "rb") as file:
        file.seek(start)
        while chunk := file.read(min(stop - file.tell(), 1 << 22)):
            crc = zlib.crc32(chunk, crc)
    return crc


class Checksum:
    """Stands in for a file, and keeps only the size and the CRC-32 of what is written."""

    closed = False

    def __init__(self) -> None:
        self.size = self.crc = 0

    def write(self, data: bytes | memoryview) -> None:
        self.size += len(data)
        self.crc = zlib.crc32(data, self.crc)

    def flush(self) -> None: ...


def check_unchanged(path: str, before: dict[str, Any], now: dict[str, Any]) -> None:
    for name in now | before:
        if before.get(name) != (value := now.get(name)):
            was, is_now = (
                as_json(one)[:60] if one is not None else "unset" for one in (before.get(name), value)
            )
            what = _wording(name) or f"{option[name.replace('-', '_')]} (it was {was} and is now {is_now})"
            raise StreamcutError(
                f"{path}: cannot resume after a change to {what}. Repeat the first command, choose another "
                f"{flag.output}, or delete the earlier run's files."
            )


@contextmanager
def locked(path: str, output: str, network: Network) -> Iterator[None]:
    """The system drops the lock when its process dies, so a file left behind holds no one up."""
    check_writable(path, network)
    lock = filelock.FileLock(path)
    try:
        while lock.acquire(timeout=0) and not os.path.exists(
            path
        ):  # the last run removed what this one locked
            lock.release()
    except filelock.Timeout:
        raise StreamcutError(
            f"{output}: another run is writing it. Wait for that, or choose another {flag.output}."
        ) from None
    try:
        yield
    finally:
        with suppress(OSError):  # while it is held, so that no other run has it
            os.remove(path)
        lock.release()
        with suppress(OSError):  # Windows removes it only now, and not if another run has opened it
            if os.name == "nt":
                os.remove(path)
