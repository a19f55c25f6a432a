"""What a terminal shows: the brief tables, and the progress."""

import os
import re
import subprocess
from contextlib import suppress

import pytest
from helpers import EXAMPLES, not_on_windows, run, slow, start

pytestmark = not_on_windows("pseudo-terminals")

RATED_GRID = "bench:grid-5x5 -s 1 --rate 0.5 --repair 12"


def whole_screen(arguments):
    """All that is written to a terminal that has both outputs."""
    screen, device = os.openpty()
    shown = b""
    terminal = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    with start(*arguments.split(), stdout=device, stderr=device, env=terminal, cwd=EXAMPLES) as process:
        os.close(device)
        with suppress(OSError):  # which is how a terminal says that it has closed
            while more := os.read(screen, 4096):
                shown += more
        os.close(screen)
    return process.returncode, shown.decode().replace("\r\n", "\n")


def first_cells(text, heading):
    lines = text.splitlines()
    top = next(at for at, line in enumerate(lines) if line.startswith(heading + "  "))
    return [line.split()[0] for line in lines[top + 1 :] if not line.startswith(("Given", "Total"))]


@pytest.mark.parametrize(
    ("arguments", "heading", "rows"),
    [
        (f"supply {RATED_GRID}", "node", 24),
        (f"simulate {RATED_GRID} --years 50", "node", 24),
        ("services bench:grid-3x3 --p 0.9", "name", 36),
        ("outages bench:grid-2x30 -s 1 --max-order 2 --p 0.9", "arcs", None),
    ],
)
def test_a_screen_has_the_worst_rows_and_a_pipe_has_all(arguments, heading, rows):
    status, screen = whole_screen(f"{arguments} -q")
    piped = first_cells(run(*arguments.split()).stdout, heading)
    assert status == 0 and len(piped) == (rows or len(piped)) > 15
    assert first_cells(screen, heading) == [*piped[:15], "..."]
    assert re.search(
        rf"\.\.\. and {len(piped) - 15} more\. For all, give -o \w+\.csv\.\n(Total|Given|$)", screen
    )


def test_a_screen_has_the_segments_in_brief():
    _, screen = whole_screen("segments water.csv --node-data water-nodes.csv --devices water-valves.csv -q")
    assert screen.startswith("segment  arcs") and "For one in full, give --arc NAME" in screen


def test_the_progress_is_wiped_before_the_result():
    status, screen = whole_screen("reliability bench:grid-30x30 --p 0.6 --tolerance 1e-9 --time-limit 1")
    progress, _, result = screen.rpartition("\x1b[2K")
    assert status == 3 and "unreliability 0" in progress
    assert result.startswith("Reliability  ") and "\nstopped: the time limit" in result


@slow
def test_a_stream_to_the_screen_has_no_progress_in_it():
    status, screen = whole_screen("enum bench:grid-6x6 --format text --limit 100000")
    assert status == 0 and "\x1b" not in screen and screen.count("\n") == 100_000


def on_a_terminal(arguments, wanted):
    """Run with standard error on a terminal, until it has shown what is wanted."""
    screen, device = os.openpty()
    shown = ""
    terminal = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    with start(*arguments.split(), stdout=subprocess.DEVNULL, stderr=device, env=terminal) as process:
        os.close(device)
        try:
            while not wanted(shown) and len(shown) < 50_000:
                shown += os.read(screen, 4096).decode(errors="replace")
        finally:
            process.kill()
            os.close(screen)
    return wanted(shown)


def test_progress_shows_the_total_and_the_time_left():
    assert on_a_terminal(
        "enum bench:grid-7x7", lambda shown: re.search("of 117,163,434 cuts, .* left", shown)
    )


@pytest.mark.parametrize(
    ("method", "grid"), [("iet", "7x7"), ("bounds", "7x7"), ("auto --tolerance 1e-12", "14x14")]
)
def test_the_interval_is_seen_to_narrow(method, grid):
    def narrows(shown):
        return len(set(re.findall(r"unreliability (\S+ to [\d.e-]+)[ ,\r\x1b]", shown))) > 2

    assert on_a_terminal(f"reliability bench:grid-{grid} --p 0.9 --method {method}", narrows)
