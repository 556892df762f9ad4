"""The race detector's tables for one bound kernel."""

import math
import random
from collections.abc import Iterator

import numpy as np

from harness.engines.model import regions, schedule, tallies
from harness.engines.model.binding import Binding
from harness.engines.model.core import FINISHED
from harness.engines.model.errors import DeadlockError, OutOfBoundsError
from harness.engines.model.races import holding, shadow, store_buffer, words
from harness.engines.model.races.findings import Race, Side, quoted
from harness.engines.model.races.schedules import schedule_of
from harness.support.arrays import sparse_zeros

_FOR_EVER = 2**60
# Holds end after so many times the first search's accesses, or workers that spin would make them dear.
_PATIENCE, _LEAST_PATIENCE = 4, 10_000
_ENDLESS, _LEAST_ENDLESS = 100, 2 * 10**7  # likewise, for a search to count as endless


class Detector:
    def __init__(self, binding: Binding, graph_size: int) -> None:
        self._binding, size = binding, len(binding.simulation.cores)
        table, self._memory = binding.arrays.table[:-1], []
        self._shadows = np.zeros((len(table), shadow.ARRAY_WORDS), np.int64)
        # A search with no schedule before it may take quadratic time, and pass over its arrays many times.
        self._longest_first = _LEAST_ENDLESS + 20 * min(graph_size, 10**6) ** 2
        for row in np.flatnonzero(table[:, regions.WRITABLE]):
            start, end = table[row, [regions.START, regions.END]].tolist()
            sizes = (
                each.itemsize for each in binding.arrays.arrays.values() if start <= each.ctypes.data < end
            )
            width = math.gcd(8, *sizes)
            items = -(-(end - start) // width)
            self._longest_first += _ENDLESS * items
            self._memory.append(memory := sparse_zeros(items * (shadow.CELL_WORDS + size)))
            clocks = memory[items * shadow.CELL_WORDS :]
            self._shadows[row] = memory.ctypes.data, clocks.ctypes.data, width.bit_length() - 1
        self._clocks, self._races = np.zeros((size, 2 * size), np.int64), tallies.new_tally(shadow.RACE_WORDS)
        self._buffers = np.zeros((size, store_buffer.BUFFER_WORDS), np.int64)
        self._visits = np.zeros(len(binding.code.lines), np.int64)
        self._words = np.zeros(words.DETECTOR_WORDS, np.int64)
        tables = {words.SHADOWS: self._shadows, words.RACES: self._races, words.VISITS: self._visits}
        self._words[list(tables)] = [each.ctypes.data for each in tables.values()]
        self._usual_steps = 0

    def launch(self, root: int, search: int, seed: int) -> int:
        """Returns the number of accesses to memory that can be written."""
        binding, cores = self._binding, self._binding.simulation.cores
        generator = random.Random(f"{seed} {search}")
        binding.simulation.reset(generator.getrandbits(31))
        self._follow(search, generator)
        # Launches follow one another, so each worker starts after all that any has done.
        self._clocks[:] = self._clocks.max()
        self._clocks += np.eye(*self._clocks.shape, dtype=np.int64)
        self._words[words.FIRST_EPOCH] = self._clocks.max()
        cores["detector"] = self._words.ctypes.data
        self._buffers.fill(0)
        cores["buffer"] = [row.ctypes.data for row in self._buffers]
        cores["clocks"] = [row.ctypes.data for row in self._clocks]
        binding.launch(root)
        steps = int(self._words[words.STEPS])
        if stopped := np.flatnonzero(cores["failure"] == schedule.STOPPED).tolist():
            raise self._livelock() if steps == self._words[words.LAST_STEP] else self._bad_index(*stopped)
        binding.require_finished()
        self._usual_steps = self._usual_steps if search else max(self._usual_steps, steps)
        return steps

    def has_plain_race(self) -> bool:
        return bool(self._words[words.HAS_PLAIN_RACE])

    def races(self) -> Iterator[Race]:
        """One for each array, pair of lines and kind."""
        code = self._binding.code
        for key, _, address, *workers in sorted(tallies.used_rows(self._races), key=lambda row: row[1]):
            earlier, later = (
                Side(code.lines[line], code.text_of(line), writes, is_declared, worker)
                for (line, writes, is_declared), worker in zip(shadow.parts_of_key(key), workers, strict=True)
            )
            name, index = self._binding.arrays.item_at(address) or ("the memory between two arrays", ())
            yield Race(name.removeprefix("state."), index, earlier, later, shadow.is_lost_update(key))

    def _follow(self, search: int, generator: random.Random) -> None:
        plan, cores = schedule_of(search, generator), self._binding.simulation.cores
        cores["slack"], cores["close_until"] = plan.lead * holding.STEP, _FOR_EVER
        longest = max(self._usual_steps.bit_length(), 8)
        self._words[words.AT_ANY :][: len(plan.odds)] = [each * words.CERTAIN for each in plan.odds]
        settings = {
            words.SEARCH: search,
            words.STEPS: 0,
            words.MOST_STEPS: _PATIENCE * self._usual_steps + _LEAST_PATIENCE,
            words.LAST_STEP: _ENDLESS * self._usual_steps + _LEAST_ENDLESS if search else self._longest_first,
            words.SHORTEST: longest - 3 if plan.holds_long else 1,
            words.LONGEST: longest,
            words.FADES: plan.fades,
            words.BUFFERS: plan.buffers_stores,
            words.LINE_MASK: plan.one_line_in - 1,
            words.LINE_KEY: generator.getrandbits(31),
        }
        self._words[list(settings)] = list(settings.values())
        self._visits.fill(0)

    def _livelock(self) -> DeadlockError:
        cores, lines = self._binding.simulation.cores, self._binding.code.lines
        places = (
            f"worker {core['me']} is at {lines[core['line']]}" for core in cores if core["state"] != FINISHED
        )
        length = f"{self._words[words.STEPS]:,} accesses to shared memory"
        return DeadlockError(f"livelock: the search has not ended after {length}; {'; '.join(places)}")

    def _bad_index(self, worker: int) -> OutOfBoundsError:
        data, index, items, length = self._words[words.BAD_DATA : words.BAD_LENGTH + 1].tolist()
        arrays, code = self._binding.arrays, self._binding.code
        found = arrays.item_at(data) if length else None
        name = found[0].removeprefix("state.") if found else "an array"
        if found and (any(found[1]) or length != len(arrays.arrays[found[0]])):
            name = f"a row or slice of {name}"
        used = f"index {index} is" if items == 1 else f"the {items} items from index {index} are"
        line = int(self._binding.simulation.cores["line"][worker])
        place = quoted(code.lines[line], code.text_of(line))
        return OutOfBoundsError(
            f"{used} out of bounds for {name}, whose length is {length}; worker {worker} at {place}"
        )
