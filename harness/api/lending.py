"""Gives a caller answers that no later search overwrites, where possible without copying them.

A copy into new memory can take as long as the search. So a search's own arrays are lent, and it runs again
only once the caller has dropped them. Meanwhile its twins run.
"""

import weakref
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from harness.engines.interface import BaseTeam
from harness.plugin.answer import Prepared
from harness.support.arrays import Array

# A loop still holds its previous answer while it asks for the next. A caller who keeps more gets copies.
MOST_LENT = 2

HandOut = Callable[[Any, DTypeLike], Array]


class Lender:
    def __init__(self, prepared: Prepared, team: BaseTeam) -> None:
        self._searches, self._twin, self._team = [prepared], prepared.twin, team
        self._loans = [_Loan() for _ in range(MOST_LENT if prepared.twin else 0)]

    def next_search(self) -> tuple[Prepared, HandOut]:
        """One whose arrays nobody holds, and what turns them into the caller's."""
        for index, loan in enumerate(self._loans):
            if loan.is_over():
                return self._search(index), loan.lend
        return self._search(len(self._loans)), np.array

    def _search(self, index: int) -> Prepared:
        if index == len(self._searches) and self._twin:
            self._searches.append(self._twin(self._team))
        return self._searches[index]


class _Loan:
    def __init__(self) -> None:
        self._arrays: list[weakref.ref[Array]] = []

    def is_over(self) -> bool:
        while self._arrays and self._arrays[-1]() is None:
            self._arrays.pop()
        return not self._arrays

    def lend(self, array: Any, dtype: DTypeLike) -> Array:
        # A slice refers to the last array in a chain of views. The memoryview makes this one the last.
        lent = np.asarray(np.asarray(array, dtype).data)
        self._arrays.append(weakref.ref(lent))
        return lent
