"""The flags that several commands have as their own."""

from streamcut.base.options import POSITIONAL, TERMINALS, Flag

NETWORK = Flag("NET", "A network, a study, - for standard input, or bench:NAME.", spelling=POSITIONAL)
SOURCE = Flag("NODE", "The source. Repeat it for several.", TERMINALS, tuple, "--source -s")
SINK = Flag("NODE", "The sink. Repeat it for several.", TERMINALS, tuple, "--sink -t")
QUIET = Flag(None, "No notes and no progress. Warnings still show.", spelling="--quiet -q")

OUTPUT = Flag("FILE", "Write here, and not to standard output.", spelling="--output -o")
TABLE_FORMAT = Flag("NAME", "text, csv, jsonl, xlsx, gpkg or the like. Default: from -o's ending, else text.")
STREAM_FORMAT = Flag("NAME", "jsonl, csv, text or parquet. Default: from -o's ending, else jsonl.")
JSON = Flag(None, "Print the whole record as JSON.", spelling="--json")
# The printer takes --json, -o and --format, and the function does not.
OF_A_RECORD = {"as_json": JSON}
LIMIT = Flag("N", "Only the first N rows.", kind=int)
OF_A_TABLE = {
    "limit": LIMIT,
    "output": OUTPUT,
    "table_format": TABLE_FORMAT._replace(spelling="--format"),
    **OF_A_RECORD,
}

LIST_ALONE = Flag("FILE", "A list of cuts, in place of the network. - is standard input.")
INDICES = ("saidi", "saifi", "ens", "customers", "load")  # the last two are other names of saidi and ens
BY = Flag(
    "WHAT",
    "unreliability (the default), saidi, saifi, ens or traffic.",
    choices=("unreliability", *INDICES, "traffic"),
)
BY_FOR_PLANS = Flag(
    "WHAT",
    "unreliability, saidi, saifi, ens, traffic, or missing: how many services miss their target.",
    choices=(*BY.choices, "missing"),
)
WORST_BY = Flag("WHAT", "Rank by what each adds to saifi, saidi or ens in a year.", choices=INDICES)
GOAL = Flag("X", "The cheapest works that bring the measure to X or below.")
METHOD_OF_SUPPLY = Flag("NAME", "auto (the default) or sample.", choices=("auto", "sample"))
CANDIDATES = Flag("FILE", "A table of new arcs, renewals and devices, with costs.", kind=tuple)
RATINGS = Flag(None, "Arcs and sources carry no more than their capacity.")
MEMORY_LIMIT = Flag("MB", "For the states of a sweep, not the network itself. Default: 1024.", kind=float)


def tolerance(help: str) -> Flag:
    return Flag("X", help, kind=float)


def time_limit(help: str) -> Flag:
    return Flag("SECONDS", help, kind=float)


def limits(at_the_time_limit: str) -> dict[str, Flag]:
    return {"time_limit": time_limit(at_the_time_limit), "memory_limit": MEMORY_LIMIT}


def required_file(help: str) -> Flag:
    return OUTPUT._replace(help=help, is_required=True)


LIMITS_OF_A_PROOF = limits("From the end of reading. Then print what is proven. Default: 60.")
LIMITS_OF_A_SWEEP = limits("Then give up. Default: 60.")
TIME_OF_A_VIEW = time_limit("Time for the analysis, after which parts are left out. Default: 20.")
