"""The chart of unreliability against the components' probability."""

from typing import Any

from matplotlib.ticker import FuncFormatter

from streamcut.model.estimate import Estimate
from streamcut.view.style import CUT, SOURCE, new_chart


def curve_figure(estimates: dict[float, Estimate], component: str) -> Any:
    """None if there is nothing that a logarithmic axis can show."""
    shown = {q: estimate for q, estimate in estimates.items() if estimate.unreliability_lower > 0}
    if not shown:
        return None
    lower = [estimate.unreliability_lower for estimate in shown.values()]
    upper = [estimate.unreliability_upper for estimate in shown.values()]
    figure, axes = new_chart(xscale="log", yscale="log", xlabel=f"Chance that each {component} works")
    axes.fill_between(list(shown), lower, upper, color=SOURCE, alpha=0.15, linewidth=0)
    if lower == upper:
        axes.plot(list(shown), lower, "o-", color=SOURCE)
    else:
        axes.plot(list(shown), upper, "v--", color=SOURCE, label="proven upper bound")
        axes.plot(list(shown), lower, "^-", color=SOURCE, label="proven lower bound")
        if sampled := {q: estimate.unreliability for q, estimate in shown.items() if estimate.sampled}:
            axes.plot(list(sampled), list(sampled.values()), "o", color=CUT, label="sampled")
        axes.legend(frameon=False)
    axes.invert_xaxis()
    axes.minorticks_off()
    axes.xaxis.set_major_formatter(FuncFormatter(lambda q, _: f"{1 - q:.9g}"))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.3g}"))
    axes.set_ylabel("Unreliability")
    return figure
