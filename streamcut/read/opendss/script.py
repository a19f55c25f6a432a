"""Runs a script in OpenDSS's engine, in a process of its own, and prints its circuit as JSON.

A script could write files, start programs and load libraries. So the engine is given only the commands that
build the circuit. An object of a class that is not read is left out or, if others may name it, made without
its properties, some of which save files. The engine's own parser splits each line.
"""

import json
import os
import sys
import tempfile
from collections.abc import Iterator
from typing import Any

from streamcut.base.errors import StreamcutError, shown
from streamcut.read.formats.opendss import text_of
from streamcut.read.opendss.circuit import CLASSES, circuit_of
from streamcut.read.source import Source

_LIBRARY = "circuit linecode linegeometry linespacing wiredata cndata tsdata xfmrcode tcc_curve"
_WHOLE = {*CLASSES, *_LIBRARY.split()} - {"energymeter"}
_NAMED = {
    "energymeter",
    "loadshape",
    "growthshape",
    "spectrum",
    "generator",
    "pvsystem",
    "storage",
    "isource",
}
_OF_METERS = ("element", "terminal", "int_rate", "int_duration", "enabled")
_PASSED = {"clear", "clearall", "select", "enable", "disable", "open", "close", "makebuslist", "reconductor"}
_RESHAPING = {"reduce", "remove", "connect", "disconnect", "distribute", "allocateloads"}
MOST_LINES = 20_000_000  # that are run. Files that each redirect twice to the next would never end.


