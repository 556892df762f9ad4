import os
import re
from pathlib import Path

import pytest

import harness
from harness.config.plan import plan
from harness.config.session import Primary

pytestmark = pytest.mark.slow

SMALL = "graph=chain graph.vertices=5 algorithm=serial_bfs repeats=1 out=r"
PARALLEL = "# @package _global_\ndefaults: [{override /hydra/launcher: joblib}]\n"


def study(text, defaults=""):
    Path("study.yaml").write_text(f"defaults: [config, {defaults}_self_]\n{text}\n")
    return Primary("study", None, ".")


def entry(name, text):
    path = Path("mine", f"{name}.yaml")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return "hydra.searchpath=[file://mine]"


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        *(
            (f"{sign}hydra/lancher=joblib", "the nearest is 'hydra/launcher'")
            for sign in ("", "+", "++", "~")
        ),
        ("hdyra/launcher=joblib", "the nearest is 'hydra/launcher'"),
        ("launcher=joblib", "the nearest is 'hydra/launcher'"),
        ("hydra/launcher=jolib", "the nearest is 'joblib'"),
        ("hydra.launcher=joblib", "write hydra/launcher=joblib"),
        ("hydra/launcher@x=joblib", "leave out @x"),
        ("+hydra/launcher@x=joblib", "leave out @x"),
        ("+hydra/launcher=joblib", "without a +"),
        ("++hydra/launcher=joblib", "without a +"),
        ("hydra/launcher=joblib,basic", "cannot be swept"),
        ("hydra/launcher=joblib hydra.launcher.n_jobs=1,2", "cannot be swept"),
        ("hydra/launcher=joblib hydra.launcher.njobs=2", "the nearest is 'hydra.launcher.n_jobs'"),
        ("hydra/launcher=joblib ++hydra.lancher.n_jobs=2", "the nearest is 'hydra.launcher.n_jobs'"),
        ("hydra/launcher=joblib hydra/launcher.n_jobs=2", "the nearest is 'hydra.launcher.n_jobs'"),
        ("hydra/launcher=joblib hydra.launcher.n_jobs=two", "could not be converted to Integer"),
        ("hydra/launcher=basic hydra.job.env_copy=[BFS_HARNESS_NONE]", "not set in the environment"),
        ("hydra/launcher=basic +hydra.launcher.n=1", "unexpected keyword argument 'n'"),
        ("+hydra.launcher.n_jobs=2", "add hydra/launcher=joblib"),
        ("hydra.launcher.partition=x", "add hydra/launcher=slurm_exclusive"),
        ("hydra.mod=MULTIRUN", "the nearest is 'hydra.mode'"),
        ("hdyra.mode=MULTIRUN", "the nearest is 'hydra.mode'"),
        ("hydra.mode=RUN seed=1,2", "leave out hydra.mode=RUN"),
        ("hydra.run.dir=x", "out=DIR"),
        ("hydra/launcher=basic hydra.run.dir=x", "out=DIR"),
        ("hydra.sweep.dir=x", "out=DIR"),
        ("hydra.verbose=true", "no launcher is chosen"),
        ("+hydra={verbose:true}", "no launcher is chosen"),
        ("hydra/job_logging=stdout", "hydra.job_logging applies only"),
        ("+hydra.job.env_set.A=1", "no launcher is chosen"),
        ("hydra.job.num=3", "Hydra fills it in"),
        ("hydra.runtime.cwd=/", "Hydra fills it in"),
        ("hydra.help.header=x", "the harness prints its own --help"),
        ("hydra/sweeper=bsaic", "the nearest is 'basic'"),
        ("hydra.sweeper.max_batch_size=2", "expands a sweep itself"),
        ("+hydra.sweeper.params.seed='1,2'", "-m seed=1,2"),
        ("~hydra.job", "cannot be removed"),
        ("~hydra.searchpath", "given as a whole"),
        ("hydra.serchpath=[file://.]", "the nearest is 'hydra.searchpath'"),
    ],
)
def test_an_override_that_would_do_nothing_is_refused(cli, keys, cause):
    finished = cli(f"run -m {SMALL} {keys}")
    assert (finished.status, cause in finished.err) == (2, True), finished.err
    assert not list(Path().glob("r/runs/*"))


