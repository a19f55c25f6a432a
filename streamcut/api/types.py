"""What the public functions take."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, Protocol

from streamcut.base.options import FilePath, Frame
from streamcut.model.network import Network


class Graph(Protocol):
    """A graph of NetworkX or igraph."""

    def is_directed(self) -> bool: ...


class Matrix(Protocol):
    """An adjacency matrix of NumPy or SciPy."""

    @property
    def shape(self) -> tuple[int, ...]: ...


class Scheduler(Protocol):
    """A Dask client."""

    def nthreads(self) -> Mapping[str, int]: ...


NetworkLike = Network | FilePath | Graph | Frame | Matrix | Iterable[Sequence[object]]
Ends = Hashable | Collection[Hashable]  # one node, or a list or a set of them; by default the network's own
CutFormat = Literal["jsonl", "csv", "text", "parquet"]
Method = Literal["auto", "exact", "iet", "bounds", "sample"]
Measure = Literal["unreliability", "customers", "load", "saifi", "saidi", "ens", "traffic", "missing"]
Cuts = FilePath | Iterable[Any]  # a file, or cuts and batches of them
Index = Literal["saifi", "saidi", "ens"]
