"""The race detector, on kernels whose races are known."""

import pytest
import racing
from racing import line_of
from running import machine

from harness.engines.model.errors import OutOfBoundsError

pytestmark = pytest.mark.slow


def watched(workers):
    from harness.engines.model.races.team import WatchedTeam  # importing it compiles it

    return WatchedTeam(workers, machine("xeon_e7_4870", cache_scale=0.001), seed=0)


def races_of(way, searches=6):
    team = watched(2)
    run = team.bind(racing.hand_over, racing.new_state(), None)
    for search in range(searches):
        team.observe(search)
        run(way)
    return [race for race in team.races() if race.array != "flags"]


@pytest.mark.parametrize("way", ["BARRIER", "SLEEPING_BARRIER", "LOCK", "FLAG", "WAKE", "NEIGHBOURS"])
def test_accesses_that_are_ordered_or_apart_do_not_race(way):
    assert races_of(getattr(racing, way)) == []


@pytest.mark.parametrize(
    ("way", "writer"),
    [("NO_ORDER", "write"), ("POKED_FLAG", "write"), ("FAILED_SWAP", "write"), ("SLICE", "slice")],
)
def test_a_race_names_the_item_the_lines_and_the_workers(way, writer):
    (race,) = races_of(getattr(racing, way), searches=1)
    assert (race.array, race.index, race.is_declared) == ("table", (1, 7), False)
    sides = {(side.worker, side.writes, side.place.line) for side in (race.earlier, race.later)}
    assert sides == {(0, True, line_of(writer)), (1, False, line_of("read"))}
    assert (
        f"  worker 1 reads it at racing.py:{line_of('read')}: state.seen[1] = state.table[1, 7]  # read"
        in race.lines()
    )


def test_a_race_is_declared_only_if_both_sides_are():
    assert {race.is_declared for race in races_of(racing.DECLARED)} == {True}
    assert {race.is_declared for race in races_of(racing.HALF_DECLARED)} == {False}


def test_the_schedules_try_both_orders_and_repeat():
    def values_seen():
        team, state, seen = watched(2), racing.new_state(), []
        run = team.bind(racing.hand_over, state, None)
        for search in range(16):
            state.table[:] = 0
            team.observe(search)
            run(racing.NO_ORDER)
            seen.append(int(state.seen[1]))
        return seen

    assert set(values_seen()) == {0, 1}
    assert values_seen() == values_seen()


def use_index(way, at, kernel=racing.index):
    state = racing.new_state()
    state.seen[0] = at
    watched(1).bind(kernel, state, None)(getattr(racing, way.upper()))
    return state


@pytest.mark.parametrize(
    ("way", "good", "bad", "message"),
    [
        ("item", 7, 8, "index 8 is out of bounds for small, whose length is 8"),
        ("item", 0, -1, "index -1 is out of bounds for small, whose length is 8"),
        ("row", 2, 3, "index 3 is out of bounds for table, whose length is 3"),
        ("column", 19, 20, "index 20 is out of bounds for a row or slice of table, whose length is 20"),
        ("peek", 63, 2**40, f"index {2**40} is out of bounds for flags, whose length is 64"),
        (
            "lanes",
            12,
            13,
            "the 8 items from index 13 are out of bounds for a row or slice of table, whose length is 20",
        ),
        ("span", 64, 65, "the 5 items from index 60 are out of bounds for flags, whose length is 64"),
    ],
)
def test_an_index_out_of_bounds_is_named_with_its_line(way, good, bad, message):
    use_index(way, good)
    with pytest.raises(OutOfBoundsError) as raised:
        use_index(way, bad)
    assert str(raised.value).startswith(f"{message}; worker 0 at racing.py:{line_of(way)}: ")


def test_an_index_may_count_from_the_end_unless_the_kernel_promised_otherwise():
    assert use_index("row", -3, racing.index_from_either_end).table[0, 0] == 1
    with pytest.raises(OutOfBoundsError, match="index -4 "):
        use_index("row", -4, racing.index_from_either_end)


def test_a_prefetch_may_go_anywhere():
    assert not use_index("prefetch", 10**6).flags.any()
