"""The look of every picture. Lightness, width and shape repeat what colour says, for any eye or printer."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import matplotlib.style
import numpy as np
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure

from streamcut.model.network import AUTOMATIC, Device
from streamcut.view.findings import Shading

INK, FAINT = "#222222", "#b7bbc0"
SOURCE, SINK, CUT = "#0b5394", "#f5c04a", "#c1272d"
DEVICE = "#009e73"
GROUPS = ("#56b4e9", "#009e73", "#f0e442", "#cc79a7", "#999999", "#0072b2")  # from Okabe and Ito's palette
SHADES = ListedColormap(matplotlib.colormaps["magma_r"](np.linspace(0.2, 0.92, 256)))
DECADES = 4  # that the shades span

_SETTINGS = {
    "text.parse_math": False,  # a name such as $x^$ is text
    "svg.fonttype": "none",
    "svg.hashsalt": "streamcut",
    "pdf.fonttype": 42,
    "font.size": 9,
}
_NO_DATES = {
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "pdf": {"CreationDate": None},
    "png": {},
}
FORMATS = tuple(_NO_DATES)


class ShownFigure(Figure):
    """A notebook shows it whether or not pyplot has been used."""

    def _repr_png_(self) -> bytes:
        with styled():
            return rendered(self, "png")[0]


def device_look(device: Device) -> tuple[str, str, str]:
    """Its marker, its colour and what a legend calls it."""
    if device.tie:
        return "h", "white", "tie"
    return ("s", INK, "breaker or fuse") if device.kind in AUTOMATIC else ("d", DEVICE, "switch or valve")


def new_chart(**settings: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=(6.2, 3.6))
    axes = figure.add_subplot(**settings)
    axes.grid(color=FAINT, linewidth=0.4)
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def shade_scale(shading: Shading | None) -> Any:
    """From a value to its level of shade, between 0 and 1."""
    values = list(shading.values.values()) if shading else []
    top = max(values, default=1.0)
    return LogNorm(max(top / 10**DECADES, min([top / 10, *values])), top, clip=True)


def shade_levels(scale: Any, values: dict[int, float]) -> dict[int, float]:
    return dict(zip(values, scale(np.array(list(values.values()))).tolist(), strict=True)) if values else {}


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.style.context(["default", _SETTINGS]):
        yield


def rendered(figure: Any, format: str) -> tuple[bytes, bool]:
    """The file's bytes, and whether the font had every character."""
    file = io.BytesIO()
    with warnings.catch_warnings(record=True, action="always") as caught:
        figure.savefig(file, format=format, dpi=160, bbox_inches="tight", metadata=_NO_DATES[format])
    return file.getvalue(), format == "svg" or not any(
        "missing from" in str(caught_warning.message) for caught_warning in caught or ()
    )
