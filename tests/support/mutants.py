"""Changed copies of the built-in kernels and the examples, each with what `check` must say of it.

`make races` runs them all, and `python tests/support/mutants.py NAME...` only some. A mutant is WRONG if
there is a graph and a schedule for which it fails, RACY if it races on plain indexing but is always right,
and otherwise CLEAN.
"""

import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

PROJECT = Path(__file__).parents[2]
WRONG, RACY, CLEAN = "wrong", "racy", "clean"
MOST_SECONDS = 60

# A file, and the algorithm that runs it.
QUEUE = "docs/examples/on_the_team.py", "my_parallel_bfs"
BATCHED = "docs/examples/batched.py", "my_batched_bfs"
TWO_HOPS = "tests/support/kernels/two_hops.py", "two_hops"
BITS = "tests/support/kernels/bit_frontier.py", "bit_frontier"
ZHANG = "plugins/zhang/openmp_style.py", "zhang.openmp_style"
LOCKED = "plugins/zhang/rejected.py", "zhang.openmp_style algorithm.merge=locked_push"
BEAMER = "plugins/baselines/direction_optimizing.py", "baselines.direction_optimizing"
XIA = "plugins/xia/search.py", "xia.xia_spinlock"
XIAS_BARRIER = "plugins/xia/baselines.py", "xia.xia_spinlock"
LISTS = "plugins/lusiani/lists.py", "lusiani.lusiani_lists"
DEQUES = "plugins/acar/deques.py", "acar.cong_pdfs"
STEALING = "plugins/acar/pdfs.py", "acar.acar_pdfs"
TUNED = "plugins/tuned/top_down.py", "tuned.tuned"
TUNED_PIECES = "plugins/tuned/pieces.py", "tuned.tuned"


class Mutant(NamedTuple):
    verdict: str
    original: tuple[str, str]
    changes: dict[str, str]
    options: str = ""

    def write(self, folder):
        """Returns the changed file."""
        source = PROJECT / self.original[0]
        folder.mkdir(parents=True, exist_ok=True)
        if source.parent.parent.name == "plugins":
            folder = folder / source.parent.name
            shutil.copytree(
                source.parent, folder, ignore=shutil.ignore_patterns("__pycache__"), dirs_exist_ok=True
            )
        text = source.read_text()
        for old, new in self.changes.items():
            assert text.count(old) == 1, old
            text = text.replace(old, new)
        (folder / source.name).write_text(text)
        return folder / source.name

    @property
    def arguments(self):
        return ["check", *self.original[1].split(), *self.options.split()]


_SWAP = "if worker.compare_and_swap(levels, neighbour, -1, level + 1):\n"
_PLAIN_SWAP = "if levels[neighbour] < 0:\n{0}levels[neighbour] = level + 1\n"
_LOWER = "worker.compare_and_swap(levels, vertex, old, level):\n"
_PLAIN_LOWER = {
    "old = peek(levels, vertex)": "old = levels[vertex]",
    _LOWER: "True:\n            levels[vertex] = level\n",
}
_SET_BIT = "worker.fetch_or(following, vertex >> 6, 1 << (vertex & 63))"
_PLAIN_BIT = {_SET_BIT: "following[vertex >> 6] |= 1 << (vertex & 63)"}
_CLEARING = "worker.fill_share(levels, -1)\n    worker.barrier()\n"
_UNLOCKED = "    worker.unlock(words, GUARD)\n"
_COUNTED = "    words[LENGTH + following] += 1\n"
_HANDED_OVER = "scheduler.count_work(worker, 1)\n                scheduler.reply(worker)\n"

