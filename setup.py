"""Compile every module that imports cython. The rest of the build is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py

# No fused multiply-add: the same network gives the same digits on every processor.
FLAGS = [] if os.name == "nt" else ["-O3", "-g0", "-ffp-contract=off"]
BUILD, SANITIZERS = "build", []
if os.environ.get("STREAMCUT_SANITIZE"):  # for `make sanitize`
    BUILD, SANITIZERS = "build/sanitized", ["-fsanitize=address,undefined"]
    FLAGS += ["-O1", "-g1", "-fno-wrapv", *SANITIZERS, "-fno-sanitize-recover=all"]
if level := os.environ.get("STREAMCUT_OPTIMIZE"):  # a lower level builds sooner
    FLAGS += [f"-O{level}"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "infer_types": True,
    "auto_pickle": False,
    "binding": False,  # Python's kind of function would add a third to each kernel's C
}

extensions = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [path.as_posix()],
        extra_compile_args=FLAGS,
        extra_link_args=SANITIZERS,
    )
    for path in sorted(Path("streamcut").rglob("*.py"))
    if "\nimport cython\n" in path.read_text(encoding="utf-8")
]


class WithExamples(build_py):
    """The wheel carries formats/examples, for `streamcut examples`."""

    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            self.copy_tree("formats/examples", os.path.join(self.build_lib, "streamcut", "examples"))


if __name__ == "__main__":  # Cython's workers import this file again
    cores = os.cpu_count() or 1
    setup(
        ext_modules=cythonize(
            extensions, build_dir="build/cython", compiler_directives=DIRECTIVES, nthreads=cores
        ),
        cmdclass={"build_py": WithExamples},
        options={"build_ext": {"parallel": cores}, "build": {"build_base": BUILD}},
    )
