"""The command line. Each command imports what it runs only once it runs, so that all start quickly."""

import gc
import io
import sys

from streamcut.cli.signals import stop_on_signals


def _write_utf_8() -> None:
    """A pipe would get the local code page."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def main() -> None:
    stop_on_signals()
    if sys.platform == "win32":
        _write_utf_8()
    sys.set_int_max_str_digits(0)  # a count may have thousands
    try:
        gc.disable()  # modules are never garbage, so the collector need not look at them
        from streamcut.cli.commands import new_app

        app = new_app("".join(sys.argv[1:2]))
        gc.freeze()
        gc.enable()
        app(prog_name="streamcut")
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()  # spares a last collection
