"""When a stream comes from the diagram.

The choice never depends on the clock, so every shard makes the same.
"""

from collections.abc import Sequence

from streamcut.base.budget import MEMORY_LIMIT, Budget
from streamcut.base.errors import BudgetError, StreamcutError
from streamcut.base.options import ListOptions
from streamcut.base.spelling import flag, option
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.sweep.diagram import Diagram, DiagramCuts

AUTO_STATES = 4_000_000  # about 0.15 seconds
AUTO_WIDTH = 16  # nodes of the frontier, beyond which hardly any states merge
AUTO_ARCS = 10_000
_NOT_SERVED = ("sort", "max_order", "min_probability")


def diagram_for(problem: Problem, searched: Problem, options: ListOptions) -> DiagramCuts | None:
    """None if `auto` had better use `grow`. `searched` is the problem with its devices reduced."""
    limit = options.get("memory_limit")
    memory = Budget.of(None, MEMORY_LIMIT if limit is None else limit).memory
    unserved = [name for name in _NOT_SERVED if options.get(name) is not None]
    if options.get("algorithm") == "auto":
        if unserved or not engines.DIAGRAM.serves(problem) or problem.arc_count > AUTO_ARCS:
            return None
        try:
            return built(Diagram(searched, memory, most_states=AUTO_STATES, widest=AUTO_WIDTH))
        except BudgetError:
            return None
    asked = f"{flag.algorithm:diagram}"
    mend = f"Use {flag.algorithm:auto}."
    if unserved:
        raise StreamcutError(f"{asked} cannot serve {option[unserved[0]]}. {mend}")
    engines.BY_DIAGRAM.engine_for(problem, asked, mend)
    return built(Diagram(searched, memory))


def in_order(searched: Problem, memory: float | None, nodes: Sequence[int]) -> DiagramCuts:
    """The diagram of an earlier run."""
    return built(Diagram(searched, Budget.of(None, MEMORY_LIMIT if memory is None else memory).memory, nodes))


def built(diagram: Diagram) -> DiagramCuts:
    try:
        diagram.kernel  # noqa: B018
    except (BudgetError, MemoryError) as error:
        reason = str(error) or "the machine has too little memory"
        mend = f", or raise {flag.memory_limit}" if "limit" in reason else ""
        raise BudgetError(f"the diagram does not fit: {reason}. Use {flag.algorithm:auto}{mend}.") from None
    return DiagramCuts(diagram)
