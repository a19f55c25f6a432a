"""What each engine serves. The choice of method, the refusals and the docs' table all come from here.

A problem has features: its criterion, and the traits of its network. An engine serves it only if one of the
engine's cases holds them all. So a new feature is refused everywhere until a case declares it.
"""

from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

import attrs

from streamcut.base.errors import StreamcutError
from streamcut.base.spelling import flag, option
from streamcut.model.criteria import (
    AllSinks,
    AnySink,
    AsListed,
    Criterion,
    MeetsDemand,
    NoSeparator,
    ShortPath,
    Terminals,
    Traffic,
)
from streamcut.model.problem import Problem


class Trait(Enum):
    ONE_WAY = "one-way arcs"
    FAILING_NODES = "failing nodes"
    GROUPS = "shared-risk groups"
    DEVICES = "devices"
    IDEAL_ARCS = "arcs that never fail"
    RATINGS = "ratings"
    SEVERAL_SOURCES = "several sources"
    SEVERAL_SINKS = "several sinks"

    def wording(self) -> str:
        is_an_option = self.name in ("DEVICES", "RATINGS")
        return option[self.value] if is_an_option else self.value


ONE_WAY, FAILING_NODES, GROUPS, DEVICES, IDEAL_ARCS, RATINGS, SEVERAL_SOURCES, SEVERAL_SINKS = Trait
Feature = type[Criterion] | Trait
Case = frozenset[Feature]

_HAS: dict[Trait, Callable[[Problem], object]] = {
    ONE_WAY: lambda problem: problem.components.has_one_way,
    FAILING_NODES: lambda problem: problem.components.failing_nodes or not problem.components.arcs_fail,
    GROUPS: lambda problem: problem.components.groups,
    DEVICES: lambda problem: problem.components.isolation,
    IDEAL_ARCS: lambda problem: problem.components.ideal,
    RATINGS: lambda problem: problem.components.rated,
    SEVERAL_SOURCES: lambda problem: len(problem.sources) > 1,
    SEVERAL_SINKS: lambda problem: len(problem.sinks) > 1,
}


def features_of(problem: Problem) -> list[Feature]:
    return [type(problem.criterion), *(trait for trait, has in _HAS.items() if has(problem))]


@attrs.define(eq=False)
class Engine:
    name: str
    cases: tuple[Case, ...]

    def serves(self, problem: Problem) -> bool:
        features = features_of(problem)
        return any(case.issuperset(features) for case in self.cases)

    def check(self, problem: Problem) -> None:
        """An engine calls this on its way in."""
        Task(self.name, (self,)).engine_for(problem)


class Task(NamedTuple):
    """What a user can ask for, with the engines that can do it, the best first."""

    title: str  # in the docs
    engines: tuple[Engine, ...]
    refusal: str = "{asked} cannot be combined with {features}."

    def serves(self, problem: Problem) -> bool:
        return any(engine.serves(problem) for engine in self.engines)

    def engine_for(self, problem: Problem, asked: str = "", mend: str = "Drop one of them.") -> Engine:
        """The first engine that serves the problem, or an error that names what stands in the way."""
        for engine in self.engines:
            if engine.serves(problem):
                return engine
        features = features_of(problem)
        lacks = (
            [feature for feature in features if feature not in case]
            for engine in self.engines
            for case in engine.cases
        )
        named = " and ".join(feature.wording() for feature in min(lacks, key=len))
        raise StreamcutError(f"{self.refusal.format(asked=asked or self.title, features=named)} {mend}")


def _engine(name: str, *cases: set[Feature]) -> Engine:
    return Engine(name, tuple(map(frozenset, cases)))


_SEVERAL: set[Feature] = {SEVERAL_SOURCES, SEVERAL_SINKS}
_PLAIN: set[Feature] = {*_SEVERAL, ONE_WAY, FAILING_NODES}
_UNGROUPED: set[Feature] = {*_PLAIN, IDEAL_ARCS}
_BY_PATHS: set[Feature] = {AnySink, Terminals, AllSinks}  # the criteria that ask only what is reached

