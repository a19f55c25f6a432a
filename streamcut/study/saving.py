"""Writes a question as a study."""

import os
from collections.abc import Mapping
from typing import Any

import yaml

from streamcut.base.errors import StreamcutError
from streamcut.base.spelling import option
from streamcut.read import builtin
from streamcut.study.file import read_study
from streamcut.study.keys import VERSION, Described, names_files, plain, study_flags
from streamcut.study.sniff import is_study
from streamcut.write.output import write_bytes


def study_text(given: Mapping[str, Any], path: str) -> str:
    """Only what was given. It refuses what could not be saved there, so it is called before the work."""
    _check_target(path)
    folder = os.path.dirname(os.path.realpath(path))
    names = sorted((name for name in given if name in study_flags()), key=lambda name: name != "network")
    document = {"version": VERSION} | {name: _stored(name, given[name], folder) for name in names}
    return yaml.safe_dump(document, sort_keys=False, allow_unicode=True, default_flow_style=False)


def save_study(text: str, path: str) -> None:
    write_bytes(path, text.encode(), None)


def _check_target(path: str) -> None:
    if not path.lower().endswith((".yaml", ".yml")):
        raise StreamcutError(f"{path}: a study is YAML. End its name in .yaml.")
    if os.path.isfile(path) and os.path.getsize(path):
        if not is_study(path):
            raise StreamcutError(f"{path}: this file is no study, and would be lost. Choose another name.")
        if read_study(path).scenarios:
            raise StreamcutError(
                f"{path}: this study has scenarios, which would be lost. Choose another name."
            )


def _stored(name: str, given: Any, folder: str) -> Any:
    value = plain(name, given)
    is_a_tuple_node = name in ("source", "sink") and isinstance(given, tuple)
    is_unfit = _has_an_object(value) or is_a_tuple_node or (name == "network" and not isinstance(value, str))
    if is_unfit or (names_files(name) and value == "-"):
        raise StreamcutError(
            f"{option.save_study} stores files and plain values, and {name} is neither. Give it as a file."
        )
    if not names_files(name) or (name == "network" and value.startswith(builtin.PREFIX)):
        return value
    if isinstance(value, list):
        return [_from(folder, each) if isinstance(each, str) else each for each in value]
    return _from(folder, value) if isinstance(value, str) else value


def _has_an_object(value: Any) -> bool:
    if isinstance(value, dict):
        return any(map(_has_an_object, (*value, *value.values())))
    return any(map(_has_an_object, value)) if isinstance(value, list) else isinstance(value, Described)


def _from(folder: str, path: str) -> str:
    """With forward slashes, which every system reads."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise StreamcutError(f"{path}: {option.save_study} cannot name a pipe. Write it to a file first.")
    whole = os.path.join(os.path.realpath(os.path.dirname(path)), os.path.basename(path))
    try:
        return os.path.relpath(whole, folder).replace(os.sep, "/")
    except ValueError:  # it is on another drive
        return whole
