import os
import subprocess
import sysconfig
from pathlib import Path

import pytest
import yaml

import harness

pytestmark = pytest.mark.slow

STUDY = """
defaults:
  - config
  - override graph: short
  - override algorithm: serial_bfs
  - _self_
root: 0
repeats: 2
"""


@pytest.fixture
def mine():
    Path("mine/graph").mkdir(parents=True)
    Path("mine/graph/short.yaml").write_text("defaults: [chain, _self_]\nvertices: 7\n")
    Path("mine/study.yaml").write_text(STUDY)
    return Path("mine")


def test_cfg_prints_the_config_and_runs_nothing(cli):
    plain, resolved = (yaml.safe_load(cli(f"run seed=5 --cfg job {flag}").out) for flag in ("", "--resolve"))
    assert (plain["graph"]["seed"], resolved["graph"]["seed"], "hydra" in plain) == ("${seed}", 5, False)
    assert list(yaml.safe_load(cli("--cfg hydra").out)) == ["hydra"]
    assert {"hydra", "graph"} <= set(yaml.safe_load(cli("run -c all").out))
    assert (
        cli("run -c job -p graph.path graph=file", "graph.path=my graph (2).csv").out == "my graph (2).csv\n"
    )
    assert not Path("outputs").exists()


def test_info_shows_the_search_path_and_the_defaults(cli, mine):
    assert str(mine.absolute()) in cli("run --info searchpath -cd mine").out
    assert "graph: short" in cli("run -cd mine -cn study --info defaults-tree").out
    assert all(title in cli("run --info").out for title in ("Installed Hydra Plugins", "Defaults List"))
    assert "--config-dir" in cli("run --hydra-help").out


def test_a_config_of_the_users_runs_and_takes_overrides(cli, mine):
    assert cli("run --config-dir mine --config-name study -m graph.vertices=7,9 out=a").status == 0
    frame = harness.load_results("a")
    assert (frame["reached"].tolist(), set(frame["graph"])) == ([7, 7, 9, 9], {"short"})
    assert cli("run -cd mine graph=short algorithm=serial_bfs root=0").status == 0
    assert "unknown graph 'short'" in cli("run graph=short").err


def test_a_config_may_hold_a_sweep(cli, mine):
    (mine / "sweep.yaml").write_text(STUDY + "hydra:\n  sweeper:\n    params:\n      root: 0,1\n")
    for flag, roots in (("-m", {0, 1}), ("-r", {0})):
        assert cli(f"run -cd mine -cn sweep {flag} out=a{flag}").status == 0
        assert set(harness.load_results(f"a{flag}")["root"]) == roots


def test_hydras_search_path_is_honoured(cli, mine):
    Path("far.yaml").write_text("defaults: [config, _self_]\nhydra:\n  searchpath: [file://mine]\n")
    keys = "graph=short algorithm=serial_bfs root=0"
    assert cli(f"run -cd . -cn far {keys}").status == 0
    assert harness.run("hydra.searchpath=[file://mine]", *keys.split())["reached"].eq(7).all()


def test_config_path_comes_before_the_projects_own(cli, mine):
    (mine / "graph" / "grid.yaml").write_text("defaults: [chain, _self_]\nvertices: 3\n")
    sizes = [cli(f"run {flag} mine graph=grid -c job -p graph.vertices").out for flag in ("-cp", "-cd")]
    assert sizes[0] == "3\n" != sizes[1]


def test_what_cfg_printed_runs_as_a_config(cli):
    Path("saved.yaml").write_text(
        cli("run --cfg job graph=chain graph.vertices=5 algorithm=scipy root=0").out
    )
    assert cli("run -cd . -cn saved out=a").status == 0
    first = harness.load_results("a").iloc[0]
    assert first[["algorithm", "graph", "machine", "reached"]].tolist() == ["scipy", "chain", "host", 5]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--resolve", "go with --cfg"),
        ("--cfg job -m", "not allowed with"),
        ("--cfg job workers=1,2", "one value"),
        ("--cfg job rots=1", "the nearest is 'roots'"),
        ("--cfg job -p graf", "no package graf"),
        ("-cd absent", "no such config folder"),
        ("-cn study", "name its folder with --config-dir"),
        ("-cd mine -cn bare", "defaults: [config, _self_]"),
        ("-cd mine -cn broken", "broken.yaml"),
        ("-cp mine", "among its own defaults"),
        ("hydra.searchpath=[pkg://absent]", "No module named"),
        ("-sc install=tcsh", "unknown shell"),
    ],
)
def test_a_misused_flag_is_named(cli, mine, flags, message):
    (mine / "config.yaml").write_text("defaults: [config, _self_]\n")
    (mine / "bare.yaml").write_text("roots: 2\n")
    (mine / "broken.yaml").write_text("roots: [2\n")
    finished = cli(f"run {flags}")
    assert (finished.status, message in finished.err) == (2, True), finished.err


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("re", ["reproduce", "report", "replay", "rerun"]),
        ("reproduce z", ["zhang"]),
        ("check serial_", ["serial_bfs", "serial_dfs"]),
        ("run -m algorithm=serial_", ["algorithm=serial_bfs", "algorithm=serial_dfs"]),
        ("run graph=file graph.pa", ["graph.path="]),
        ("run -cd mine graph=sho", ["graph=short"]),
        ("run --config-n", ["--config-name"]),
        ("run --cfg j", ["job"]),
        ("run pa", []),
        ("run graph=nothing graph.", []),
    ],
)
def test_completion_offers_what_may_follow(cli, mine, monkeypatch, line, offered):
    monkeypatch.setenv("COMP_LINE", f"bfs-harness {line}")
    assert cli("-sc query=bash").out.split() == offered


def test_completion_works_in_bash():
    script = """
    eval "$(bfs-harness -sc install=bash)"
    COMP_LINE="bfs-harness run machine=epyc_m"; COMP_POINT=${#COMP_LINE}; COMP_CWORD=2
    $(complete -p bfs-harness | sed 's/.*-F //'); echo "${COMPREPLY[@]}"
    """
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    done = subprocess.run(
        ["bash", "-c", script], env=os.environ | {"PATH": path}, capture_output=True, text=True, timeout=60
    )
    assert done.stdout == "machine=epyc_milan\n", done.stderr
