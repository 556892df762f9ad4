"""Plugins whose counters say where their threads and pages really are."""

import ctypes
import dataclasses
import mmap
import os
import threading
from pathlib import Path

import numpy as np

from harness.plugin import prepared_algorithm
from harness.plugins.zhang.openmp_style import openmp_style

_MOVE_PAGES = 279  # on x86-64
_PROCESSOR = 36  # among the fields of a thread's `stat` that follow its name


def share_on_node_1(array):
    pages = np.arange(array.ctypes.data, array.ctypes.data + array.nbytes, mmap.PAGESIZE)
    nodes, pointer = np.full(len(pages), -1, np.intc), ctypes.c_void_p
    arguments = ctypes.c_long(len(pages)), pointer(pages.ctypes.data), None, pointer(nodes.ctypes.data), 0
    ctypes.CDLL(None).syscall(_MOVE_PAGES, 0, *arguments)
    return np.mean(nodes == 1)


def cpu_of(thread):
    """Where it last ran, or -1 if it is free to move."""
    if len(os.sched_getaffinity(thread.native_id)) > 1:
        return -1
    return int(
        Path(f"/proc/self/task/{thread.native_id}/stat").read_text().rpartition(")")[2].split()[_PROCESSOR]
    )


def with_counters(graph, team):
    prepared, answers = openmp_style.prepare(graph, team), []

    def search(root):
        answers[:] = [prepared.search(root)]
        return answers[0]

    def counters():
        helpers = [each for each in threading.enumerate() if each.name.startswith("bfs-")]
        return {
            "cpu": np.array([cpu_of(each) for each in (threading.current_thread(), *helpers)]),
            "allowed": sum(1 << cpu for cpu in os.sched_getaffinity(0)),
            "graph_on_1": share_on_node_1(graph.targets),
            "levels_on_1": share_on_node_1(answers[0].found),
            "pid": os.getpid(),
            "address": id(None),
        }

    return dataclasses.replace(prepared, search=search, counters=counters)


@prepared_algorithm(answers="levels")
def where(graph, team):
    return with_counters(graph, team)


@prepared_algorithm(answers="levels", engine="own")
def where_own(graph, team):
    return with_counters(graph, team)


class RankFacts:
    def __init__(self, rank):
        import scipy.linalg  # noqa: F401 (it has a BLAS of its own)

        maps = Path("/proc/self/numa_maps")
        self.cpus, self.threads = (
            sorted(os.sched_getaffinity(0)),
            len(list(Path("/proc/self/task").iterdir())),
        )
        self.blas_threads = os.environ.get("OPENBLAS_NUM_THREADS")
        self.policy = maps.read_text().split()[1] if maps.exists() else "default"

    def close(self):
        pass


def of_ranks(team):
    return team.call(team.keep(RankFacts), vars)
