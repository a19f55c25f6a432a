"""Timing. Each run has a process of its own with capped memory and time, and rivals take turns."""

import math
import multiprocessing
import resource
import shlex
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

MOST_BYTES = 4 << 30
_PEAK_UNITS = 2**20 if sys.platform == "darwin" else 2**10  # in a megabyte
MOST_SECONDS = 60
STREAMCUT = shlex.quote(str(Path(sys.executable).with_name("streamcut")))
# A child's peak memory starts from its parent's, so a small process starts the command.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1], shell=True, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
"""


class Row(NamedTuple):
    what: str
    measured: str
    target: str
    met: str


class Timing(NamedTuple):
    seconds: float
    result: Any = None
    capped: str = ""  # why there is no result
    megabytes: float = 0

    def __str__(self) -> str:
        return self.capped or (
            f"{self.seconds:.3g} s" if self.seconds >= 1 else f"{self.seconds * 1000:.3g} ms"
        )


class Task(NamedTuple):
    run: Callable[[], Any]
    summary: Callable[[Any], Any] = lambda result: result  # not timed


def row(what: str, measured: str, target: str, met: bool) -> Row:
    return Row(what, measured, target, "yes" if met else "**no**")


def within(what: str, timing: Timing, seconds: float) -> Row:
    return row(what, str(timing), f"{seconds:g} s", not timing.capped and timing.seconds <= seconds)


def against(what: str, ours: Timing, peer: str, theirs: Timing, times: float) -> Row:
    """A capped peer counts with the time that it had used."""
    if not theirs.capped:
        check(ours.result, theirs.result)
    ratio = theirs.seconds / ours.seconds
    measured = f"{ours}; {peer} {theirs}: **{'over ' * bool(theirs.capped)}{ratio:,.{int(ratio < 10)}f}x**"
    return row(what, measured, f"{times:g}x", not ours.capped and ratio >= times)


def check(value: Any, truth: Any) -> None:
    if not (math.isclose(value, truth, rel_tol=1e-9) if isinstance(truth, float) else value == truth):
        raise SystemExit(f"the results differ: {value} and {truth}")


def race(*tasks: Task, rounds: int = 5) -> list[Timing]:
    """The best time of each. A task that takes over five seconds runs once."""
    best = [_run_capped(task) for task in tasks]
    for _ in range(rounds - 1):
        for at, task in enumerate(tasks):
            if best[at].seconds < 5 and not best[at].capped:
                best[at] = min(best[at], _run_capped(task), key=lambda timing: timing.seconds)
    return best


def _run_capped(task: Task) -> Timing:
    def child() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
        try:
            seconds, result = _timed(task)
            if seconds < 0.2:  # again, now that its modules are loaded and its pages are its own
                seconds, result = _timed(task)
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # with all that the parent had loaded
            sending.send(Timing(seconds, task.summary(result), megabytes=peak / _PEAK_UNITS))
        except Exception as error:  # each peer has its own way to say that a task is beyond it
            sending.send(Timing(time.perf_counter() - started, capped=f"gave up ({type(error).__name__})"))

    receiving, sending = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=child)
    started = time.perf_counter()
    process.start()
    sending.close()
    try:
        if receiving.poll(MOST_SECONDS):
            return receiving.recv()
        return Timing(MOST_SECONDS, capped=f"stopped after {MOST_SECONDS} s")
    except EOFError:
        seconds = time.perf_counter() - started
        return Timing(seconds, capped=f"died after {seconds:.0f} s under the {MOST_BYTES >> 30} GB cap")
    finally:
        process.kill()
        process.join()


def _timed(task: Task) -> tuple[float, Any]:
    start = time.perf_counter()
    result = task.run()
    return time.perf_counter() - start, result


def shell(line: str) -> Timing:
    """The time, output and peak memory of a command line."""
    done = subprocess.run([sys.executable, "-S", "-c", _LAUNCHER, line], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{line} failed:\n{done.stderr}")
    seconds, peak = done.stderr.split()[-2:]
    return Timing(float(seconds), done.stdout, megabytes=int(peak) / _PEAK_UNITS)


def shell_race(*lines: str, rounds: int = 5) -> list[Timing]:
    timings = [[shell(line) for line in lines] for _ in range(rounds)]
    return [min(column, key=lambda timing: timing.seconds) for column in zip(*timings, strict=True)]
