"""One pass of a plan into an open file."""

from collections.abc import Callable
from typing import BinaryIO

from streamcut.cuts.plan import Plan
from streamcut.io.writers import sinks
from streamcut.io.writers.layout import Layout


def write_plan(plan: Plan, layout: Layout, file: BinaryIO, reached: Callable[[int], None]) -> int:
    """Return the number of cuts."""
    cuts = 0
    with sinks.sink(file, plan.problem, layout) as write:
        for result in plan.results(sinks.encoder(plan.problem, layout)):
            write(result.value)
            cuts += result.cuts
            reached(cuts)
    return cuts
