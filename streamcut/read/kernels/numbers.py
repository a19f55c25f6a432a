"""Reads a whole column of plainly written numbers. Each function gives None if any cell is otherwise."""

import cython


def plain_integers(cells: list) -> list | None:
    """Cells such as `0` and `12`, but not `007`."""
    integers = []
    cell: str
    for cell in cells:
        number = _digits(cell, 0)
        if number < 0 or (cell[0] == "0" and len(cell) > 1):
            return None
        integers.append(number)
    return integers


def plain_chances(cells: list) -> list | None:
    """Cells such as `0.95`, each as itself and its complement, both correctly rounded."""
    chances = []
    cell: str
    for cell in cells:
        part = _digits(cell, 2)
        if part < 0 or cell[0] != "0" or cell[1] != ".":
            return None
        whole: cython.longlong = 1
        for _ in range(len(cell) - 2):
            whole *= 10
        chances.append((_quotient(part, whole), _quotient(whole - part, whole)))
    return chances


@cython.cfunc
@cython.exceptval(check=False)
def _digits(cell: str, start: cython.Py_ssize_t) -> cython.longlong:
    """The number that the cell's end spells, or -1 unless that is 1 to 18 digits."""
    if not 0 < len(cell) - start <= 18:
        return -1
    number: cython.longlong = 0
    for index in range(start, len(cell)):
        digit: cython.int = ord(cell[index]) - ord("0")
        if not 0 <= digit <= 9:
            return -1
        number = 10 * number + digit
    return number


@cython.cfunc
def _quotient(part: cython.longlong, whole: cython.longlong) -> object:
    if part < 1 << 53:  # then both are exact as doubles
        return cython.cast(cython.double, part) / whole
    return cython.cast(object, part) / whole
