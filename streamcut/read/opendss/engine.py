"""The only way to OpenDSS's engine. It never sees a line of a script.

Each command is composed here, from a word of our own, the classes and properties of allowed.py, and values
in quotes that they cannot end. So no spelling of a name or a value can add to a command.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, Literal, NamedTuple

from streamcut.base.errors import StreamcutError, nearest, shown
from streamcut.read.opendss.allowed import OF_ACTUAL_SHAPES, OF_THE_LOADS, PROPERTIES

_QUOTES = (('"', '"'), ("'", "'"), ("[", "]"), ("(", ")"), ("{", "}"))
_CONTROL_CHARACTER = re.compile(r"[\0-\x08\n-\x1f]")
_PLAIN_NAME = re.compile(r"[^\s\"'()\[\]{}=,!]+")
_FOR_AT = "\x7f"  # stands in for @, which the parser would take for a variable that it does not have
_RECONDUCTOR = ("line1", "line2", "linecode", "geometry", "editstring", "nphases")


class Word(NamedTuple):
    """A parameter of a command. One that is given by its position has no name."""

    name: str
    value: str


def in_quotes(value: str) -> str:
    if not _CONTROL_CHARACTER.search(value):
        for opening, closing in _QUOTES:
            if closing not in value:
                return opening + value + closing
    raise StreamcutError(f"{shown(value)} cannot be in_quotes safely. Take its quotes and brackets out.")


def class_of(target: str) -> str:
    """Of an object such as Line.L2."""
    return target.partition(".")[0].lower()


def _quoted_object(target: str) -> str:
    if '"' in target:
        raise StreamcutError(f"the name {shown(target)} has a quote in it. Rename it.")
    return in_quotes(target)


def _with_full_names(words: Iterable[Word], known: Sequence[str]) -> Iterator[Word]:
    """As the engine has it: a name may be cut short, and a word with none follows the one before."""
    position = -1
    for name, value in words:
        if not value:  # the engine reads no further
            return
        position = _position_of(name, known) if name else position + 1
        if position >= len(known):
            raise StreamcutError(f"the value {shown(value)} belongs to no property. Name it, or remove it.")
        yield Word(known[position], value)


def _position_of(name: str, known: Sequence[str]) -> int:
    if name in known:
        return known.index(name)
    for position, full_name in enumerate(known):
        if full_name.startswith(name):
            return position
    raise StreamcutError(f"there is no property {shown(name)}.{nearest(name, known)} Correct the line.")


def _joined(words: Iterable[Word]) -> str:
    return " ".join(f"{name}={in_quotes(value)}" for name, value in words)


@cache
def _properties_of(kind: str) -> tuple[str, ...]:
    """All that a class has, in the engine's order. An engine of its own makes an object, to ask it."""
    from dss import DSS, DSSException

    blank = DSS.NewContext()
    blank.Text.Command = "new circuit.blank"
    if kind != "circuit":  # whose properties are those of its source
        try:
            blank.Text.Command = f"new {kind}.blank"
        except DSSException:  # a device asks for its line, and is made all the same
            blank.SetActiveClass(kind)
    return tuple(name.lower() for name in blank.ActiveCircuit.ActiveDSSElement.AllPropertyNames)


def _allowed(kind: str, words: Iterable[Word]) -> str:
    if not PROPERTIES[kind]:
        return ""
    named = _with_full_names(words, _properties_of(kind))
    return _joined(word for word in named if word.name in PROPERTIES[kind])


