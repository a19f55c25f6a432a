"""Who is without supply: each node, the indices over them, and the segments."""

from typing import Any

import attrs

from streamcut.base.assumptions import Assumptions, assumptions_field
from streamcut.base.budget import stopped_rows
from streamcut.base.columns import ENERGY, LOAD, energy_of, in_unit, notes_field, records_html
from streamcut.base.html import facts_html, notes_html
from streamcut.base.interval import are_far_apart, interval_text
from streamcut.base.notes import Note
from streamcut.base.stored import growing, tabular
from streamcut.base.words import counted
from streamcut.model.data import YEAR
from streamcut.model.sampled import Sampled, SampledIndex, sampled_text


@tabular
@growing
@attrs.frozen
class NodeSupply:
    """How one node is served. Unless it is `exact`, only the bounds are proven.

    Where they are far apart, the figure is the `sampled` one or, without that, the lower bound.
    """

    node: Any
    exact: bool
    unreliability: float  # the chance that no source reaches it
    unreliability_lower: float
    unreliability_upper: float
    downtime: float | None = attrs.field(metadata=in_unit("h/yr"))  # None if nothing is repaired
    frequency: float | None = attrs.field(metadata=in_unit("1/yr"))
    duration: float | None = attrs.field(metadata=in_unit("h"))  # of one outage
    customers: float | None
    load: float | None = attrs.field(metadata=in_unit(LOAD))
    sampled: Sampled | None = None
    label: str | None = attrs.field(default=None, eq=False)  # what the file calls the node
    momentary: float | None = attrs.field(default=None, eq=False, metadata=in_unit("1/yr"))


@tabular
@growing
@attrs.frozen
class Region:
    """The indices of one region or feeder. The nodes that are in none have the region None."""

    region: str | None
    customers: float | None
    saifi: float | None = attrs.field(metadata=in_unit("1/yr"))
    saidi: float | None = attrs.field(metadata=in_unit("h/yr"))
    ens: float | None = attrs.field(metadata=in_unit(ENERGY))
    maifi: float | None = attrs.field(metadata=in_unit("1/yr"))


@tabular
@growing
@attrs.frozen
class Segment:
    """Arcs and nodes that no device divides, and what is lost once it is isolated. None is unknown."""

    name: str
    arcs: tuple[str, ...]
    nodes: tuple[Any, ...]
    devices: tuple[str, ...]  # what to shut or open
    unsupplied: tuple[Any, ...]
    customers: float | None
    lost_load: float | None = attrs.field(metadata=in_unit(LOAD))
    frequency: float | None = attrs.field(metadata=in_unit("1/yr"))  # of the faults that isolate it
    # What those faults add to each index in a year. They are known only where it is ranked `by` one.
    saifi: float | None = attrs.field(default=None, eq=False, metadata=in_unit("1/yr"))
    saidi: float | None = attrs.field(default=None, eq=False, metadata=in_unit("h/yr"))
    ens: float | None = attrs.field(default=None, eq=False, metadata=in_unit(ENERGY))


def _energy(supply: "Supply") -> float | None:
    repaired = all(row.downtime is not None for row in supply.nodes[:1])
    return supply.lost_load * YEAR if supply.lost_load is not None and repaired else None


def _availability(supply: "Supply") -> float | None:
    return None if supply.saidi is None else 1 - supply.saidi / YEAR


