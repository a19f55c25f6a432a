"""Follows a script, in a process of its own, and prints the circuit that it builds as JSON.

A script could write files, start programs and load libraries. So only what builds the circuit is done, and
that through engine.py.
"""

import json
import os
import re
import sys
import tempfile
from typing import Any

from streamcut.base.errors import StreamcutError, listed, nearest, shown
from streamcut.read.formats.opendss import text_of
from streamcut.read.opendss.allowed import OF_THE_LOADS
from streamcut.read.opendss.circuit import circuit_of
from streamcut.read.opendss.engine import DssEngine, Word, class_of, in_quotes
from streamcut.read.source import Source

_RESHAPING = ("reduce", "remove", "connect", "disconnect", "distribute", "rephase", "makeposseq")
_RELOADING = ("allocateloads", "estimate")
_VARIABLE = re.compile(r"(?<![^\s,=|(\[])@[^\s,.|)\]]+")
_ARRAY_IN_A_FILE = re.compile(r"(?i)\s*(file|sngfile|dblfile)\s*=")
MOST_LINES = 20_000_000  # that are run. Files that each redirect twice to the next would never end.


class PlacedError(StreamcutError):
    """It names its file and line already."""


class Script:
    def __init__(self, engine: DssEngine) -> None:
        self.engine = engine
        self.folder = ""  # that relative paths start from
        self.running: list[str] = []  # the files that have redirected here, and this one
        self.lines_run = 0
        self.place = ""  # of the line that is being run
        self.files: list[str] = []
        self.variables: dict[str, str] = {}
        self.doubts: list[tuple[str, str]] = []  # each with its place

    def run(self, source: Source) -> None:
        self.running.append(os.path.realpath(source.origin))
        self.folder = os.path.dirname(source.origin)
        self.files.append(source.origin)
        in_comment = False
        for number, line in enumerate(text_of(source).split("\n"), 1):
            if in_comment or line.lstrip().startswith("/*"):
                in_comment = "*/" not in line
            elif line.strip():
                self._run_at(f"{source.origin}, line {number}", line.strip())
        self.running.pop()

    def _run_at(self, place: str, line: str) -> None:
        from dss import DSSException

        self.place = place
        self.lines_run += 1
        try:
            if self.lines_run > MOST_LINES:
                raise StreamcutError("the script never ends. Check its redirects.")
            self._obey(line)
        except DSSException as error:
            objection = " ".join(str(error.args[-1]).split()).rstrip(".")
            raise PlacedError(f"{place}: OpenDSS says: {objection[:400]}. Correct the line.") from None
        except PlacedError:
            raise
        except StreamcutError as error:
            raise PlacedError(f"{place}: {error}") from None

    def _obey(self, line: str) -> None:
        if line.startswith("~"):  # it needs no space after it
            line = f"~ {line[1:]}"
        words = [Word(name, self._substituted(value)) for name, value in self.engine.words(line)]
        if not words:
            return
        first, *rest = words
        if first.name:
            self._assign(first, rest)
            return
        command = self.engine.command_named(first.value)
        if command is None:
            raise StreamcutError(f"{shown(first.value)} is no command of OpenDSS. Correct it.")
        self._do(command, rest)

    def _substituted(self, value: str) -> str:
        """A variable may stand in an array or a sum, and be followed by phases, as in @bus.1.2."""
        return _VARIABLE.sub(lambda found: self.variables.get(found[0].lower(), found[0]), value)

    def _assign(self, first: Word, rest: list[Word]) -> None:
        """As in Line.L2.faultrate=0.3, whose class, or whose whole object, may be left to the last line."""
        *path, name = first.name.split(".", 2)
        words = self._with_files_found([Word(name, first.value), *rest])
        if not path:
            self.engine.go_on(words)
        elif len(path) == 1:
            self.engine.edit("edit", f"{self.engine.active_class}.{path[0]}", words)
        else:
            self.engine.edit("edit", ".".join(path), words)

    def _do(self, command: str, words: list[Word]) -> None:
        """Any other command, such as Export, is passed over."""
        engine = self.engine
        subject = words[0].value if words else ""
        match command:
            case "new" | "edit" | "batchedit":
                self._check_class(subject)
                engine.edit(command, subject, self._with_files_found(words[1:]))
            case "more" | "m" | "~":
                engine.go_on(self._with_files_found(words))
            case "select" | "enable" | "disable" | "open" | "close":
                engine.act_on(command, subject, words[1:])
            case "clear" | "clearall":
                engine.clear()
            case "makebuslist":
                engine.list_buses()
            case "reconductor":
                engine.reconductor(words)
            case "redirect":
                folder = self.folder
                self._run_file(subject)
                self.folder = folder
            case "compile":
                self._run_file(subject)
            case "var":
                self.variables.update(word for word in words if word.name.startswith("@"))
            case "buscoords" | "latlongcoords" | "setbusxy":
                self._locate(command, words)
            case "cd":
                self.folder = self._path(subject)
            case "set" | "solve":  # the second takes the same options
                self._set(words)
            case _ if command in (*_RESHAPING, *_RELOADING):
                self._doubt(f"{command} was not run. To read its result, save the circuit from OpenDSS.")

    def _check_class(self, target: str) -> None:
        if "." not in target:
            raise StreamcutError(f"{shown(target)} has no class. Write it as in Line.{target}.")
        kind = class_of(target)
        if kind not in self.engine.classes:  # a slip, or one that only a later OpenDSS has
            hint = nearest(kind, sorted(self.engine.classes))
            self._doubt(f"{shown(target)} was left out, since the engine has no class {shown(kind)}.{hint}")

    def _with_files_found(self, words: list[Word]) -> list[Word]:
        """An array may be in a file, as in (file=curve.txt). The engine would not look beside the script."""
        return [self._found(word) if _ARRAY_IN_A_FILE.match(word.value) else word for word in words]

    def _found(self, array: Word) -> Word:
        file, *layout = self.engine.words(array.value)
        try:
            path = self._path(file.value)
        except StreamcutError:  # if the array is needed, the engine will say so
            return array
        self.files.append(path)
        parts = [Word(file.name, os.path.abspath(path)), *layout]
        return Word(array.name, " ".join(f"{name}={in_quotes(value)}" for name, value in parts))

    def _run_file(self, name: str) -> None:
        path = self._path(name)
        if os.path.realpath(path) in self.running:
            raise StreamcutError(
                f"it redirects to {shown(name)}, which is running already, and would never end. "
                "Remove the line."
            )
        self.run(Source.open(path))

    def _set(self, words: list[Word]) -> None:
        for name, value in words:
            if len(name) > 3 and "datapath".startswith(name):
                self.folder = self._path(value)
            elif name in ("object", "element"):
                self.engine.act_on("select", value, [])
            elif name == "allowduplicates":
                self.engine.allow_duplicates(value)
            elif full_names := [each for each in OF_THE_LOADS if len(name) > 4 and each.startswith(name)]:
                self.engine.set_for_loads(Word(full_names[0], value))
            elif name == "year" and value != "0":
                self._doubt("the loads were not grown to this year. To apply that, scale each load's kW.")

    def _locate(self, command: Any, words: list[Word]) -> None:
        """A network can do without coordinates."""
        from dss import DSSException

        try:
            self.engine.list_buses()
            if command == "setbusxy":
                self.engine.place_bus(words)
            else:
                path = self._path(words[0].value if words else "")
                self.files.append(path)
                self.engine.place_buses(command, os.path.abspath(path))
        except (DSSException, StreamcutError):
            self._doubt("these coordinates could not be read. Check the file's name and its rows.")

    def _doubt(self, text: str) -> None:
        self.doubts.append((self.place, text))

    def _path(self, name: str) -> str:
        """Models are written on Windows, where case does not matter."""
        name = name.replace("\\", "/")
        drive, parts = os.path.splitdrive(name)
        path = drive + "/" if os.path.isabs(name) else self.folder
        for part in filter(None, parts.split("/")):
            path = os.path.join(path, _as_spelt_in(path or ".", part))
        if not (os.path.isfile(path) or os.path.isdir(path)):
            raise StreamcutError(f"there is no file {shown(path)}. Correct its name.")
        return path


