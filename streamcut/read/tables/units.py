"""Units as people write them, in a heading or after a number."""

import re
import unicodedata
from typing import NamedTuple


def _table(*rows: tuple[str, float]) -> dict[str, float]:
    return {word: size for words, size in rows for word in words.split()}


HOURS = _table(
    ("s sec secs second seconds", 1 / 3600),
    ("min mins minute minutes", 1 / 60),
    ("h hr hrs hour hours", 1),
    ("d day days", 24),
    ("wk week weeks", 168),
    ("month months", 730),
    ("y yr yrs year years a annum", 8760),
)
KM = _table(
    ("km kms kilometre kilometres kilometer kilometers", 1),
    ("m metre metres meter meters", 1e-3),
    ("cm centimeters", 1e-5),
    ("mi mile miles", 1.609344),
    ("ft foot feet", 3.048e-4),
    ("kft", 0.3048),
    ("yd yard yards", 9.144e-4),
)
WATTS = _table(("w", 1), ("kw", 1e3), ("mw", 1e6), ("gw", 1e9))
PERCENT = ("%", "percent", "pct")
_AMOUNTS = _table(
    ("va kva mva gva ka amps pu units bps kbps mbps gbps tbps bit kbit mbit gbit tbit kb mb gb tb", 1),
    (
        "l litres liters ml m3 ft3 gal gallons veh vehicles pcu lps lpm gpm gpd mgd imgd mld cmh cmd cms cfs "
        "afd",
        1,
    ),
)
PERIODS = {
    "annual": "yr",
    "annually": "yr",
    "yearly": "yr",
    "pa": "yr",
    "monthly": "month",
    "daily": "day",
    "hourly": "h",
}
UNIT_WORDS = {*HOURS, *KM, *WATTS, *PERCENT, *_AMOUNTS, *PERIODS, "per", "fit", "fits", "million"}


class Unit(NamedTuple):
    text: str = ""
    scale: float = 1  # to hours, km, or failures a year
    per_length: bool = False


def words_of(text: str) -> list[str]:
    """`λ (f/100km·yr⁻¹)` is λ, f, per, 100, km, per, yr."""
    text = unicodedata.normalize("NFKC", text[:200]).replace("\N{MINUS SIGN}", "-").replace("^", "")
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text).casefold().replace("p.a.", "pa")
    text = re.sub(r"([^\W\d_]+)-1\b", r" per \1", text).replace("/", " per ").replace("#", " number ")
    return re.findall(r"(?:m|ft)3|1e\d|\d+|[^\W\d_]+|%", re.sub(r"(?<=\d),(?=000)", "", text))


def time_unit(words: list[str]) -> Unit | None:
    return _one_of(words, HOURS)


def length_unit(words: list[str]) -> Unit | None:
    if len(words) == 2 and words[0].isdigit() and words[1] in KM:
        return Unit(" ".join(words), int(words[0]) * KM[words[1]])
    return _one_of(words, KM)


def percent_unit(words: list[str]) -> Unit | None:
    return Unit("%" * len(words)) if len(words) < 2 and set(words) <= set(PERCENT) else None


def amount_unit(words: list[str]) -> Unit | None:
    """Of a load or a capacity. It stays in that unit, which the lost load or the demand then has too."""
    words = ["".join(words)] if "".join(words) in WATTS else words
    if words and not (words[0] in WATTS or words[0] in _AMOUNTS):
        return None
    return Unit(" ".join(words)) if all(word == "per" or word in HOURS for word in words[1:]) else None


def rate_unit(words: list[str]) -> Unit | None:
    """At most one period and one length, each perhaps after a number, as in `per 100 km per year`."""
    periods = []
    lengths = []
    times = 1.0
    for word in (PERIODS.get(word, word) for word in words):
        if word == "million" or word[0].isdigit():
            times *= 1e6 if word == "million" else float(word)
        elif word in HOURS or word in ("fit", "fits"):
            periods.append(times * HOURS.get(word, 1e9))
            times = 1
        elif word in KM:
            lengths.append(times * KM[word])
            times = 1
        elif word != "per":
            return None
    if len(set(periods)) > 1 or len(lengths) > 1 or times != 1 or 0 in periods + lengths or words == ["a"]:
        return None
    scale = (8760 / periods[0] if periods else 1) / (lengths[0] if lengths else 1)
    return Unit("/".join(word for word in words if word != "per"), scale, bool(lengths))


def _one_of(words: list[str], sizes: dict[str, float]) -> Unit | None:
    if not words:
        return Unit()
    return Unit(words[0], sizes[words[0]]) if len(words) == 1 and words[0] in sizes else None