@growing
@attrs.frozen(repr=False)
class Supply:
    """Every node, worst first, and the indices over them. A pair of bounds is proven."""

    nodes: tuple[NodeSupply, ...]
    saidi: float | None  # the mean downtime of a customer
    saifi: float | None  # the mean frequency
    caidi: float | None  # their ratio
    lost_load: float | None  # that is expected to be without supply
    exact: bool
    stopped: str | None
    saidi_lower: float | None
    saidi_upper: float | None
    lost_load_lower: float | None
    lost_load_upper: float | None
    ens: float | None = attrs.Factory(_energy, takes_self=True)  # not supplied in a year: load times hours
    saidi_sampled: SampledIndex | None = None
    lost_load_sampled: SampledIndex | None = None
    notes: tuple[Note, ...] = notes_field()
    assumptions: Assumptions | None = assumptions_field()  # noqa: RUF009
    load_unit: str | None = attrs.field(default=None, eq=False, kw_only=True)  # where the file states one
    maifi: float | None = attrs.field(default=None, eq=False, kw_only=True)  # one fault at a time
    asai: float | None = attrs.field(
        default=attrs.Factory(_availability, takes_self=True), eq=False, kw_only=True
    )
    regions: tuple[Region, ...] = attrs.field(default=(), eq=False, kw_only=True)  # the worst first
    # What ratings shed has been added, one fault at a time. The bounds then prove only the figure without.
    rated: bool = attrs.field(default=False, eq=False, kw_only=True)

    @property
    def _qualifier(self) -> str:
        """The words before an index, which is a bound if those are far apart and no sample has failed."""
        if self.exact:
            return ""
        if any(row.sampled and row.sampled.unreliability for row in self.nodes):
            return "about "
        pairs = ((self.saidi_lower, self.saidi_upper), (self.lost_load_lower, self.lost_load_upper))
        is_a_bound = any(upper and are_far_apart(lower or 0.0, upper) for lower, upper in pairs)
        return "at least about " if is_a_bound else "about "

    def summary(self) -> list[tuple[str, str]]:
        """The totals in words, for the terminal, the notebook and the page."""
        inexact = [row for row in self.nodes if not row.exact]
        unproven = bool(inexact) and all(
            row.unreliability_upper - row.unreliability_lower == 1 for row in inexact
        )
        samples = max((row.sampled.samples for row in inexact if row.sampled), default=0)
        known = "exact" if self.exact else "each within proven bounds"
        if self.rated:
            known = "with what ratings shed in each single fault"
        if samples:
            by_samples = f"estimated from {counted(samples, 'sample')}"
            known = by_samples if unproven else f"{known}, and {by_samples} where those are wide"

        about = self._qualifier

        def figure(
            value: float | None, unit: str, lower: float | None = None, upper: float | None = None
        ) -> str:
            if value is None or self.exact:
                return "" if value is None else f"{value:.6g} {unit}"
            if lower is None or upper is None or unproven or self.rated:
                return f"{about}{value:.6g} {unit}" if samples or not unproven else "not known"
            return f"{about}{value:.6g} {unit}, proven {interval_text(lower, upper, 7)}"

        each = "a customer" if any(row.customers is not None for row in self.nodes) else "a node"
        unit = self.load_unit or ""
        size, amount = energy_of(unit)
        energy = f"{amount} a year" if unit else "a year, in the loads' unit times hours"
        indices = (
            (
                "SAIDI",
                "system average interruption duration",
                figure(self.saidi, f"hours a year for {each}", self.saidi_lower, self.saidi_upper),
            ),
            (
                "SAIFI",
                "system average interruption frequency",
                figure(self.saifi, f"outages a year for {each}"),
            ),
            (
                "CAIDI",
                "customer average interruption duration",
                figure(self.caidi, "hours an outage").removeprefix("at least "),
            ),
            (
                "MAIFI",
                "momentary average interruption frequency",
                f"{self.maifi:.6g} brief outages a year for {each}" if self.maifi else "",
            ),
            (
                "ASAI",
                "average service availability",
                figure(self.asai and 100 * self.asai, "%").replace(" %", "%").replace("at least", "at most"),
            ),
        )
        lost = f"{unit} on average" if unit else "on average, in the loads' unit"
        rows = [
            ("Nodes", f"{len(self.nodes):,}, {known}"),
            *((index, f"{text} ({meaning} index)") for index, meaning, text in indices if text),
            ("Lost load", figure(self.lost_load, lost, self.lost_load_lower, self.lost_load_upper)),
            ("Not supplied", figure(self.ens and self.ens * size, energy)),
            ("Sampled SAIDI", sampled_text(self.saidi_sampled) if self.saidi_sampled else ""),
            ("Sampled lost load", sampled_text(self.lost_load_sampled) if self.lost_load_sampled else ""),
        ]
        return [row for row in rows if row[1]]

    def _repr_html_(self) -> str:
        totals = facts_html([*self.summary(), *stopped_rows(self.stopped)])
        return (
            totals
            + notes_html(self.notes)
            + "".join(records_html(rows, self.load_unit or "") for rows in (self.regions, self.nodes))
        )

    def __repr__(self) -> str:
        saidi = "" if self.saidi is None else f", SAIDI {self._qualifier}{self.saidi:.6g} hours"
        return f"<Supply of {len(self.nodes):,} nodes{saidi}>"
