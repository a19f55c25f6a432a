"""A progress bar on standard error. A thread of its own draws it, so it never holds the work up."""

import threading
import time
from collections.abc import Callable
from types import TracebackType
from typing import Any

from streamcut.cli.terminal import Terminal

REFRESH = 0.1  # seconds, and the wait before the first drawing


class Meter:
    """The work sets `cuts` and `detail`. `total` may take a while to find how many cuts there will be."""

    def __init__(
        self,
        terminal: Terminal,
        title: str,
        total: Callable[[], int | None] = lambda: None,
        shown: bool = True,
    ) -> None:
        self.terminal, self.title, self.find_total = terminal, title, total
        self.cuts: int | None = None
        self.total: int | None = None
        self.detail = ""
        self.first_cuts: int | None = None  # above 0 in a run that is resumed
        self.drawing = threading.Lock()
        self.bar: Any = None
        self.ended = threading.Event()
        self.thread = (
            threading.Thread(target=self._draw, daemon=True) if shown and terminal.shows_progress else None
        )

    def __enter__(self) -> "Meter":
        if self.thread:
            self.thread.start()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.ended.set()
        if self.thread:
            self.thread.join()

    def reached(self, cuts: int) -> None:
        if self.first_cuts is None:
            self.first_cuts, self.started = cuts, time.monotonic()
        self.cuts = cuts

    def note(self, message: str) -> None:
        with self.drawing:
            if self.bar:
                self.bar.stop()
            self.terminal.note(message)
            if self.bar:
                self.bar.start()

    def _draw(self) -> None:
        if self.ended.wait(REFRESH):
            return
        from rich.console import Console
        from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

        threading.Thread(target=lambda: setattr(self, "total", self.find_total()), daemon=True).start()
        bar = Progress(
            SpinnerColumn(),
            BarColumn(bar_width=16),
            TimeElapsedColumn(),
            TextColumn("{task.description}", markup=False),
            console=Console(stderr=True),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        task = bar.add_task(self._description(), total=None)
        with self.drawing:
            self.bar = bar
            bar.start()
        try:
            while not self.ended.wait(REFRESH):
                counted = self.total and self.cuts is not None
                share = self.cuts / self.total if self.total and self.cuts else 0
                with self.drawing:
                    bar.update(
                        task, total=1 if counted else None, completed=share, description=self._description()
                    )
                    bar.refresh()
        finally:
            bar.stop()

    def _description(self) -> str:
        if self.cuts is None:
            return self.detail or self.title
        if self.detail:
            return f"{self.detail}, {self.cuts:,} cuts"
        rate = (self.cuts - (self.first_cuts or 0)) / max(time.monotonic() - self.started, 1e-6)
        if not self.total or self.total > 1e30 or not rate:
            return f"{self.cuts:,} cuts, {rate:,.0f} a second"
        from streamcut.view.wording import duration

        total = f"{self.total:,}" if self.total < 1e13 else f"{self.total:.3g}"
        return f"{self.cuts:,} of {total} cuts, {duration(round((self.total - self.cuts) / rate))} left"
