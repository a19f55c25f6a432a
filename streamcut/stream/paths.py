"""A listing of minimal paths."""

from functools import partial
from typing import Unpack

from streamcut.base.enumerator import Enumerator
from streamcut.base.errors import StreamcutError
from streamcut.base.options import PathOptions
from streamcut.base.spelling import option
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.search.paths import PathSearch, travelled
from streamcut.search.search import Search
from streamcut.stream.listing import Listing, checked_limits
from streamcut.stream.whole import OneByOne, Sorted


def paths_of(problem: Problem, **options: Unpack[PathOptions]) -> Listing:
    engines.PATHS.engine_for(problem, "paths")
    limits = checked_limits(problem, options)
    sort = options.get("sort")
    if engines.LEVELS.serves(problem):
        from streamcut.search.raised import DemandPaths

        if sort:
            raise StreamcutError(f"paths for a demand cannot be combined with {option.sort}. Drop it.")
        raised = Search(problem.with_criterion(lists_paths=True), *limits)
        return Listing(
            raised.problem, raised, DemandPaths(raised), "grow", None, options.get("limit"), 1, None, None
        )
    search = PathSearch(travelled(problem), *limits)
    enumerator: Enumerator = Sorted(search, sort) if sort else search
    if engines.SHORT_ROUTES.serves(problem):
        from streamcut.search.short import short_paths

        enumerator = OneByOne(
            search, partial(short_paths, problem, search.admitting(), search.scale(sort)[0] if sort else None)
        )
    return Listing(search.problem, search, enumerator, "grow", sort, options.get("limit"), 1, None, None)
