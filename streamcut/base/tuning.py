"""Every number by which `auto` chooses its methods, and decides when to stop.

None of them bears on whether a result is right. Seconds are those of counted work: see budget.py.
After a change, run tests/estimate/test_auto.py, and the benchmarks `exact`, `rare` and `utilities`.
"""

# When to sweep exactly
NO_SEARCH_SECONDS = 0.3  # a sweep this short is not worth planning another for
LOOSE_EXACT_SECONDS = 0.02  # where a tolerance is given, a longer sweep takes its turn with the bounds
LARGE_EXACT_SECONDS = 1.5  # by default, on a large network, whose plan may be far too hopeful
SMALL_EXACT_SECONDS = 30.0  # by default, on a small or a narrow one
SMALL_NETWORK = 600  # links
NARROW_FRONTIER = 13  # nodes
NARROW_DEMAND = 6  # nodes of the frontier, where arcs have levels
PLANAR_CYCLES = 36  # independent cycles, below which the frontier sweep ends before an embedding is found
FEEDER_PAIRS = 200  # of states for each node, below which skipping unlikely ones would save nothing

# Free routing of many services
SOURCE_SECONDS = 0.04  # of a usual run from one source. One sweep for all pairs may take what it saves.
SOURCE_LINK_SECONDS = 4e-5  # and more for each link
LEAST_SOURCE_RUNS = 4  # a run gets the time of so many usual ones, even if others then get none

# How the bounds take turns
SKIPPING_ALONE = 3e-4  # seconds for each link, in which the tree decomposition has no rival
TREELIKE_CYCLES = 0.45  # for each link, below which it gets those. A lattice has nearly 0.5.
FIRST_ORDER = 3.5  # its first pass skips the states that are less likely than so many failures
HELPFUL_STEP = 0.9  # a step that leaves less than this share of the gap has helped
UNHELPFUL_COST = 4  # the work of one that has not counts this many times
CUTS_SECONDS = 1.5  # for the likeliest cuts, which come at once or hardly at all
FIRST_STATES = 256  # that a frontier keeps when it drops the least likely

# When to sample, and to stop
JUDGED_AFTER = 2.0  # seconds of proving, before its trend is believed
DENSE_JUDGED_AFTER = 0.5  # the same where the network is dense
DENSE_DEGREE = 3.9  # the mean, from which on a network that is not planar has no good minors
DENSE_PROOF_SECONDS = 4.0  # after which its proof is enough, if that is as close as samples must be
TREND = 4  # a proof is judged by what so many times the work has gained
STALLED = 0.9  # one that this has left such a share of its gap is gaining nothing
CLOSE_ENOUGH = 4e-2  # an interval within 2% either way is an answer, unless a proof was asked for
SAMPLING_SECONDS = 5.0
PILOT_SECONDS = 0.2  # after which samples that cannot beat the proof are given up
PLAIN_PILOT_SECONDS = 0.03  # of plain sampling, which show whether failures are rare
PLAIN_SECONDS = 1.0  # within which it must then promise the tolerance, or rare.py is tried
LAST_RESORT = 0.1  # the share of a time limit that samples get, if the proof has taken it all
