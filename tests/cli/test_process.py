"""Pipes, signals, terminals and memory."""

import json
import os
import shutil
import signal
import subprocess
import sys

import psutil
import pytest
from helpers import COMMAND, ROOT, not_on_windows, slow, start, wait_until


def busy(process, seconds):
    wait_until(lambda: sum(psutil.Process(process.pid).cpu_times()[:2]) > seconds)


@pytest.mark.parametrize("options", [[], ["--jobs", 2], ["--sort", "order"]])
@pytest.mark.parametrize("lines", [1, 3000])
def test_a_closed_pipe_ends_quietly(options, lines):
    with start("enum", "bench:grid-12x12", *options) as process:
        assert all(process.stdout.readline() for _ in range(lines))
        process.stdout.close()
        assert (process.wait(30), process.stderr.read()) == (0, b"")


@pytest.mark.parametrize(
    "arguments",
    [
        "enum bench:grid-12x12 --fields order -o old.txt --jobs 2",
        "enum bench:complete-60 --max-order 800 --shard 1/9999 -o old.txt",
        "count bench:grid-14x14",
        "importance bench:grid-13x13 --p 0.9 --memory-limit 4000 -o old.txt",
    ],
)
@not_on_windows("a signal to one process")
def test_ctrl_c_stops_the_kernels_and_loses_nothing(arguments, file, tmp_path):
    old = file("precious", "old.txt")
    with start(*arguments.split(), cwd=tmp_path) as process:
        busy(process, 1)
        process.send_signal(signal.SIGINT)
        assert (process.wait(30), process.stderr.read()[-22:]) == (130, b"stopped: interrupted.\n")
    assert (old.read_text(), os.listdir(tmp_path)) == ("precious", ["old.txt"])


# With no tolerance, samples would end `auto` before the signal.
@pytest.mark.parametrize("method", ["auto --tolerance 1e-9", "iet", "bounds"])
@not_on_windows("a signal to one process")
@slow
def test_ctrl_c_prints_the_interval_so_far(method):
    with start(
        "reliability", "bench:grid-16x16", "--p", 0.9, "--json", "--method", *method.split()
    ) as process:
        busy(process, 1.5)
        process.send_signal(signal.SIGINT)
        estimate = json.loads(process.communicate(timeout=30)[0])
    assert process.returncode == 130
    assert 0 < estimate["lower"] < 0.975661630406 < estimate["upper"] < 1


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_exits_1():
    with open("/dev/full", "wb") as full:
        done = subprocess.run(
            [*COMMAND, "enum", "bench:fig1"], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert (done.returncode, done.stderr) == (1, "error: No space left on device.\n")


@pytest.mark.parametrize("jobs", [1, 2])
def test_memory_stays_flat(jobs):
    with start("enum", "bench:grid-8x8", "--fields", "order", "--jobs", jobs) as process:
        sizes = []
        for megabytes in (5, 30):
            process.stdout.read(megabytes << 20)
            sizes.append(psutil.Process(process.pid).memory_info().rss)
        process.kill()
    assert sizes[1] - sizes[0] < (5 if jobs == 1 else 30) << 20


def test_an_uncompiled_checkout_says_what_to_do(tmp_path):
    shutil.copytree(
        ROOT / "streamcut", tmp_path / "streamcut", ignore=shutil.ignore_patterns("*.so", "*.pyd")
    )
    line = [sys.executable, "-E", "-c", "from streamcut import stream_mcs"]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)
    assert "pip install -e ." in done.stderr
