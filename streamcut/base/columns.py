"""A result's rows declare their columns once, as their fields. Tables, notebooks and the page read that."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

import attrs

from streamcut.base.html import notes_html, rows_html
from streamcut.base.notes import Note

LOAD, ENERGY, MEASURE = "{load}", "{energy}", "{measure}"  # units that the network or the question gives

T = TypeVar("T")


def in_unit(unit: str) -> dict[str, str]:
    """A field's metadata."""
    return {"unit": unit}


def notes_field() -> Any:
    """What was assumed, guessed or warned of for a result."""
    return attrs.field(default=(), eq=False, kw_only=True)


def units_of(record: type, load: str = "", measure: str = "") -> dict[str, str]:
    """By field. One that is not known is empty."""
    return {
        field.name: field.metadata.get("unit", "").format(
            load=load, energy=energy_unit(load), measure=measure
        )
        for field in attrs.fields(record)
    }


def energy_unit(load: str) -> str:
    """Of a load over a year's hours."""
    return f"{load}h/yr" if load.endswith("W") else load and f"{load} h/yr"


def heading(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name


def records_html(rows: Sequence[Any], load: str = "", measure: str = "") -> str:
    """Without the bounds, unless some row is not exact."""
    if not rows:
        return ""
    units = units_of(type(rows[0]), load, measure)
    exact = all(getattr(row, "exact", True) for row in rows)
    names = [
        name
        for name in units
        if name != "sampled" and not (exact and name.endswith(("exact", "_lower", "_upper")))
    ]
    return rows_html([heading(name, units[name]) for name in names], rows, names)


class Rows(list[T]):
    """A list that keeps its result's `notes`, and shows in a notebook."""

    def __init__(self, rows: Iterable[T] = (), notes: tuple[Note, ...] = (), **units: str) -> None:
        super().__init__(rows)
        self.notes, self._units = notes, units

    def _repr_html_(self) -> str:
        return records_html(self, **self._units) + notes_html(self.notes)
