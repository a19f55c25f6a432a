from helpers import BRIDGE

from streamcut import reliability
from streamcut.base.interval import interval_text as interval
from streamcut.base.words import duration


def test_an_interval_is_rounded_outwards():
    assert interval(0.12349, 0.12351, 3) == "0.123 to 0.124"
    assert interval(1 - 1e-15, 1 - 1e-16, 5) == "0.99999 to 1"


def test_durations():
    assert [duration(seconds) for seconds in (0, 1, 90, 600, 86400, 3e6)] == [
        "0 seconds", "1 second", "90 seconds", "10 minutes", "24 hours", "34.7 days",
    ]  # fmt: skip


def test_only_a_certain_network_shows_1():
    def shown(p):
        return dict(reliability(BRIDGE, p=p).summary())["Reliability"]

    assert (shown(1), shown("0.9999999999")) == ("1", "1 - 2e-20")
