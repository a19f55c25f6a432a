"""The reports of fault-tree tools, and the Open-PSA that we write."""

import csv
import re
from collections.abc import Callable
from xml.parsers import expat

from streamcut.base.errors import shown
from streamcut.model.lists import LIMITS_KEY, ListedCut
from streamcut.read.cuts.lines import Cuts, LineError, Lines, negated, plain_cut
from streamcut.read.cuts.records import headings_of


def raven(lines: Lines) -> Cuts:
    """A number and a probability, and then a cell for each member."""
    headings, delimiter = headings_of(next(lines)[1])
    first = headings.index("mcs")
    for line, text in lines:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        if any(cells) and not any(cells[first:]):
            raise LineError(line, "this row has no members. Complete it, or remove it.")
        if any(cells):
            yield plain_cut(line, cells[first:])


def pfta(lines: Lines) -> Cuts:
    """Names joined by dots. A cut has a row for each time and sample, which follow each other."""
    headings, delimiter = headings_of(next(lines)[1])
    before: dict[str, str] = {}
    for line, text in lines:
        row = dict(zip(headings, next(csv.reader([text], delimiter=delimiter)), strict=False))
        goes_on = row.get("cut_set") == before.get("cut_set") and row != before
        if row.get("cut_set") and not goes_on:
            cut = plain_cut(line, row["cut_set"].split("."))
            order = str(len(cut.members))
            if row.get("order", order).strip().removesuffix(".0") != order:  # as in a row of totals
                raise LineError(line, "this row's order is not its number of events. Correct or remove it.")
            yield cut
        before = row


def openfta(lines: Lines) -> Cuts:
    """Numbered rows under each order. A long one goes on in the next line, and other tables follow."""
    order = 0
    for line, text in lines:
        if heading := re.fullmatch(r"Order (\d{1,6}):", text):
            order = int(heading[1])
        elif order and (row := re.fullmatch(r"\d+\)(.*)", text)):
            names = row[1].split()
            while len(names) < order and (more := next(lines, None)):
                names += more[1].split()
            if len(names) != order:
                raise LineError(line, f"this cut is under order {order}, and has another. Correct it.")
            yield plain_cut(line, names)
        elif order:
            return


class _XmlCuts:
    """A cut is a <product> of SCRAM's report, or a gate of ours."""

    def __init__(self) -> None:
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text
        self.parser.EntityDeclHandler = self._refuse_entity
        self.line = 0
        self.tags: list[str] = []  # those that are open
        self.is_a_tree = False
        self.tops = 0
        self.cut: tuple[int, list[str]] | None = None
        self.cuts: list[ListedCut] = []
        self.event = ""
        self.limits = ""
        self.labels: dict[str, str] = {}

    def feed(self, line: int, text: str, is_last: bool = False) -> None:
        self.line = line
        try:
            self.parser.Parse(text + "\n", is_last)
        except expat.ExpatError as error:
            reason = expat.ErrorString(error.code)
            raise LineError(line, f"not valid XML: {reason}. Write the file again.") from None

    def _refuse_entity(self, *_: object) -> None:
        raise LineError(self.line, "it declares an XML entity. Write the file again without any.")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = attributes.get("name", "")
        if tag in ("sum-of-products", "define-fault-tree"):
            self.is_a_tree = tag == "define-fault-tree"
            self.tops += 1
            if self.tops > 1:
                raise LineError(self.line, f"a second top event, {shown(name)}, starts here. Keep one.")
            if self.is_a_tree and name != "streamcut":
                raise LineError(self.line, "this is a fault tree, and no list. Give SCRAM's report of it.")
        elif tag == "product" or (tag == "define-gate" and name != "top"):
            self.cut = self.line, []
        elif tag == "attribute" and name == LIMITS_KEY:
            self.limits = attributes.get("value", "")
        elif tag == "define-basic-event":
            self.event = name
        elif self.cut and tag in ("basic-event", "ccf-event"):
            if "not" in self.tags:
                raise negated(self.line, name)
            if tag == "ccf-event":
                raise LineError(self.line, "this is a common-cause event. Run SCRAM without --ccf.")
            self.cut[1].append(name)
        elif self.cut and tag not in ("and", "constant", "not"):
            raise LineError(self.line, f"a cut holds only basic events, and this has <{tag}>. Remove it.")
        self.tags.append(tag)

    def _end(self, tag: str) -> None:
        self.tags.pop()
        if self.cut and tag in ("product", "define-gate"):
            self.cuts.append(ListedCut(self.cut[0], tuple(self.cut[1])))
            self.cut = None

    def _text(self, text: str) -> None:
        if self.tags[-2:] == ["define-basic-event", "label"]:
            self.labels[self.event] = self.labels.get(self.event, "") + text


def cuts_in_xml(lines: Lines, tell_of_limits: Callable[[str], None]) -> Cuts:
    """Our own tree is held until its end, where the labels give back the names that the format forbids."""
    found = _XmlCuts()
    for line, text in lines:
        found.feed(line, text)
        if not found.is_a_tree:
            yield from found.cuts
            found.cuts.clear()
    found.feed(found.line, "", is_last=True)
    if not found.tops:
        raise LineError(1, "this XML has no <sum-of-products>. Give SCRAM's report, or our own Open-PSA.")
    if found.limits:
        tell_of_limits(found.limits)
    for line, events in found.cuts:
        yield ListedCut(line, tuple(found.labels.get(event, event) for event in events))
