"""Tells a study from a network, without loading the YAML parser."""

import os
import re

_KEY = re.compile(r"""(?:^|\A\s*\{[^{}]*?)["']?(?:network|cuts|scenarios)["']?[ \t]*:""", re.M)
_HEAD = 1 << 16  # bytes


def is_study(given: object) -> bool:
    """A plain YAML file with the key `network`. A pipe is never one, since it cannot be read twice."""
    path = os.fspath(given) if isinstance(given, str | os.PathLike) else ""
    if not (path.lower().endswith((".yaml", ".yml")) and os.path.isfile(path)):
        return False
    try:
        with open(path, "rb") as file:
            head = file.read(_HEAD)
    except OSError:  # the network's reader words that
        return False
    # Without its zero bytes and its marks, UTF-16 is as good as ASCII here.
    text = head.replace(b"\0", b"").decode("ascii", "ignore").replace("\r", "\n")
    return bool(_KEY.search(text))
