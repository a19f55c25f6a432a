"""What to enumerate and how: the options of a stream, checked before any cut is sought."""

import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, TypeVar, Unpack, cast

import attrs

from streamcut.base.chance import from_p
from streamcut.base.enumerator import START, Enumerator, Position, Shard, Splittable
from streamcut.base.errors import StreamcutError, check_choice, check_whole, shown
from streamcut.base.options import ListOptions, PathOptions, jobs_of
from streamcut.base.spelling import flag, flag_of, option
from streamcut.kernels.batches import Renumbering, first_cuts
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.search.search import Search
from streamcut.stream.results import Result, result_of
from streamcut.stream.whole import FromAList, OneByOne, Sorted

if TYPE_CHECKING:
    from streamcut.sweep.diagram import DiagramCuts

ALGORITHMS = ("grow", "diagram", "auto", "rbat", "bat")
SORTS = ("order", "probability")
MOST_SHARDS = 1_000_000
BEFORE_THREADS = 16  # batches, so that `| head` starts no thread

T = TypeVar("T")


@attrs.frozen
class Listing:
    problem: Problem
    search: Search  # which has the limits on a cut. With devices, its problem is their reduction.
    enumerator: Enumerator
    algorithm: str
    sort: str | None
    limit: int | None
    jobs: int
    shard: tuple[int, int] | None
    as_items: list[tuple[int, ...]] | None  # by component of a reduction
    memory_limit: float | None = None

    @property
    def diagram(self) -> "DiagramCuts | None":
        """This listing's shard of the diagram, if the cuts come from one."""
        return cast("DiagramCuts", self._own_share()) if hasattr(self.enumerator, "diagram") else None

    @property
    def tried(self) -> int | None:
        """After a pass on one thread, the candidates that it saw: vectors, or the diagram's states."""
        if diagram := self.diagram:
            return sum(diagram.diagram.layer_sizes)
        return self.search.tries.count if self.jobs == 1 else None

    @property
    def limits(self) -> str:
        """The flags by which it may give fewer than all the cuts."""
        given = {
            "max_order": self.search.max_order,
            "min_probability": self.search.min_probability or None,
            "limit": self.limit,
            "shard": self.shard and "{}/{}".format(*self.shard),
        }
        return " ".join(f"{flag_of(name)} {value}" for name, value in given.items() if value is not None)

    def as_before(self, nodes: list[int] | None) -> "Listing":
        """As an earlier run, where the options allow: with its diagram's nodes, or None for `grow`."""
        diagram = self.diagram
        if self.algorithm not in ("auto", "diagram") or nodes == (diagram and diagram.diagram.order):
            return self
        if nodes is None:
            return attrs.evolve(self, enumerator=self.search) if self.algorithm == "auto" else self
        from streamcut.stream.diagrams import in_order

        return attrs.evolve(self, enumerator=in_order(self.search.problem, self.memory_limit, nodes))

    def splittable(self, asked: str) -> Splittable:
        """The enumerator, for an option that needs its positions."""
        engines.SPLITTING.engine_for(self.problem, asked, "That search cannot be split. Drop one of them.")
        if self.sort or self.algorithm in ("rbat", "bat"):
            other = f"{flag.sort:{self.sort}}" if self.sort else f"{flag.algorithm:{self.algorithm}}"
            raise StreamcutError(
                f"{asked} cannot be combined with {other}, whose search cannot be split into branches. Drop "
                f"one of them."
            )
        return cast(Splittable, self.enumerator)

    def part(self, shard: Shard) -> "Listing":
        """One shard, on one thread."""
        return attrs.evolve(self, enumerator=self.splittable(option.shard).sharded(shard), jobs=1, shard=None)

    def batches(self) -> Iterator[bytes]:
        return (result.value for result in self.results(bytes))

    def results(
        self,
        work: Callable[[bytes], T],
        start: Position = START,
        given: int = 0,
        stop: Position | None = None,
    ) -> Iterator[Result[T]]:
        """Each batch, with what `work` makes of it. `given` cuts precede `start`."""
        left = math.inf if self.limit is None else self.limit - given
        if left <= 0:
            return
        if self.as_items is not None:
            work = partial(_renumbered, work, Renumbering(self.as_items))
        for result in self._unlimited(work, start, stop):
            if result.cuts >= left:
                yield result_of(first_cuts(result.batch, left)[0], work, result.position)
                return
            left -= result.cuts
            yield result

    def _own_share(self) -> Enumerator:
        if not self.shard:
            return self.enumerator
        whole = self.splittable(option.shard)
        number, shards = self.shard
        return whole.sharded(Shard(number - 1, shards, whole.split_level(shards)))

    def _unlimited(
        self, work: Callable[[bytes], T], start: Position, stop: Position | None
    ) -> Iterator[Result[T]]:
        enumerator = self._own_share()
        for number, (batch, position) in enumerate(enumerator.batches(start, stop)):
            yield result_of(batch, work, position)
            if self.jobs > 1 and number >= BEFORE_THREADS:
                from streamcut.stream.threads import run_on_threads

                yield from run_on_threads(cast(Splittable, enumerator), work, self.jobs, position, stop)
                return


