"""What a fault lights up on the map: who is off at first, who stays off, and which ties restore the rest."""

from collections.abc import Sequence
from typing import Any

from streamcut.base.columns import heading
from streamcut.estimate.customers.consequences import Consequences, Loss
from streamcut.estimate.customers.ratings import Ratings
from streamcut.model.faults import Outage
from streamcut.model.network import load_unit
from streamcut.view.page.parts import number, runs_of


class Marks:
    def __init__(self, consequences: Consequences) -> None:
        problem = consequences.faults.problem
        self.consequences = consequences
        self.ratings = Ratings(consequences) if problem.components.rated else None
        self.places = {node: place for place, node in enumerate(consequences.in_order)}
        self.load = heading("Load", load_unit(problem.network))
        self.ties = consequences.faults.wiring.ties

    def of(self, first: Outage, last: Outage, with_ties: bool = True) -> dict[str, Any]:
        """`first` is out until switching, and `last` until the repair."""
        lasting = self._loss(last)
        at_first = lasting if first is last else self._loss(first)
        marks: dict[str, Any] = {"dry": self._runs(last), "facts": self._facts(at_first, lasting)}
        if at_first != lasting:
            marks["brief"] = self._runs(first)
        if with_ties:
            marks["ties"] = self._ties_to_close(last, lasting)
        return marks

    def _loss(self, outage: Outage, unusable: tuple[int, ...] = ()) -> Loss:
        if self.ratings:
            return self.ratings.loss([self.ratings.added(outage, unusable)])
        return self.consequences.loss(outage, unusable)

    def _runs(self, outage: Outage) -> Sequence[tuple[int, int]]:
        if self.ratings:
            return runs_of(map(self.places.__getitem__, self.ratings.added(outage)))
        return self.consequences.spans(self.consequences.runs(outage))

    def _facts(self, at_first: Loss, lasting: Loss) -> list[tuple[str, str]]:
        def text(before: float, after: float) -> str:
            if before == after:
                return number(after)
            return f"{number(before)} until switching, and {number(after)} until the repair"

        facts = []
        if self.consequences.has_customers:
            facts.append(("Customers", text(at_first.customers, lasting.customers)))
        if self.consequences.has_loads:
            facts.append((self.load, text(at_first.load, lasting.load)))
        return facts

    def _ties_to_close(self, outage: Outage, lasting: Loss) -> list[int]:
        """Enough to restore all that can be, with none to spare. Most ties are ruled out by halves."""
        needed = []
        left_open: tuple[int, ...] = ()
        halves = [list(self.ties)] if self.ties else []
        while halves:
            ties = halves.pop()
            arcs = (*left_open, *map(self.ties.__getitem__, ties))
            loss = self._loss(outage, arcs)
            if all(more <= least * (1 + 1e-9) for more, least in zip(loss, lasting, strict=True)):
                left_open = arcs
            elif len(ties) == 1:
                needed += ties
            else:
                halves += [ties[: len(ties) // 2], ties[len(ties) // 2 :]]
        return sorted(needed)


def together(outages: Sequence[Outage]) -> Outage:
    if len(outages) == 1:
        return outages[0]
    nodes = tuple(node for outage in outages for node in outage.nodes)
    return Outage(nodes, tuple(arc for outage in outages for arc in outage.arcs))
