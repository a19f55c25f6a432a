"""Small tables for a notebook. Users' text stays text."""

from collections.abc import Iterable, Sequence

from streamcut.base.errors import listed
from streamcut.base.notes import Assumption, Note
from streamcut.base.quoting import printable

MOST_ROWS = 10


def _cell(tag: str, value: object) -> str:
    from html import escape

    if value is None:
        text = ""
    elif isinstance(value, float):
        text = f"{value:.6g}"
    else:
        text = printable(listed(value) if isinstance(value, tuple) else value)
    # A notebook would take what stands between two dollar signs for a formula.
    return f'<{tag} style="text-align: left">{escape(text).replace("$", "<span>$</span>")}</{tag}>'


def facts_html(facts: Iterable[tuple[str, object]]) -> str:
    """Those that are None are left out."""
    rows = (f"<tr>{_cell('th', name)}{_cell('td', value)}</tr>" for name, value in facts if value is not None)
    return f"<table>{''.join(rows)}</table>"


def note_rows(notes: Iterable[Note]) -> list[tuple[str, str]]:
    """Each under its kind, the warnings first."""
    return [
        ("Assumes", note.removeprefix(note.OPENING))
        if isinstance(note, Assumption)
        else ("Warning" if getattr(note, "is_warning", False) else "Note", getattr(note, "text", note))
        for note in sorted(notes, key=lambda note: not getattr(note, "is_warning", False))
    ]


def notes_html(notes: Sequence[Note]) -> str:
    return facts_html(note_rows(notes)) if notes else ""


def rows_html(headings: Sequence[str], rows: Sequence[object], names: Sequence[str]) -> str:
    """The first rows, without the columns that are empty in those."""
    if not rows:
        return ""
    shown = [[getattr(row, name) for name in names] for row in rows[:MOST_ROWS]]
    filled = [at for at in range(len(headings)) if any(row[at] is not None for row in shown)]
    head = "".join(_cell("th", headings[at]) for at in filled)
    body = "".join(f"<tr>{''.join(_cell('td', row[at]) for at in filled)}</tr>" for row in shown)
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    left_out = len(rows) - len(shown)
    return f"{table}<p>... and {left_out:,} more</p>" if left_out else table