def _renumbered(work: Callable[[bytes], T], renumbering: Renumbering, batch: bytes) -> T:
    return work(renumbering.of_batch(batch))


def checked_limits(problem: Problem, options: ListOptions | PathOptions) -> tuple[int | None, float | None]:
    """Check the options that cuts and paths share, and give the most order and the least probability."""
    max_order = options.get("max_order")
    min_probability = options.get("min_probability")
    sort = options.get("sort")
    check_whole(option.max_order, max_order, 0)
    check_whole(option.limit, options.get("limit"), 0)
    if sort is not None:
        check_choice(option.sort, sort, SORTS)
    if min_probability is not None:
        min_probability = from_p(min_probability, option.min_probability)[0]
    if min_probability is not None or sort == "probability":
        problem.components.known_chances()
    return max_order, min_probability


def listing_of(problem: Problem, **options: Unpack[ListOptions]) -> Listing:
    algorithm = options.get("algorithm") or "grow"
    sort = options.get("sort")
    limit = options.get("limit")
    check_choice(option.algorithm, algorithm, ALGORITHMS)
    max_order, min_probability = checked_limits(problem, options)
    shard = None if options.get("shard") is None else _parse_shard(options["shard"])
    if algorithm in ("rbat", "bat"):
        engines.BY_THE_PAPER.engine_for(
            problem, f"{flag.algorithm:{algorithm}}", f"Use {flag.algorithm:grow}."
        )
    searched = problem
    as_items = None
    if engines.has_devices(problem):
        from streamcut.pose.reduction import reduced_for_cuts

        searched, as_items = reduced_for_cuts(problem)
    search = Search(searched, max_order, min_probability)
    jobs = jobs_of(options.get("jobs"))
    enumerator: Enumerator | None = None
    if algorithm in ("diagram", "auto"):
        from streamcut.stream.diagrams import diagram_for

        enumerator = diagram_for(problem, searched, options)
    elif options.get("memory_limit") is not None:
        raise StreamcutError(
            f"{option.memory_limit} needs {flag.algorithm:diagram} or auto, since {algorithm} takes flat "
            f"memory. Drop it."
        )
    enumerator = enumerator or _enumerator(search, algorithm, sort)
    listing = Listing(
        problem,
        search,
        enumerator,
        algorithm,
        sort,
        limit,
        jobs,
        shard,
        as_items,
        options.get("memory_limit"),
    )
    for asked, given in ((option.jobs, jobs > 1), (option.shard, shard)):
        if given:
            listing.splittable(asked)
    return listing


def _enumerator(search: Search, algorithm: str, sort: str | None) -> Enumerator:
    problem = search.problem
    if algorithm in ("rbat", "bat"):
        from streamcut.search.paper import cuts_by

        if sort:
            raise StreamcutError(
                f"{flag.algorithm:{algorithm}} cannot serve {option.sort}. Use {flag.algorithm:grow}."
            )
        return OneByOne(search, partial(cuts_by, algorithm))
    if engines.FAMILY.serves(problem):
        return FromAList(search, sort)
    if engines.DETOURS.serves(problem):
        from streamcut.search.short import short_cuts

        return OneByOne(
            search, partial(short_cuts, search.admitting(), search.scale(sort)[0] if sort else None)
        )
    if sort:
        engines.SORTING.engine_for(problem, option.sort)
        return Sorted(search, sort)
    if engines.LISTING.engine_for(problem) is engines.STRUCTURE:
        from streamcut.search.structure import cuts_by_structure

        return OneByOne(search, cuts_by_structure)
    return search


def _parse_shard(shard: object) -> tuple[int, int]:
    """(I, N), from "I/N" or a pair."""
    text = "/".join(map(str, shard)) if isinstance(shard, tuple | list) else str(shard)
    match = re.fullmatch(r"\s*(\d{1,9})\s*/\s*(\d{1,9})\s*", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]) <= MOST_SHARDS:
        raise StreamcutError(
            f"{option.shard} cannot be {shown(shard)}. Write I/N, such as 3/8, with I from 1 to N "
            f"and N up to {MOST_SHARDS:,}."
        )
    return int(match[1]), int(match[2])