MUTANTS = {
    # An atomic operation made plain
    "plain_lowering": Mutant(WRONG, TWO_HOPS, _PLAIN_LOWER),
    "plain_lowering_in_large_chunks": Mutant(WRONG, TWO_HOPS, _PLAIN_LOWER, "algorithm.chunk=8192"),
    "lowering_by_exchange": Mutant(
        WRONG, TWO_HOPS, {_LOWER: "worker.exchange(levels, vertex, level) > -2:\n"}
    ),
    "plain_bit": Mutant(WRONG, BITS, _PLAIN_BIT),
    "plain_bit_in_large_chunks": Mutant(WRONG, BITS, _PLAIN_BIT, "algorithm.chunk=2048"),
    "poked_bit": Mutant(
        WRONG,
        BITS,
        {_SET_BIT: "poke(following, vertex >> 6, peek(following, vertex >> 6) | 1 << (vertex & 63))"},
    ),
    "plain_claim_overflows_the_queue": Mutant(WRONG, QUEUE, {_SWAP: _PLAIN_SWAP.format(" " * 24)}),
    "plain_frontier_bitmap": Mutant(
        WRONG,
        BEAMER,
        {
            "claim_bit(worker, bitmap, vertex)": "set_bit(worker, bitmap, vertex)",
            "claim_bit, new": "set_bit, new",
        },
    ),
    "plain_reservation": Mutant(
        WRONG,
        ZHANG,
        {
            "start = worker.reserve(length)": "start = state.queued[0]\n"
            "        state.queued[0] = (start + length) % max(size, 1)",
            "size, level, queued = 1, 0, 0": "size, level, queued, state.queued[0] = 1, 0, 0, 0",
        },
    ),
    "plain_steal": Mutant(
        WRONG,
        DEQUES,
        {"if worker.compare_and_swap(ends, TOP, top, top + 1):": "if True:\n            ends[TOP] = top + 1"},
    ),
    "plain_count_of_work": Mutant(
        WRONG,
        ("plugins/acar/cong.py", "acar.cong_pdfs"),
        {"    worker.fetch_add(busy, 0, -1)\n    while": "    busy[0] -= 1\n    while"},
    ),
    "store_in_place_of_a_fence": Mutant(
        WRONG, DEQUES, {"worker.exchange(ends, BOTTOM, bottom)": "worker.store(ends, BOTTOM, bottom)"}
    ),
    # A barrier left out
    "no_barrier_after_clearing": Mutant(WRONG, QUEUE, {_CLEARING: "worker.fill_share(levels, -1)\n"}),
    "no_barrier_after_the_root": Mutant(WRONG, BATCHED, {"0, root\n    worker.barrier()\n": "0, root\n"}),
    "no_barrier_after_merging": Mutant(
        WRONG, ZHANG, {"worker.barrier()  # the shared list": "# the shared list"}
    ),
    "no_barrier_after_clearing_the_bitmap": Mutant(
        WRONG, BEAMER, {"(bitmap, 0)\n    worker.barrier()\n": "(bitmap, 0)\n"}
    ),
    "no_barrier_after_filling_the_bitmap": Mutant(
        WRONG, BEAMER, {"bitmap, vertex)\n    worker.barrier()\n": "bitmap, vertex)\n"}
    ),
    "no_barrier_before_the_union": Mutant(WRONG, TUNED, {"    worker.barrier()\n    found =": "    found ="}),
    # Scratch space that is shared
    "one_local_list": Mutant(
        WRONG, ZHANG, {"state.distances, state.local[worker.me]": "state.distances, state.local[0]"}
    ),
    "one_row_of_senders": Mutant(WRONG, XIA, {"state.senders[worker.me], 0": "state.senders[0], 0"}),
    "one_row_for_two_workers": Mutant(
        WRONG,
        TUNED_PIECES,
        {
            f"{before} batches.neighbours[worker.me]": f"{before} batches.neighbours[worker.me // 2]"
            for before in ("sources =", "tree.levels,", "size =")
        },
    ),
    "one_row_for_all_hubs": Mutant(
        WRONG,
        ZHANG,
        {
            "for neighbour in graph.row(vertex):": "row, scratch = graph.row(vertex), state.local[-1]\n"
            "            if len(row) > 4096:\n"
            "                worker.copy(row, len(row), scratch, 0)\n"
            "            for at in range(len(row)):\n"
            "                neighbour = scratch[at] if len(row) > 4096 else row[at]",
            "rows_apart(team.size,": "rows_apart(team.size + 1,",
        },
    ),
    # A lock that covers too little, and a hand-over in the wrong order
    "unlocked_too_soon": Mutant(WRONG, LOCKED, {_COUNTED + _UNLOCKED: _UNLOCKED + _COUNTED}),
    "barrier_reset_too_late": Mutant(
        WRONG,
        XIAS_BARRIER,
        {
            "words[COUNT] = 0\n            worker.store": "worker.store",
            "        else:\n": "            words[COUNT] = 0\n        else:\n",
        },
    ),
    "work_handed_over_before_it_is_there": Mutant(
        WRONG,
        STEALING,
        {
            "                split(worker, frontiers, own, other)\n": "",
            _HANDED_OVER: _HANDED_OVER + "                split(worker, frontiers, own, other)\n",
        },
    ),
    # A reset left out
    "levels_not_reset": Mutant(WRONG, BATCHED, {_CLEARING: "worker.barrier()\n"}),
    "bitmap_not_reset": Mutant(WRONG, BEAMER, {"    worker.fill_share(bitmap, 0)\n": ""}),
    "lists_not_reset": Mutant(WRONG, LISTS, {"        state.ends[other, 0] = 0\n": ""}),
    "endless": Mutant(WRONG, QUEUE, {"while head < tail:": "while head <= tail:"}),
    # An index out of bounds
    "queue_too_short": Mutant(
        WRONG,
        QUEUE,
        {", np.empty(graph.num_vertices, np.int32)": ", np.empty(graph.num_vertices // 2 + 1, np.int32)"},
    ),
    "no_room_for_duplicates": Mutant(
        WRONG, ZHANG, {"aligned_zeros(most,": "aligned_zeros(graph.num_vertices,"}
    ),
    # Always right
    "plain_test_before_the_swap": Mutant(
        RACY, QUEUE, {"peek(levels, neighbour) >= 0": "levels[neighbour] >= 0"}
    ),
    "plain_equal_levels": Mutant(
        RACY, ZHANG, {"poke(distances, neighbour, level + 1)": "distances[neighbour] = level + 1"}
    ),
    "two_hops": Mutant(CLEAN, TWO_HOPS, {}),
    "bit_frontier": Mutant(CLEAN, BITS, {}),
    "static_schedule": Mutant(CLEAN, ZHANG, {}, "algorithm.schedule=static algorithm.merge=ordered"),
    "locked_push": Mutant(CLEAN, LOCKED, {}),
}


