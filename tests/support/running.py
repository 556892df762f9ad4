"""Runs an algorithm in this process, as a job does."""

from harness.config.choices import choose_engine, named_algorithm, named_machine
from harness.running.trials import Trials
from harness.support.arrays import aligned_zeros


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


def nanoseconds(kernel, workers, argument=0, data=None, seed=0, rounds=1, **changes):
    """Of the last round, modelled, without waking the Team."""
    team = team_on("xeon_e7_4870", "team", workers, **changes)
    run = team.bind(kernel, aligned_zeros(4096) if data is None else data, None)
    for _ in range(rounds):
        observation = team.observe(seed)
        team._awake = frozenset([workers])
        run(argument)
    return observation.seconds * 1e9
