"""Output files that appear whole or not at all, and never in place of a file that was read."""

import codecs
import errno
import itertools
import os
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from streamcut.base.errors import StreamcutError
from streamcut.base.spelling import flag
from streamcut.model.network import Network
from streamcut.read.source import identity

PARTIAL = ".partial"
ON_WINDOWS = os.name == "nt"
READERS_GRACE = 2.0  # seconds. Windows replaces no file while anything reads it, as a virus scanner may.


def ending_of(path: str | None) -> tuple[str, bool]:
    """The ending that names a format, and whether `.gz` follows it."""
    name = (path or "").lower().rstrip("/" + os.sep)
    return os.path.splitext(name.removesuffix(".gz"))[1], name.endswith(".gz")


def is_stream(path: str) -> bool:
    """Whether it is standard output, a pipe or a device, which cannot be replaced."""
    if path == "-" or path.startswith(("/dev/std", "/dev/fd/", "/proc/")):
        return True
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def may_replace(path: str | None, interrupt: KeyboardInterrupt | None) -> bool:
    """What Ctrl-C has cut short replaces no file."""
    return not (interrupt and path and os.path.isfile(path))


def _spare(path: str | int, network: Network | None) -> None:
    try:
        status = os.stat(path)
    except OSError:
        return
    if network and stat.S_ISREG(status.st_mode) and identity(status) in network.reading.files:
        name = path if isinstance(path, str) else "standard output"
        raise StreamcutError(f"{name}: this is the network's own file. Write to another.")


def open_for(network: Network | None, path: str, mode: str) -> BinaryIO:
    """The only place where a file is opened to be written."""
    _spare(path, network)
    return open(path, mode)  # type: ignore[return-value]


def check_writable(path: str | None, network: Network | None) -> None:
    """Refuse a path now, and not after hours of work."""
    if path is None or path == "-":
        if sys.stdout is None or sys.stdout.closed:
            raise OSError(
                errno.EBADF, f"it is closed. Give {flag.output} FILE, or open it", "standard output"
            )
        try:
            descriptor = sys.stdout.fileno()
        except (OSError, ValueError):  # a stand-in has none
            return
        _spare(descriptor, network)
        return
    _spare(path, network)
    if is_stream(path):
        return
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path) or not os.path.basename(path):
        raise StreamcutError(f"{path or repr(path)}: this is a folder. Give the name of a file.")
    if not os.path.isdir(folder):
        raise StreamcutError(f"{path}: there is no folder {folder}. Create it, or choose another path.")
    if not os.access(folder, os.W_OK) or (os.path.exists(path) and not os.access(path, os.W_OK)):
        raise StreamcutError(f"{path}: you may not write there. Choose another path.")
    if ON_WINDOWS and os.path.exists(path):
        try:
            open(path, "r+b").close()
        except PermissionError:
            raise StreamcutError(
                f"{path}: another program has it open. Close it, or choose another path."
            ) from None


@contextmanager
def writing(path: str | None, network: Network | None) -> Iterator[BinaryIO]:
    """Open standard output, or a file that takes its name only once the block has ended well."""
    check_writable(path, network)
    if path is None or path == "-":
        try:
            sys.stdout.flush()
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        except OSError as error:
            if ON_WINDOWS and error.errno == errno.EINVAL:  # its word for a pipe that was closed
                raise BrokenPipeError(errno.EPIPE, "the pipe is closed") from None
            raise
    elif is_stream(path):
        with named_errors(path), open_for(network, path, "ab") as stream:
            yield stream
    else:
        partial = f"{os.path.realpath(path)}.{os.urandom(4).hex()}{PARTIAL}"
        try:
            with named_errors(path), open_for(network, partial, "xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            _put_in_place_or_beside(partial, path)
        finally:
            with suppress(FileNotFoundError):
                os.remove(partial)


def _put_in_place_or_beside(partial: str, path: str) -> None:
    """Windows replaces no file that Excel has open, and the work must not be lost for that."""
    try:
        put_in_place(partial, path)
    except PermissionError as error:
        stem, ending = os.path.splitext(os.path.realpath(path))
        names = (f"{stem}-{number}{ending}" for number in itertools.count(2))
        kept = next(name for name in names if not os.path.exists(name))
        os.rename(partial, kept)
        reason = f"it could not be replaced, perhaps since a program has it open. The result is in {kept}"
        raise PermissionError(error.errno, reason, path) from None


def write_bytes(path: str | None, data: bytes, network: Network | None) -> None:
    """Write a whole file, compressed if its name ends in `.gz`."""
    if ON_WINDOWS and ending_of(path) in ((".csv", False), (".tsv", False)) and not data.isascii():
        data = codecs.BOM_UTF8 + data  # without it, Excel reads the local code page
    with writing(path, network) as file:
        file.write(gzip_member(data) if ending_of(path)[1] else data)


def gzip_member(data: bytes | memoryview) -> bytes:
    """It holds no time, so equal data give equal bytes. Level 3 is twice as fast as gzip's own 6."""
    import zlib

    return zlib.compress(data, 3, wbits=31)


def put_in_place(partial: str, path: str) -> None:
    """Rename a finished file over the path. A link there is followed, and permissions are kept."""
    target = os.path.realpath(path)
    with suppress(OSError):
        os.chmod(partial, stat.S_IMODE(os.stat(target).st_mode))
    deadline = time.monotonic() + READERS_GRACE * ON_WINDOWS
    while True:
        try:
            return os.replace(partial, target)
        except PermissionError:
            if time.monotonic() >= deadline:
                raise
            time.sleep(0.01)


@contextmanager
def named_errors(path: str) -> Iterator[None]:
    """A failed write does not know its file."""
    try:
        yield
    except OSError as error:
        if error.errno:
            error.filename = path
        raise
