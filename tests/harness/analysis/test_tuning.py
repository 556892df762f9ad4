"""Hydra's sweepers, through Optuna's."""

from pathlib import Path

import pytest
import yaml

import harness

pytestmark = pytest.mark.slow
pytest.importorskip("hydra_plugins.hydra_optuna_sweeper")

PLUGIN = """
import numpy as np
from harness.plugin import Answer, Prepared, prepared_algorithm

@prepared_algorithm(answers="levels", engine="own")
def tunable(graph, team, tau=5, share=0.5):
    def search(root):
        team.elapsed = tau + share  # so the fastest points are those that fail
        assert tau > 1
        return Answer(np.maximum(np.arange(graph.num_vertices) - root, -1) * (tau > 2))
    return Prepared(search)
"""
KEYS = "graph=chain graph.vertices=4 repeats=1 warmup=0 hydra/sweeper=optuna out=tuned"


@pytest.fixture(autouse=True)
def _plugin(monkeypatch, tmp_path):
    (tmp_path / "tunable.py").write_text(PLUGIN)
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", str(tmp_path / "tunable.py"))


def test_a_wrong_or_crashed_point_never_wins(cli):
    finished = cli(
        f"run -m algorithm=tunable algorithm.tau=interval(1,4) hydra/sweeper/sampler=random seed=1 {KEYS}"
    )
    statuses = dict(harness.load_results("tuned")[["algorithm.tau", "status"]].to_numpy().tolist())
    assert statuses == {1: "crashed", 2: "wrong", 3: "ok", 4: "ok"}
    assert (finished.status, finished.out.splitlines()[-1]) == (1, "best: algorithm.tau=3 (3.50 s, measured)")
    result = yaml.safe_load(Path("tuned/optimization_results.yaml").read_text())
    assert (result["best_params"], result["best_value"]) == ({"algorithm.tau": 3}, pytest.approx(3.5))


def test_an_option_goes_to_the_algorithms_that_have_it_and_a_choice_of_graphs_is_warned_of(cli):
    keys = "algorithm=serial_bfs,tunable algorithm.share=interval(0,1) hydra/sweeper/sampler=random"
    finished = cli(f"run -m {keys} hydra.sweeper.n_trials=5 {KEYS.replace('=4', '=4,5')}")
    frame = harness.load_results("tuned")
    assert (finished.status, set(frame["algorithm"])) == (0, {"serial_bfs", "tunable"})
    assert "will favour the easiest graph" in finished.err


def test_if_every_point_fails_none_is_best(cli):
    finished = cli(f"run -m algorithm=tunable algorithm.tau=1,2 hydra.sweeper.n_trials=2 {KEYS}")
    assert (finished.status, "none is best" in finished.out) == (1, True)
    assert not Path("tuned/optimization_results.yaml").exists()


def test_a_float_is_tuned_from_python_and_the_seed_repeats_the_points():
    keys = [
        "algorithm=tunable",
        "algorithm.share=interval(0,1)",
        "hydra.sweeper.n_trials=3",
        "hydra/sweeper/sampler=random",
    ]
    first, second = (harness.run(*keys, *KEYS.split()) for _ in range(2))
    assert first["key"].tolist() == second["key"].tolist()
    assert first["algorithm.share"].nunique() == 3
    assert first.attrs["best"] == (f"algorithm.share={first['algorithm.share'].min()}",)


def test_an_experiment_tunes_on_a_profile(cli):
    Path("conf/experiment").mkdir(parents=True)
    Path("conf/experiment/tune.yaml").write_text(
        "# @package _global_\ndefaults: [override /hydra/sweeper: optuna, override /algorithm: "
        "openmp_style, override /machine: epyc_rome]\ngraph: {scale: 9}\nroots: 1\nhydra: {mode: MULTIRUN, "
        "sweeper: {n_trials: 3, params: {algorithm.chunk: 'tag(log, interval(1, 64))'}}}\n"
    )
    finished = cli("run --config-dir conf experiment=tune out=tuned")
    frame = harness.load_results("tuned")
    assert f"best: algorithm.chunk={frame['algorithm.chunk'][frame['seconds'].idxmin()]} " in finished.out
    assert set(frame["timing"]) == {"modelled"}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("algorithm.chunk=interval(1,8)", "add -m"),
        ("-m algorithm.chunk=interval(0,8)", "too small"),
        ("-m algorithm.chunks=interval(1,8)", "unknown key"),
        ("-m algorithm.chunk=interval(1,8) hydra.sweeper.direction=maximize", "cannot be maximize"),
        ("-m algorithm.chunk=interval(1,8) hydra.sweeper.n_trails=3", "n_trials"),
    ],
)
def test_a_mistake_is_found_before_any_run(cli, words, cause):
    finished = cli(f"run algorithm=openmp_style {KEYS} {words}")
    assert (finished.status, cause in finished.err, Path("tuned").exists()) == (2, True, False), finished.err
