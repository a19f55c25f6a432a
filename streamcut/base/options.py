"""The options that come in groups, declared once. streamcut/commands/ says which command takes which.

Each key is a keyword of the public functions and, with dashes, a flag. Its `Flag` is how `--help` shows it.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from os import PathLike
from typing import Annotated, Any, Literal, NamedTuple, Protocol, TypedDict

from streamcut.base.errors import StreamcutError, check_whole
from streamcut.base.spelling import flag, option

TERMINALS, FAILURES, RATES = "Terminals", "What fails", "Rates, in place of probabilities"
READING, LONG_RUNS, CAPACITY = "Reading", "Long runs", "Capacity"
DEVICES, SAMPLING = "Breakers, switches and valves", "Sampling"
ROUTES, YEARS, STUDIES = "Routes and services", "Years", "Studies"
POSITIONAL = "positional"  # as a flag's spelling: it is given by its place, after the network
MOST_JOBS = 1024


class Flag(NamedTuple):
    metavar: str | None  # None for a switch
    help: str
    panel: str | None = None
    # What the command line gives: str, int, float, a list of names parted by commas, a dict, or a tuple of
    # the values of a flag that may be repeated.
    kind: type = str
    spelling: str = ""  # if it is not the keyword's. A short one may follow after a space.
    is_required: bool = False
    choices: tuple[str, ...] = ()  # where commands differ in them, so that a study can serve all


Algorithm = Literal["grow", "diagram", "auto", "rbat", "bat"]
FilePath = str | PathLike[str]
Number = float | str | Decimal | Fraction  # text may be a percentage, or have a decimal comma


class Frame(Protocol):
    """A pandas or GeoPandas DataFrame."""

    def itertuples(self) -> Iterable[tuple[object, ...]]: ...


RowTable = FilePath | Frame | Iterable[Mapping[str, object]]
KeyedTable = FilePath | Frame | Mapping[Any, Mapping[str, object]]  # by an arc, a node or a group
RowTables = RowTable | Sequence[RowTable]
KeyedTables = KeyedTable | Sequence[KeyedTable]  # a later one outranks an earlier


class ReadOptions(TypedDict, total=False):
    """What the user says that the file does not."""

    directed: Annotated[
        bool | None,
        Flag(None, "Make every arc one-way, or two-way.", READING, spelling="--directed/--undirected"),
    ]
    merge_opposite: Annotated[bool, Flag(None, "Count a link that is listed both ways once.", READING)]
    input_format: Annotated[
        str | None, Flag("NAME", "Such as edgelist, figure, matrix, yaml or gml.", READING)
    ]
    encoding: Annotated[str | None, Flag("NAME", "Such as cp1252.", READING)]
    p_column: Annotated[str | None, Flag("NAME", "The column of chances to work.", READING)]
    q_column: Annotated[str | None, Flag("NAME", "The column of chances to fail.", READING)]
    columns: Annotated[
        Mapping[str, str | Iterable[str]] | None,
        Flag(
            "KEY=HEADING", "This heading means that key, or with ignore= nothing.", READING, dict, "--column"
        ),
    ]
    sheet: Annotated[str | None, Flag("NAME", "The sheet of a workbook.", READING)]
    arc_data: Annotated[
        KeyedTables | None,
        Flag("FILE", "A table of more on the arcs, by their names. Repeatable.", READING, tuple),
    ]
    node_data: Annotated[
        KeyedTables | None, Flag("FILE", "A table of nodes, such as their customers.", READING, tuple)
    ]
    groups: Annotated[
        KeyedTables | None, Flag("FILE", "Shared-risk groups: a table, or YAML.", FAILURES, tuple)
    ]
    capacity: Annotated[
        Number | Mapping[float, float] | None,
        Flag("X", "Of every arc: a number, or levels as in '0:0.1 2:0.9'.", CAPACITY),
    ]
    capacity_column: Annotated[str | None, Flag("NAME", "The column of capacities.", CAPACITY)]

    devices: Annotated[
        RowTables | None,
        Flag("FILE", "Breakers, switches and valves: a table of arc and node.", DEVICES, tuple),
    ]
    own_devices: Annotated[bool, Flag(None, "Use the network's own, and add any others to them.", DEVICES)]
    layer: Annotated[str | None, Flag("NAME", "The layer of a GIS file.", READING)]
    snap: Annotated[
        Number | None, Flag("METRES", "Join drawn lines that come so near. Default: 0.01.", READING)
    ]
    crs: Annotated[
        str | None, Flag("NAME", "The coordinate system, if the file names none: EPSG:2229.", READING)
    ]
    strict: Annotated[bool, Flag(None, "Make every warning an error.", READING)]


class Question(TypedDict, total=False):
    """What must stay joined, and what can fail."""

    terminals: Annotated[
        Iterable[Hashable] | None, Flag("A,B,C", "All of these must stay joined.", TERMINALS, list)
    ]
    all_terminal: Annotated[bool, Flag(None, "Every node must stay joined.", TERMINALS)]
    all_sinks: Annotated[bool, Flag(None, "Every sink, by default every node, must be reached.", TERMINALS)]
    separators: Annotated[bool, Flag(None, "No terminals: the nodes that split the rest.", TERMINALS)]
    p: Annotated[
        Number | Mapping[Any, Number] | None,
        Flag("X", "The chance that each arc works, over the file's.", FAILURES),
    ]
    q: Annotated[
        Number | Mapping[Any, Number] | None,
        Flag("X", "Or the chance that each fails, with all its digits.", FAILURES),
    ]
    default_p: Annotated[Number | None, Flag("X", "The chance to work, of arcs that have none.", FAILURES)]
    node_p: Annotated[
        Number | None, Flag("X", "The chance that each node works, but the terminals.", FAILURES)
    ]
    group_p: Annotated[Number | None, Flag("X", "The same, for each shared-risk group.", FAILURES)]
    failing: Annotated[
        Literal["arcs", "nodes", "both"] | None,
        Flag("WHAT", "arcs, nodes or both. Default: arcs, and nodes with a probability.", FAILURES),
    ]
    without: Annotated[
        Hashable | Iterable[object], Flag("A,[N]", "These arcs and nodes are down already.", FAILURES, list)
    ]
    demand: Annotated[Number | None, Flag("D", "This much must get through.", CAPACITY)]
    max_hops: Annotated[int | None, Flag("K", "A path counts only if it has at most K arcs.", ROUTES, int)]
    max_length: Annotated[Number | None, Flag("KM", "Or only if it is no longer than this.", ROUTES)]
    max_stretch: Annotated[Number | None, Flag("X", "Or at most X times as long as the shortest.", ROUTES)]
    rate: Annotated[Number | None, Flag("X", "Failures a year of each arc.", RATES)]
    rate_per_km: Annotated[Number | None, Flag("X", "Failures a year for each km of an arc.", RATES)]
    repair: Annotated[Number | None, Flag("HOURS", "The mean time to repair.", RATES)]
    node_rate: Annotated[Number | None, Flag("X", "Failures a year of each node but the terminals.", RATES)]
    node_repair: Annotated[Number | None, Flag("HOURS", "The mean time to repair a node.", RATES)]
    shape: Annotated[
        Number | None, Flag("X", "The Weibull shape of each life, without repairs. Default: 1.", RATES)
    ]
    mission: Annotated[Number | None, Flag("HOURS", "Or no repairs, for this long.", RATES)]

    switching: Annotated[
        Number | None, Flag("HOURS", "The time to isolate a fault and close the ties.", DEVICES)
    ]
    momentary: Annotated[
        Number | None,
        Flag("MINUTES", "Outages up to this long are momentary. Default: 5, with breakers.", DEVICES),
    ]
    temporary: Annotated[Number | None, Flag("X", "Temporary faults for each lasting one.", DEVICES)]


class StudyOptions(TypedDict, total=False):
    scenario: Annotated[str | None, Flag("NAME", "Lay this scenario over the study.", STUDIES)]
    save_study: Annotated[
        FilePath | None, Flag("FILE", "Write this question as a study, and go on.", STUDIES)
    ]


class NetworkOptions(ReadOptions, StudyOptions, total=False): ...


class ModelOptions(Question, NetworkOptions, total=False):
    """The options of everything that takes a network."""


class ServiceOptions(TypedDict, total=False):
    traffic: Annotated[
        Any, Flag("FILE", "A table of services. Default: the file's demands, or every pair.", ROUTES)
    ]
    routing: Annotated[
        Literal["free", "single", "protected"] | None,
        Flag("HOW", "free (the default), single, or protected for 1+1.", ROUTES),
    ]
    target: Annotated[Number | None, Flag("X", "The availability promised, such as 0.99999.", ROUTES)]


class ServiceKeywords(ModelOptions, ServiceOptions, total=False): ...


def asks_for_services(options: Mapping[str, Any]) -> bool:
    return any(
        options.get(name) is not None
        for name in (*ServiceOptions.__annotations__, "max_hops", "max_length", "max_stretch")
    )


class YearOptions(TypedDict, total=False):
    years: Annotated[int | None, Flag("N", "Simulate so many. Default: 10,000.", YEARS, int)]
    seed: Annotated[int | None, Flag("N", "Another seed gives other years. Default: 0.", YEARS, int)]
    jobs: Annotated[int | None, Flag("N", "Use N cores. The digits stay the same.", YEARS, int)]
    repair_spread: Annotated[
        Number | None, Flag("X", "A repair time's deviation over its mean. Default: 1.", YEARS)
    ]
    crews: Annotated[int | None, Flag("N", "Only so many repairs go on at once.", YEARS, int)]
    threshold: Annotated[
        Number | None, Flag("X", "Give the chance that a year's SAIDI is above this.", YEARS)
    ]
    longer_than: Annotated[
        Number | None, Flag("HOURS", "Give the chance of so long an outage in a year.", YEARS)
    ]
    more_than: Annotated[int | None, Flag("N", "Give the chance of more outages in a year.", YEARS, int)]
    period: Annotated[
        Literal["year", "month"] | None, Flag("NAME", "year or month, over which a target is judged.", YEARS)
    ]


class CountOptions(TypedDict, total=False):
    max_order: Annotated[int | None, Flag("K", "Only cuts of at most K components.", kind=int)]
    min_probability: Annotated[float | None, Flag("X", "Only cuts that fail with at least this probability.")]
    jobs: Annotated[int | None, Flag("N", "Use N cores. The result stays the same.", LONG_RUNS, int)]


class ListOptions(CountOptions, total=False):
    limit: Annotated[int | None, Flag("N", "Stop after N cuts.", kind=int)]
    sort: Annotated[
        Literal["order", "probability"] | None,
        Flag("BY", "order for the smallest first, probability for the likeliest."),
    ]
    algorithm: Annotated[
        Algorithm | None,
        Flag(
            "NAME", "grow (the default), diagram, auto for the faster of those, or the paper's rbat or bat."
        ),
    ]
    memory_limit: Annotated[float | None, Flag("MB", "For the diagram. Default: 1024.", kind=float)]
    shard: Annotated[
        str | tuple[int, int] | None, Flag("I/N", "Only share I of N, for a job array.", LONG_RUNS)
    ]


class PathLimits(TypedDict, total=False):
    max_order: Annotated[int | None, Flag("K", "Only paths of at most K components.", kind=int)]
    min_probability: Annotated[
        float | None, Flag("X", "Only paths that work with at least this probability.")
    ]


class PathOptions(PathLimits, total=False):
    limit: Annotated[int | None, Flag("N", "Stop after N paths.", kind=int)]
    sort: Annotated[
        Literal["order", "probability"] | None,
        Flag("BY", "order for the shortest first, probability for the likeliest to work."),
    ]


class SampleOptions(TypedDict, total=False):
    samples: Annotated[int | None, Flag("N", "Take just so many samples.", SAMPLING, int)]
    seed: Annotated[int | None, Flag("N", "Another seed gives other samples. Default: 0.", SAMPLING, int)]
    jobs: Annotated[int | None, Flag("N", "Sample on N cores. The digits stay the same.", SAMPLING, int)]


class StreamKeywords(ModelOptions, ListOptions, total=False): ...


class CountKeywords(ModelOptions, CountOptions, total=False): ...


class PathKeywords(ModelOptions, PathOptions, total=False): ...


class PathCountKeywords(ModelOptions, PathLimits, total=False): ...


class SampleKeywords(ModelOptions, SampleOptions, total=False): ...


class YearKeywords(ServiceKeywords, YearOptions, total=False): ...


class ReportKeywords(ServiceKeywords, SampleOptions, total=False): ...


def tables_in(given: Any, is_keyed: bool = True) -> list[Any]:
    """An option holds one table, or a list of them. Unless `is_keyed`, a list of mappings is one table."""
    if given is None:
        return []
    if type(given) not in (list, tuple):
        return [given]
    is_one = not is_keyed and all(isinstance(row, Mapping) for row in given)
    return [given] if is_one else list(given)


def jobs_of(jobs: int | None) -> int:
    check_whole(option.jobs, jobs, 1)
    if jobs and jobs > MOST_JOBS:
        raise StreamcutError(
            f"{option.jobs} is at most {MOST_JOBS}. To use more cores, give {flag.shard} or {flag.scheduler}."
        )
    return jobs or 1


def flags_of(group: Any) -> dict[str, Flag]:
    return {name: hint.__metadata__[0] for name, hint in group.__annotations__.items()}


def part_of(options: Any, group: Any) -> Any:
    """The options that belong to a group."""
    return {name: value for name, value in options.items() if name in group.__annotations__}
