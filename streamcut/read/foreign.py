"""Formats that are common in the field and are not read. Each would pass for a strange edge list."""

import re

from streamcut.base.errors import StreamcutError
from streamcut.base.spelling import flag
from streamcut.read.source import Source

_NETWORKX = "Read it with networkx.{}, and pass the graph in Python or save it with networkx.write_graphml"
_TO_CSV = "Save {} as CSV, with the columns 'from' and 'to'"
_TO_MATPOWER = "Convert it with MATPOWER's {}, and savecase it"

# The name, the endings that only it has, a pattern that only its text holds, and how to convert it.
_FOREIGN = (
    ("Pajek", ".paj", r"(?i:^\*(vertices[ \t]+\d+|network\b))", _NETWORKX.format("read_pajek")),
    (
        "Graphviz DOT",
        ".dot .gv",
        r'^[ \t]*(strict[ \t]+)?(di)?graph([ \t]+("[^"\n]*"|\w+))?\s*\{(?![\'"]\w+[\'"]:|\}$)',
        "Convert it with Graphviz's gv2gml",
    ),
    (
        "PACE",
        "",
        r"^p[ \t]+(tw|td|tdp|cep|ds|tww|ocr)([ \t]+\d+){2,3}[ \t]*$",
        "Delete its 'p' and 'c' lines",
    ),
    (
        "a DIMACS problem other than max, sp and edge",
        "",
        r"^p[ \t]+(min|asn|mat|cut|cnf)([ \t]+\d+){2}[ \t]*$",
        _TO_CSV.format("its 'a' lines"),
    ),
    ("SteinLib", ".stp", r"(?i:\A\s*33D32945|^SECTION[ \t]+Graph[ \t]*$)", _TO_CSV.format("its 'E' lines")),
    (
        "PSS/E",
        ".rawx",
        r"(?i:^[ \t]*0[ \t]*/[ \t]*END OF \w+ DATA"
        r"|\A(@!.*\n)?[ \t]*[01][ \t]*,[ \t]*\d+\.\d*[ \t]*[,/][^\n]*PSS)",
        _TO_MATPOWER.format("psse2mpc"),
    ),
    ("IEEE Common Data Format", "", r"^BUS DATA FOLLOWS", _TO_MATPOWER.format("cdf2mpc")),
    ("UCTE", ".uct .ucte", r"\A##C \d{4}\.\d\d\.\d\d", _TO_CSV.format("its lines and transformers")),
    (
        "a pickle",
        ".p .pkl .pickle",
        "",
        "Opening one can run code. If it is pandapower's, save it with to_json",
    ),
    (
        "the JSON of pandapower 1",
        "",
        r'\A\s*\{(?!.{0,200}"_class":\s*"pandapowerNet").{0,9999}"bus":\s*[{"].{0,900}vn_kv',
        "Load it with pandapower.from_json, and save it again with to_json",
    ),
    (
        "pandapipes",
        "",
        r'\A\s*\{[^\[]{0,200}"_class":\s*"pandapipesNet"',
        "Pass pandapipes.topology.create_nxgraph(net) in Python, which has its valves and pumps too",
    ),
    (
        "GNPy",
        "",
        r'"(elements":\s*\[\s*\{[^\]]*?"uid"|connections":\s*\[\s*\{\s*"from_node")',
        "Save its 'connections' as CSV and give --directed. Its fibres and amplifiers are nodes, so let "
        "those fail",
    ),
    (
        "Net2Plan",
        ".n2p",
        r"<network\b[^>]*>(?s:.{0,9999}?)<(node|layer)\b[^>]*\b(xCoord|linkCapacityUnitsName)=",
        "Save its nodes' links as CSV, with originNodeId as 'from' and destinationNodeId as 'to', and give "
        "--merge-opposite",
    ),
    ("SWMM", "", r"(?i:^\[CONDUITS\])", _TO_CSV.format("its conduits")),
    ("KML", ".kml .kmz", "", "Save its lines as a GeoPackage, as QGIS can"),
    ("GEXF", ".gexf", r"\A\s*(<\?xml[^>]*>\s*)?<gexf\b", _NETWORKX.format("read_gexf")),
    ("LEDA", ".lgr", r"^LEDA\.GRAPH", _NETWORKX.format("read_leda")),
    ("graph6", ".g6 .s6", r"\A>>(graph|sparse)6<<", _NETWORKX.format("read_graph6")),
    ("METIS", ".metis", "", _TO_CSV.format("its edges")),
    ("UCINET DL", "", r"(?i:\A\s*dl[\s,]+n\s*=)", "Read it with igraph.Graph.Read_DL, and pass the graph"),
    ("TSPLIB", ".tsp", r"^(NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION", _TO_CSV.format("its edges")),
    ("BRITE", ".brite", r"\ATopology: \( \d+ Nodes", _TO_CSV.format("its edges")),
    ("Trivial Graph Format", ".tgf", "", "Delete its lines down to the #"),
    ("Parquet", "", r"\APAR1", "Read it with pandas.read_parquet, and pass the DataFrame"),
)


_CUTS = r'\A\s*(\{"order":\d+,"arcs"|order,arcs\b|ID, ?Prob, ?MCS|cut_set\t|Minimal Cut Sets$)'
_CUTS_AS_XML = r'<define-fault-tree name="streamcut">|<sum-of-products\b'


def refuse_foreign(source: Source) -> None:
    head = source.head[:20_000]
    if re.search(f"{_CUTS}|{_CUTS_AS_XML}", head, re.M):
        raise StreamcutError(
            f"{source.origin}: this is a list of cuts, and no network. Give it with {flag.cuts}, as in: "
            "streamcut reliability NET --cuts FILE"
        )
    for name, endings, signature, mend in _FOREIGN:
        if source.ending in endings.split() or (signature and re.search(signature, head, re.M)):
            raise StreamcutError(f"{source.origin}: this is {name}, which streamcut does not read. {mend}.")
