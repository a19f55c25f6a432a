"""Puts each label where it hides least. Lengths are in points, and a place is a complex number."""

from typing import Any

import numpy as np

LONGEST = 28  # characters
_WAYS = np.array([1j, 1, -1j, -1, 1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])


def shortened(text: str, most: int = LONGEST) -> str:
    return text if len(text) <= most else text[: most - 1] + "\N{HORIZONTAL ELLIPSIS}"


class LabelPlacer:
    def __init__(self, nodes: Any, along_arcs: Any) -> None:
        self.obstacles = np.concatenate([nodes, along_arcs])
        self.costs = np.concatenate([np.full(len(nodes), 12.0), np.ones(len(along_arcs))])
        self.centres = np.empty(0, complex)  # of the labels so far
        self.halves = np.empty(0, complex)  # half of each one's width and height

    def place(self, text: str, size: float, anchor: complex, gap: float) -> complex:
        """The centre for a label about `gap` away from its anchor."""
        half = complex(0.3 * size * len(text) + 1, 0.55 * size)
        offsets = gap * _WAYS / abs(_WAYS) + half.real * _WAYS.real + 1j * half.imag * _WAYS.imag
        centre = min(anchor + offsets, key=lambda centre: self._cost(centre, half))
        self.centres = np.append(self.centres, centre)
        self.halves = np.append(self.halves, half)
        return centre

    def _cost(self, centre: complex, half: complex) -> float:
        hidden = self.costs[_within(self.obstacles - centre, half + 1.5 + 1.5j)].sum()
        return hidden + 40 * _within(self.centres - centre, self.halves + half).sum()


def _within(offsets: Any, halves: Any) -> Any:
    return (abs(offsets.real) < halves.real) & (abs(offsets.imag) < halves.imag)
