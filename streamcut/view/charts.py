"""The charts of years and of lifetimes."""

from typing import Any

import numpy as np
from matplotlib.ticker import FuncFormatter

from streamcut.model.life import Lifetime
from streamcut.model.network import Network
from streamcut.model.years import Simulation
from streamcut.view import style
from streamcut.write.output import ending_of, write_bytes


def save_chart(figure: Any, path: str, network: Network | None) -> None:
    with style.styled():
        write_bytes(path, style.rendered(figure, ending_of(path)[0].removeprefix("."))[0], network)


def years_figure(result: Simulation) -> Any:
    """The share of the years that are worse than each value."""
    name, values = next(iter(result.years.items()))
    spread = getattr(result, name)
    ordered = np.sort(values)[::-1]
    ranks = np.unique(np.geomspace(1, len(ordered), 400).astype(int))
    label = {"saidi": "A year's SAIDI (hours)", "ens": "Not supplied in a year"}.get(
        name, "A year's mean lost traffic"
    )
    figure, axes = style.new_chart(
        yscale="log", xlabel=label, ylabel=f"Years as bad, of {result.count:,} simulated"
    )
    axes.plot(ordered[ranks - 1], ranks / len(ordered), color=style.SOURCE)
    axes.axvline(spread.mean, color=style.INK, linestyle=":", label=f"mean {spread.mean:.3g}")
    if result.threshold is not None:
        axes.axvline(
            result.threshold, color=style.CUT, linestyle="--", label=f"threshold {result.threshold:g}"
        )
    axes.yaxis.set_major_formatter(FuncFormatter(lambda share, _: f"1 in {1 / share:,.0f}"))
    axes.minorticks_off()
    axes.set_xlim(left=0)
    axes.legend(frameon=False)
    return figure


def lifetime_figure(result: Lifetime) -> Any:
    curve = sorted(result.curve, key=lambda row: row.time)
    figure, axes = style.new_chart(xlabel="Time (hours)", ylabel="Reliability", ylim=(0, 1.02))
    axes.plot([row.time for row in curve], [row.reliability for row in curve], ".-", color=style.SOURCE)
    if result.mttf <= curve[-1].time:
        axes.axvline(result.mttf, color=style.INK, linestyle=":", label=f"mean life {result.mttf:,.4g}")
        axes.legend(frameon=False)
    return figure
