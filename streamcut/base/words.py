"""Counts and lengths of time, for a person."""

SECONDS = {"year": 365 * 86400, "day": 86400, "hour": 3600, "minute": 60}


def duration(seconds: float) -> str:
    unit, size = next(((unit, size) for unit, size in SECONDS.items() if seconds >= 2 * size), ("second", 1))
    number = f"{seconds / size:.3g}"
    return f"{number} {unit}{'' if number == '1' else 's'}"


def and_more(count: int) -> str:
    """The end of a list that leaves so many out."""
    return f" and {count:,} more" if count > 0 else ""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
