"""Cell programs for the emulator's tests, written as a plugin author would write them."""

import os
import signal
import time

import numpy as np

from harness.engines.cell.rules import CellError
from harness.engines.ranks.spread import SpreadSearch
from harness.plugin import Answer, Prepared, Program, prepared_algorithm

MEMORY = 2**20


def idle(*_):
    pass


def _use_early(spe, buffer):
    spe.get(buffer, 0, 16, 3)
    return buffer.data


def _write_early(spe, buffer):
    view = buffer.data
    spe.put(buffer, 0, 16, 3)
    view[0] = 1
    try:
        spe.wait(3)
    finally:
        view[0] = 0


def _list_of(spe, buffer, count, size, address):
    elements = spe.allocate((count, 2), np.uint32)
    elements.data[:] = size, address
    spe.get_list(buffer, elements, count, 0)


BREACHES = {
    "DMA size": [lambda spe, buffer, size=size: spe.get(buffer, 0, size, 0) for size in (0, 3, 24, 16400)]
    + [lambda spe, buffer: _list_of(spe, buffer, 2, 12, 0)],
    "DMA alignment": [
        lambda spe, buffer: spe.get(buffer, 8, 16, 0),
        lambda spe, buffer: spe.put(buffer, 2, 4, 0),
        lambda spe, buffer: spe.get(buffer, 0, 16, 0, at=4),
        lambda spe, buffer: _list_of(spe, buffer, 2, 16, 8),
    ],
    "DMA range": [
        lambda spe, buffer: spe.get(buffer, MEMORY, 16, 0),
        lambda spe, buffer: spe.get(buffer, -16, 16, 0),
        lambda spe, buffer: spe.get(buffer, 0, 32, 0, at=len(buffer.raw) - 16),
    ],
    "DMA queue depth": [lambda spe, buffer: [spe.put(buffer, 0, 16, 0) for _ in range(17)]],
    "DMA tag group": [lambda spe, buffer: spe.get(buffer, 0, 16, 32)],
    "DMA list length": [lambda spe, buffer: _list_of(spe, buffer, 2049, 16, 0)],
    "DMA completion": [
        _use_early,
        _write_early,
        lambda spe, buffer: [spe.get(buffer, 0, 16, 0) for _ in "ab"],
    ],
    "local store overflow": [lambda spe, buffer: spe.allocate(spe.store.free + 1, np.uint8)],
    "mailbox depth": [lambda spe, buffer: [spe.send(1, wait=False) for _ in range(2)]],
    "mailbox message size": [lambda spe, buffer: spe.send(2**32)],
}


def breach(spe, plan):
    rule, index = plan
    try:
        BREACHES[rule][index](spe, spe.allocate(2**16, np.uint8))
    except CellError as error:
        spe.counters[f"refused by {str(error).partition(':')[0]}"] = 1


def overfill_inbound(ppe, plan, argument):
    for sent in range(10):
        try:
            ppe.send(0, sent, wait=False)
        except CellError as error:
            return sent, str(error)
    return None


def sum_on_ppe(ppe, is_doubled, argument):
    ppe.memory.view(np.int64)[:] = 1
    for spe in range(ppe.spes):
        ppe.send(spe, MEMORY // ppe.spes)
    return sum(ppe.receive(spe) for spe in range(ppe.spes))


def sum_on_spe(spe, is_doubled):
    share, block, total = spe.receive(), 2**14, 0
    buffers = [spe.allocate(block // 8, np.int64) for _ in range(2)]
    addresses = range(spe.me * share, (spe.me + 1) * share, block)
    for step, address in enumerate(addresses):
        if not (is_doubled and step):
            spe.get(buffers[step % 2], address, block, step % 2)
        if is_doubled and address != addresses[-1]:
            spe.get(buffers[1 - step % 2], address + block, block, 1 - step % 2)
        spe.wait(step % 2)
        total += int(buffers[step % 2].data.sum())
        spe.computed(8192)
    spe.send(total)


def meet_outside_the_cell(spe, folder):
    """Neither does anything that would pass a turn."""
    (folder / str(spe.me)).touch()
    deadline = time.monotonic() + 20
    while not (folder / str(1 - spe.me)).exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    spe.counters["met"] = int((folder / str(1 - spe.me)).exists())


def count_on_ppe(ppe, rounds, argument):
    ppe.memory[:16] = 0
    for spe in range(ppe.spes):
        ppe.send(spe, rounds)
    return ppe.receive(0)


def count_on_spe(spe, rounds):
    counter = spe.allocate(2, np.int64)
    for _ in range(spe.receive()):
        spe.lock(0)
        spe.get(counter, 0, 16, 0)
        spe.wait(0)
        counter.data[0] += 1
        spe.put(counter, 0, 16, 0)
        spe.wait(0)
        spe.unlock(0)
    if spe.me:
        spe.signal(0, 1)
        return
    spe.wait_signals(1)
    spe.get(counter, 0, 16, 0)
    spe.wait(0)
    spe.send(int(counter.data[0]))


def wait_for_spe(ppe, plan, argument):
    return ppe.receive(0)


def wait_for_ppe(spe, plan):
    spe.receive()


def _fail(spe, how):
    if spe.me == 0:
        if how == "raise":
            raise ValueError("this SPE gives up")
        if how == "kill":
            os.kill(os.getpid(), signal.SIGKILL)
        time.sleep(600)


def _failing(how):
    def prepare(graph, cell, double_buffering):
        return Prepared(cell.load(Program(wait_for_spe, _fail, how, 0)))

    return prepared_algorithm(answers="levels", engine="cell")(prepare)


raises, is_killed, hangs = map(_failing, ("raise", "kill", "hang"))


class ChainLevels:
    """The levels of an unshuffled chain from its start, but for one vertex."""

    def __init__(self, comm, part, vertex, level):
        self.levels = np.empty(part.size, np.int32)
        own = np.arange(part.first, part.first + part.size)
        self._answer = np.where(own == vertex, level, own)

    def search(self, root, rows):
        self.levels[:] = self._answer
        return {}


def chain_answer(graph, team, vertex, level):
    return Answer(SpreadSearch(graph, team, ChainLevels, vertex, level)(0))


class ChainParents(ChainLevels):
    """Its right levels, and its parents but for one vertex."""

    def __init__(self, comm, part, vertex, parent):
        super().__init__(comm, part, -1, 0)
        self.parents = np.empty(part.size, np.int32)
        self._parents = np.where(self._answer == vertex, parent, np.maximum(self._answer - 1, 0))

    def search(self, root, rows):
        self.parents[:] = self._parents
        return super().search(root, rows)


def chain_tree(graph, team, vertex, parent):
    search = SpreadSearch(graph, team, ChainParents, vertex, parent)
    return Answer(search(0), search.parents)


class Given:
    def __init__(self, comm, part, levels, parents):
        self._answer = np.array([levels, parents], np.int32)[:, part.first : part.first + part.size]
        self.levels, self.parents = np.empty_like(self._answer)

    def search(self, root, rows):
        self.levels[:], self.parents[:] = self._answer
        return {}
