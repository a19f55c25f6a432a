"""The keys of a study, which are the options of all the commands that name an input."""

import math
import os
import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from streamcut.base.options import Flag
from streamcut.commands.table import COMMANDS

VERSION = 1
# They say where a result goes, or how the study itself is used.
OUTPUTS = frozenset(
    "path output format table_format as_json for_json quiet save each_year resume scheduler parts explain "  # noqa: SIM905
    "save_study".split()
)
_NUMBERS = frozenset(("X", "D", "KM", "MB", "HOURS", "MINUTES", "SECONDS", "METRES"))  # as metavars
MOST_ITEMS = 1000  # of a table or a mapping that the assumptions hold. A larger one is only described.


@cache
def study_flags() -> dict[str, Flag]:
    """By key. Where commands differ in their choices, it has all of them."""
    flags: dict[str, Flag] = {}
    for command in COMMANDS.values():
        for name, flag in command.all_flags().items():
            first = flags.setdefault(name, flag)
            if flag.choices != first.choices:
                flags[name] = first._replace(choices=tuple(dict.fromkeys((*first.choices, *flag.choices))))
    return {name: flag for name, flag in flags.items() if name not in OUTPUTS and name != "scenario"}


def names_files(name: str) -> bool:
    return name in study_flags() and study_flags()[name].metavar in ("FILE", "NET")


def is_a_number(name: str) -> bool:
    return name in study_flags() and study_flags()[name].metavar in _NUMBERS


def plain(name: str, value: Any) -> Any:
    """The same whether a flag, a study or Python gave it, in values that JSON and YAML can hold."""
    if isinstance(value, list | tuple) and len(value) == 1 and name not in ("source", "sink", "traffic"):
        value = value if isinstance(value[0], Mapping) else value[0]
    elif isinstance(value, list) and len(value) == 1 and name in ("source", "sink"):
        value = value[0]
    if isinstance(value, str) and (is_a_number(name) or name in ("source", "sink")):
        return _as_number(value)
    return _plain(value)


def _as_number(text: str) -> Any:
    """Only where that loses no digit."""
    if re.fullmatch(r"0|[1-9][0-9]{0,14}", text):
        return int(text)
    if re.fullmatch(r"[0-9]{1,6}\.[0-9]{1,9}|[1-9](\.[0-9]{1,9})?e-[0-9]{1,2}", text):
        return float(text)
    return text


class Described(str):
    """Words that stand for an object, such as a DataFrame."""

    __slots__ = ()


def _plain(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if value is None or type(value) in (bool, int, str):
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, Mapping) and len(value) <= MOST_ITEMS:
        return {key if isinstance(key, str) else Described(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | set | frozenset) and len(value) <= MOST_ITEMS:
        items = sorted(value, key=str) if isinstance(value, set | frozenset) else value
        return [_plain(item) for item in items]
    if hasattr(value, "__iter__") and not isinstance(value, str):
        return Described(f"<{type(value).__name__}>")
    return str(value)
