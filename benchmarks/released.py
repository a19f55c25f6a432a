"""Runs the same code with this checkout and with the released commit, which is built once under build/."""

import json
import shlex
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from benchmarks.harness import MOST_BYTES, MOST_SECONDS, Timing, shell

COMMIT = "35fa1be"
FIRST = "b2c608a"  # the first release
CHECKOUT = Path(__file__).resolve().parent.parent
_TIMER = """
import json, resource, signal, time, warnings, streamcut as s
resource.setrlimit(resource.RLIMIT_AS, ({most_bytes}, {most_bytes}))
signal.alarm({most_seconds})
warnings.simplefilter("ignore")
{setup}
start = time.perf_counter()
try:
    result, capped = {expression}, ""
except (s.StreamcutError, MemoryError):
    result, capped = None, "gave up"
print(json.dumps([time.perf_counter() - start, result, capped]))
"""


@cache
def prefix(commit: str = COMMIT) -> str:
    """Before a command line, it makes `streamcut` the released one."""
    site = CHECKOUT / "build" / commit
    if not site.exists():
        with tempfile.TemporaryDirectory() as source:
            archive = subprocess.check_output(["git", "-C", str(CHECKOUT), "archive", commit])
            subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
            install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", str(site)]
            subprocess.run([*install, source], check=True, stdout=sys.stderr)
    return f"PYTHONPATH={shlex.quote(str(site))} "


def both(setup: str, expression: str, rounds: int = 3, commit: str = COMMIT) -> list[Timing]:
    """The best time of the expression, ours and then the release's. `s` is streamcut, and the result JSON."""
    runs = [[ours(setup, expression, 1), released(setup, expression, commit)] for _ in range(rounds)]
    return [min(column, key=lambda timing: timing.seconds) for column in zip(*runs, strict=True)]


def ours(setup: str, expression: str, rounds: int = 3) -> Timing:
    return min(
        (_timing(shell(_line(setup, expression))) for _ in range(rounds)), key=lambda timing: timing.seconds
    )


def released(setup: str, expression: str, commit: str = COMMIT) -> Timing:
    return _timing(shell(prefix(commit) + _line(setup, expression)))


def _line(setup: str, expression: str) -> str:
    code = _TIMER.format(
        setup=setup, expression=expression, most_bytes=MOST_BYTES, most_seconds=2 * MOST_SECONDS
    )
    return shlex.join([sys.executable, "-P", "-c", code])


def _timing(command: Timing) -> Timing:
    seconds, result, capped = json.loads(command.result)
    return Timing(seconds, result, capped, command.megabytes)
