"""A message names an option as its reader writes it. A message's other words are never touched.

    in a message              in a shell          in Python
    {option.node_p}           --node-p            node_p
    {flag.node_p}             --node-p            node_p=
    {flag.all_sinks}          --all-sinks         all_sinks=True
    {flag.method:auto}        --method auto       method='auto'

So `option` names one, and `flag` says how to give it.
"""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Generic, TypeVar

in_shell = ContextVar("in_shell", default=False)

_SWITCHES = (
    "directed",
    "merge_opposite",
    "all_terminal",
    "all_sinks",
    "separators",
    "resume",
    "by_order",
    "own_devices",
    "strict",
    "ratings",
)
_UNLIKE = {"undirected": ("--undirected", "directed=False"), "output": ("-o", "path")}
_UNLIKE["columns"] = "--column", "columns"

T = TypeVar("T")


def flag_of(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def shell_flag(keyword: str, value: object) -> str:
    """With its value, as a shell has it."""
    if isinstance(value, bool):
        if value:
            return flag_of(keyword)
        return "--undirected" if keyword == "directed" else ""
    return f"{_UNLIKE[keyword][0] if keyword in _UNLIKE else flag_of(keyword)} {value}"


def _named(keyword: str) -> str:
    if keyword in _UNLIKE:
        return _UNLIKE[keyword][not in_shell.get()]
    return flag_of(keyword) if in_shell.get() else keyword


def column_flag(**headings: object) -> str:
    """How to say what some headings mean."""
    if not in_shell.get():
        return f"columns={ {key: str(heading) for key, heading in headings.items()} }"
    pairs = (f"{key}={heading}" for key, heading in headings.items())
    return " ".join(
        f"--column {pair if pair.replace('=', '').isidentifier() else repr(pair)}" for pair in pairs
    )


class _Given:
    def __init__(self, keyword: str) -> None:
        self.keyword = keyword

    def __format__(self, value: str) -> str:
        name = _named(self.keyword)
        if in_shell.get() or self.keyword in _UNLIKE:
            return f"{name} {value}".rstrip()
        if value[:1].isdigit() and "/" not in value:
            return f"{name}={value}"
        if value:
            return f"{name}={value!r}"
        return f"{name}=True" if self.keyword in _SWITCHES else f"{name}="


class _ByKeyword(Generic[T]):
    def __init__(self, spell: Callable[[str], T]) -> None:
        self._spell = spell

    def __getitem__(self, keyword: str) -> T:
        return self._spell(keyword)

    def __getattr__(self, keyword: str) -> T:
        if keyword.startswith("_"):
            raise AttributeError(keyword)
        return self._spell(keyword)


option, flag = _ByKeyword(_named), _ByKeyword(_Given)
