"""Run every group of benchmarks, or those named, and print a Markdown table for each."""

import argparse
import importlib
import os
import platform
import tempfile
import warnings

GROUPS = (
    "exact", "rare", "lists", "records", "plans",
    "streaming", "batches", "paths", "paper", "reliability", "utilities", "supply", "devices", "groups",
    "protection", "services", "years", "lives",
    "demand", "sampling", "improving", "minimal_paths", "questions", "reading", "models", "long_runs",
    "regressions",
)  # fmt: skip


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"any of {', '.join(GROUPS)}")
    groups = parser.parse_args().groups or GROUPS
    if not set(groups) <= set(GROUPS):
        parser.error(f"choose from {', '.join(GROUPS)}")
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # before a peer is imported
    warnings.filterwarnings("ignore", ".*warning: ")  # streamcut's own, on the real networks' data
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"Python {platform.python_version()} on {machine}")
    modules = [importlib.import_module(f"benchmarks.{group}") for group in groups]
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for module in modules:
            print(f"\n## {module.TITLE}\n")
            for number, row in enumerate(module.rows()):
                if number == 0:
                    print("| " + " | ".join(row._fields) + " |\n" + "|---" * len(row) + "|")
                print("| " + " | ".join(map(str, row)) + " |", flush=True)


if __name__ == "__main__":
    main()
