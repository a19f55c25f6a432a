"""What `--by` can measure."""

from streamcut.model.network import load_unit
from streamcut.model.problem import Problem

MEASURES = ("unreliability", "customers", "load")


def measure_unit(problem: Problem, by: str) -> str:
    hours = "h/yr" if problem.components.repairable else ""
    return {"customers": hours, "load": load_unit(problem.network)}.get(by, "")