@pytest.mark.parametrize(
    ("text", "defaults", "cause"),
    [
        ("", "{override hydra/lancher: joblib}, ", "the nearest is 'hydra/launcher'"),
        ("hydra: {job: {nme: x}}", "", "the nearest is 'hydra.job.name'"),
        ("hydra: {launcher: joblib}", "", "override /hydra/launcher: joblib"),
        ("hydra: {launcher: {n_jobs: 2}}", "", "add hydra/launcher=joblib"),
        ("hydra/launcher: joblib", "", "with an override in its defaults"),
        ("hydra: {run: {dir: x}}", "", "out=DIR"),
        ("hydra: {job: {env_set: {A: b}}}", "", "no launcher is chosen"),
        ("hydra: {sweeper: {params: {hydra/launcher: joblib}}}", "", "cannot be swept"),
        ("cases: [[hydra.verbose=true]]", "", "cannot be swept"),
    ],
)
def test_a_files_section_is_held_to_the_same_rules(text, defaults, cause):
    with pytest.raises(harness.InputError, match=re.escape(cause)):
        plan([], True, primary=study(text, defaults))


@pytest.mark.parametrize(
    "command",
    ["check serial_bfs", "reproduce zhang", "inspect a.txt", "convert a.txt b.txt", "run --cfg job"],
)
def test_no_command_drops_one(cli, write, command):
    write("a.txt", "0 1")
    finished = cli(f"{command} hydra/lancher=joblib")
    assert (finished.status, "hydra/lancher" in finished.err) == (2, True)


def test_python_refuses_one_too():
    with pytest.raises(harness.InputError, match="the nearest is 'hydra/launcher'"):
        harness.run("hydra/lancher=joblib")


def test_asking_for_what_is_so_anyway_is_accepted():
    quiet = "{override hydra/job_logging: disabled}, {override hydra/hydra_logging: none}, "
    primary = study("hydra: {output_subdir: null, job: {chdir: false}}", quiet)
    (job,) = plan(["hydra.verbose=false", "hydra/sweeper=basic"], False, primary=primary)
    assert job.launch is None


def test_the_mode_turns_a_sweep_on_and_off():
    assert len(plan(["hydra.mode=MULTIRUN", "seed=1,2"], False)) == 2
    assert len(plan(["seed=1,2"], False, primary=study("hydra: {mode: MULTIRUN}"))) == 2
    assert len(plan(["hydra.mode=RUN", "experiment=demo"], False)) == 1


def test_an_experiments_axes_are_swept_with_m_and_mentioned_without():
    keys = [
        entry("experiment/e", "# @package _global_\nhydra: {sweeper: {params: {seed: '4,5'}}}"),
        "experiment=e",
    ]
    warnings = []
    assert [job.settings.seed for job in plan(keys, True)] == [4, 5]
    assert (len(plan(keys, False, warnings.append)), "only with -m" in warnings[0]) == (1, True)


def test_a_launcher_may_come_from_any_file_and_be_taken_away():
    keys = [entry("experiment/e", PARALLEL), "experiment=e"]
    assert plan(keys, False)[0].launch.settings["launcher.n_jobs"] == -1
    assert plan([*keys, "~hydra/launcher"], False)[0].launch is None
    assert plan([], False, primary=study("", "{override hydra/launcher: joblib}, "))[0].launch
    with pytest.raises(harness.InputError, match="different launchers"):
        plan([*keys, "experiment=e,demo"], True)


def test_a_setting_that_only_some_runs_have_is_refused():
    host = "# @package _global_\nmachine: {_target_: harness.engines.machine.Host}\nhydra: {verbose: true}"
    with pytest.raises(harness.InputError, match=r"only some runs of the sweep set hydra\.verbose"):
        plan([entry("machine/loud", host), "machine=host,loud"], True)


def test_a_launcher_cannot_interleave():
    warnings = []
    plan(["hydra/launcher=basic", "interleave=true"], True, warnings.append)
    assert "interleave has no effect" in warnings[0]


class Diary:
    def __init__(self, path):
        self.path = Path(path)

    def write(self, text):
        with self.path.open("a") as file:
            print(text, file=file)

    def on_multirun_start(self, **_):
        self.write("start")

    def on_job_start(self, **_):
        self.write(os.environ["JOB"])

    def on_job_end(self, **_):
        self.write("done")

    def on_multirun_end(self, **_):
        self.write("end")


def test_a_launchers_jobs_get_their_folders_environment_and_callbacks(monkeypatch):
    monkeypatch.setattr(harness, "Diary", Diary, raising=False)
    monkeypatch.setattr(
        "logging.config.dictConfig", lambda config: None
    )  # it would replace pytest's handlers
    section = """# @package _global_
hydra:
  sweep: {dir: logs, subdir: "seed${seed}"}
  job: {env_set: {JOB: "${hydra.job.num}"}}
  callbacks: {diary: {_target_: harness.Diary, path: diary}}
"""
    keys = [entry("experiment/e", section), "experiment=e", "hydra/launcher=basic", "seed=4,5"]
    assert harness.run(*SMALL.split(), *keys)["seed"].tolist() == [4, 5]
    assert Path("diary").read_text().split() == ["start", "0", "done", "1", "done", "end"]
    assert sorted(path.name for path in Path("logs").iterdir()) == ["seed4", "seed5"]
