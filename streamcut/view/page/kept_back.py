"""Advice on options is for whoever runs the command, and not for whoever reads the page."""

import re

_SENTENCE_END = re.compile(r"(?<=\.) (?=\S)")
_ADVICE = re.compile(r"(?<!\S)--[a-z]|\b[a-z_]+=|\bask simulate\b|\bcommand may do better\b")


def _parts(text: str) -> tuple[list[str], list[str]]:
    """The sentences that state, and those that advise. The first always states."""
    first, *later = _SENTENCE_END.split(text)
    advising = [each for each in later if _ADVICE.search(each)]
    return [first, *(each for each in later if each not in advising)], advising


def without_advice(text: str) -> str:
    return " ".join(_parts(text)[0])


class KeptBack:
    """Collects the advice on what the page leaves out, for the terminal."""

    def __init__(self) -> None:
        self.has_gaps = False
        self.advice: dict[str, None] = {}  # in order, and each once

    def from_text(self, left_out: str) -> str:
        stating, advising = _parts(left_out)
        self.has_gaps = True
        self.advice |= dict.fromkeys(advising)
        return " ".join(stating)
