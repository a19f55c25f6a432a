"""GraphML, read as a stream of tags, so that every error has its line and no entity is expanded."""

import json
from typing import Any
from xml.parsers import expat

from streamcut.base.errors import shown
from streamcut.read import limits
from streamcut.read.attributes import Attributed
from streamcut.read.builder import Builder
from streamcut.read.drawings import as_drawn, drop_boxes
from streamcut.read.source import Source
from streamcut.read.tables.columns import CHANCE_ROLES, column_of
from streamcut.read.values import label, truth


def read(source: Source, builder: Builder) -> None:
    _Reader(builder).read(source.text)


class _Reader:
    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.graph = Attributed(builder)
        self.parser = expat.ParserCreate("utf-8")
        self.names: dict[str, str] = {}  # of attributes, by key
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}, "graph": {}}
        self.open: list[tuple[str, dict[str, str], int]] = []  # tag, its XML attributes, line
        self.owners: list[dict[str, Any]] = []  # the data of each open graph, node or edge
        self.edge_defaults: list[bool] = []
        self.boxes: list[Any] = []  # the nodes that hold a graph
        self.arrows: tuple[bool, bool] | None = None  # at the ends of the open edge, if yEd drew it
        self.text: list[str] = []
        self.own: dict[str, Any] | None = None

    def read(self, text: str) -> None:
        builder, parser = self.builder, self.parser
        parser.buffer_text = True
        parser.StartElementHandler = self.start
        parser.EndElementHandler = self.end
        parser.CharacterDataHandler = self.text.append
        parser.EntityDeclHandler = self.refuse_entity
        start = len(text) - len(text.lstrip())
        if text.startswith("<?xml", start) and "?>" in text:
            # A declaration must come first. Blank lines go after it, so that the others keep their numbers.
            declaration, mark, rest = text[start:].partition("?>")
            text = declaration + mark + text[:start] + rest
        try:
            parser.Parse(text.encode(errors="replace"), True)
        except expat.ExpatError as error:
            raise builder.error(
                error.lineno,
                f"not valid XML: {expat.ErrorString(error.code)}. Mend it, or export the file again.",
            ) from None
        if self.own is None:
            raise builder.error(None, "there is no <graph> in it. Export the network as GraphML.")
        builder.check_ends_declared()
        drop_boxes(self.boxes, builder)
        self.graph.finish({key: self.listed(key, value) for key, value in self.own.items()})

    def listed(self, key: str, value: Any) -> Any:
        """GraphML has no lists, so several terminals are written as a JSON array."""
        if key in ("source", "sink", "target", "terminals") and value not in self.builder.nodes:
            try:
                return json.loads(value) if value.startswith("[") and value.count("[") < 50 else label(value)
            except ValueError:
                pass
        return value

    def refuse_entity(self, name: str, *_: object) -> None:
        raise self.builder.error(
            self.parser.CurrentLineNumber,
            f"the XML entity {shown(name)} is declared here, and entities are not read. Write its text out.",
        )

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        builder = self.builder
        line = self.parser.CurrentLineNumber
        inside_data = bool(self.open) and self.open[-1][0] in ("data", "default", "")
        tag = tag.rpartition(":")[2]
        if not self.open and tag != "graphml":
            raise builder.error(
                line, f"this XML is <{tag[:40]}>, not <graphml>. Export the network as GraphML."
            )
        if inside_data:
            self.start_drawing(tag, attributes)
        self.open.append(("" if inside_data else tag, attributes, line))
        if len(self.open) > limits.MOST_NESTING:
            raise limits.too_deep(builder.place(line))
        if inside_data:
            return
        self.text.clear()
        if tag == "key":
            self.names[attributes.get("id", "")] = attributes.get("attr.name") or attributes.get("id", "")
        elif tag == "hyperedge":
            raise builder.error(
                line, "a hyperedge is not an arc. Replace it by a node with an edge to each end."
            )
        elif tag == "graph":
            if self.own is not None:
                raise builder.error(line, "a second graph starts here. Keep one network in a file.")
            self.edge_defaults.append(attributes.get("edgedefault") == "directed")
            builder.directed = self.edge_defaults[0]
            self.boxes += [label(own.get("id", "")) for name, own, _ in self.open[-2:-1] if name == "node"]
        if tag in self.defaults or tag == "port":
            self.owners.append({})

    def start_drawing(self, tag: str, attributes: dict[str, str]) -> None:
        """yEd keeps a node's place and label in tags of its own."""
        if tag == "Geometry" and self.owners:
            self.owners[-1].update(x=attributes.get("x"), y=f"-{attributes.get('y')}".removeprefix("--"))
        elif tag == "Arrows":
            self.arrows = (
                attributes.get("source", "none") != "none",
                attributes.get("target", "none") != "none",
            )

    def end(self, full_tag: str) -> None:
        tag, attributes, line = self.open.pop()
        if full_tag.endswith(":NodeLabel") and self.owners:
            self.owners[-1].setdefault("label", "".join(self.text).strip())
            self.text.clear()
        elif tag == "data" and self.owners:
            key = attributes.get("key", "")
            if value := "".join(self.text).strip():
                self.owners[-1][self.names.get(key, key)] = value
        elif tag == "default" and self.open[-1][0] == "key":
            declared = self.open[-1][1]
            for owner, defaults in self.defaults.items():
                if declared.get("for", "all") in (owner, "all"):
                    defaults[self.names[declared.get("id", "")]] = "".join(self.text).strip()
        elif tag == "port":
            self.owners.pop()
        elif tag in self.defaults:
            self.end_owner(tag, attributes, self.with_defaults(tag, self.owners.pop()), line)

    def with_defaults(self, tag: str, data: dict[str, Any]) -> dict[str, Any]:
        """An element's own probability, in any form, displaces a default one."""
        defaults = self.defaults[tag]
        if defaults and any(map(_gives_chance, data)):
            defaults = {
                name: value for name, value in defaults.items() if not _gives_chance(name, whole=True)
            }
        return defaults | data

    def end_owner(self, tag: str, attributes: dict[str, str], data: dict[str, Any], line: int) -> None:
        if tag == "graph":
            self.edge_defaults.pop()
            if not self.edge_defaults:
                self.own = data
            return
        needed = ["id"] if tag == "node" else ["source", "target"]
        if not self.edge_defaults or not all(attributes.get(name) for name in needed):
            raise self.builder.error(
                line, f"a <{tag}> needs its {' and '.join(needed)}, inside a <graph>. Add that."
            )
        ends = [label(attributes[name]) for name in needed]
        if tag == "node":
            self.graph.add_node(ends[0], data, line)
            return
        one_way = self.edge_defaults[-1]
        if "directed" in attributes:
            with self.builder.at(line):
                one_way = truth(attributes["directed"], "directed")
        if self.arrows is not None:
            ends, one_way = as_drawn(ends, *self.arrows)
            self.arrows = None
        own_id = {"id": attributes["id"]} if "id" in attributes else {}
        self.graph.add_arc(ends[0], ends[1], own_id | data, line, one_way)


def _gives_chance(name: str, whole: bool = False) -> bool:
    return column_of(name).role in (("p", "q") if whole else CHANCE_ROLES)
