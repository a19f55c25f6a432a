"""The choice of method.

Work is counted, so each network here has a ceiling that one attempt or rule keeps.
"""

import itertools

import networkx as nx
import pytest
from helpers import cube, grid, some_of

from streamcut import importance
from streamcut.api.problem import load_problem
from streamcut.base.budget import Budget
from streamcut.base.interval import Interval
from streamcut.estimate.prove import attempts
from streamcut.estimate.prove.best_bounds import BestBounds
from streamcut.estimate.reliability.methods import refine
from streamcut.sweep.frontier import FrontierSweep
from streamcut.sweep.sums import Sum
from streamcut.sweep.sweeps import Sweeps

CASES = {  # the network, the question, the tolerance and the most work
    "the planar sweep": (grid(12, 12), dict(source=(0, 0), sink=(11, 11), p=0.7), None, 0.1),
    "the planar sweep in its turn": (grid(12, 12), dict(source=(0, 0), sink=(11, 11), p=0.7), 1e-4, 0.5),
    "skipping": (
        list(nx.random_regular_graph(3, 110, seed=1).edges),
        dict(all_terminal=True, q=0.01),
        1e-5,
        2,
    ),
    "bands": (grid(32, 32), dict(source=(0, 0), sink=(31, 31), p=0.9), 1e-3, 1.6),
    "bypasses": (
        list(nx.random_regular_graph(3, 600, seed=1).edges),
        dict(source=0, sink=599, q=1e-3),
        1e-3,
        1.2,
    ),
    "paths and cuts": (
        list(nx.complete_bipartite_graph(31, 31).edges),
        dict(source=0, sink=1, q=0.01),
        1e10,
        0.04,
    ),
    "early sampling": (grid(32, 32), dict(source=(0, 0), sink=(31, 31), p=0.6), None, 6),
    "rare failures": (cube(6), dict(all_terminal=True, q=0.1), None, 1.2),
}


def work_of(name, most):
    arcs, options, tolerance, _ = CASES[name]
    budget = Budget.of(60)
    for estimate in refine(load_problem(arcs, **options), "auto", tolerance, budget):  # noqa: B007
        if budget.work.done > most:
            return None
    return None if estimate.stopped else budget.work.done


@pytest.mark.parametrize("name", some_of(CASES))
def test_a_network_that_needs_it_stays_under_its_ceiling(name):
    assert work_of(name, CASES[name][-1])


def test_an_attempt_that_helps_gets_more_turns():
    budget, known, turns = Budget.of(), BestBounds(0), []

    def attempt(helps):
        for step in itertools.count(1):
            turns.append(helps)
            budget.spend(1)
            yield Sum(Interval.between(0, 1, 0, 0.5**step if helps else 1, 0))

    list(attempts.in_turns([attempt(False), attempt(True)], known, budget.allot(1, 50)))
    assert turns.count(True) >= 3 * turns.count(False) > 0


@pytest.mark.parametrize(
    "graph",
    [
        nx.grid_graph((3, 3, 6)),
        nx.random_regular_graph(4, 36, seed=3),
        nx.complete_graph(10),
        nx.grid_2d_graph(11, 11),
    ],
)
def test_a_plan_foresees_the_work_within_a_factor_of_three(graph):
    sweeps, budget = Sweeps(load_problem(graph, min(graph), max(graph), p=0.9), Budget.of()), Budget.of()
    sweep = sweeps.cheapest(prefer_exact=True)
    assert sweeps.exact(sweep, budget).interval.exact
    assert 1 / 3 < sweeps.seconds(sweep) / budget.work.done < 3


def test_parallel_arcs_do_not_make_a_lattice():
    def is_treelike(arcs, *ends):
        return Sweeps(load_problem(arcs, *ends, p=0.9), Budget.of()).is_treelike

    assert is_treelike(list(nx.random_regular_graph(3, 110, seed=1).edges) * 2, 0, 1)
    assert not is_treelike(grid(14, 14), (0, 0), (13, 13))


def test_no_circuit_is_built_that_long_integers_could_not_sum(monkeypatch):
    monkeypatch.delattr(FrontierSweep, "circuit")
    rows = importance("bench:grid-10x10", p=0.9)
    assert all(row.birnbaum_upper <= 1.001 * row.birnbaum_lower for row in rows)
