"""Columns that say whether an arc is in service, or that it stands for several."""

from collections.abc import Sequence
from typing import Any

from streamcut.base.chance import parse_number
from streamcut.base.errors import listed, shown
from streamcut.base.spelling import column_flag
from streamcut.read.builder import Builder
from streamcut.read.tables.columns import Chosen
from streamcut.read.values import is_blank, rarer_state, serves


def read_service(builder: Builder, role: str, header: str, cells: Sequence[Any]) -> None:
    """Take a column, with a cell for each arc."""
    texts = ["" if is_blank(cell) else str(cell) for cell in cells]
    values = [text for text in dict.fromkeys(texts) if text]
    if role == "parallel":
        if several := [text for text in values if (parse_number(text) or 0) > 1]:
            builder.warn(
                builder.arcs.spots[texts.index(several[0])],
                f"{shown(header)} is {several[0]}, but each row counts as one arc. If the circuits fail "
                "independently, give each a row of its own. Else give "
                f"{column_flag(ignore=header)}.",
            )
        return
    meanings = {text: serves(text, role) for text in values}
    # The user has said that this column tells, so it must take something out.
    if type(header) is Chosen and False not in meanings.values() and (rarer := rarer_state(texts, role)):
        meanings = {text: text != rarer for text in values}
        builder.warn(
            builder.arcs.spots[texts.index(rarer)],
            f"arcs whose {shown(header)} is {shown(rarer)}, the rarest, were taken to be out of service. "
            "To be sure, write true or false there.",
        )
    builder.out_of_service.update(at for at, text in enumerate(texts) if meanings.get(text) is False)
    if unclear := [text for text in values if meanings[text] is None]:
        builder.warn(
            builder.arcs.spots[texts.index(unclear[0])],
            f"arcs whose {shown(header)} is {listed(map(shown, unclear))} were taken to be in service. "
            f"Write true or false there, or give {column_flag(ignore=header)}.",
        )
