"""What a file of cuts holds: its format and its fields."""

from collections.abc import Iterable, Mapping

import attrs

from streamcut.base.errors import StreamcutError, check_choice, require, shown
from streamcut.base.listener import LIBRARY, Listener
from streamcut.base.notes import Note, warning
from streamcut.base.spelling import flag, option
from streamcut.model.problem import Problem
from streamcut.write.fields import ALL_COMPONENTS, FIELDS
from streamcut.write.output import ending_of, is_stream

ENDINGS = {"jsonl": ".jsonl", "csv": ".csv", "text": ".txt", "parquet": ".parquet", "openpsa": ".xml"}
_SYNONYMS = {".ndjson": ".jsonl", ".text": ".txt"}
_BINARY = ("parquet", "xlsx", "gpkg")
_PROMISING = (
    ".txt .csv .tsv .json .jsonl .parquet .xlsx .xlsm .xls .ods .geojson .gpkg .shp .kml .yaml .yml .xml "
    ".graphml .gml .html .htm .pdf .png .svg .docx .zip .bz2 .xz .zst .7z .feather .arrow .h5 .npy .npz .pkl "
    ".pickle .db .sqlite"
)


@attrs.frozen
class Layout:
    format: str
    fields: tuple[str, ...]
    gzipped: bool

    @property
    def ending(self) -> str:
        return f"{ENDINGS[self.format]}.gz" if self.gzipped else ENDINGS[self.format]


def format_of(path: str | None, chosen: str | None, endings: Mapping[str, str], default: str) -> str:
    """The format that was chosen, else the one that the path's ending names. `endings` has each format's.

    An ending that promises some other format is refused.
    """
    ending = _SYNONYMS.get(ending_of(path)[0], ending_of(path)[0])
    named = next((name for name in endings if endings[name] == ending), None)
    if chosen is not None:
        check_choice(option.format, chosen, endings)
    holds_text = ending == ".txt" and chosen not in _BINARY
    if chosen is not None and (chosen == named or holds_text or (chosen, ending) == ("jsonl", ".json")):
        return chosen
    if ending in _PROMISING.split() and not (named and chosen is None):
        what = f"{flag.format:{chosen}} does not write" if chosen else "this command does not write"
        fitting = endings[chosen] if chosen else ", ".join(endings.values())
        raise StreamcutError(f"{path}: {what} {ending} files. End the name in {fitting}.")
    return chosen or named or default


def doubts_on_the_ending(
    path: str | None, chosen: str | None, endings: Mapping[str, str], format: str
) -> list[Note]:
    """If the default format was taken for an ending that we do not know."""
    ending = ending_of(path)[0]
    if chosen or not ending or ending in (*endings.values(), *_SYNONYMS) or is_stream(str(path)):
        return []
    text = (
        f"{shown(ending)} is no ending that streamcut knows, so this holds {format}. "
        f"End the name in {', '.join(endings.values())}, or give {flag.format}."
    )
    return [warning(text, str(path))]


def layout_of(
    problem: Problem | None,
    path: str | None,
    format: str | None,
    fields: str | Iterable[str] | None,
    listener: Listener = LIBRARY,
) -> Layout:
    """Check the choices, and fill in those that were left open. There is no problem if there is no cut."""
    chosen = format or None
    format = format_of(path, chosen, ENDINGS, "jsonl")
    if problem:
        problem.noted(listener, *doubts_on_the_ending(path, chosen, ENDINGS, format))
    gzipped = ending_of(path)[1]
    if format == "parquet":
        require("pyarrow", "parquet", "Writing Parquet")
        if gzipped:
            raise StreamcutError(f"{path}: Parquet is compressed already. Drop the .gz.")
    if format == "openpsa" and (fields is not None or (problem and problem.items.levels)):
        other = option.demand if fields is None else option.fields
        raise StreamcutError(
            f"a fault tree has only independent events, and cannot be combined with {other}. Drop one "
            f"of them."
        )
    if format == "openpsa" and problem:
        problem.noted(listener, *_doubts_on_a_fault_tree(problem))
    return Layout(
        format,
        (ALL_COMPONENTS,) if fields is None and format == "text" else fields_of(problem, fields, listener),
        gzipped,
    )


def _doubts_on_a_fault_tree(problem: Problem) -> list[Note]:
    """Its events are isolated segments, and so its top event is less than the unreliability."""
    isolation = problem.components.isolation
    if not isolation or not problem.components.has_chances:
        return []
    left_out = []
    if isolation.has_stages:
        left_out.append("the time until switching")
    if any(placed.device.chance and placed.device.chance[1] for placed in isolation.devices):
        left_out.append("the failures of devices")
    if not left_out:
        return []
    text = (
        f"the fault tree leaves out {' and '.join(left_out)}, so its probability is too low. "
        "For the whole figure, use reliability."
    )
    return [warning(text, problem.network.reading.origin)]


def fields_of(
    problem: Problem | None, fields: str | Iterable[str] | None, listener: Listener = LIBRARY
) -> tuple[str, ...]:
    if fields is None:
        return _default_fields(problem)
    if isinstance(fields, str):
        fields = fields.split(",")
    names = [name.strip() for name in fields]
    for name in names or [""]:
        check_choice(option.fields, name, FIELDS)
        if problem:
            FIELDS[name].check(problem, name)
            problem.noted(listener, *FIELDS[name].notes(problem))
    return tuple(dict.fromkeys(names))


def _default_fields(problem: Problem | None) -> tuple[str, ...]:
    if problem is None:
        return "order", "arcs", "edges"
    return tuple(name for name, field in FIELDS.items() if field.is_default(problem))