def verdict_of(status, errors):
    return {0: RACY if "warning: race on" in errors else CLEAN, 1: WRONG}.get(status, "refused")


def _run(arguments, folder):
    began, environment = time.monotonic(), os.environ | {"BFS_HARNESS_PLUGINS": str(folder)}
    command = [sys.executable, "-m", "harness", *arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=900)
    return done, time.monotonic() - began


def _faults(name, folder):
    """Prints the mutant's row."""
    mutant = MUTANTS[name]
    mutant.write(folder)
    done, seconds = _run(mutant.arguments, folder)
    if seconds > MOST_SECONDS:  # perhaps only because it had to be compiled
        done, seconds = _run(mutant.arguments, folder)
    (folder / "output.txt").write_text(done.stdout + done.stderr)
    verdict, size = verdict_of(done.returncode, done.stderr), re.search(r"has ([\d,]+ vert\w+)", done.stdout)
    faults = [f"not {mutant.verdict}"] * (verdict != mutant.verdict) + ["too slow"] * (seconds > MOST_SECONDS)
    if verdict == WRONG:
        faults += ["it does not compile"] * (
            "Traceback" in done.stdout and "harness/engines" not in done.stdout
        )
        again, _ = _run(re.search("(?m)^bfs-harness (.*)", done.stdout)[1].split(), folder)
        faults += ["its replay differs"] * (again.returncode != 1 or again.stdout not in done.stdout)
    print(
        f"{name:40} {verdict:6} {seconds:3.0f} s  {size[1] if size else '':16} {', '.join(faults)}",
        flush=True,
    )
    return faults


if __name__ == "__main__":
    found = [_faults(name, PROJECT / "build" / "races" / name) for name in sys.argv[1:] or MUTANTS]
    sys.exit(any(found))
