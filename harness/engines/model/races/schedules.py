"""The schedules of a series of searches. The first few suit common mistakes, and the rest are random."""

import random
from typing import NamedTuple


class Schedule(NamedTuple):
    """`words` explains the odds."""

    lead: int  # the accesses by which a worker may run ahead of the others
    at_any: float = 0
    at_atomic: float = 0
    at_window: float = 0
    at_raced: float = 0
    at_raced_window: float = 0
    holds_long: bool = True  # or else for any time
    fades: bool = False
    one_line_in: int = 1  # has holds at all; a power of two


_FIRST = (
    Schedule(lead=2),  # in step, which finds the items that race
    Schedule(lead=16, at_raced_window=1, at_window=1 / 16),  # lost updates
    Schedule(lead=64, at_any=1 / 4, at_raced=1, fades=True),  # a worker is late
    Schedule(lead=4, at_raced=1 / 4, at_window=1, at_atomic=1 / 64, holds_long=False),
)


def schedule_of(search: int, generator: random.Random) -> Schedule:
    if search < len(_FIRST):
        return _FIRST[search]

    def odds(share_of_schedules: float, least_power: int) -> float:
        return 2 ** -generator.uniform(0, least_power) if generator.random() < share_of_schedules else 0

    fades = generator.random() < 1 / 3
    return Schedule(
        lead=generator.choice((0, 0, 4, 32, 1024)),
        at_any=odds(0.4, 3) / (1 if fades else 16),
        at_atomic=odds(0.4, 5),
        at_window=odds(0.5, 3),
        at_raced=odds(0.6, 4),
        at_raced_window=odds(0.8, 1),
        holds_long=generator.random() < 1 / 2,
        fades=fades,
        one_line_in=generator.choice((1, 1, 2, 4)),
    )
