"""The printout of `check`."""

from streamcut.api.calls import Answer
from streamcut.model.lists import CutFault
from streamcut.view.printouts.columns import fields_of, table_of
from streamcut.view.printouts.printout import Printout, Wish


def of_check(answer: Answer, wish: Wish) -> Printout:
    result = answer.result
    table = table_of("faults", CutFault, result.faults, fields_of(CutFault), [])
    return Printout(result.summary(), table.first(wish.most), record=result)