class DssEngine:
    """Its methods raise dss-python's DSSException where the engine objects."""

    def __init__(self, scratch: str) -> None:
        from dss import DSS

        DSS.AllowChangeDir = False
        DSS.AllowEditor = False
        DSS.AllowDOScmd = False
        DSS.AllowForms = False
        DSS.DataPath = scratch
        self.dss: Any = DSS
        self.classes = {"circuit", *(kind.lower() for kind in DSS.Classes)}
        self.commands = [DSS.Executive.Command(at + 1).lower() for at in range(DSS.Executive.NumCommands)]
        self._is_left_out = False  # the object that a continued line is about
        self._shape: list[Word] = []  # what has been said of the last load shape
        self._units: dict[str, str] = {}  # by line, the last that was stated
        self.unread_shapes: dict[str, None] = {}  # in kW, but with values that were not read

    def words(self, line: str) -> list[Word]:
        """Split by the engine's own parser, which runs nothing."""
        parser = self.dss.Parser
        parser.CmdString = line.replace("@", _FOR_AT)
        words: list[Word] = []
        while True:
            name = parser.NextParam.lower()
            value = parser.StrValue
            if not name and not value:
                return words
            words.append(Word(name.replace(_FOR_AT, "@"), value.replace(_FOR_AT, "@")))

    def command_named(self, word: str) -> str | None:
        """A command may be cut short."""
        word = word.lower()
        if word in self.commands:
            return word
        return next((command for command in self.commands if command.startswith(word)), None)

    @property
    def active_class(self) -> str:
        """That of the object that a continued line is about. Empty if it was left out."""
        kind = str(self.dss.ActiveClass.ActiveClassName).lower()
        return "" if self._is_left_out or kind not in PROPERTIES else kind

    def edit(self, verb: Literal["new", "edit", "batchedit"], target: str, words: list[Word]) -> None:
        if self._takes(target):
            self._shape = []
            self._run(verb, _quoted_object(target), _allowed(class_of(target), words))
            if verb != "batchedit":
                self._remember(class_of(target), words)

    def go_on(self, words: list[Word]) -> None:
        """More properties of the last object."""
        if kind := self.active_class:
            self._run("more", _allowed(kind, words))
            self._remember(kind, words)

    def _remember(self, kind: str, words: list[Word]) -> None:
        if kind == "line":
            for name, value in _with_full_names(words, _properties_of(kind)):
                if name == "units":
                    self._units[self.dss.ActiveClass.Name] = value
        elif kind == "loadshape":
            with suppress(StreamcutError):  # a shape may have properties that this engine lacks
                self._shape += _with_full_names(words, _properties_of(kind))
            self._give_actual_shape()

    def _give_actual_shape(self) -> None:
        said = dict(self._shape)
        if said.get("useactual", "").lower().startswith(("y", "t")):
            name = self.dss.ActiveClass.Name
            if said.keys().isdisjoint(("mult", "pmult")):
                self.unread_shapes[name] = None
            else:
                self.unread_shapes.pop(name, None)
                self._run("more", _joined(word for word in self._shape if word.name in OF_ACTUAL_SHAPES))

    def restate_units(self) -> None:
        """An impedance that follows a line's unit makes the engine forget it, though not the length."""
        lines = self.dss.ActiveCircuit.Lines
        unitless = [lines.Name for _ in lines if not (lines.Units or lines.IsSwitch)]
        for name in filter(self._units.__contains__, unitless):
            self._run("edit", _quoted_object(f"line.{name}"), _joined([Word("units", self._units[name])]))

    def set_for_loads(self, word: Word) -> None:
        assert word.name in OF_THE_LOADS
        self._run("set", _joined([word]))

    def act_on(
        self, verb: Literal["select", "enable", "disable", "open", "close"], target: str, words: list[Word]
    ) -> None:
        """The words are a terminal and a conductor, which go by position."""
        if "." not in target or self._takes(target):
            self._run(verb, _quoted_object(target), *(in_quotes(word.value) for word in words[:2]))

    def reconductor(self, words: Iterable[Word]) -> None:
        """The engine makes an edit of each line from these words, and so parses them a second time."""
        checked = []
        for name, value in _with_full_names(words, _RECONDUCTOR):
            if name == "editstring":
                value = _allowed("line", self.words(value))
            elif not _PLAIN_NAME.fullmatch(value):
                raise StreamcutError(f"{shown(value)} is no plain name. Rename it.")
            checked.append(Word(name, value))
        self._run("reconductor", _joined(checked))

    def clear(self) -> None:
        self._units = {}
        self.unread_shapes = {}
        self._run("clear")

    def list_buses(self) -> None:
        self._run("makebuslist")

    def allow_duplicates(self, answer: str) -> None:
        self._run("set", _joined([Word("allowduplicates", answer)]))

    def place_bus(self, words: Iterable[Word]) -> None:
        self._run("setbusxy", _joined(_with_full_names(words, ("bus", "x", "y"))))

    def place_buses(self, verb: Literal["buscoords", "latlongcoords"], path: str) -> None:
        self._run(verb, in_quotes(path))

    def _takes(self, target: str) -> bool:
        self._is_left_out = class_of(target) not in PROPERTIES
        return not self._is_left_out

    def _run(self, *parts: str) -> None:
        self.dss.Text.Command = " ".join(parts)
