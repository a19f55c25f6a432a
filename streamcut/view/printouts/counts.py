"""The printouts of `count` and `polynomial`, and what `enum` and `paths` say after their stream."""

import attrs

from streamcut.api.calls import Answer
from streamcut.base.chance import from_fields
from streamcut.base.errors import BudgetError
from streamcut.base.notes import Note
from streamcut.base.words import counted
from streamcut.view.printouts.printout import Printout, Wish


def of_count(answer: Answer, wish: Wish) -> Printout:
    counts = answer.result
    if isinstance(counts, BudgetError):
        so_far = answer.result.cuts
        return Printout(record={"at_least": so_far}, text=f"at least {so_far}\n")
    if isinstance(counts, int):
        return Printout(text=f"{counts}\n")
    noun = "paths" if wish.keywords.get("paths") else "cuts"
    text = "".join(f"{order} {number}\n" for order, number in counts.items())
    return Printout(record={noun: sum(counts.values()), "by_order": counts, **answer.details}, text=text)


def of_polynomial(answer: Answer, wish: Wish) -> Printout:
    polynomial = answer.result
    record = attrs.asdict(polynomial, filter=lambda field, value: field.name != "assumptions")
    text = f"R(p) = {polynomial}\n"
    if chance := from_fields(wish.keywords.get("p"), wish.keywords.get("q")):
        p, _ = chance
        record |= {"p": p, "reliability": polynomial(p)}
        text += f"R({p}) = {polynomial(p)!r}\n"
    return Printout(record=record, text=text)


def of_saved_cuts(answer: Answer, wish: Wish) -> Printout:
    is_limited = wish.keywords.keys() & {"max_order", "min_probability", "shard"}
    if_none = (
        "no cut is within the limits." if is_limited else "nothing that can fail makes the network fail."
    )
    return _of_a_stream(answer.result, "cut", if_none, wish)


def of_saved_paths(answer: Answer, wish: Wish) -> Printout:
    if_none = (
        "" if answer.problem.apart else "no path is within the limits."
    )  # the first has its note already
    return _of_a_stream(answer.result, "path", if_none, wish)


def _of_a_stream(count: int, noun: str, if_none: str, wish: Wish) -> Printout:
    path = wish.keywords["path"]
    if path != "-":
        return Printout(notes=[Note(f"{path} holds {counted(count, noun)}.")])
    if count == 0 and wish.keywords.get("limit") != 0 and if_none:
        return Printout(notes=[Note(if_none)])
    return Printout()
