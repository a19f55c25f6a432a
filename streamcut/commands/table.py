"""The commands. docs/architecture.md says how to add one."""

from streamcut.base import options
from streamcut.base.notes import Assumption, Note
from streamcut.base.options import LONG_RUNS, Flag
from streamcut.commands import flags
from streamcut.commands.command import Command

JOINED = ("terminals", "all_terminal", "separators")
PATH_LIMITS = ("max_hops", "max_length", "max_stretch")
DEVICES = ("devices", "own_devices", "switching")
INDICES = ("momentary", "temporary")
CAPACITIES = ("capacity", "capacity_column")
GROUPS = ("groups", "group_p")
CHANCES = ("p", "q", "default_p", "node_p", "group_p")
CHANCE_COLUMNS = ("p_column", "q_column")
# For `--help`
ENDS = ("source", "sink")
RATES = ("rate", "rate_per_km", "repair")
OF_CUSTOMERS = ("node_data", "devices", "switching")
SHOWN = ("output", "limit", "as_json")

RELIABILITY = Command(
    name="reliability",
    summary="The chance that the terminals stay joined: exact, or between proven bounds.",
    examples=("bench:arpanet --p 0.9",),
    function="api.reliability:reliability",
    printout="view.printouts.estimates:of_reliability",
    keywords=options.SampleKeywords,
    flags={
        "cuts": Flag("FILE", "Give what this list of cuts proves, with or without NET. - is a pipe."),
        "method": Flag(
            "NAME",
            "auto (the default), exact, iet, bounds or sample.",
            choices=("auto", "exact", "iet", "bounds", "sample"),
        ),
        "tolerance": flags.tolerance(
            "Width that will do, over the unreliability. Default: 1e-6, or 1e-2 for sample."
        ),
        **flags.LIMITS_OF_A_PROOF,
        **flags.OF_A_RECORD,
    },
    omits=("separators", *INDICES),
    activity="starting",
    text_states=Assumption,
    essentials=(*ENDS, "all_terminal", "p", *RATES, "cuts", "method", "time_limit", "as_json", "scenario"),
    takes_a_list_alone=True,
)
SUPPLY = Command(
    name="supply",
    summary="Who loses supply, how often and for how long: every node, worst first.",
    examples=("bench:grid-4x4 --rate 0.5 --repair 12",),
    function="api.supply:supply",
    printout="view.printouts.supply:of_supply",
    keywords=options.SampleKeywords,
    flags={
        "method": flags.METHOD_OF_SUPPLY,
        "ratings": flags.RATINGS,
        **flags.OF_A_TABLE,
        "tolerance": flags.tolerance(
            "Width that will do, over a node's unreliability or the mean. Default: 1e-6."
        ),
        **flags.LIMITS_OF_A_PROOF,
    },
    refuses=(*JOINED, "demand", *PATH_LIMITS),
    omits=("all_sinks",),
    activity="sweeping",
    text_states=Assumption,
    essentials=("source", *RATES, *OF_CUSTOMERS, *SHOWN, "scenario", "save_study"),
    serves_customers=True,
)
SERVICES = Command(
    name="services",
    summary="Which services miss their target: each one's availability, the worst first.",
    examples=("bench:arpanet --p 0.999 --routing protected --target 0.99999",),
    function="api.services:services",
    printout="view.printouts.services:of_services",
    keywords=options.ServiceKeywords,
    flags={
        **flags.OF_A_TABLE,
        "tolerance": flags.tolerance("Width that will do, over a service's unreliability. Default: 1e-6."),
        **flags.LIMITS_OF_A_PROOF,
    },
    refuses=("source", "sink", "terminals", "all_terminal", "all_sinks", "separators", "demand"),
    refusal="services have their own ends, and cannot be combined with {option}. Drop it, or list them in "
    "{flag.traffic}.",
    omits=(*CAPACITIES, *DEVICES, *INDICES),
    activity="routing",
    text_states=Assumption,
    essentials=("traffic", "routing", "target", "p", *RATES, "groups", *SHOWN, "scenario"),
)
SIMULATE = Command(
    name="simulate",
    summary="How bad a year can be: failures and repairs played out, with storage and crews.",
    examples=("bench:grid-4x4 --rate 0.5 --repair 12 --threshold 1",),
    function="api.years:simulate",
    printout="view.printouts.years:of_years",
    keywords=options.YearKeywords,
    flags={
        "ratings": flags.RATINGS,
        "each_year": Flag("FILE", "Write a row for each year."),
        **flags.OF_A_TABLE,
        "time_limit": flags.time_limit("Then give the years so far. Default: 60."),
    },
    refuses=(*JOINED, "demand"),
    omits=("all_sinks", "temporary", *CHANCES, *CHANCE_COLUMNS, "mission", "shape"),
    activity="simulating",
    advice="ask for fewer --years",
    text_states=Assumption,
    has_a_chart=True,
    other_files=("each_year",),
    essentials=("years", "threshold", "crews", *RATES, *OF_CUSTOMERS, *SHOWN, "scenario"),
    serves_customers=True,
)
LIFETIME = Command(
    name="lifetime",
    summary="How long it lasts without repairs: the MTTF and the reliability over time.",
    examples=("bench:bridge --rate 0.5 --shape 3",),
    function="api.lives:lifetime",
    printout="view.printouts.years:of_lifetime",
    flags={
        "at": Flag("HOURS", "A time on the curve. Repeat it for several.", kind=tuple),
        **flags.OF_A_TABLE,
        **flags.LIMITS_OF_A_SWEEP,
    },
    refuses=(*CHANCES, "repair", "node_repair", "mission", "switching"),
    refusal="lifetime takes rates and no repairs, and cannot be combined with {option}. Drop it.",
    omits=("separators", *CHANCE_COLUMNS, *INDICES, *PATH_LIMITS),
    activity="sweeping",
    has_a_chart=True,
    essentials=(*ENDS, "rate", "shape", "at", "arc_data", *SHOWN),
)
POLYNOMIAL = Command(
    name="polynomial",
    summary="The reliability when every component works with chance p, as a formula. --p adds its value.",
    examples=("bench:bridge",),
    function="api.paths:polynomial_to_print",
    printout="view.printouts.counts:of_polynomial",
    flags={**flags.OF_A_RECORD, **flags.LIMITS_OF_A_SWEEP},
    omits=("separators", *GROUPS, "demand", *CAPACITIES, *DEVICES, *INDICES, *PATH_LIMITS),
    activity="sweeping",
    essentials=(*ENDS, "all_terminal", "failing", "p", "as_json"),
)
OUTAGES = Command(
    name="outages",
    summary="What each fault costs: the table of contingencies, the worst first.",
    examples=("bench:fig1 --max-order 2",),
    function="api.outages:outages",
    printout="view.printouts.outages:of_outages",
    keywords=options.ServiceKeywords,
    flags={
        "max_order": Flag("K", "Also up to K failures at once. Default: 1.", kind=int),
        "by": flags.WORST_BY,
        "ratings": flags.RATINGS,
        **flags.OF_A_TABLE,
    },
    refuses=(*JOINED, "demand"),
    omits=("all_sinks", "temporary"),
    activity="trying the faults",
    essentials=("max_order", "by", "ratings", *RATES, *OF_CUSTOMERS, *SHOWN, "scenario"),
    serves_customers=True,
)
IMPORTANCE = Command(
    name="importance",
    summary="Rank the components by how much the reliability, SAIDI or the lost load depends on each.",
    examples=("bench:fig1",),
    function="api.importance:importance",
    printout="view.printouts.measures:of_importance",
    keywords=options.ServiceKeywords,
    flags={
        "cuts": flags.LIST_ALONE,
        "by": flags.BY,
        "ratings": flags.RATINGS,
        **flags.OF_A_TABLE,
        "tolerance": flags.tolerance(
            "Width of bounds that will do, over the largest importance. Default: 1e-6."
        ),
        **flags.LIMITS_OF_A_PROOF,
    },
    omits=("separators", "temporary"),
    activity="sweeping",
    essentials=("by", *ENDS, "p", *RATES, "cuts", *SHOWN, "scenario"),
    takes_a_list_alone=True,
)
SEGMENTS = Command(
    name="segments",
    summary="Which valves or switches isolate a fault, and who then has no supply: the worst first.",
    examples=("examples/town.yaml --arc spur",),
    function="api.segments:segment_losses",
    printout="view.printouts.segments:of_segments",
    flags={
        "arc": Flag("NAME", "Only the segment that holds this arc."),
        "by": flags.WORST_BY,
        **flags.OF_A_TABLE,
    },
    refuses=(*JOINED, "demand", *PATH_LIMITS),
    omits=("all_sinks", *CAPACITIES, *INDICES),
    essentials=("arc", "by", "source", "devices", "node_data", *SHOWN, "scenario"),
    serves_customers=True,
)
ENUM = Command(
    name="enum",
    summary="List the minimal cuts, one a line.",
    examples=("bench:grid-5x5 --max-order 3 --format text",),
    function="api.cuts:save_mcs",
    printout="view.printouts.counts:of_saved_cuts",
    keywords=options.StreamKeywords,
    flags={
        "path": flags.OUTPUT,
        "format": flags.STREAM_FORMAT,
        "cuts": flags.LIST_ALONE,
        "fields": Flag("A,B", "Such as arcs, edges, probability, source_side, unsupplied and lost_load."),
        "resume": Flag(None, "Keep a checkpoint, and go on from it if there is one.", LONG_RUNS),
        "scheduler": Flag("ADDRESS", "Run on this Dask scheduler, or local. -o names a folder.", LONG_RUNS),
        "parts": Flag("N", "Part files for --scheduler. Default: 8 for each thread.", LONG_RUNS, int),
    },
    omits=INDICES,
    activity="searching",
    essentials=(
        *ENDS,
        "all_terminal",
        "p",
        "max_order",
        "sort",
        "limit",
        "path",
        "format",
        "fields",
        "jobs",
        "resume",
    ),
    is_a_stream=True,
    takes_a_list_alone=True,
)
COUNT = Command(
    name="count",
    summary="Count the minimal cuts, without listing them where that is possible.",
    examples=("bench:grid-8x8 --by-order",),
    function="api.counts:count_cuts_or_paths",
    printout="view.printouts.counts:of_count",
    keywords=options.CountKeywords,
    flags={
        "by_order": Flag(None, "A line for each order, with its count."),
        "cuts": flags.LIST_ALONE,
        "paths": Flag(None, "Count the minimal paths instead."),
        "algorithm": Flag("NAME", "Count by this enumerator of enum. --json then has what it tried."),
        **flags.OF_A_RECORD,
        **flags.limits("Then print the count so far. Default: none."),
    },
    omits=INDICES,
    activity="counting",
    json_needs={"for_json": True},
    essentials=(*ENDS, "all_terminal", "max_order", "by_order", "paths", "algorithm", "as_json"),
    takes_a_list_alone=True,
)
PATHS = Command(
    name="paths",
    summary="List the minimal paths from a source to a sink, one a line.",
    examples=("bench:fig1 --sort probability --limit 5",),
    function="api.paths:save_mps",
    printout="view.printouts.counts:of_saved_paths",
    keywords=options.PathKeywords,
    flags={
        "path": flags.OUTPUT,
        "format": flags.STREAM_FORMAT,
        "fields": Flag("A,B", "Of order, arcs, edges, nodes, levels and probability."),
    },
    omits=(*JOINED, *GROUPS, *DEVICES, *INDICES),
    activity="searching",
    essentials=(*ENDS, "p", "max_order", "sort", "limit", "path", "format"),
    is_a_stream=True,
)
IMPROVE = Command(
    name="improve",
    summary="What to fix first: the new arcs, renewals and devices that help most, or meet a goal.",
    examples=("bench:arpanet --p 0.99 --budget 3",),
    function="api.improvements:improve",
    printout="view.printouts.measures:of_improvement",
    keywords=options.ServiceKeywords,
    flags={
        "candidates": flags.CANDIDATES,
        "budget": Flag("X", "What may be spent. Default: 1, or with --goal no limit."),
        "goal": flags.GOAL,
        "by": flags.BY_FOR_PLANS,
        "ratings": flags.RATINGS,
        "save": Flag("FILE", "Write the improved network, as convert would."),
        **flags.OF_A_TABLE,
        "tolerance": flags.tolerance("Width that will do, over each plan's measure. Default: 1e-6."),
        **flags.limits("Then print the best so far. Default: 60."),
    },
    omits=("separators", "temporary", "demand"),
    activity="measuring",
    advice="give fewer candidates",
    text_states=Assumption,
    other_files=("save",),
    essentials=(
        "candidates",
        "budget",
        "goal",
        "by",
        "save",
        "time_limit",
        *RATES,
        "output",
        "as_json",
        "scenario",
    ),
)
REPORT = Command(
    name="report",
    summary="Write one page for a manager: how good it is, where it is weak, and what to do.",
    examples=("bench:arpanet --p 0.99 -o arpanet.html",),
    function="view.public:report",
    keywords=options.ReportKeywords,
    flags={
        "path": flags.required_file("The page to write, such as report.html."),
        "by": flags.BY_FOR_PLANS._replace(
            help="The measure, as for improve. Default: what fits the network."
        ),
        "method": flags.METHOD_OF_SUPPLY,
        "tolerance": flags.tolerance("Width of bounds that will do."),
        "arc": Flag("NAME", "Open with this arc and its segment chosen."),
        "memory_limit": flags.MEMORY_LIMIT,
        "candidates": flags.CANDIDATES,
        "budget": Flag("X", "Also say what to fix first, for so much. See improve."),
        "goal": flags.GOAL,
        "ratings": flags.RATINGS,
        "time_limit": flags.TIME_OF_A_VIEW,
    },
    omits=("separators",),
    activity="analysing",
    essentials=("path", "by", "candidates", "budget", "goal", *RATES, "node_data", "devices", "scenario"),
    compares_scenarios=True,
)
DRAW = Command(
    name="draw",
    summary="Draw the network, shaded by importance where it has probabilities.",
    examples=("bench:fig1 --cut a1,a2 -o fig1.svg",),
    function="view.public:save_drawing",
    flags={
        "path": flags.required_file("Ends in .svg, .png or .pdf."),
        "cut": Flag("A1,A2", "Highlight these failed arcs or nodes, and the two sides.", kind=list),
        "time_limit": flags.TIME_OF_A_VIEW,
    },
    omits=("separators", *INDICES),
    activity="drawing",
    essentials=("path", "cut", *ENDS, "all_sinks", "p"),
)
INFO = Command(
    name="info",
    summary="Say what was read: the size, the terminals, the format and every doubt. Run it first.",
    examples=("bench:fig1 --explain a1",),
    function="api.networks:look_over",
    printout="view.printouts.networks:of_info",
    flags={
        "explain": Flag("NAME", "Where each figure of this arc, node, group or device came from."),
        **flags.OF_A_RECORD,
    },
    text_states=Note,
    essentials=(
        "explain",
        "input_format",
        "columns",
        "sheet",
        "directed",
        "arc_data",
        "node_data",
        "strict",
        "as_json",
        "save_study",
    ),
)
CHECK = Command(
    name="check",
    summary="Compare a list with the network's minimal cuts, and name each fault.",
    examples=("examples/net.yaml --cuts examples/net-cuts.txt",),
    function="api.lists:check_cuts",
    printout="view.printouts.lists:of_check",
    flags={
        "cuts": Flag("FILE", "The list, or - for standard input. It is needed, unless the study names it."),
        "max_order": Flag("K", "Expect only the cuts of at most K components.", kind=int),
        **flags.OF_A_TABLE,
        **flags.limits("Then give no verdict. Default: none."),
    },
    omits=("demand", *CAPACITIES, *DEVICES, *INDICES),
    activity="checking",
    essentials=("cuts", "max_order", *ENDS, "failing", *SHOWN),
)
CONVERT = Command(
    name="convert",
    summary="Write the network in another format, with the terminals and probabilities given here.",
    examples=("bench:fig1 fig1.yaml",),
    function="api.networks:write_network",
    flags={
        "path": Flag(
            "OUT",
            "Ends in .yaml, .edgelist, .csv, .tsv, .figure, .graphml or .json.",
            spelling=options.POSITIONAL,
            is_required=True,
        )
    },
    omits=("separators", "demand", "switching", *INDICES, *PATH_LIMITS),
    essentials=(*ENDS, "p", *RATES, "arc_data", "node_data", "devices", "groups"),
)
BENCHMARKS = Command(
    name="benchmarks",
    summary="List the built-in networks.",
    examples=("",),
    function="api.networks:list_built_in",
    printout="view.printouts.networks:of_built_in",
    keywords=None,
    flags={"limit": flags.LIMIT, **flags.OF_A_RECORD},
)
EXAMPLES = Command(
    name="examples",
    summary="Copy the examples, with a study of a feeder, a town and a backbone, into a folder.",
    examples=("",),
    function="api.examples:copy_examples",
    printout="view.printouts.networks:of_examples",
    keywords=None,
    flags={"folder": Flag("FOLDER", "Default: examples.", spelling=options.POSITIONAL)},
)

BY_QUESTION = {
    "1. The stream of minimal cuts": (ENUM, COUNT, PATHS, CHECK),
    "2. The reliability that they give": (RELIABILITY, IMPORTANCE, POLYNOMIAL, LIFETIME),
    "3. A planner's questions": (SUPPLY, SERVICES, OUTAGES, SEGMENTS, SIMULATE, IMPROVE, REPORT, DRAW),
    "Files": (INFO, CONVERT, EXAMPLES, BENCHMARKS),
}
COMMANDS = {command.name: command for commands in BY_QUESTION.values() for command in commands}
