"""The results of the estimators."""

from math import floor, log10
from typing import Any

import attrs

from streamcut.base.assumptions import Assumptions, assumptions_field
from streamcut.base.budget import stopped_rows
from streamcut.base.columns import MEASURE, in_unit, notes_field
from streamcut.base.html import facts_html, notes_html
from streamcut.base.interval import WIDE, are_far_apart, interval_text, outward
from streamcut.base.notes import Note
from streamcut.base.stored import growing, tabular
from streamcut.base.words import SECONDS, counted, duration
from streamcut.model.lists import Listed
from streamcut.model.sampled import Sampled, SampledIndex, sampled_text
from streamcut.model.supply import NodeSupply, Segment, Supply

# Stored pickles look for all of these here.
__all__ = ["Estimate", "Importance", "NodeSupply", "Sampled", "SampledIndex", "Segment", "Supply"]


@growing
@attrs.frozen(repr=False)
class Estimate:
    """A reliability: exact, or else within a proven interval.

    The figure is the middle of close bounds. Of others it is the `sampled` one or, without that, the lower
    bound of the unreliability, and a note says so.

    `stopped` is "time" or "memory" if that limit ended the work early, "stalled" if the bounds had stopped
    narrowing, and else None.
    `frequency` (outages a year) and `duration` (of one, in hours) need a rate and a repair time for every
    component. They are approximate unless the estimate is exact.
    `listed` is of the cuts that the caller gave, and None without any.
    """

    method: str
    exact: bool
    reliability: float
    unreliability: float
    lower: float
    upper: float
    unreliability_lower: float
    unreliability_upper: float
    cuts: int | None
    source: Any = attrs.field(hash=False)
    sink: Any = attrs.field(hash=False)
    terminals: list[Any] | None = attrs.field(default=None, hash=False)
    stopped: str | None = None
    frequency: float | None = None
    duration: float | None = None
    sampled: Sampled | None = None
    listed: Listed | None = None
    notes: tuple[Note, ...] = notes_field()
    assumptions: Assumptions | None = assumptions_field()  # noqa: RUF009

    PLAIN_NAMES = ("reliability_lower", "reliability_upper")

    @property
    def reliability_lower(self) -> float:
        return self.lower

    @property
    def reliability_upper(self) -> float:
        return self.upper

    def __repr__(self) -> str:
        if self.exact:
            value = f"unreliability {self.unreliability:.6g}"
        elif self.sampled and (self._is_sampled or self.method == "sample"):
            value = f"unreliability sampled as {self.sampled.lower:.4g} to {self.sampled.upper:.4g}"
        else:
            value = f"unreliability {self.unreliability_lower:.6g} to {self.unreliability_upper:.6g}"
        return f"<Estimate by {self.method}: reliability {self.reliability_text()}, {value}>"

    def _repr_html_(self) -> str:
        return facts_html([*self.summary(), *stopped_rows(self.stopped)]) + notes_html(self.notes)

    @property
    def _is_sampled(self) -> bool:
        """Whether the figure comes from samples. Those that saw no failure give only a bound."""
        is_wide = self.unreliability_upper > (1 + WIDE) * self.unreliability_lower
        return bool(self.sampled and self.sampled.unreliability and is_wide)

    @property
    def _is_only_bounded(self) -> bool:
        """Whether the figure is only the lower bound of the unreliability."""
        return not self._is_sampled and are_far_apart(self.unreliability_lower, self.unreliability_upper)

    def reliability_text(self) -> str:
        """The reliability in words that never pass a rounded 1 for a certain one, or a bound for a figure."""
        if self._is_only_bounded:
            sampled = self.sampled if self.sampled and self.sampled.upper < self.unreliability_upper else None
            most = sampled.upper if sampled else self.unreliability_upper
            least = (
                outward(1 - most, 7, is_upper=False)
                if most > 1e-4
                else f"1 - {outward(most, 4, is_upper=True)}"
            )
            return f"at least {least}, by sampling" if sampled else f"at least {least}"
        text = f"{self.reliability:.12g}"
        if self.sampled and self._is_sampled:
            if self.unreliability < 1e-6:
                return f"about 1 - {self.unreliability:.4g}, by sampling"
            digits = max(len(str(self.sampled.samples)), 3 - floor(log10(self.unreliability)))
            return f"about {round(self.reliability, digits):.12g}, by sampling"
        if text == "1" and self.unreliability_upper > 0:
            text = f"1 - {self.unreliability:.10g}"
        return text if self.exact else f"about {text}"

    def summary(self, repairable: bool = False) -> list[tuple[str, str]]:
        """In words, for the terminal, the notebook and the page. Nothing inexact may look certain."""
        used = "" if self.cuts is None else f", from {counted(self.cuts, 'cut')}"
        ends_inexact = self.listed or self.method in ("bounds", "sample")
        unfinished = "" if self.exact or ends_inexact else " (unfinished)"
        bounds = self.unreliability_lower, self.unreliability_upper
        proven = f"reliability proven {interval_text(self.lower, self.upper, 12)}"
        if self.exact:
            figure = f"{self.unreliability:.10g}"
            proven = "none: the value is exact"
        elif self.sampled and self.method == "sample":
            most = f"at most {outward(self.sampled.upper, 4, is_upper=True)}"
            figure = f"{f'about {self.unreliability:.4g}' if self._is_sampled else most}, by sampling"
            proven = "only the sampled one"
        elif self._is_sampled:
            figure = f"about {self.unreliability:.4g}, by sampling; proven {interval_text(*bounds, 4)}"
        elif self._is_only_bounded:
            figure = f"known only by its bounds, proven {interval_text(*bounds, 4)}"
        else:
            figure = f"about {self.unreliability:.10g}, proven {interval_text(*bounds, 10)}"
        return [
            ("Reliability", self.reliability_text()),
            ("Unreliability", figure),
            *([("Sampled", f"unreliability {sampled_text(self.sampled)}")] if self.sampled else []),
            ("Method", f"{self.method}{unfinished}{used}"),
            ("Interval", proven),
            *(self.listed.summary() if self.listed else []),
            *self._times(repairable),
        ]

    def _times(self, repairable: bool) -> list[tuple[str, str]]:
        lower = self.unreliability_lower
        upper = self.unreliability_upper
        how = ""
        if self.sampled and self.sampled.upper - self.sampled.lower < upper - lower:
            lower = self.sampled.lower
            upper = self.sampled.upper
            how = " by sampling"
        downtime = " to ".join(dict.fromkeys(duration(end * SECONDS["year"]) for end in (lower, upper)))
        if self.frequency is None:
            text = f"{downtime} a year{how}, if the probabilities are availabilities"
            return [("Downtime", text)] if repairable else []
        about = "" if self.exact else "about "
        each = f", of {about}{duration(self.duration * 3600)} each" if self.duration else ""
        return [
            ("Downtime", f"{downtime} a year{how}"),
            ("Outages", f"{about}{self.frequency:.6g} a year{each}"),
        ]


