"""Searches one case again and again under the race detector, each time in another schedule."""

from typing import cast

from harness.config.jobs import Job
from harness.engines.model.errors import DeadlockError, OutOfBoundsError
from harness.engines.model.profile import Profile
from harness.running.cases import Case
from harness.running.searcher import Searcher
from harness.store.runs import Outcome
from harness.support.jit import announced
from harness.validation.answers import WrongAnswerError

# For each of `repeats`. The effort is in accesses and not in seconds, so every computer tries the same.
_LEAST_SCHEDULES, _MOST_SCHEDULES, _ACCESSES = 2, 6, 250_000
_FROM_ONE_ROOT = 3  # searches, after which every other one starts from a neighbour
_FOR_A_RACE = 8, 3  # times the schedules and the accesses, once a race on plain indexing has been seen


class ScheduleSearch:
    def __init__(self, job: Job, case: Case) -> None:
        with announced("preparing the race detector"):
            from harness.engines.model.races.team import WatchedTeam  # late, since importing it compiles it

        self._job, self._case, self.made = job, case, 0
        size = case.graph.num_vertices + len(case.graph.targets)
        self.team = WatchedTeam(job.workers_used, cast(Profile, job.machine.target), job.settings.seed, size)

    def run(self) -> Outcome:
        algorithm, graph = self._job.algorithm, self._case.graph
        if needs := algorithm.target.needs:
            needs.load()
        try:
            searcher = Searcher(graph, algorithm, self.team, {})
            while self._has_more():
                self.made += 1
                search = searcher.search(self._root_of(self.made - 1), self.made - 1)
                searcher.check(search)
                searcher.discard(search)
        except WrongAnswerError as error:
            return Outcome("wrong", str(error))
        except (OutOfBoundsError, DeadlockError) as error:
            return Outcome("crashed", str(error))
        return Outcome("ok")

    def _root_of(self, search: int) -> int:
        """What the same root has left behind is right, and would hide a read that comes early."""
        graph, root = self._case
        row = graph.targets[graph.offsets[root] : graph.offsets[root + 1]]
        is_other = search >= _FROM_ONE_ROOT and (search - _FROM_ONE_ROOT) % 2 == 0
        return int(row[search // 2 % len(row)]) if is_other and len(row) else root

    def _has_more(self) -> bool:
        repeats = self._job.repeats
        if self.team.size == 1:  # which has one schedule
            return self.made < repeats
        if self.made < _LEAST_SCHEDULES * repeats:
            return True
        more, longer = _FOR_A_RACE if self.team.has_plain_race() else (1, 1)
        return self.made < _MOST_SCHEDULES * repeats * more and self.team.steps < _ACCESSES * repeats * longer
