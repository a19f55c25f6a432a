"""Compares a list with the network's minimal cuts.

The list is held, and the network's cuts are walked past it. Only the entries that the walk does not meet need
a search of their own.
"""

from collections import Counter
from collections.abc import Iterable
from itertools import islice

from streamcut.base.budget import Budget
from streamcut.base.listener import SILENT, Listener
from streamcut.base.notes import Note
from streamcut.base.spelling import option
from streamcut.base.words import counted
from streamcut.estimate.count import count
from streamcut.estimate.kernels.verdicts import MINIMAL
from streamcut.estimate.lists.reasons import diagnosis, why_a_cut
from streamcut.estimate.lists.verdicts import Verdicts
from streamcut.kernels.batches import apart, unpack
from streamcut.model.lists import Check, Chunk, CutFault
from streamcut.stream.listing import Listing

MOST_MISSING = 10_000  # that are named. A short list of a large network may miss billions.
JUDGED = 1024  # sets at a time

Cut = list[int]


def _members(cut: bytes) -> Cut:
    return unpack(cut)[0]


class Checker:
    def __init__(self, listing: Listing, budget: Budget, listener: Listener) -> None:
        self.listing = listing
        self.problem = listing.problem
        self.budget = budget
        self.listener = listener
        self.entries = 0
        self.unmet: dict[bytes, int] = {}  # by listed set, its first line, until the walk meets it
        self.right = 0  # the listed sets that are among the cuts asked for
        self.beyond = 0  # and those that are minimal cuts, but of a higher order
        self.faults: list[CutFault] = []

    def take(self, chunks: Iterable[Chunk]) -> None:
        for chunk in self.budget.checking(chunks):
            self.entries += len(chunk.lines)
            for line, cut in zip(chunk.lines, apart(chunk.batch), strict=True):
                if cut in self.unmet:
                    self._add_fault(
                        line, _members(cut), "duplicate", f"it is at line {self.unmet[cut]} already"
                    )
                else:
                    self.unmet[cut] = line

    def finish(self, notes: Iterable[Note]) -> Check:
        missing = self._walk()
        self._judge_the_rest()
        self.faults.sort(key=lambda fault: fault.line or 0)
        counts = Counter(fault.fault for fault in self.faults)
        expected = self.right + len(missing)
        notes = list(notes)
        if len(missing) > MOST_MISSING:
            total = count(self.listing, False, self.budget, SILENT)
            assert isinstance(total, int)
            expected = total
            notes.append(Note(f"only the first {MOST_MISSING:,} missing cuts are named."))
        if self.beyond:
            passed = counted(self.beyond, "minimal cut")
            notes.append(Note(f"the list also has {passed} beyond {option.max_order}, which is no fault."))
        for cut in self.budget.paced(missing[:MOST_MISSING]):
            self._add_fault(None, cut, "missing", why_a_cut(self.problem, cut))
        return Check(
            ok=not self.faults,
            listed=self.entries,
            expected=expected,
            missing=expected - self.right,
            duplicates=counts["duplicate"],
            not_minimal=counts["not minimal"],
            not_cuts=counts["not a cut"],
            faults=tuple(self.faults),
            notes=self.problem.noted(self.listener, *notes),
        )

    def _walk(self) -> list[Cut]:
        """Gives the missing cuts. It ends early once there are too many to name."""
        missing = []
        for batch in self.listing.batches():
            self.budget.check()
            for cut in apart(batch):
                if self.unmet.pop(cut, None) is None:
                    missing.append(_members(cut))
                else:
                    self.right += 1
            self.listener.reached(self.right + len(missing))
            if len(missing) > MOST_MISSING:
                break
        return missing

    def _judge_the_rest(self) -> None:
        max_order = self.listing.search.max_order
        verdicts = Verdicts(self.problem)
        rest = iter(self.unmet)
        while cuts := list(islice(rest, JUDGED)):
            self.budget.check()
            for cut, verdict in zip(cuts, verdicts.of(b"".join(cuts)), strict=True):
                members = _members(cut)
                if verdict != MINIMAL and (found := diagnosis(self.problem, members)):
                    self._add_fault(self.unmet[cut], members, *found)
                elif max_order is not None and len(members) > max_order:
                    self.beyond += 1
                else:  # the walk has ended before it came to this one
                    self.right += 1

    def _add_fault(self, line: int | None, cut: Cut, fault: str, reason: str) -> None:
        names = tuple(self.problem.components.names[component] for component in cut)
        self.faults.append(CutFault(line, names, fault, reason))
