"""What `replay` says of two runs, and which runs of a folder count."""

import numpy as np
import pytest
from synthetic import run_of, stored

from harness import InputError
from harness.analysis import differences
from harness.analysis.run_folders import all_runs, newest_runs
from harness.store import reuse

KEYS = "host cpu affinity cores platform commit harness_code plugin_code dependency mpi model"


def with_provenance(run, **provenance):
    run.provenance |= provenance
    return run


@pytest.mark.parametrize("key", KEYS.split())
def test_each_part_of_the_environment_is_compared(key):
    old, same, new = (
        with_provenance(run_of(1), load=load, **{key: value}) for load, value in enumerate("aab")
    )
    assert differences.of_environment(old, same) == []
    assert differences.of_environment(old, new) == [f"{key}: a -> b"]


def test_a_library_that_came_went_or_changed_is_named():
    old, new = (with_provenance(run_of(1), versions=each) for each in ({"a": 1, "b": 1}, {"b": 2, "c": 3}))
    assert differences.of_environment(old, new) == ["a: 1 -> None", "b: 1 -> 2", "c: None -> 3"]


@pytest.mark.parametrize("column", ["root", "valid", "reached", "depth", "edges"])
def test_answers_differ_in_what_they_cover_and_not_in_their_times(column):
    old, new = run_of([1, 1]), run_of([2, 2])
    assert differences.of_answers(old, new) == []
    old.outcome.trials[column], new.outcome.trials[column] = np.array([1, 1]), np.array([1, 0])
    assert differences.of_answers(old, new) == [f"{column}: [1 1] -> [1 0]"]


def test_another_status_is_the_whole_difference():
    wrong = run_of(1, edges=3, status="wrong", message="vertex 1")
    assert differences.of_answers(run_of(1), wrong) == ["status: ok -> wrong vertex 1"]
    assert differences.of_answers(wrong, run_of(1)) == ["status: wrong -> ok"]


@pytest.mark.parametrize(
    ("changes", "models", "is_deterministic", "compared"),
    [
        ({}, "aa", False, []),
        ({}, "aa", True, ["steals"]),
        ({"workers": 1}, "aa", False, ["steals"]),
        ({"timing": "modelled"}, "aa", False, ["steals", "seconds_in.misses", "idle_seconds", "seconds"]),
        ({"timing": "modelled"}, "ab", False, []),
        ({"timing": "modelled", "workers": 1}, "ab", False, ["steals"]),
    ],
)
def test_only_counters_that_must_repeat_are_compared(changes, models, is_deterministic, compared):
    names = ("steals", "seconds_in.misses", "idle_seconds", "wall_seconds")
    old, new = (
        with_provenance(run_of(at, counters=dict.fromkeys(names, np.array([at])), **changes), model=model)
        for at, model in enumerate(models, 1)
    )
    found, lines = differences.of_counters(old, new, is_deterministic)
    assert found == compared
    assert [line.replace(".]", "]") for line in lines] == [f"{name}: [1] -> [2]" for name in compared]


def seconds_of(runs):
    return [run.outcome.trials["seconds"][0] for run in runs]


def test_the_run_that_was_last_made_or_reused_counts(tmp_path):
    first, edited, other, longer = run_of(1), run_of(2), run_of(3, workers=4), run_of([4, 4])
    folder, warnings = stored(tmp_path / "a", first, edited, other, longer), []
    assert seconds_of(all_runs(tmp_path, warnings.append)) == [1, 2, 3, 4]
    assert seconds_of(newest_runs(folder, warnings.append)) == [2, 3, 4]
    assert [warning.partition(": ")[2] for warning in warnings] == [
        "1 run with the graph and config of a newer one"
    ]
    (folder / "reused.tsv").write_bytes(b"\xff damaged\n")
    reuse.record(folder, first.key)
    assert seconds_of(newest_runs(folder, print)) == seconds_of(newest_runs(tmp_path, print)) == [1, 3, 4]


@pytest.mark.parametrize("key", ["warmup", "trace", "interleave"])
def test_a_run_that_was_timed_in_another_way_replaces_none(tmp_path, key):
    without, with_it = run_of(1), run_of(2)
    without.config[key], with_it.config[key] = 0, 1
    folder, warnings = stored(tmp_path, without, with_it), []
    assert (seconds_of(newest_runs(folder, warnings.append)), warnings) == ([1, 2], [])


def test_runs_of_several_versions_of_a_plugin_are_pointed_out(tmp_path):
    runs = [
        with_provenance(run_of(1, algorithm=name, workers=workers), plugin_code=code)
        for name, workers, code in [("mine", 1, "a"), ("mine", 2, "b"), ("yours", 1, "c"), ("yours", 2, "c")]
    ]
    warnings = []
    newest_runs(stored(tmp_path, *runs), warnings.append)
    assert warnings == [f"the runs of mine in {tmp_path} come from 2 versions of its code"]


def test_a_missing_folder_is_not_an_empty_one(tmp_path):
    with pytest.raises(InputError, match="no such folder"):
        all_runs(tmp_path / "absent", print)
