from collections import Counter

import pytest

from streamcut import count_mcs, stream_mcs
from streamcut.estimate import count


def test_counts_without_listing():
    assert count_mcs("bench:grid-7x7") == 117_163_434
    assert sum(count_mcs("bench:grid-8x8", by_order=True).values()) == 67_739_968_608


def test_a_count_may_pass_64_bits():
    routes = [arc for middle in range(2, 102) for arc in ((1, middle), (middle, 200))]
    assert count_mcs(routes, by_order=True) == {100: 2**100}


@pytest.mark.parametrize(
    "options", [{}, {"failing": "both"}, {"failing": "nodes"}, {"terminals": [1, 5, 13]}]
)
def test_the_sweep_and_the_stream_agree(options, monkeypatch):
    orders = Counter(cut.order for cut in stream_mcs("bench:grid-4x5", **options))
    assert count_mcs("bench:grid-4x5", by_order=True, **options) == orders
    assert count_mcs("bench:grid-4x5", by_order=True, memory_limit=0.001, jobs=2, **options) == orders
    monkeypatch.setattr(count, "HEAD_START", 0)
    assert count_mcs("bench:grid-4x5", max_order=5, **options) == sum(orders[order] for order in range(6))
