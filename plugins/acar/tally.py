"""What each worker of a work-stealing search counts, in a row of its own."""

from typing import Any, NamedTuple

from harness.plugin import Array, Worker, random_below, rows_apart, with_methods

SPLITS, QUERIES, REJECTIONS, EDGES, IDLE, _DRAWS, _LEVEL, _EDGES_BEFORE, _FIELDS = range(9)


@with_methods
class Tally(NamedTuple):
    rows: Array

    def reset(self, worker: Worker) -> None:
        for field in range(_FIELDS):
            self.rows[worker.me, field] = 0
        self.rows[worker.me, _LEVEL] = -1

    def add(self, worker: Worker, field: int, amount: int) -> None:
        self.rows[worker.me, field] += amount

    def random_worker(self, worker: Worker) -> int:
        self.rows[worker.me, _DRAWS] += 1
        return random_below(worker.me << 40, self.rows[worker.me, _DRAWS], worker.size)

    def begin_task(self, worker: Worker, level: int) -> None:
        """A worker's row of the trace spans all its tasks in the level."""
        row = self.rows[worker.me]
        if row[_LEVEL] != level:
            row[_LEVEL], row[_EDGES_BEFORE] = level, row[EDGES]
            worker.begin_level(level)

    def end_task(self, worker: Worker, edges: int) -> None:
        row = self.rows[worker.me]
        row[EDGES] += edges
        worker.end_level(row[_LEVEL], 0, row[EDGES] - row[_EDGES_BEFORE])

    def counters(self) -> dict[str, Any]:
        totals = {"splits": SPLITS, "queries": QUERIES, "rejections": REJECTIONS}
        return {name: int(self.rows[:, field].sum()) for name, field in totals.items()} | {
            "worker_edges": self.rows[:, EDGES].copy(),
            "idle_seconds": self.rows[:, IDLE] * 1e-9,
        }


def new_tally(workers: int) -> Tally:
    return Tally(rows_apart(workers, _FIELDS))
