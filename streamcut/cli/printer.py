"""Prints any answer, where and as the user has asked."""

from typing import TYPE_CHECKING, Any

from streamcut.base.errors import StreamcutError
from streamcut.base.listener import Listener
from streamcut.cli.terminal import Terminal, is_screen
from streamcut.commands.command import Command, imported
from streamcut.write.output import ending_of, may_replace

if TYPE_CHECKING:
    from streamcut.api.calls import Answer

WORST_SHOWN = 15  # rows of a table, on a screen
PICTURES = (".svg", ".png", ".pdf")


class Printer:
    def __init__(self, command: Command, keywords: dict[str, Any]) -> None:
        """It takes its own three out of the keywords."""
        self.command = command
        self.path: str | None = keywords.pop("output", None)
        self.chosen: str | None = keywords.pop("table_format", None)
        self.as_json: bool = keywords.pop("as_json", False)
        if self.as_json and self.chosen:
            raise StreamcutError("--json cannot be combined with --format. Drop one of them.")
        self.chart_path = None
        if command.has_a_chart and ending_of(self.path)[0] in PICTURES:
            self.chart_path = self.path
            self.path = None
        if self.as_json:
            self.chosen = "json"
        self.format = self.chosen or "text"

    @property
    def writes_text(self) -> bool:
        """As far as is known before the network is read."""
        if self.chosen or self.path is None:
            return self.format == "text"
        from streamcut.write.results import ENDINGS

        ending = ending_of(self.path)[0]
        return ending == ".txt" or ending not in (*ENDINGS.values(), ".ndjson")

    def prepare(self, network: Any, listener: Listener) -> None:
        """Refuse now what could not be written after the work."""
        if self.chart_path:
            from streamcut.view.needs import check_chart

            check_chart(self.chart_path, network)
        if "output" in self.command.flags:
            from streamcut.write.results import table_format

            self.format = table_format(self.path, self.chosen, network, listener)

    def print(self, answer: "Answer", keywords: dict[str, Any], terminal: Terminal) -> None:
        import attrs

        from streamcut.api.asking import first_rows
        from streamcut.view.printouts.printout import Wish, with_what_was_given, write_printout

        path, format = self.path, self.format
        if not may_replace(path, answer.interrupt):
            path = None
            format = "text"
        is_for_a_person = not self.chosen and self.path in (None, "-")
        is_brief = is_for_a_person and (is_screen(self.path) or self.chart_path is not None)
        keywords = answer.asking.options | keywords  # with those of a study
        limit = keywords.get("limit")
        wish = Wish(
            format,
            WORST_SHOWN if is_brief and limit is None else None,
            is_for_a_person,
            keywords,
            self.as_json,
        )
        printout = imported(self.command.printout)(answer, wish)
        if printout.table and limit is not None:
            printout = printout._replace(table=printout.table.first(limit)._replace(left_out=0))
        if attrs.has(type(printout.record)):
            printout = printout._replace(record=first_rows(printout.record, limit))
        elif self.as_json and printout.record is None:
            printout = printout._replace(
                record={"rows": printout.table.records(), "notes": answer.result.notes}
            )
        if answer.asking.wants_hashes:
            printout = with_what_was_given(printout, answer.asking.assumptions(), wish)
        network = answer.problem.network if answer.problem else None
        write_printout(printout, path, format, network)
        terminal.note(*printout.notes)
        if self.chart_path and may_replace(self.chart_path, answer.interrupt):
            from streamcut.view.charts import save_chart

            save_chart(printout.chart(), self.chart_path, network)
