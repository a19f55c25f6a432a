"""A YAML document as text with line numbers: no value changes its type, and no alias can blow up."""

import json
import re
from typing import Any, NamedTuple

import yaml

from streamcut.base.errors import shown
from streamcut.read import limits
from streamcut.read.builder import Builder

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
# JSON escapes an emoji as two halves, which YAML does not know. An escaped backslash starts no escape.
_HALVES = re.compile(r"\\\\|\\u[dD][89abAB][0-9a-fA-F]{2}\\u[dD][c-fC-F][0-9a-fA-F]{2}")


class Item(NamedTuple):
    value: Any  # text, a list of items, or a dict from each key's text to (key, value) items
    line: int
    plain: bool = False  # a scalar without quotes

    @property
    def is_null(self) -> bool:
        return self.plain and self.value in ("", "~", "null", "Null", "NULL")


def parse(text: str, builder: Builder) -> Item:
    text = _HALVES.sub(lambda match: match[0] if match[0] == "\\\\" else json.loads(f'"{match[0]}"'), text)
    try:
        return _compose(text, builder)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        if "nesting depth" in str(error.problem):  # LibYAML looks ahead, and has a limit of its own
            raise limits.too_deep(builder.place(mark.line + 1 if mark else None)) from None
        began = f" {error.context} from line {error.context_mark.line + 1}" if error.context_mark else ""
        raise builder.error(
            mark.line + 1 if mark else None,
            f"not valid YAML: {error.problem}{began}. Check the brackets and quotes, and indent with spaces.",
        ) from None
    except (yaml.YAMLError, ValueError) as error:
        if not isinstance(error, yaml.YAMLError | UnicodeError):
            raise
        line = text.encode(errors="replace").count(b"\n", 0, getattr(error, "position", 0)) + 1
        raise builder.error(line, "YAML cannot hold a character that is here. Remove it.") from None


def _compose(text: str, builder: Builder) -> Item:
    top: list[Item] = []
    items = top
    stack: list[tuple[list[Item], Any, int]] = []  # the parent's items, the opening event, the size before
    anchors: dict[str, tuple[Item, int]] = {}
    written = aliased = 0
    event: Any
    for event in yaml.parse(text, _LOADER):
        kind = type(event)
        line = event.start_mark.line + 1
        if kind is yaml.ScalarEvent:
            items.append(Item(event.value, line, not event.style and event.tag != "tag:yaml.org,2002:str"))
            written += 1
            if event.anchor:
                anchors[event.anchor] = items[-1], 1
        elif kind is yaml.SequenceStartEvent or kind is yaml.MappingStartEvent:
            stack.append((items, event, written + aliased))
            items = []
            written += 1
            if len(stack) > limits.MOST_NESTING:
                raise limits.too_deep(builder.place(line))
        elif kind is yaml.SequenceEndEvent or kind is yaml.MappingEndEvent:
            value = items if kind is yaml.SequenceEndEvent else _mapping(items, builder)
            items, opening, before = stack.pop()
            items.append(Item(value, opening.start_mark.line + 1))
            if opening.anchor:
                anchors[opening.anchor] = items[-1], written + aliased - before
        elif kind is yaml.AliasEvent:
            if event.anchor not in anchors:
                raise builder.error(
                    line, f"*{event.anchor} refers to nothing above it. Define &{event.anchor} first."
                )
            item, size = anchors[event.anchor]
            items.append(item._replace(line=line))
            written += 1
            aliased += size
            if aliased > limits.MOST_ALIASED + 20 * written:
                raise builder.error(line, "the aliases expand past streamcut's limit. Write the values out.")
        if written > limits.MOST_VALUES:
            raise limits.too_large(builder.place(line), "values", limits.MOST_VALUES)
    documents = [item for item in top if not item.is_null]
    if len(documents) > 1:
        raise builder.error(documents[1].line, "a second document starts here. Keep one network in a file.")
    return documents[0] if documents else Item({}, 1)


def _mapping(items: list[Item], builder: Builder) -> dict[str, tuple[Item, Item]]:
    pairs: dict[str, tuple[Item, Item]] = {}
    merged: dict[str, tuple[Item, Item]] = {}
    for key, value in zip(items[::2], items[1::2], strict=True):
        if not isinstance(key.value, str):
            raise builder.error(
                key.line, "a key must be a single word or number. Remove the brackets round it."
            )
        if key.value == "<<" and key.plain:
            bases = value.value if isinstance(value.value, list) else [value]
            for base in bases:
                if not isinstance(base.value, dict):
                    raise builder.error(key.line, "<< merges mappings. Give it one, as in: <<: *defaults")
                merged = base.value | merged
        elif key.value in pairs:
            first = pairs[key.value][0].line
            raise builder.error(
                key.line, f"the key {shown(key.value)} is already at line {first}. Remove one."
            )
        else:
            pairs[key.value] = key, value
    return merged | pairs if merged else pairs
