"""One pass of a listing into an open file."""

from collections.abc import Callable
from typing import BinaryIO

from streamcut.stream.listing import Listing
from streamcut.write import sinks
from streamcut.write.layout import Layout


def write_listing(listing: Listing, layout: Layout, file: BinaryIO, reached: Callable[[int], None]) -> int:
    """Return the number of cuts."""
    cuts = 0
    with sinks.sink(file, listing.problem, layout, listing.jobs, listing.limits) as write:
        for result in listing.results(sinks.encoder(listing.problem, layout)):
            write(result.value)
            cuts += result.cuts
            reached(cuts)
    return cuts