class Script:
    def __init__(self, scratch: str) -> None:
        from dss import DSS

        self.engine, self.text, self.parser = DSS, DSS.Text, DSS.Parser
        DSS.AllowChangeDir = DSS.AllowEditor = DSS.AllowDOScmd = DSS.AllowForms = False
        DSS.DataPath = scratch
        names = [DSS.Executive.Command(at + 1).lower() for at in range(DSS.Executive.NumCommands)]
        self.commands = {name[:size]: name for name in reversed(names) for size in range(1, len(name) + 1)}
        self.commands |= {name: name for name in names}
        self.folder, self.running, self.count = "", list[str](), 0
        self.is_left_out = False  # the object that a continued line is about
        self.files: list[str] = []
        self.variables: dict[str, str] = {}
        self.doubts: list[tuple[str, str]] = []  # each with its place

    def run(self, source: Source) -> None:
        self.running.append(os.path.realpath(source.origin))
        self.folder, in_comment = os.path.dirname(source.origin), False
        self.files.append(source.origin)
        for number, line in enumerate(text_of(source).split("\n"), 1):
            if in_comment or line.lstrip().startswith("/*"):
                in_comment = "*/" not in line
            elif line.strip():
                self._run_at(f"{source.origin}, line {number}", line.strip())
        self.running.pop()

    def _run_at(self, place: str, line: str) -> None:
        from dss import DSSException

        self.count += 1
        try:
            if self.count > MOST_LINES:
                raise StreamcutError("the script never ends. Check its redirects.")
            self._obey(line, place)
        except DSSException as error:
            words = " ".join(str(error.args[-1]).split()).rstrip(".")
            raise PlacedError(f"{place}: OpenDSS says: {words[:400]}. Correct the line.") from None
        except PlacedError:
            raise
        except StreamcutError as error:
            raise PlacedError(f"{place}: {error}") from None

    def _words(self, line: str) -> Iterator[tuple[str, str]]:
        """Each parameter's name, if it has one, and its value."""
        self.parser.CmdString = line.replace("@", "\x7f")  # this parser knows no variables
        while (word := (self.parser.NextParam.lower(), self.parser.StrValue.replace("\x7f", "@"))) != (
            "",
            "",
        ):
            name, dot, rest = word[1].partition(".")
            yield word[0], self.variables.get(name.lower(), name) + dot + rest

    def _obey(self, line: str, place: str) -> None:
        words = self._words(line := f"~ {line[1:]}" if line[0] == "~" else line)
        name, first = next(words, ("", ""))
        if name:  # as in Line.L2.faultrate=0.3
            *parts, key = name.split(".", 2)
            edit = f"edit {'.'.join(parts)}" if len(parts) == 2 else "~"
            self._edit(
                line,
                edit,
                parts[0] if len(parts) == 2 else self._active_class(),
                iter([(key, first), *words]),
            )
        elif not first:
            return
        elif (command := self.commands.get(first.lower())) in ("new", "edit", "batchedit"):
            target = next(words, ("", ""))[1]
            if "." not in target:
                raise StreamcutError(f"{shown(target)} has no class. Write it as in Line.{target}.")
            self._edit(line, f'{command} "{target}"', target.partition(".")[0].lower(), words)
        elif command in ("more", "m", "~"):
            self._edit(line, "~", self._active_class(), words)
        elif command in _PASSED:
            kind, dot, _ = next(words, ("", ""))[1].lower().partition(".")
            self.is_left_out = bool(dot) and kind not in _WHOLE | _NAMED
            if not self.is_left_out:
                self.text.Command = line
        elif command is None:
            raise StreamcutError(f"{shown(first)} is no command of OpenDSS. Correct it.")
        else:
            self._other(command, line, list(words), place)

    def _active_class(self) -> str:
        return "" if self.is_left_out else str(self.engine.ActiveClass.ActiveClassName).lower()

    def _edit(self, line: str, bare: str, kind: str, words: Iterator[tuple[str, str]]) -> None:
        if kind == "energymeter":
            named = (
                (name or (_OF_METERS[at] if at < 2 and bare != "~" else "?"), value)
                for at, (name, value) in enumerate(words)
            )
            bare += "".join(
                f' {name}="{value}"'
                for name, value in named
                if any(one.startswith(name) for one in _OF_METERS) and '"' not in value
            )
        self.is_left_out = kind not in _WHOLE and kind not in _NAMED
        if not self.is_left_out:
            self.text.Command = line if kind in _WHOLE else bare

    def _other(self, command: str, line: str, words: list[tuple[str, str]], place: str) -> None:
        first = words[0][1] if words else ""
        if command in ("redirect", "compile"):
            folder, path = self.folder, self._path(first)
            if os.path.realpath(path) in self.running:
                raise StreamcutError(
                    f"it redirects to {shown(first)}, which is running already, and would never end. Remove "
                    f"the line."
                )
            self.run(Source.open(path))
            self.folder = folder if command == "redirect" else self.folder
        elif command == "var":
            self.text.Command = line
            self.variables |= {name.replace("\x7f", "@"): value for name, value in words}
        elif command in ("buscoords", "latlongcoords", "setbusxy"):
            self._locate(command, line, first, place)
        elif command == "cd":
            self.folder = self._path(first)
        elif command == "set":
            for name, value in words:
                if len(name) > 3 and "datapath".startswith(name):
                    self.folder = self._path(value)
                elif name in ("object", "element", "allowduplicates") and '"' not in value:
                    self.text.Command = f'set {name}="{value}"'
        elif command in _RESHAPING:
            self.doubts.append(
                (place, f"{command} was not run. To read its result, save the circuit from OpenDSS.")
            )

    def _locate(self, command: str, line: str, file: str, place: str) -> None:
        """A network can do without coordinates."""
        from dss import DSSException

        try:
            self.text.Command = "makebuslist"
            if command != "setbusxy":
                self.files.append(self._path(file))
            self.text.Command = (
                line if command == "setbusxy" else f'{command} "{os.path.abspath(self.files[-1])}"'
            )
        except (DSSException, StreamcutError):
            self.doubts.append(
                (place, "these coordinates could not be read. Check the file's name and its rows.")
            )

    def _path(self, name: str) -> str:
        """Models are written on Windows, where case does not matter."""
        name = name.replace("\\", "/")
        drive, parts = os.path.splitdrive(name)
        path = drive + "/" if os.path.isabs(name) else self.folder
        for part in filter(None, parts.split("/")):
            if not os.path.exists(os.path.join(path, part)) and os.path.isdir(path or "."):
                alike = (
                    one
                    for one in sorted(os.listdir(path or "."))
                    if one.lower() in (part.lower(), f"{part.lower()}.dss")
                )
                part = next(alike, part)
            path = os.path.join(path, part)
        if not (os.path.isfile(path) or os.path.isdir(path)):
            raise StreamcutError(f"there is no file {shown(path)}. Correct its name.")
        return path


class PlacedError(StreamcutError):
    """It names its file and line already."""


def main(origin: str) -> dict[str, Any]:
    """The script's text comes in UTF-8 on standard input."""
    with tempfile.TemporaryDirectory() as scratch:
        script = Script(scratch)
        try:
            script.run(Source(origin, sys.stdin.buffer.read(), "utf-8"))
            if not script.engine.NumCircuits:
                raise StreamcutError(
                    f"{origin}: it makes no circuit. Give the master file, which has 'New Circuit'."
                )
            circuit = circuit_of(script.engine)
        except RecursionError:
            return {"error": f"{origin}: its redirects are nested too deeply. Check them."}
        except StreamcutError as error:
            return {"error": str(error)}
    return circuit | {"doubts": script.doubts, "files": script.files}


if __name__ == "__main__":
    print("\n" + json.dumps(main(sys.argv[1])))
