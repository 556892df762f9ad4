"""The schedules of a series of searches. The first few suit common mistakes, and the rest are random."""

import random
from typing import NamedTuple


class Odds(NamedTuple):
    """Of a hold. `words` explains them, and has them in this order."""

    any: float = 0
    atomic: float = 0
    window: float = 0
    contested: float = 0
    contested_window: float = 0
    rewritten_window: float = 0


class Schedule(NamedTuple):
    lead: int  # the accesses by which a worker may run ahead of the others
    odds: Odds
    holds_long: bool = True  # or else for any time
    fades: bool = False
    one_line_in: int = 1  # has holds at all; a power of two
    buffers_stores: bool = False


_FIRST = (
    Schedule(2, Odds()),  # in step, which finds the items that are contested
    Schedule(16, Odds(rewritten_window=1)),  # an update is lost
    Schedule(16, Odds(contested_window=1)),  # two workers take one vertex
    Schedule(64, Odds(any=1 / 4, contested=1), fades=True),  # a worker is late
    Schedule(4, Odds(contested=1 / 4, window=1, atomic=1 / 64), holds_long=False),
    Schedule(0, Odds(contested=1 / 4), buffers_stores=True),  # a load overtakes a store
)
# For each of the odds, the share of the random schedules that have them, and how often they may be halved.
_DRAWN = ((0.4, 7), (0.4, 5), (0.4, 3), (0.6, 4), (0.5, 2), (0.8, 1))


def schedule_of(search: int, generator: random.Random) -> Schedule:
    if search < len(_FIRST):
        return _FIRST[search]
    odds = Odds(*((generator.random() < share) / 2 ** generator.randint(0, most) for share, most in _DRAWN))
    return Schedule(
        generator.choice((0, 0, 4, 32, 1024)),
        odds,
        holds_long=generator.random() < 1 / 2,
        fades=generator.random() < 1 / 3,
        one_line_in=generator.choice((1, 1, 2, 4)),
        buffers_stores=generator.random() < 1 / 2,
    )
