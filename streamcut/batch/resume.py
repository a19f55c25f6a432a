"""A run that can be killed at any moment, and still end with the file that an unbroken run writes.

Cuts go to FILE.partial. FILE.checkpoint names a position of the search and the size that the file had
there, and is written only once those bytes are on the disk. Going on drops whatever follows them.
"""

import base64
import os
import time
import zlib
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple

from streamcut.batch import checkpoint
from streamcut.batch.write import Listener
from streamcut.cuts.plan import Plan
from streamcut.cuts.search import START, Position
from streamcut.io.writers import lines
from streamcut.io.writers.layout import Layout
from streamcut.io.writers.output import PARTIAL, check_writable, named_errors, put_in_place
from streamcut.io.writers.sinks import LineSink
from streamcut.model.errors import StreamcutError

SAVE_EVERY = 0.5  # seconds
TAIL = 1 << 16  # bytes that are checked before going on


class Mark(NamedTuple):
    position: Position = START
    cuts: int = 0
    size: int = 0
    pending: bytes = b""  # text that waits for its gzip member
    finished: bool = False


class ResumableRun:
    def __init__(self, plan: Plan, layout: Layout, path: str, listener: Listener) -> None:
        self.plan, self.layout, self.path, self.listener = plan, layout, path, listener
        self.partial = os.path.realpath(path) + PARTIAL
        self.checkpoint = path + ".checkpoint"
        self.settings = checkpoint.settings_of(plan, layout)

    def run(self) -> int:
        """Start the run or go on with it, and return the number of cuts in the file."""
        check_writable(self.path)
        with checkpoint.locked(self.path + ".lock", self.path):
            mark = self._last_mark()
            if not mark.finished:
                with named_errors(self.path), open(self.partial, "r+b" if mark.size else "wb") as file:
                    mark = self._write_from(mark, file)
            if os.path.exists(self.partial):
                put_in_place(self.partial, self.path)
        return mark.cuts

    def _last_mark(self) -> Mark:
        stored = checkpoint.load(self.checkpoint)
        if stored is None:
            return Mark()
        settings, progress = stored
        mark = self._read_mark(progress)
        written = self.path if mark.finished and not os.path.exists(self.partial) else self.partial
        if not os.path.exists(written):
            self.listener.note(f"{written} is gone, so the run starts again.")
            return Mark()
        checkpoint.check_unchanged(self.checkpoint, settings, self.settings)
        size = os.path.getsize(written)
        fits = size == mark.size if mark.finished else size >= mark.size
        if fits and _tail_sum(written, mark.size) == progress.get("tail_crc32"):
            state = "is already finished" if mark.finished else f"goes on after {mark.cuts:,} cuts"
            self.listener.note(f"{self.path} {state}.")
            return mark
        if written == self.path:
            raise StreamcutError(
                f"{self.path}: it has changed since its run ended. Delete {self.checkpoint} to start again."
            )
        self.listener.note(f"{written} is not as the checkpoint left it, so the run starts again.")
        return Mark()

    def _write_from(self, mark: Mark, file: BinaryIO) -> Mark:
        file.truncate(mark.size)
        file.seek(mark.size)
        sink = LineSink(file, self.layout.gzipped, mark.pending)
        if not mark.size and not mark.pending:
            sink.write(lines.header(self.layout))
            mark = mark._replace(size=file.tell(), pending=sink.pending)
        self._save(mark, file)
        encode = lines.encoder(self.plan.problem, self.layout)
        saving: Future[None] | None = None
        due = time.monotonic() + SAVE_EVERY
        try:
            with ThreadPoolExecutor(1) as saver:  # waiting for the disk would hold the search up
                for result in self.plan.results(encode, mark.position, mark.cuts):
                    sink.write(result.value)
                    mark = Mark(result.position, mark.cuts + result.cuts, file.tell(), sink.pending)
                    self.listener.reached(mark.cuts)
                    if time.monotonic() > due and (saving is None or saving.done()):
                        _raise_if_failed(saving)
                        saving, due = saver.submit(self._save, mark, file), time.monotonic() + SAVE_EVERY
            _raise_if_failed(saving)
        except KeyboardInterrupt:
            with suppress(OSError):
                self._save(mark, file)
            raise
        sink.finish()
        mark = mark._replace(size=file.tell(), pending=b"", finished=True)
        self._save(mark, file)
        return mark

    def _save(self, mark: Mark, file: BinaryIO) -> None:
        os.fsync(file.fileno())
        progress = mark._asdict() | {
            "pending": base64.b64encode(zlib.compress(mark.pending, 1)).decode(),
            "tail_crc32": _tail_sum(self.partial, mark.size),
        }
        checkpoint.store(self.checkpoint, self.settings, progress)

    def _read_mark(self, progress: dict[str, Any]) -> Mark:
        try:
            position, cuts, size = tuple(progress["position"]), progress["cuts"], progress["size"]
            pending = zlib.decompress(base64.b64decode(progress["pending"]))
            if position and all(type(number) is int and number >= 0 for number in (*position, cuts, size)):
                return Mark(position, cuts, size, pending, bool(progress["finished"]))
        except (KeyError, TypeError, ValueError, zlib.error):
            pass
        raise checkpoint.damaged(self.checkpoint)


def _raise_if_failed(saving: Future[None] | None) -> None:
    if saving:
        saving.result()


def _tail_sum(path: str, size: int) -> int:
    with open(path, "rb") as file:
        file.seek(max(size - TAIL, 0))
        return zlib.crc32(file.read(min(size, TAIL)))
