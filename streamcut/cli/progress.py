"""A progress bar on standard error. A thread of its own draws it, after a wait that spares short runs."""

import threading
import time
from collections.abc import Callable
from typing import Any

from streamcut.base.notes import Note
from streamcut.cli.terminal import Terminal

REFRESH = 0.1  # seconds


class Meter:
    """It draws from `start` until its `with` block ends."""

    def __init__(self, terminal: Terminal, title: str, shown: bool) -> None:
        self.terminal = terminal
        self.title = title
        self.shown = shown and terminal.shows_progress
        self.noun = "cuts"
        self.find_total: Callable[[], int | None] = lambda: None
        self.cuts: int | None = None
        self.total: int | None = None
        self.result = ""
        self.first_count = (0, 0.0)  # a run that is resumed does not start from 0
        self.bar: Any = None
        self.drawing = threading.Lock()
        self.ended = threading.Event()

    def __enter__(self) -> "Meter":
        return self

    def start(self) -> None:
        if self.shown:
            threading.Thread(target=self._keep_drawing, daemon=True).start()

    def expect(self, noun: str, total: Callable[[], int | None]) -> None:
        self.noun = noun
        self.find_total = total

    def __exit__(self, *error: object) -> None:
        self.ended.set()
        with self.drawing:
            if self.bar:
                self.bar.stop()

    def reached(self, cuts: int) -> None:
        if self.cuts is None:
            self.first_count = cuts, time.monotonic()
        self.cuts = cuts

    def show(self, result: str) -> None:
        """What is known so far. Each change is drawn at once."""
        if self.shown and result != self.result:
            self.result = result
            self._draw()

    def note(self, *notes: Note) -> None:
        with self.drawing:
            if self.bar:
                self.bar.stop()
            self.terminal.note(*notes)

    def _keep_drawing(self) -> None:
        if not self.ended.wait(REFRESH):
            threading.Thread(target=lambda: setattr(self, "total", self.find_total()), daemon=True).start()
        while not self.ended.wait(REFRESH):
            self._draw()

    def _draw(self) -> None:
        with self.drawing:
            if self.ended.is_set():
                return
            self.bar = self.bar or _new_bar()
            share = {"total": 1, "completed": self.cuts / self.total} if self.total and self.cuts else {}
            self.bar.update(self.bar.task_ids[0], description=self._description(), **share)
            self.bar.start()
            self.bar.refresh()

    def _description(self) -> str:
        from streamcut.base.words import duration

        if self.cuts is None:
            return self.result or self.title
        if self.result:
            return f"{self.result}, {self.cuts:,} cuts"
        cuts_at_first, started = self.first_count
        rate = (self.cuts - cuts_at_first) / max(time.monotonic() - started, 1e-6)
        if not self.total or self.total > 1e30 or not rate:
            return f"{self.cuts:,} {self.noun}, {rate:,.0f} a second"
        total = f"{self.total:,}" if self.total < 1e13 else f"{self.total:.3g}"
        left = duration(round((self.total - self.cuts) / rate))
        return f"{self.cuts:,} of {total} {self.noun}, {left} left"


def _new_bar() -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    bar = Progress(
        BarColumn(bar_width=14),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.add_task("", total=None)
    return bar
