"""A run that can be killed at any moment, and still end with the file that an unbroken run writes.

Cuts go to FILE.partial. FILE.checkpoint names a position of the search and the size that the file had
there, and is written only once those bytes are on the disk. Going on checks them all, and drops the rest.
"""

import base64
import os
import time
import zlib
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple

from streamcut.base.enumerator import START, Position
from streamcut.base.errors import StreamcutError
from streamcut.base.listener import Listener
from streamcut.base.notes import Note
from streamcut.runs import checkpoint
from streamcut.stream.listing import Listing
from streamcut.write import lines
from streamcut.write.layout import Layout
from streamcut.write.output import PARTIAL, check_writable, named_errors, open_for, put_in_place
from streamcut.write.sinks import LineSink, encoder

SAVE_EVERY = 0.5  # seconds


class Mark(NamedTuple):
    position: Position = START
    cuts: int = 0
    size: int = 0
    pending: tuple[bytes, ...] = ()  # text that waits for its gzip members
    finished: bool = False


class ResumableRun:
    def __init__(self, listing: Listing, layout: Layout, path: str, listener: Listener) -> None:
        self.layout = layout
        self.path = path
        self.listener = listener
        self.partial = os.path.realpath(path) + PARTIAL
        self.checkpoint = path + ".checkpoint"
        self.network = listing.problem.network
        for one in (self.path, self.partial, self.checkpoint):
            check_writable(one, self.network)
        self.listing = checkpoint.as_stored(listing, self.checkpoint)
        self.settings = checkpoint.settings_of(self.listing, layout)
        self.summed = self.crc = 0  # how many bytes of the output have been summed, and to what

    def run(self) -> int:
        """Start the run or go on with it, and return the number of cuts in the file."""
        with checkpoint.locked(self.path + ".lock", self.path, self.network):
            mark = self._last_mark()
            if not mark.finished:
                mode = "r+b" if mark.size else "wb"
                with named_errors(self.path), open_for(self.network, self.partial, mode) as file:
                    mark = self._write_from(mark, file)
            if os.path.exists(self.partial):
                put_in_place(self.partial, self.path)
        return mark.cuts

    def _last_mark(self) -> Mark:
        stored = checkpoint.load(self.checkpoint)
        if stored is None:
            return Mark()
        settings, progress, sealed = stored
        mark = self._read_mark(progress)
        written = self.path if mark.finished and not os.path.exists(self.partial) else self.partial
        if not os.path.exists(written):
            self.listener.note(Note(f"{written} is gone, so the run starts again."))
            return Mark()
        checkpoint.check_unchanged(self.checkpoint, settings, self.settings)
        size = os.path.getsize(written)
        fits = size == mark.size if mark.finished else size >= mark.size
        crc = checkpoint.file_sum(written, 0, mark.size)
        if fits and (crc == progress.get("crc32") if sealed else self._is_found_again(mark, written)):
            self.summed = mark.size
            self.crc = crc
            state = "is already finished" if mark.finished else f"goes on after {mark.cuts:,} cuts"
            self.listener.note(Note(f"{self.path} {state}."))
            return mark
        if written == self.path:
            raise StreamcutError(
                f"{self.path}: it has changed since its run ended. Delete {self.checkpoint} to start again."
            )
        self.listener.note(Note(f"{written} is not as the checkpoint left it, so the run starts again."))
        return Mark()

    def _is_found_again(self, mark: Mark, written: str) -> bool:
        """Whether the search up to the mark gives just the text that was written."""
        self.listener.note(
            Note(f"{self.checkpoint} has no checksums, so its cuts are checked by finding them again.")
        )
        found = checkpoint.Checksum()
        cuts = 0
        found.write(lines.header(self.layout))
        encode = encoder(self.listing.problem, self.layout)
        try:
            for result in self.listing.results(encode, stop=None if mark.finished else mark.position):
                found.write(result.value)
                cuts += result.cuts
                if cuts > mark.cuts:
                    return False
            kept = _text_sum(written, mark, self.layout.gzipped)
        except (ValueError, OverflowError, zlib.error):  # no position of this search, or no gzip data
            return False
        return (cuts, found.size, found.crc) == (mark.cuts, kept.size, kept.crc)

    def _write_from(self, mark: Mark, file: BinaryIO) -> Mark:
        file.truncate(mark.size)
        file.seek(mark.size)
        sink = LineSink(file, self.layout.gzipped, self.listing.jobs, b"".join(mark.pending))
        if not mark.size and not any(mark.pending):
            sink.write(lines.header(self.layout))
            mark = mark._replace(size=file.tell(), pending=sink.pending)
        self._save(mark, file)
        encode = encoder(self.listing.problem, self.layout)
        saving: Future[None] | None = None
        due = time.monotonic() + SAVE_EVERY
        try:
            with ThreadPoolExecutor(1) as saver:  # waiting for the disk would hold the search up
                for result in self.listing.results(encode, mark.position, mark.cuts):
                    sink.write(result.value)
                    mark = Mark(result.position, mark.cuts + result.cuts, file.tell(), sink.pending)
                    self.listener.reached(mark.cuts)
                    if time.monotonic() > due and (saving is None or saving.done()):
                        _raise_if_failed(saving)
                        saving = saver.submit(self._save, mark, file)
                        due = time.monotonic() + SAVE_EVERY
            _raise_if_failed(saving)
        except KeyboardInterrupt:
            with suppress(OSError):
                self._save(mark, file)
            raise
        sink.finish()
        mark = mark._replace(size=file.tell(), pending=(), finished=True)
        self._save(mark, file)
        return mark

    def _save(self, mark: Mark, file: BinaryIO) -> None:
        os.fsync(file.fileno())
        if mark.size > self.summed:
            self.crc = checkpoint.file_sum(self.partial, self.summed, mark.size, self.crc)
            self.summed = mark.size
        progress = mark._asdict() | {
            "pending": base64.b64encode(zlib.compress(b"".join(mark.pending), 1)).decode(),
            "crc32": self.crc,
        }
        checkpoint.store(self.checkpoint, self.settings, progress, self.network)

    def _read_mark(self, progress: dict[str, Any]) -> Mark:
        try:
            position = tuple(progress["position"])
            cuts = progress["cuts"]
            size = progress["size"]
            pending = zlib.decompress(base64.b64decode(progress["pending"]))
            if position and all(type(number) is int and number >= 0 for number in (*position, cuts, size)):
                return Mark(position, cuts, size, (pending,), bool(progress["finished"]))
        except (KeyError, TypeError, ValueError, zlib.error):
            pass
        raise checkpoint.damaged(self.checkpoint)


def _raise_if_failed(saving: Future[None] | None) -> None:
    if saving:
        saving.result()


def _text_sum(path: str, mark: Mark, gzipped: bool) -> checkpoint.Checksum:
    """Of the text, since another zlib may have packed it otherwise."""
    tally = checkpoint.Checksum()
    member = zlib.decompressobj(31)
    with open(path, "rb") as file:
        while chunk := file.read(min(mark.size - file.tell(), 1 << 16)):
            while gzipped and chunk:
                member = zlib.decompressobj(31) if member.eof else member
                tally.write(member.decompress(chunk))
                chunk = member.unused_data
            tally.write(chunk)
    if gzipped and mark.size and not member.eof:
        raise ValueError("the last member is not whole")
    tally.write(b"".join(mark.pending))
    return tally
