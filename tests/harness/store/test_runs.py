from pathlib import Path

import h5py
import pytest
from samples import FIXTURES

from harness import InputError, load_graph, load_results
from harness.store.runs import read_run

COLUMNS = "algorithm graph machine workers timing status root seconds edges mteps reached depth valid"


def test_a_run_file_of_version_1_opens_whole():
    frame = load_results(FIXTURES / "run-v1.h5")
    assert list(frame.columns[:13]) == COLUMNS.split()
    shown = frame[["algorithm", "timing", "root", "edges", "reached", "depth", "valid"]].values.tolist()
    assert shown == [["direction_optimizing", "measured", 0, 6, 7, 2, True]] * 2
    run = read_run(FIXTURES / "run-v1.h5", with_trace=True)
    assert run.config["algorithm"]["alpha"] == 15
    assert run.outcome.trace["began"].shape == (3, 2)


def test_a_run_file_is_plain_hdf5(cli, tmp_path):
    assert cli("run graph=binary_tree graph.vertices=15 algorithm=serial_bfs out=r").status == 0
    (path,) = (tmp_path / "r" / "runs").iterdir()
    with h5py.File(path) as file:
        assert (file.attrs["format_version"], file.attrs["status"]) == (1, "ok")
        assert file["trials/reached"][()].tolist() == [15] * 3
        assert file["trace/vertices"][:, 0].tolist() == [1, 2, 4, 8]
    assert {"versions", "commit", "cpu", "affinity", "load"} <= set(read_run(path).provenance)


def test_a_damaged_run_file_is_named_and_passed_over(tmp_path, write):
    with pytest.raises(InputError, match="no run files"):
        load_results(tmp_path)
    (tmp_path / "runs").mkdir()
    content = (FIXTURES / "run-v1.h5").read_bytes()
    write("runs/whole.h5", content)
    write("runs/cut.h5", content[:500])
    with pytest.warns(UserWarning, match=r"cut\.h5"):
        assert len(load_results(tmp_path)) == 2


@pytest.mark.parametrize("mode", ["r", "r+"])
def test_a_file_that_is_open_in_plain_h5py_is_not_damaged(cli, write, mode):
    assert cli("convert", write("g.txt", "0 1 / 1 2"), "g.h5").status == 0
    assert cli("run graph=file graph.path=g.h5 algorithm=serial_bfs root=0 out=a").status == 0
    with h5py.File(next(Path("a/runs").iterdir()), mode) as run, h5py.File("g.h5", mode):
        assert load_results("a")["reached"].tolist() == [3] * 3
        assert load_graph("g.h5").num_edges == 2
        assert run.attrs["status"] == "ok"
