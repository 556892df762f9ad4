"""The race detector's tables for one bound kernel."""

import math
import random
from collections.abc import Iterator

import numpy as np

from harness.engines.model import regions, schedule, tallies
from harness.engines.model.binding import Binding
from harness.engines.model.errors import OutOfBoundsError
from harness.engines.model.races import holding, shadow, words
from harness.engines.model.races.findings import Race, Side, quoted
from harness.engines.model.races.schedules import schedule_of
from harness.support.arrays import sparse_zeros

_FOR_EVER = 2**60
# Holds end after so many times the first search's accesses, or workers that spin would make them dear.
_PATIENCE, _LEAST_PATIENCE = 4, 10_000


class Detector:
    def __init__(self, binding: Binding) -> None:
        self._binding, size = binding, len(binding.simulation.cores)
        table, self._memory = binding.arrays.table[:-1], []
        self._shadows = np.zeros((len(table), shadow.ARRAY_WORDS), np.int64)
        for row in np.flatnonzero(table[:, regions.WRITABLE]):
            start, end = table[row, [regions.START, regions.END]].tolist()
            sizes = (
                each.itemsize for each in binding.arrays.arrays.values() if start <= each.ctypes.data < end
            )
            width = math.gcd(8, *sizes)
            items = -(-(end - start) // width)
            self._memory.append(memory := sparse_zeros(items * (shadow.CELL_WORDS + size)))
            clocks = memory[items * shadow.CELL_WORDS :]
            self._shadows[row] = memory.ctypes.data, clocks.ctypes.data, width.bit_length() - 1
        self._clocks, self._races = np.zeros((size, size), np.int64), tallies.new_tally(shadow.RACE_WORDS)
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
        self._clocks += np.eye(len(cores), dtype=np.int64)
        self._words[words.FIRST_EPOCH] = self._clocks.max()
        cores["detector"] = self._words.ctypes.data
        cores["clocks"] = [row.ctypes.data for row in self._clocks]
        binding.launch(root)
        if stopped := np.flatnonzero(cores["failure"] == schedule.STOPPED).tolist():
            raise OutOfBoundsError(self._describe_index(*stopped))
        binding.require_finished()
        steps = int(self._words[words.STEPS])
        self._usual_steps = self._usual_steps if search else max(self._usual_steps, steps)
        return steps

    def has_plain_race(self) -> bool:
        return bool(self._words[words.HAS_PLAIN_RACE])

    def races(self) -> Iterator[Race]:
        """One for each array, pair of lines and kind."""
        code = self._binding.code
        for key, address, *workers in tallies.used_rows(self._races):
            earlier, later = (
                Side(code.lines[line], code.text_of(line), writes, is_declared, worker)
                for (line, writes, is_declared), worker in zip(shadow.parts_of_key(key), workers, strict=True)
            )
            name, index = self._binding.arrays.item_at(address) or ("the memory between two arrays", ())
            yield Race(name.removeprefix("state."), index, earlier, later)

    def _follow(self, search: int, generator: random.Random) -> None:
        plan, cores = schedule_of(search, generator), self._binding.simulation.cores
        cores["slack"], cores["close_until"] = plan.lead * holding.STEP, _FOR_EVER
        longest = max(self._usual_steps.bit_length(), 8)
        odds = (plan.at_any, plan.at_atomic, plan.at_window, plan.at_raced, plan.at_raced_window)
        self._words[words.AT_ANY : words.AT_RACED_WINDOW + 1] = [each * words.CERTAIN for each in odds]
        settings = {
            words.SEARCH: search,
            words.STEPS: 0,
            words.MOST_STEPS: _PATIENCE * self._usual_steps + _LEAST_PATIENCE,
            words.SHORTEST: longest - 3 if plan.holds_long else 1,
            words.LONGEST: longest,
            words.FADES: plan.fades,
            words.LINE_MASK: plan.one_line_in - 1,
            words.LINE_KEY: generator.getrandbits(31),
        }
        self._words[list(settings)] = list(settings.values())
        self._visits.fill(0)

    def _describe_index(self, worker: int) -> str:
        data, index, items, length = self._words[words.BAD_DATA : words.BAD_LENGTH + 1].tolist()
        arrays, code = self._binding.arrays, self._binding.code
        found = arrays.item_at(data) if length else None
        name = found[0].removeprefix("state.") if found else "an array"
        if found and (any(found[1]) or length != len(arrays.arrays[found[0]])):
            name = f"a row or slice of {name}"
        used = f"index {index} is" if items == 1 else f"the {items} items from index {index} are"
        line = int(self._binding.simulation.cores["line"][worker])
        place = quoted(code.lines[line], code.text_of(line))
        return f"{used} out of bounds for {name}, whose length is {length}; worker {worker} at {place}"
