"""Runs the same code with this checkout and with the released commit, which is built once under build/."""

import json
import shlex
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from benchmarks.harness import MOST_BYTES, MOST_SECONDS, Timing, shell

COMMIT = "b2c608a"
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
def prefix() -> str:
    """Before a command line, it makes `streamcut` the released one."""
    site = CHECKOUT / "build" / COMMIT
    if not site.exists():
        with tempfile.TemporaryDirectory() as source:
            archive = subprocess.check_output(["git", "-C", str(CHECKOUT), "archive", COMMIT])
            subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
            install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", str(site)]
            subprocess.run([*install, source], check=True, stdout=sys.stderr)
    return f"PYTHONPATH={shlex.quote(str(site))} "


def both(setup: str, expression: str, rounds: int = 3) -> list[Timing]:
    """The best time of the expression, ours and then the release's. `s` is streamcut, and the result JSON."""
    code = _TIMER.format(
        setup=setup, expression=expression, most_bytes=MOST_BYTES, most_seconds=2 * MOST_SECONDS
    )
    line = shlex.join([sys.executable, "-c", code])
    runs = [[_timing(shell(start + line)) for start in ("", prefix())] for _ in range(rounds)]
    return [min(column, key=lambda timing: timing.seconds) for column in zip(*runs, strict=True)]


def _timing(command: Timing) -> Timing:
    seconds, result, capped = json.loads(command.result)
    return Timing(seconds, result, capped, command.megabytes)
