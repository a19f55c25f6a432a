"""What a command prints, before it has a format, and the one routine that writes it."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs

from streamcut.base.assumptions import Assumptions
from streamcut.base.notes import Note
from streamcut.base.quoting import aligned, as_json
from streamcut.write.output import write_bytes

if TYPE_CHECKING:
    from streamcut.model.network import Network
    from streamcut.write.tables import Table


class Wish(NamedTuple):
    """How the user wants it."""

    format: str
    most: int | None  # rows of a table, if it is to fit a screen
    is_for_a_person: bool  # no format and no file was named
    keywords: Mapping[str, Any]  # that the function was given
    wants_a_record: bool = False  # by --json. With --format json, a bare table stays a list.


class Printout(NamedTuple):
    totals: Sequence[tuple[str, str]] = ()  # in words, above the table or on a sheet of their own
    table: "Table | None" = None
    record: Any = None  # for JSON, in place of the table's rows: an attrs record or a dict
    text: str | None = None  # in place of the totals and the table
    notes: Sequence[Note] = ()  # for the terminal, once it is written
    chart: Callable[[], Any] = lambda: None
    footer: str = ""


def with_what_was_given(printout: Printout, assumptions: Assumptions, wish: Wish) -> Printout:
    """A record and a workbook have all of it. Text has a short line, unless it is a bare figure."""
    if isinstance(printout.record, dict):
        printout = printout._replace(record=printout.record | {"assumptions": assumptions})
    elif printout.record is not None:
        printout = printout._replace(record=attrs.evolve(printout.record, assumptions=assumptions))
    if wish.format == "xlsx":
        assert printout.table
        return printout._replace(totals=[*(printout.totals or printout.table.totals), *assumptions.rows()])
    line = assumptions.short_text()
    if wish.format != "text" or not line:
        return printout
    if printout.totals:
        return printout._replace(totals=[*printout.totals, ("Given", line)])
    # A bare table may be read by a program, unless it is on a screen.
    return (
        printout._replace(footer=printout.footer + aligned([("Given", line)]))
        if wish.most and printout.table
        else printout
    )


def write_printout(printout: Printout, path: str | None, format: str, network: "Network | None") -> None:
    """Results are UTF-8, whatever the locale."""
    if format == "json" and printout.record is not None:
        write_bytes(path, _json_of(printout.record).encode(), network)
    elif format == "text":
        if text := _text_of(printout):
            write_bytes(path, text.encode(), network)
    else:
        from streamcut.write.results import write_table

        assert printout.table and network
        write_table(
            printout.table._replace(totals=printout.totals or printout.table.totals), path, format, network
        )


def _json_of(record: Any) -> str:
    return as_json(_plain(record), spaced=True) + "\n"


def _plain(value: Any) -> Any:
    """JSON has no infinity. A record's `PLAIN_NAMES` repeat some of its fields under plainer names."""
    if attrs.has(type(value)):
        names = *attrs.fields_dict(type(value)), *getattr(value, "PLAIN_NAMES", ())
        return {name: _plain(getattr(value, name)) for name in names}
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and value == float("inf") else value


def _text_of(printout: Printout) -> str:
    if printout.text is not None:
        return printout.text
    parts = [aligned(printout.totals)] if printout.totals else []
    table = printout.table
    if table and (table.rows or not printout.totals):
        parts += [_table_text(beside, f"{table.title}.xlsx") for beside in table.beside]
        parts.append(_table_text(table, f"{table.title}.csv"))
    return "\n".join(parts) + printout.footer


def _table_text(table: "Table", whole: str) -> str:
    from streamcut.write.texts import as_text

    return as_text(table) + more_rows(table.left_out, whole)


def more_rows(count: int, whole: str) -> str:
    """The last line of a table that was cut short. `whole` is a file that would hold all of it."""
    return f"... and {count:,} more. For all, give -o {whole}.\n" if count else ""
