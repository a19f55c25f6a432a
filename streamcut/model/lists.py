"""A list of cuts that came from elsewhere, what it proves, and what a check of it has found."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs

from streamcut.base.assumptions import Assumptions, assumptions_field
from streamcut.base.columns import notes_field, records_html
from streamcut.base.html import facts_html, notes_html
from streamcut.base.interval import Interval, figure_of, interval_text
from streamcut.base.notes import Note
from streamcut.base.stored import growing, tabular
from streamcut.base.words import counted

LIMITS_KEY = "streamcut-limits"  # under which a file of ours has the flags that have cut it short


class NodeName(str):
    """A name that its file marks as a node's, since an arc may have the same."""

    __slots__ = ()


class ListedCut(NamedTuple):
    line: int  # or its row, or its place in an iterable, from 1
    members: tuple[Any, ...]  # names, or arcs as (u, v)


class Chunk(NamedTuple):
    """Some listed cuts as a batch."""

    lines: Sequence[int]
    batch: bytes
    problem: Any = None  # whose stream has made them, so that they are known to be its minimal cuts


@growing
@attrs.frozen
class Listed:
    """Of the listed cuts alone. `probability` is the chance that some of them has failed.

    `complete` is whether they include every minimal cut of the network. `cuts` counts those that are distinct
    and hold no other. `rare_event` is the sum of their probabilities, and `mcub` is 1 less the product of
    their complements. Each of these four is None if it is not known.
    """

    probability: float
    probability_lower: float
    probability_upper: float
    exact: bool
    complete: bool | None
    cuts: int | None
    rare_event: float | None
    mcub: float | None

    @classmethod
    def of(
        cls,
        union: Interval,
        complete: bool | None = None,
        cuts: int | None = None,
        rare_event: float | None = None,
        mcub: float | None = None,
    ) -> "Listed":
        bounds = union.unreliability
        return cls(figure_of(*bounds), *bounds, union.exact, complete, cuts, rare_event, mcub)

    def summary(self) -> list[tuple[str, str]]:
        count = "the cuts" if self.cuts is None else counted(self.cuts, "distinct cut")
        verdicts = {True: "complete", False: "not complete", None: "not known to be complete"}
        bounds = interval_text(self.probability_lower, self.probability_upper, 10)
        figure = f"{self.probability:.10g}, exact" if self.exact else f"proven {bounds}"
        rows = [("List", f"{count}, {verdicts[self.complete]}"), ("Its union", figure)]
        if self.rare_event is not None:
            rows.append(("Rare-event sum", f"{self.rare_event:.10g}"))
        if self.mcub is not None:
            rows.append(("MCUB", f"{self.mcub:.10g} (minimal cut upper bound, for the listed cuts alone)"))
        return rows


@tabular
@growing
@attrs.frozen
class CutFault:
    """`fault` is "missing", "duplicate", "not minimal" or "not a cut". A missing cut has no `line`."""

    line: int | None
    cut: tuple[Any, ...]
    fault: str
    reason: str


@growing
@attrs.frozen(repr=False)
class Check:
    """How a list differs from the network's minimal cuts. It is `ok` if each is there once, and no other set.

    `listed` counts the list's entries, and `expected` the network's cuts. Each entry has at most one fault.
    """

    ok: bool
    listed: int
    expected: int
    missing: int
    duplicates: int
    not_minimal: int
    not_cuts: int
    faults: tuple[CutFault, ...]
    notes: tuple[Note, ...] = notes_field()
    assumptions: Assumptions | None = assumptions_field()  # noqa: RUF009

    def summary(self) -> list[tuple[str, str]]:
        faults = self.missing + self.duplicates + self.not_minimal + self.not_cuts
        return [
            ("Verdict", "the list is right" if self.ok else f"the list has {counted(faults, 'fault')}"),
            ("Listed", f"{self.listed:,}"),
            ("Expected", f"{self.expected:,}"),
            ("Missing", f"{self.missing:,}"),
            ("Duplicates", f"{self.duplicates:,}"),
            ("Not minimal", f"{self.not_minimal:,}"),
            ("Not cuts", f"{self.not_cuts:,}"),
        ]

    def _repr_html_(self) -> str:
        return facts_html(self.summary()) + notes_html(self.notes) + records_html(self.faults)

    def __repr__(self) -> str:
        return f"<Check: {self.summary()[0][1]}>"
