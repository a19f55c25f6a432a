from collections import defaultdict
from collections.abc import Iterator

from benchmarks.harness import Row, Task, race, row, within
from benchmarks.networks import real, utility
from streamcut import importance, reliability, stream_mcs, supply

TITLE = "Shared-risk groups"


def rows() -> Iterator[Row]:
    case = real("sndlib/germany50").at(0.99)
    groups = {
        f"g{node}": {
            "p": 0.99,
            "arcs": [f"a{at}" for at, arc in enumerate(case.arcs, 1) if node in arc[:2]][:2],
        }
        for node in range(50)
    }
    for what, seconds, run in (
        ("Exact reliability", 1, lambda: reliability(*case, groups=groups, method="exact").exact),
        ("`importance`", 1, lambda: len(importance(*case, groups=groups))),
        ("`supply`", 1, lambda: supply(case.arcs, case.source, groups=groups).exact),
        ("All cuts up to order 4", 1, lambda: len(list(stream_mcs(*case, groups=groups, max_order=4)))),
        (
            "The 1,000 likeliest cuts",
            2,
            lambda: len(list(stream_mcs(*case, groups=groups, sort="probability", limit=1000))),
        ),
    ):
        yield within(f"{what}, germany50 with 50 groups", race(Task(run))[0], seconds)
    network = utility("case2869pegase")
    beside = defaultdict(list)
    for arc in network.arcs:
        beside[frozenset((arc.u, arc.v))].append(arc.name)
    towers = {f"g{arcs[0]}": {"p": 0.999, "arcs": arcs} for arcs in beside.values() if len(arcs) > 1}
    grouped, plain = race(
        Task(lambda: supply(network, p=0.99, groups=towers).exact),
        Task(lambda: supply(network, p=0.99).exact),
    )
    what = f"`supply`, case2869pegase with {len(towers)} groups of parallel branches"
    yield row(what, f"{grouped}; without them {plain}", "3 times", grouped.seconds <= 3 * plain.seconds)
