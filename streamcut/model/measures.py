"""What `--by` can measure."""

from streamcut.base.errors import check_choice
from streamcut.base.spelling import option
from streamcut.model.network import load_unit
from streamcut.model.problem import Problem

MEASURES = ("unreliability", "customers", "load", "saifi", "traffic")
_ALIASES = {"saidi": "customers", "ens": "load"}


def measure_named(by: str) -> str:
    check_choice(option.by, by, (*MEASURES, *_ALIASES))
    return _ALIASES.get(by, by)


def measure_unit(problem: Problem, by: str) -> str:
    hours = "h/yr" if problem.components.repairable else ""
    return {"customers": hours, "saifi": "1/yr", "load": load_unit(problem.network)}.get(by, "")
