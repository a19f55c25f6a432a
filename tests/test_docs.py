"""Runs the examples of the docs and the docstrings, and checks the docs' links and lists."""

import doctest
import os
import re
import shutil
import subprocess
import sys

import matplotlib.font_manager  # noqa: F401  A first run would report that it builds its font cache.
import pytest
import typer.main
from helpers import EXAMPLES, ROOT, not_on_windows

import streamcut
from streamcut.cli.app import app

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")), *sorted(ROOT.glob("formats/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def terminal(command):
    path = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]
    environment = os.environ | {"PATH": path, "LC_ALL": "C.UTF-8"}
    done = subprocess.run(
        command, shell=True, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=120
    )
    assert done.returncode == 0, done.stdout
    return done.stdout.decode()


def has_examples(page):
    return any(blocks(page, language) for language in ("console", "yaml", "pycon"))


@pytest.mark.parametrize(
    "page", list(filter(has_examples, PAGES)), ids=lambda page: str(page.relative_to(ROOT))
)
@not_on_windows("a POSIX shell")
def test_the_examples_print_what_the_page_shows(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "formats" / "examples")
    monkeypatch.chdir(tmp_path)
    if page.parent == ROOT:
        terminal("streamcut examples")
        monkeypatch.chdir("examples")
        for command in re.findall(r"\| `(streamcut .*)` \|", page.read_text("utf-8")):
            assert "warning" not in terminal(command), command
    for block in blocks(page, "console"):
        for step in re.split(r"^\$ ", block, flags=re.M)[1:]:
            command, _, shown = step.partition("\n")
            assert terminal(command) == shown, command
    for block in blocks(page, "yaml"):
        (tmp_path / "block.yaml").write_text(block)
        assert streamcut.reliability("block.yaml").exact
    session = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    assert not doctest.DocTestRunner().run(session).failed


@pytest.mark.parametrize(
    "name", [name for name in streamcut.__all__ if name[0].islower() or name in ("IET", "Bounds")]
)
def test_each_public_function_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function = getattr(streamcut, name)
    example = doctest.DocTestParser().get_doctest(function.__doc__, {name: function}, name, None, 0)
    result = doctest.DocTestRunner().run(example)
    assert result.attempted and not result.failed


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "](" in page.read_text("utf-8")], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


def test_every_option_and_public_name_is_described():
    cli, api = ((ROOT / "docs" / name).read_text("utf-8") for name in ("cli.md", "api.md"))
    commands = typer.main.get_command(app).commands
    options = {name for command in commands.values() for option in command.params for name in option.opts}
    assert {name for name in options if name.startswith("--")} <= set(re.findall(r"--[a-z-]+", cli))
    assert all(name in cli for name in commands)
    assert all(f"`{name}`" in api for name in streamcut.__all__)
