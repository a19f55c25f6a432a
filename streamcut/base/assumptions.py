"""What a result rests on: the version, the files that were read, and the options that were given."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import attrs

from streamcut.base.quoting import as_word
from streamcut.base.spelling import shell_flag
from streamcut.base.stored import growing, tabular
from streamcut.base.version import __version__

LONGEST_VALUE = 40  # characters of an option's value, in the short line


@tabular
@growing
@attrs.frozen
class InputFile:
    path: str
    sha256: str  # of its bytes as they are stored


@growing
@attrs.frozen
class Assumptions:
    """`options` has those that were given, by their Python names. No default and no guess is among them."""

    version: str
    files: tuple[InputFile, ...]
    options: Mapping[str, Any] = attrs.field(hash=False)

    def short_text(self) -> str:
        """The files, and the options that name none."""
        paths = [file.path for file in self.files]
        flags = []
        for name, value in self.options.items():
            values = value if isinstance(value, list) else [value]
            if not all(each in paths for each in values):
                flags.append(shell_flag(name, value if isinstance(value, bool) else _brief(values)))
        return "; ".join(filter(None, (", ".join(paths), " ".join(filter(None, flags)))))

    def rows(self) -> list[tuple[str, str]]:
        """In full, for a workbook."""
        return [
            ("Version", f"streamcut {self.version}"),
            *(("File", f"{file.path}, SHA-256 {file.sha256}") for file in self.files),
            *((f"Option {name}", str(value)) for name, value in self.options.items()),
        ]


def _brief(values: list[Any]) -> str:
    text = ",".join("{...}" if isinstance(value, dict) else as_word(value) for value in values)
    return text if len(text) <= LONGEST_VALUE else f"{text[:LONGEST_VALUE]}..."


def assumptions_field() -> Any:
    """None in a record that an earlier release has stored."""
    return attrs.field(default=None, eq=False, kw_only=True, repr=False)


@attrs.define
class Asking:
    """The call of a public function that is under way."""

    options: dict[str, Any] = attrs.Factory(dict)  # as they were given, in plain values
    places: dict[str, str] = attrs.Factory(dict)  # of those that a study gave, its file and the line
    notes: list[Any] = attrs.Factory(list)  # on the study
    files: dict[str, str] = attrs.Factory(dict)  # by path, the hash
    wants_hashes: bool = False  # a stream has no assumptions, and its first cut must not wait
    scenarios: Any = ()  # where a study's are compared: each one's name and question, after the base's None

    def has_read(self, path: str, data: bytes) -> None:
        if self.wants_hashes:
            import hashlib

            self.files[path] = hashlib.sha256(data).hexdigest()

    def will_read(self, path: str) -> None:
        """For a plain file that is read lazily, or by another program."""
        if self.wants_hashes and path not in self.files and os.path.isfile(path):
            import hashlib

            with open(path, "rb") as file:
                self.files[path] = hashlib.file_digest(file, "sha256").hexdigest()

    def assumptions(self) -> Assumptions:
        files = tuple(InputFile(path, digest) for path, digest in self.files.items())
        return Assumptions(__version__, files, dict(self.options))


_current: ContextVar[Asking | None] = ContextVar("asking", default=None)


def current_asking() -> Asking:
    return _current.get() or Asking()


@contextmanager
def under_way(asking: Asking) -> Iterator[None]:
    before = _current.set(asking)
    try:
        yield
    finally:
        _current.reset(before)