# Listing cuts
GROW = _engine("grow", {*_BY_PATHS, NoSeparator, *_UNGROUPED})
LEVELS = _engine("the search for a demand", {MeetsDemand, *_PLAIN})
HITTING = _engine("the search with groups", {*_BY_PATHS, *_UNGROUPED, GROUPS})
BRIDGES = _engine("the search for bridges", {Terminals, AllSinks, *_SEVERAL})
PAPER = _engine("the paper's search", {AnySink}, {AllSinks})
DIAGRAM = _engine(
    "the diagram",
    {AnySink, *_SEVERAL, FAILING_NODES, IDEAL_ARCS, DEVICES},
    {Terminals, AllSinks, *_SEVERAL, IDEAL_ARCS},
)
ROUTES = _engine("the search for paths", {AnySink, *_UNGROUPED}, {AllSinks, *_UNGROUPED - {SEVERAL_SINKS}})
DETOURS = _engine("the search for short paths round failures", {ShortPath, *_UNGROUPED, GROUPS})
SHORT_ROUTES = _engine("the search for short paths", {ShortPath, *_UNGROUPED})
# Both listing and summing
FAMILY = _engine("the diagram of a list", {AsListed})
# Summing
SERVICES = _engine("the sums for services", {Traffic, *_UNGROUPED, GROUPS})
COUNT = _engine(
    "the counting sweep",
    {AnySink, Terminals, *_UNGROUPED},
    {AllSinks, ONE_WAY, IDEAL_ARCS, *_SEVERAL},
    {AllSinks, *_UNGROUPED - {SEVERAL_SINKS}},
)
FRONTIER = _engine("the frontier sweep", {*_BY_PATHS, *_UNGROUPED})
DECOMPOSITION = _engine("the sweep over a tree decomposition", {*_BY_PATHS, *_UNGROUPED, GROUPS})
EVERY_NODE = _engine("the sweep for every node", {AllSinks, *_UNGROUPED, GROUPS})
FLOWS = _engine("the sums for a demand", {MeetsDemand, *_PLAIN})
TERMS = _engine("inclusion-exclusion", {AnySink, *_UNGROUPED}, {AllSinks, *_UNGROUPED - {SEVERAL_SINKS}})
EQUAL_CHANCES = _engine(
    "the frontier sweep in integers",
    {AnySink, *_UNGROUPED},
    {AllSinks, *_UNGROUPED - {SEVERAL_SINKS}},
    {Terminals, AllSinks, *_UNGROUPED - {ONE_WAY}},
)
SAMPLER = _engine("the sampler", {*_BY_PATHS, *_UNGROUPED, GROUPS})
RARE_SAMPLER = _engine("the sampler of rare failures", {*_BY_PATHS, *_UNGROUPED})
# Who is out in one state of the network
CONSEQUENCES = _engine("the evaluator of outages", {AllSinks, *_UNGROUPED, GROUPS, DEVICES, RATINGS})
# Adds what ratings shed in each single fault to the figures of the sweeps.
OVERLOADS = _engine("the sums with ratings", {AllSinks, *_UNGROUPED, GROUPS, DEVICES, RATINGS})
# Turns devices into failing nodes and groups, for the engines above.
REDUCTION = _engine("the reduction of devices", {AnySink, AllSinks, *_UNGROUPED, GROUPS, DEVICES})
# From the structure function alone, for any criterion under which no failure helps. It is slow.
STRUCTURE = _engine("the structure function", {*_BY_PATHS, *_UNGROUPED, GROUPS})

_CANNOT_SERVE = "{asked} cannot serve {features}."
LISTING = Task(
    "`enum`, `count` and their limits", (GROW, LEVELS, HITTING, DETOURS, FAMILY, STRUCTURE, REDUCTION)
)
CHECKING = Task("`check`", (GROW, HITTING, DETOURS, STRUCTURE))
SORTING = Task("`--sort`", (GROW, LEVELS, HITTING, DETOURS, REDUCTION))
SPLITTING = Task(
    "`--jobs`, `--shard`, `--resume`, `--scheduler`",
    (GROW, LEVELS, _engine("segments", {AnySink, AllSinks, *_SEVERAL, FAILING_NODES, IDEAL_ARCS, DEVICES})),
)
BY_THE_PAPER = Task("`--algorithm bat`, `rbat`", (PAPER,), _CANNOT_SERVE)
BY_DIAGRAM = Task("`--algorithm diagram`", (DIAGRAM,), _CANNOT_SERVE)
SIDES = Task("The fields of the sides", (GROW, HITTING, REDUCTION))
SUMMING = Task(
    "`reliability`, `importance`, `report`",
    (DECOMPOSITION, FLOWS, DETOURS, SERVICES, FAMILY, STRUCTURE, REDUCTION, OVERLOADS),
)
BY_A_LIST = Task("`reliability --cuts`, `--method iet`", (HITTING, STRUCTURE), _CANNOT_SERVE)
BY_BOUNDS = Task("`--method bounds`", (DECOMPOSITION, FLOWS), _CANNOT_SERVE)
SUPPLY = Task(
    "`supply`, `--by saidi`, `--by ens`",
    (EVERY_NODE, OVERLOADS),
)
FAULTS = Task("`outages`, `simulate`", (CONSEQUENCES, SERVICES))
BY_SAMPLES = Task("`--method sample`", (SAMPLER, REDUCTION), _CANNOT_SERVE)
PATHS = Task("`paths`, `count --paths`", (ROUTES, SHORT_ROUTES, LEVELS))
IMPROVING = Task("`improve`", (DECOMPOSITION, SERVICES, REDUCTION, OVERLOADS))
KEEPING = Task("`lifetime`, `reliability_function`", (DECOMPOSITION, FLOWS, REDUCTION))
POLYNOMIAL = Task("`polynomial`", (EQUAL_CHANCES,))
TASKS = (
    *(LISTING, SORTING, SPLITTING, BY_DIAGRAM, BY_THE_PAPER, SIDES, CHECKING),
    *(
        SUMMING,
        BY_A_LIST,
        BY_BOUNDS,
        BY_SAMPLES,
        SUPPLY,
        FAULTS,
        IMPROVING,
        KEEPING,
        PATHS,
        POLYNOMIAL,
    ),
)


def check_posed(problem: Problem) -> None:
    """Refuse a model of which not even the cuts, or the faults, can be listed."""
    kind = type(problem.criterion)
    every = (*LISTING.engines, CONSEQUENCES)
    of_its_kind = [
        Engine(engine.name, tuple(case for case in engine.cases if kind in case)) for engine in every
    ]
    has_any = any(engine.cases for engine in of_its_kind)
    Task(kind.wording(), tuple(of_its_kind) if has_any else every).engine_for(problem)


def has_devices(problem: Problem) -> bool:
    """Whether it must go through pose/reduction.py first."""
    return DEVICES in features_of(problem)


def summing_engine(problem: Problem, command: str) -> Engine:
    return SUMMING.engine_for(problem, command, "It is for enum and count.")


def check_method(task: Task, problem: Problem, method: str) -> None:
    task.engine_for(problem, f"{flag.method:{method}}", f"Use {flag.method:auto}.")
