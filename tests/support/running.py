"""Runs an algorithm in this process, as a job does."""

from harness.config.choices import choose_engine, named_algorithm, named_machine
from harness.running.trials import Trials


def machine(name, **changes):
    return named_machine(name, **changes).target


def team_on(name, kind, workers, **changes):
    return choose_engine(kind, machine(name, **changes)).team(workers)


def outcome_of(name, graph, workers=2, root=0, on="host", **options):
    """Of one validated search, with its counters and its trace."""
    algorithm = named_algorithm(name, **options)
    outcome = Trials(graph, algorithm, workers, [root], warmup=0, traced=True, machine=machine(on)).run()
    assert outcome.status == "ok", outcome.message
    return outcome