def _as_spelt_in(folder: str, name: str) -> str:
    if os.path.exists(os.path.join(folder, name)) or not os.path.isdir(folder):
        return name
    spellings = (name.lower(), f"{name.lower()}.dss")
    return next((entry for entry in sorted(os.listdir(folder)) if entry.lower() in spellings), name)


def circuit_records(source: Source, scratch: str) -> dict[str, Any]:
    """The circuit, with the doubts on it and the files that were read. Or else an `error`."""
    script = Script(DssEngine(scratch))
    try:
        script.run(source)
        if not script.engine.dss.NumCircuits:
            raise StreamcutError(
                f"{source.origin}: it makes no circuit. Give the master file, which has 'New Circuit'."
            )
        script.engine.restate_units()
        circuit = circuit_of(script.engine.dss)
    except RecursionError:
        return {"error": f"{source.origin}: its redirects are nested too deeply. Check them."}
    except StreamcutError as error:
        return {"error": str(error)}
    if shapes := script.engine.unread_shapes:
        text = (
            f"the load shapes {listed(shapes)} are in kW and were not read, so their loads keep their own kW."
        )
        script.doubts.append((source.origin, f"{text} Give each its values with mult=."))
    return circuit | {"doubts": script.doubts, "files": script.files}


if __name__ == "__main__":  # the script's text comes in UTF-8 on standard input
    with tempfile.TemporaryDirectory() as folder:
        records = circuit_records(Source(sys.argv[1], sys.stdin.buffer.read(), "utf-8"), folder)
    print("\n" + json.dumps(records))
