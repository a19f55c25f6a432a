"""What several test files need."""

import contextvars
import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from streamcut import StreamcutError
from streamcut.base.spelling import in_shell

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "formats" / "examples"
FAULTS = ROOT / "tests" / "data" / "faults"
EXPECTED = json.loads((ROOT / "tests" / "data" / "expected.json").read_text())
COMMAND = [sys.executable, "-P", "-m", "streamcut"]
WINDOWS = sys.platform == "win32"
THOROUGH = bool(os.environ.get("STREAMCUT_THOROUGH"))
slow = pytest.mark.skipif(not THOROUGH, reason="slow: `make thorough` runs it")
BRIDGE = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)]
HOSTILE = ["<b>", "$x^$", "[/red]", "=1+1", "</script>"]


def some_of(cases):
    """Of cases that are alike and dear: all under `make thorough`, and else every third."""
    return list(cases) if THOROUGH else list(cases)[::3]


def rounds(most):
    """How many random cases to try: all under `make thorough`, and else a third."""
    return most if THOROUGH else most // 3


def cube(dimensions):
    return [
        (u, u | 1 << bit) for u in range(1 << dimensions) for bit in range(dimensions) if not u >> bit & 1
    ]


def grid(rows, columns):
    nodes = [(row, column) for row in range(rows) for column in range(columns)]
    return [((r, c), v) for r, c in nodes for v in ((r + 1, c), (r, c + 1)) if v[0] < rows and v[1] < columns]


def not_on_windows(lacking):
    return pytest.mark.skipif(WINDOWS, reason=f"Windows lacks {lacking}")


def run(*arguments, status=0, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", timeout=120, **options
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert status in (None, done.returncode), done.stderr
    return done


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **pipes | options)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.002)


def refusal(function, *arguments, **options):
    """The message of the StreamcutError that the call must raise, with options spelt as flags."""
    context = contextvars.copy_context()
    context.run(in_shell.set, True)
    with pytest.raises(StreamcutError) as caught:
        context.run(function, *arguments, **options)
    return str(caught.value)


def close(value, truth, digits=9):
    return math.isclose(value, float(truth), rel_tol=10**-digits, abs_tol=1e-300)


def holds(interval, truth):
    """For an Interval or an Estimate, and the true unreliability."""
    if interval.exact:
        return close(interval.unreliability_lower, truth)
    return (
        interval.unreliability_lower <= truth <= interval.unreliability_upper
        and interval.lower <= 1 - truth <= interval.upper
    )


def check_effects(result, model, problem):
    """Each range of a Sum holds its truth, but for the rounding of what it calls exact."""
    truth = model.unreliability()
    for component in problem.components.failing:
        failed, working = (
            model.unreliability(component=problem.components.names[component], p=p) for p in (0, 1)
        )
        effect = result.effects.get(component, result.others)
        if effect is None:
            assert failed == working == truth, model
            continue
        for (lower, upper), value in zip(effect, (failed, working, failed - working), strict=True):
            noise = (1e-9 * value + 1e-14 * float(min(failed, 1 - working))) * (lower == upper)
            assert lower - noise <= value <= upper + noise, (effect, component, model)


def arcs_of(network):
    return [(arc.u, arc.v, arc.p) for arc in network.arcs]


def hostile_yaml():
    """Every name is markup somewhere, and the node <b> is a single point of failure."""
    bold, math_, red, formula, script = HOSTILE
    arcs = [
        [formula, bold],
        [formula, bold, 0.5],
        {"name": math_, "from": bold, "to": math_, "directed": True},
        {"name": script, "from": bold, "to": red},
        {"name": formula, "from": math_, "to": red},
        [red, red],
    ]
    own = {"name": script + bold, "source": formula, "sink": red, "p": 0.9}
    return json.dumps(own | {"nodes": {bold: 0.99}, "arcs": arcs})
