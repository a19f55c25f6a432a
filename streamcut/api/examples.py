"""For the command `examples`."""

from pathlib import Path

from streamcut.api.calls import answer
from streamcut.base.errors import StreamcutError, listed

_PACKAGE = Path(__file__).parents[1]
_HOMES = _PACKAGE / "examples", _PACKAGE.parent / "formats" / "examples"  # in a wheel, and in a checkout


def copy_examples(folder: str = "examples") -> Path:
    """It replaces no file that has been changed."""
    home = next(home for home in _HOMES if home.is_dir())
    target = Path(folder)
    files = {target / path.name: path.read_bytes() for path in sorted(home.iterdir()) if path.is_file()}
    changed = [path.name for path, data in files.items() if path.exists() and path.read_bytes() != data]
    if changed:
        raise StreamcutError(f"{folder}: {listed(changed)} would be lost. Name another folder.")
    target.mkdir(parents=True, exist_ok=True)
    for path, data in files.items():
        path.write_bytes(data)
    return answer(target, None)
