"""A result's rows declare their columns once, as their fields. Tables, notebooks and the page read that."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

import attrs

from streamcut.base.assumptions import Assumptions
from streamcut.base.html import notes_html, rows_html
from streamcut.base.notes import Note

LOAD, ENERGY, MEASURE = "{load}", "{energy}", "{measure}"  # units that the network or the question gives

_VOLUMES = {
    **dict.fromkeys(("gpm", "gal/min"), (60.0, "US gallons")),
    **dict.fromkeys(("l/min", "lpm"), (0.06, "m3")),
    **dict.fromkeys(("m3/s", "cms"), (3600.0, "m3")),
    **dict.fromkeys(("m3/d", "m3/day", "cmd"), (1 / 24, "m3")),
    "l/s": (3.6, "m3"),
    "m3/h": (1, "m3"),
    "mld": (1000 / 24, "m3"),
    "gpd": (1 / 24, "US gallons"),
    "mgd": (1e6 / 24, "US gallons"),
    "imgd": (1e6 / 24, "imperial gallons"),
    "cfs": (3600, "cubic feet"),
    "afd": (1 / 24, "acre-feet"),
}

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


def energy_of(load: str) -> tuple[float, str]:
    """What a load amounts to in an hour, for a person: energy, or a volume of water."""
    if not load:
        return 1, "load-hours"
    return _VOLUMES.get(load.casefold()) or (1, f"{load}h" if load.endswith(("W", "VA")) else f"{load} hours")


def rounded_for_ranking(figure: float) -> float:
    """Without its last digits, so that rows which are equal but for rounding keep their order."""
    return float(f"{figure:.9e}")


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
    """A list that keeps its result's `notes` and `assumptions`, and shows in a notebook."""

    assumptions: Assumptions | None = None

    def __init__(self, rows: Iterable[T] = (), notes: tuple[Note, ...] = (), **units: str) -> None:
        super().__init__(rows)
        self.notes = notes
        self._units = units

    def _repr_html_(self) -> str:
        return records_html(self, **self._units) + notes_html(self.notes)


class LazyRows(Iterator[T]):
    """An iterator whose rows are made as they are taken. It has `notes`, and shows in a notebook."""

    assumptions: Assumptions | None = None
    totals: Any = None  # over all the rows, where they have any

    def __init__(
        self, keys: Sequence[Any], row: Callable[[Any], T], notes: tuple[Note, ...], **units: str
    ) -> None:
        self.notes = notes
        self._keys = keys
        self._row = row
        self._units = units
        self._taken = 0

    def __next__(self) -> T:
        if self._taken == len(self._keys):
            raise StopIteration
        self._taken += 1
        return self._row(self._keys[self._taken - 1])

    def __length_hint__(self) -> int:
        return len(self._keys) - self._taken

    def _repr_html_(self) -> str:
        first = list(map(self._row, self._keys[self._taken : self._taken + 10]))
        count = f"<p>{len(first)} of {self.__length_hint__():,} rows</p>"
        return records_html(first, **self._units) + count + notes_html(self.notes)
