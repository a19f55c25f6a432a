"""An OpenDSS model: a script, or a circuit that is live in Python."""

import importlib.util
import json
import os
import re
import subprocess
import sys
from contextlib import suppress
from typing import Any

from streamcut.base.assumptions import current_asking
from streamcut.base.errors import StreamcutError, require
from streamcut.base.notes import warning
from streamcut.read.builder import Builder
from streamcut.read.opendss.circuit import circuit_of
from streamcut.read.opendss.network import Circuit
from streamcut.read.source import Source, identity

MOST_SECONDS = 300


def text_of(source: Source) -> str:
    """Old editors leave control characters in a file, which the engine passes over."""
    if b"\0" not in source.data[:200]:  # else it may be UTF-16
        source = Source(source.origin, re.sub(rb"[\0-\x08\x0e-\x1f]", b"", source.data), source.encoding)
    return source.text


def read(source: Source, builder: Builder) -> None:
    if not importlib.util.find_spec("dss"):  # only the other process imports it
        require("dss", "opendss", "Reading an OpenDSS model")
    command = [sys.executable, "-B", "-P", "-m", "streamcut.read.opendss.script", source.origin]
    paths = os.pathsep.join(filter(None, sys.path))
    try:
        done = subprocess.run(
            command,
            input=text_of(source).encode(),
            capture_output=True,
            timeout=MOST_SECONDS,
            env=os.environ | {"PYTHONPATH": paths},
        )
    except subprocess.TimeoutExpired:
        raise builder.error(
            None, f"OpenDSS did not finish it in {MOST_SECONDS} seconds. Check that it runs there."
        ) from None
    if done.returncode:
        last = (
            done.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
            or f"status {done.returncode}"
        )
        raise builder.error(None, f"OpenDSS's engine crashed on it ({last}). Check that it runs in OpenDSS.")
    records = json.loads(done.stdout.rstrip().rpartition(b"\n")[2])
    if "error" in records:
        raise StreamcutError(records["error"])
    for path in records["files"]:
        with suppress(OSError):
            builder.files += (identity(os.stat(path)),)
            current_asking().will_read(path)
    builder.notes += [warning(text, place) for place, text in records["doubts"]]
    Circuit(records, builder).read()


def read_live(live: Any, builder: Builder) -> None:
    """Of opendssdirect or of dss-python."""
    engine = live.to_dss_python() if hasattr(live, "to_dss_python") else live
    builder.origin = "the circuit"
    if not engine.NumCircuits:
        raise builder.error(None, "OpenDSS has none. Compile a model first.")
    Circuit(circuit_of(engine), builder).read()
