"""Each refusal is followed by the command that it advises, which must then work."""

import pytest

from harness import load_results

SMALL = "graph=chain graph.vertices=5 algorithm=serial_bfs repeats=1"
FILE = "algorithm=serial_bfs repeats=1"
PRESET = "experiment=graph500 graph.scale=5 algorithm=serial_bfs"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("refused", "advice", "followed"),
    [
        (f"{SMALL} seed=1,2", "add -m", f"{SMALL} seed=1,2 -m"),
        (f"{SMALL} seed=1,2 -r", "replace -r with -m", f"{SMALL} seed=1,2 -m"),
        (
            f"{FILE} graph=file graph.path=a.txt,b.txt",
            "add -m",
            f"{FILE} graph=file graph.path=a.txt,b.txt -m",
        ),
        (f"{FILE} a.txt", "graph=file graph.path=FILE", f"{FILE} graph=file graph.path=a.txt"),
        (f"{FILE} graph.path=a.txt", "add graph=file", f"{FILE} graph.path=a.txt graph=file"),
        (f"{FILE} graph=file", "add graph.path=", f"{FILE} graph=file graph.path=a.txt"),
        (f"{SMALL} -m seed=interval(1,3)", "use range(START,STOP,STEP)", f"{SMALL} -m seed=range(1,3,1)"),
        (
            f"{SMALL} -m algorithm=[scipy,tuned]",
            "leave out the brackets",
            f"{SMALL} -m algorithm=scipy,tuned",
        ),
        (f"{PRESET} +experiment=smoke", "without a +", f"{PRESET} experiment=smoke"),
        (f"{FILE} graph=a.txt", "graph=file graph.path=a.txt", f"{FILE} graph=file graph.path=a.txt"),
        (f"{SMALL} experiment=demo", "add '~graph.scale'", f"{SMALL} experiment=demo ~graph.scale"),
        (f"{PRESET} root=1", "set roots=null", f"{PRESET} root=1 roots=null"),
        (f"{PRESET} min_reach=0.1", "add summary=table", f"{PRESET} min_reach=0.1 summary=table"),
        (f"{SMALL} -cd c -cn mien", "the nearest is 'mine'", f"{SMALL} -cd c -cn mine"),
        (f"{SMALL} hydra.run.dir=x", "out=DIR", f"{SMALL} out=x"),
        (f"{SMALL} --resolve", "--cfg job --resolve", f"{SMALL} --cfg job --resolve"),
        (f"{SMALL} -c job seed=1,2", "give each key one value", f"{SMALL} -c job seed=1"),
        (f"{SMALL} -cn mine", "--config-dir", f"{SMALL} -cn mine --config-dir c"),
    ],
)
def test_advice_on_run_helps(cli, write, tmp_path, refused, advice, followed):
    (tmp_path / "c").mkdir()
    for name, text in (("a.txt", "0 1"), ("b.txt", "1 2"), ("c/mine.yaml", "defaults: [/config, _self_]")):
        write(name, text)
    finished = cli(f"run {refused}")
    assert (finished.status, advice in finished.err) == (2, True), finished.err
    assert cli(f"run {followed}").status == 0


@pytest.mark.slow
def test_several_experiments_are_swept_each_with_its_own_keys(cli):
    command = "run experiment=graph500,demo graph.scale=8 out=r"
    assert "add -m" in cli(command).err
    finished = cli(f"{command} -m")
    assert (finished.status, finished.out.count("NBFS: 64")) == (0, 1)
    trials = load_results("r").groupby(["algorithm", "roots"], dropna=False).size()
    assert trials.tolist() == [24, 24, 64, 24]


@pytest.mark.parametrize(
    "command",
    [
        "check tuned algorithm.parents=true,false",
        "check tuned,scipy",
        "inspect a.txt graph.directed=true,false",
        "convert a.txt b.txt graph.directed=true,false",
        pytest.param("reproduce zhang machine=host,epyc_rome", marks=pytest.mark.slow),
    ],
)
def test_a_command_without_m_does_not_advise_it(cli, write, command):
    write("a.txt", "0 1")
    finished = cli(command)
    assert finished.status == 2
    assert finished.err.endswith("lists several values, and this command takes one\n")


@pytest.mark.parametrize("key", ["workers=2", "graph=grid", "graph.scale=3", "roots=2", "experiment=demo"])
def test_check_refuses_a_key_that_it_would_not_use(cli, key):
    finished = cli(f"check tuned {key}")
    assert (finished.status, "leave" in finished.err) == (2, True), finished.err