@tabular
@growing
@attrs.frozen
class Importance:
    """How much one component matters. A ratio to an unreliability of 0 may be infinite.

    By customers or by load, SAIDI or the lost load takes the place of the unreliability.
    Unless it is `exact`, Birnbaum's measure has proven bounds, and each figure is the middle of its
    own, or the lower one if they are far apart.
    """

    component: Any  # an arc's name, or a node
    birnbaum: float = attrs.field(
        metadata=in_unit(MEASURE)
    )  # the unreliability with it failed, less that with it working
    criticality: float  # the chance that it has failed and is decisive, given that the network has failed
    raw: float | None  # risk achievement worth: the unreliability with it failed, over the unreliability
    rrw: float  # risk reduction worth: the unreliability, over that with it working
    kind: str = "arc"  # or "node", or "group"
    exact: bool = True
    birnbaum_lower: float = attrs.Factory(lambda row: row.birnbaum, takes_self=True)
    birnbaum_upper: float = attrs.Factory(lambda row: row.birnbaum, takes_self=True)
    # By how much the unreliability would fall if it never failed. Older pickles have neither of these.
    benefit: float | None = attrs.field(metadata=in_unit(MEASURE), default=None, eq=False)
    edge: tuple[Any, ...] | None = attrs.field(default=None, eq=False)  # an arc's two ends
    label: str | None = attrs.field(default=None, eq=False)  # the labels of those ends, or the node's
