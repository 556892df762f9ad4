"""A branch predictor, and what a wrong guess costs.

The predictor is a hashed perceptron (Tarjan and Skadron, 2005): it adds a weight for each of several lengths
of history. A branch that has only ever gone one way costs nothing, and stays out of the history. The workers
run the same code, so they share the weights.
"""

from harness.engines.model import sites
from harness.engines.model.core import BRANCHES, Core, bytes_at, clock, scattered, spend, stall_until
from harness.support.jit import helper

_HISTORIES = (0, 2**6 - 1, 2**18 - 1, 2**48 - 1)
_WEIGHTS = 2**12  # for each length
_HEAVIEST, _SURE = 31, 8
PREDICTOR_BYTES = sites.SITES + len(_HISTORIES) * _WEIGHTS


@helper
def _weight_at(core: Core, number: int, length: int) -> int:
    mixed = scattered((core.history & _HISTORIES[length]) * sites.SITES + number)
    return sites.SITES + length * _WEIGHTS + (mixed * _WEIGHTS >> 31)


@helper
def is_mispredicted(core: Core, number: int, taken: int) -> bool:
    table = bytes_at(core.predictor)
    table[number] |= 1 << taken
    if table[number] != 3:
        return False
    places = (
        _weight_at(core, number, 0),
        _weight_at(core, number, 1),
        _weight_at(core, number, 2),
        _weight_at(core, number, 3),
    )
    direction = 2 * taken - 1
    agreement = direction * (
        2 * (table[places[0]] + table[places[1]] + table[places[2]] + table[places[3]]) + 1
    )
    if agreement < 2 * _SURE:
        for place in places:
            table[place] = max(min(table[place] + direction, _HEAVIEST), -_HEAVIEST)
    core.history = core.history << 1 | taken
    return bool(agreement < 0)


@helper
def recover(core: Core, known: int, rejoins: int) -> None:
    """The core follows the wrong way until the outcome is `known`, and then fills its pipeline again.

    Where the two ways rejoin, the wrong one has begun the loads that come next. They keep that lead.
    """
    began = clock(core)
    reach = core.instructions + min(max(known - began, 0) // core.instruction, core.window)
    stall_until(core, known)
    spend(core, core.mispredict, BRANCHES)
    if rejoins and reach > core.lead_until:
        core.lead, core.lead_until = 0, reach
    core.lead += clock(core) - began
