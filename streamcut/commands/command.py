"""What a command's declaration says."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

import attrs

from streamcut.base.errors import StreamcutError
from streamcut.base.notes import Note
from streamcut.base.options import Flag, ModelOptions, flags_of
from streamcut.base.spelling import flag, option
from streamcut.commands import flags as shared


@attrs.frozen(kw_only=True)
class Command:
    """It names its function and its printout as "module:name", so that a run imports only its own."""

    name: str
    summary: str
    examples: tuple[str, ...]
    function: str  # it takes the network, and each flag but those of the printout as a keyword
    printout: str = ""  # from the function's answer to its words and tables: see view/printouts/
    keywords: Any = ModelOptions  # the groups of options that it takes, or None if it takes no network
    flags: Mapping[str, Flag] = {}  # its own, by keyword
    refuses: tuple[str, ...] = ()  # those of its groups that contradict its question
    refusal: str = "{asked} cannot be combined with {option}. Drop it."
    omits: tuple[str, ...] = ()  # those that seldom serve it. The problem takes each, or refuses it by name.
    activity: str = ""  # what its progress is called
    advice: str = "accept a wider --tolerance"  # at a limit, besides raising that
    text_states: type[Note] | None = None  # the notes that its text has among its rows
    json_needs: Mapping[str, Any] = {}  # keywords, for all that its JSON holds
    has_a_chart: bool = False  # which an output that ends in .svg, .png or .pdf gets
    other_files: tuple[str, ...] = ()  # the keywords that name a file to write, besides the output

    essentials: tuple[str, ...] = ()  # the keywords that `--help` shows. `--help-all` has the others.
    is_a_stream: bool = False  # it gives no record, and so no assumptions
    serves_customers: bool = False  # its question is that of supply, unless it is asked about services
    compares_scenarios: bool = False
    takes_a_list_alone: bool = False  # --cuts may stand in place of the network

    def all_flags(self) -> dict[str, Flag]:
        """By keyword, in the order of the help: its own come before those that all commands share."""
        if self.keywords is None:
            return dict(self.flags)
        of_the_model = flags_of(ModelOptions)
        of_its_groups = {
            name: each for name, each in flags_of(self.keywords).items() if name not in of_the_model
        }
        return {
            "network": shared.NETWORK._replace(is_required=not self.takes_a_list_alone),
            **of_its_groups,
            **self.flags,
            "source": shared.SOURCE,
            "sink": shared.SINK,
            **of_the_model,
            "quiet": shared.QUIET,
        }

    def advertises(self, keyword: str) -> bool:
        return keyword not in self.refuses and keyword not in self.omits

    def check(self, options: Mapping[str, Any], asked: str = "") -> None:
        """Refuse what contradicts its question. `asked` is what the user wrote, if that was not its name."""
        for name in self.refuses:
            if options.get(name) is not None and options[name] is not False:
                raise StreamcutError(
                    self.refusal.format(asked=asked or self.name, option=option[name], flag=flag)
                )


def imported(name: str) -> Any:
    module, _, attribute = name.partition(":")
    return getattr(import_module(f"streamcut.{module}"), attribute)
