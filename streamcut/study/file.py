"""Reads a study. It may come from a stranger, so it holds only text, and names only files to read."""

import os
import re
from typing import Any, NamedTuple

from streamcut.base.errors import StreamcutError, listed, nearest, shown
from streamcut.base.options import Flag
from streamcut.read import builtin
from streamcut.read.builder import Builder
from streamcut.read.formats.yaml_tree import Item, parse
from streamcut.read.source import Source
from streamcut.read.values import truth
from streamcut.study.keys import OUTPUTS, VERSION, is_a_number, names_files, study_flags
from streamcut.study.sniff import is_study

_MAY_BE_MAPPINGS = ("p", "q", "capacity")
_OF_THE_FILE = ("version", "description", "scenarios")


class Entry(NamedTuple):
    value: Any  # None takes the key away
    place: str


Entries = dict[str, Entry]


class Study(NamedTuple):
    base: Entries
    scenarios: dict[str, Entries]
    place: str  # of its scenarios, or its start

    def scenario(self, name: str) -> Entries:
        if str(name) in self.scenarios:
            return self.scenarios[str(name)]
        mend = f"Choose from {listed(map(shown, self.scenarios))}." if self.scenarios else "It has none."
        hint = nearest(name, self.scenarios)
        raise StreamcutError(f"{self.place}: the study has no scenario {shown(name)}.{hint} {mend}")


def read_study(path: str) -> Study:
    source = Source.open(path)
    builder = Builder(path, {}, "study")
    return _Reader(builder, os.path.dirname(path)).study(parse(source.text, builder))


def check_files(name: str, entry: Entry) -> None:
    """Only a plain file will do. A device or a pipe could make the reader wait for ever."""
    for path in entry.value if isinstance(entry.value, list) else [entry.value]:
        if not isinstance(path, str) or (name == "network" and path.startswith(builtin.PREFIX)):
            continue
        if not (os.path.isfile(path) or os.path.isfile(re.sub(r"(?i)(?<=\.xls[xm])#.+", "", path))):
            raise StreamcutError(
                f"{entry.place}: there is no file {shown(path)}. Correct the path, which starts from the "
                "study's own folder."
            )
        if is_study(path):
            raise StreamcutError(
                f"{entry.place}: {shown(path)} is a study, and a study cannot name one, or itself. Name the "
                "file that holds the data."
            )


class _Reader:
    def __init__(self, builder: Builder, folder: str) -> None:
        self.builder = builder
        self.folder = folder

    def study(self, document: Item) -> Study:
        pairs = self.pairs(document, "a study", "network: net.csv")
        if "version" in pairs and pairs["version"][1].value != str(VERSION):
            raise self.builder.error(
                pairs["version"][1].line,
                f"this streamcut reads studies of version {VERSION} only. Upgrade it, or correct the number.",
            )
        base = self.entries({key: pair for key, pair in pairs.items() if key not in _OF_THE_FILE})
        scenarios = {}
        line = document.line
        if "scenarios" in pairs:
            key, named = pairs["scenarios"]
            line = key.line
            for name, (_, item) in self.pairs(named, "the scenarios", "slow crews: {switching: 3}").items():
                scenarios[name] = self.entries(self.pairs(item, "a scenario", "{switching: 3}"))
        return Study(base, scenarios, self.builder.place(line))

    def pairs(self, item: Item, what: str, example: str) -> dict[str, tuple[Item, Item]]:
        if item.is_null:
            return {}
        if not isinstance(item.value, dict):
            raise self.builder.error(item.line, f"{what} must map names to values, as in: {example}")
        return item.value

    def entries(self, pairs: dict[str, tuple[Item, Item]]) -> Entries:
        flags = study_flags()
        entries = {}
        for name, (key, item) in pairs.items():
            if name in OUTPUTS:
                raise self.builder.error(
                    key.line,
                    f"a study names only inputs, and {shown(name)} is none. Give it with the command.",
                )
            if name not in flags:
                hint = nearest(name.lstrip("-").replace("-", "_"), (*flags, *_OF_THE_FILE))
                raise self.builder.error(
                    key.line,
                    f"a study has no key {shown(name)} here.{hint} Its keys are the options' Python names.",
                )
            with self.builder.at(item.line):
                value = None if item.is_null else self.value(name, flags[name], item)
            entries[name] = Entry(value, self.builder.place(key.line))
        return entries

    def value(self, name: str, flag: Flag, item: Item) -> Any:
        value = _as_text(item)
        if names_files(name):
            return self.tables(name, flag, value)
        if isinstance(value, dict) and (flag.kind is dict or name in _MAY_BE_MAPPINGS):
            return value
        if flag.kind is dict:
            raise StreamcutError(f"{name} must map keys to headings, as in: {name}: {{from: Upstream}}")
        if flag.kind in (list, tuple) and not isinstance(value, dict):
            items = value if isinstance(value, list) else [value]
            return [_scalar(name, flag, each) for each in items]
        if name == "fields" and isinstance(value, list):
            return ",".join(_scalar(name, flag, each) for each in value)
        return _scalar(name, flag, value)

    def tables(self, name: str, flag: Flag, value: Any) -> Any:
        """Paths from the study's folder, or a small table that is written out."""
        if isinstance(value, str):
            is_built_in = name == "network" and value.startswith(builtin.PREFIX)
            return value if is_built_in else self.path(value)
        if name == "network":
            raise StreamcutError("network must name one file, as in: network: net.csv")
        if isinstance(value, list) and flag.kind is tuple:
            return [self.path(each) if isinstance(each, str) else each for each in value]
        return value

    def path(self, text: str) -> str:
        path = os.path.join(self.folder, text)
        # A bare "-" would be standard input, and "bench:" a built-in network.
        return os.path.join(os.curdir, path) if path == "-" or path.startswith(builtin.PREFIX) else path


def _as_text(item: Item) -> Any:
    if isinstance(item.value, dict):
        return {key: _as_text(value) for key, (_, value) in item.value.items()}
    if isinstance(item.value, list):
        return [_as_text(each) for each in item.value]
    return None if item.is_null else item.value


def _scalar(name: str, flag: Flag, value: Any) -> Any:
    if not isinstance(value, str):
        raise StreamcutError(f"{name} must be a single value. Remove the brackets.")
    if flag.metavar is None:
        return truth(value, name)
    if flag.choices and value not in flag.choices:
        hint = nearest(value, flag.choices)
        raise StreamcutError(
            f"{name} cannot be {shown(value)}.{hint} Choose from {listed(flag.choices, 12)}."
        )
    try:
        if flag.kind in (int, float):
            return flag.kind(value)
    except ValueError:
        wanted = "a whole number" if flag.kind is int else "a number"
        raise StreamcutError(f"{name} is {shown(value)}. Write {wanted}.") from None
    if is_a_number(name) and not re.match(r"[+-]?[.,]?\d", value):
        raise StreamcutError(f"{name} is {shown(value)}. Write a number.")
    return value
