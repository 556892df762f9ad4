"""`pack` and `rerun`. `tests/test_study_guide.py` reruns a whole study from an installed wheel."""

import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from samples import PROJECT
from synthetic import run_of

from harness.artifact import agreement
from harness.artifact.manifest import Code, Entry, Manifest
from harness.artifact.remaking import Remade
from harness.artifact.unpacking import unpack
from harness.config import discovery
from harness.support.errors import InputError

PLUGIN = """
from pathlib import Path
import numpy as np
from harness.plugin import Answer, Prepared, prepared_algorithm
from .marks import MARK

@prepared_algorithm(answers="levels", engine="own", parallel=False)
def along(graph, team, *, table: str = ""):
    counts = {"mark": MARK, "data": int((Path(__file__).parent / "data" / "number").read_text())}
    counts["table"] = int(Path(table).read_text()) if table else 0
    places = np.arange(graph.num_vertices)
    return Prepared(lambda root: Answer(np.where(places < root, -1, places - root)), lambda: counts)
"""
ONCE = "repeats=1 root=0 out=study"


def members(archive):
    with zipfile.ZipFile(archive) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist()}


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


@pytest.mark.slow
def test_each_run_is_made_again_with_the_source_that_it_had(cli, monkeypatch, write):
    Path("mine/kit/data").mkdir(parents=True)
    for name, text in {
        "__init__.py": "",
        "along.py": PLUGIN,
        "marks.py": "MARK = 1",
        "data/number": "7",
    }.items():
        Path("mine/kit", name).write_text(text)
    shutil.copy(PROJECT / "docs/examples/sweeping.c", "mine")
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", "mine")
    write("my graph.txt", "0 1 / 1 2")

    def run(*keys):
        subprocess.run(
            [sys.executable, "-m", "harness", "run", "-m", *ONCE.split(), *keys], check=True, timeout=120
        )

    run(
        "algorithm=along" + ",sweeping" * bool(shutil.which("cc")),
        "graph=file",
        "graph.path=my graph.txt",
        "workers=1",
    )
    Path("mine/kit/marks.py").write_text("MARK = 2")
    run("algorithm=along", f"algorithm.table={write('table', '5').name}", "graph=chain", "graph.vertices=4")
    shutil.rmtree("mine")
    monkeypatch.delenv("BFS_HARNESS_PLUGINS")
    write("my graph.txt", "0 1 / 1 3 / 3 4")
    assert "no longer holds the graph" in cli("pack study a.zip").err
    write("my graph.txt", "0 1 / 1 2")
    assert cli("pack study a.zip").status == 0
    packed = members("a.zip")
    assert [text for name, text in packed.items() if name.endswith("marks.py")] == [b"MARK = 1", b"MARK = 2"]
    shutil.rmtree("study")
    Path("my graph.txt").unlink()
    finished = cli("rerun a.zip")
    assert (finished.status, "will run the code in a.zip" in finished.err) == (0, True), finished.out
    assert "counters: identical" in finished.out

    changed = {name: b"8" for name in packed if name.startswith("code/2") and name.endswith("data/number")}
    finished = cli("rerun", zipped("b.zip", packed | changed))
    assert (
        finished.status,
        "counters: DIFFERENT in 1 of" in finished.out,
        "data: [7] -> [8]" in finished.out,
    ) == (1, True, True)


@pytest.mark.slow
def test_a_reproduction_is_judged_again_and_a_rerun_resumes(cli, monkeypatch):
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", str(PROJECT / "docs/examples"))
    assert cli("reproduce bottom_up out=study").status == 0
    assert cli("pack study a.zip").status == 0
    monkeypatch.delenv("BFS_HARNESS_PLUGINS")
    discovery.forget()
    finished = cli("rerun a.zip")
    assert (finished.status, "verdicts: identical, in 1 claim" in finished.out) == (0, True), (
        finished.out + finished.err
    )
    assert "modelled times: identical" in finished.out
    assert "is already stored" in finished.err


def manifest_of(**changes):
    return json.dumps(
        json.loads(Manifest([Entry("key", "title", {})], [Code()], [], [], {}, 1).text()) | changes
    )


@pytest.mark.parametrize(
    "files",
    [
        {"../escaped": ""},
        {"code/../../escaped": ""},
        {"ABSOLUTE": ""},
        {"rerun/runs/forged.h5": ""},
        {"study.json": manifest_of(configs=["../other"])},
        {"study.json": manifest_of(reproductions=[["convert", "a", "b"]])},
        {"study.json": manifest_of(format_version=2)},
        {"study.json": "{"},
    ],
)
def test_a_bad_archive_is_refused_before_anything_is_unpacked(cli, tmp_path, files):
    files = {name.replace("ABSOLUTE", str(tmp_path / "escaped")): text for name, text in files.items()}
    finished = cli("rerun", zipped("a.zip", {"first": "", "study.json": manifest_of()} | files))
    assert (finished.status, [path.name for path in tmp_path.iterdir()]) == (2, ["a.zip"])


def test_it_unpacks_only_into_its_own_folder_and_follows_no_link():
    archive, other = (
        Path(zipped(f"{name}.zip", {"study.json": manifest_of(), "code/a": name})) for name in "ab"
    )
    unpack(archive, Path("here"))
    unpack(archive, Path("here"))
    with pytest.raises(InputError, match="something other than a rerun of this archive"):
        unpack(other, Path("here"))
    shutil.rmtree("here/code")
    Path("elsewhere").mkdir()
    Path("here/code").symlink_to("../elsewhere")
    with pytest.raises(InputError, match="outside it"):
        unpack(archive, Path("here"))
    assert not any(Path("elsewhere").iterdir())


def measured(speedup, cores=2, roots=4):
    run = run_of(np.array([[1.0], [1.02], [0.98], [1]])[:roots] / speedup, baseline=1.0)
    run.provenance["cores"] = cores
    return run


@pytest.mark.parametrize(
    ("later", "faults", "remark"),
    [
        ([measured(2.05)], 0, ""),
        (
            [measured(3), measured(2)],
            0,
            "agrees only when it is measured again: 2 (1.95 to 2.05) -> 3 (2.92 to 3.08), then 2 (",
        ),
        ([measured(3), measured(2.5), measured(3)], 1, "a new --out makes new ones"),
        ([measured(1.1, cores=1)], 0, "only 1 core"),
        ([measured(3, roots=2)], 0, "too few trials"),
    ],
)
def test_a_speedup_differs_only_if_every_measurement_does(later, faults, remark):
    runs = iter(later)

    def measure(*_):
        return {"key": Remade(next(runs), False)}

    finding = agreement.speedups([Entry("key", "title", {})], {"key": measured(2)}, measure(), measure)
    assert (len(finding.faults), remark in "".join(finding.remarks), bool(finding.remarks)) == (
        faults,
        True,
        bool(remark),
    )
    assert next(runs, None) is None


def test_a_modelled_time_must_be_identical_whatever_the_model():
    old, new = (run_of([[time]], timing="modelled") for time in (1, 1 + 1e-9))
    new.provenance["model"] = "another"
    findings = agreement.exact_findings(
        [Entry("key", "title", {})], {"key": old}, {"key": Remade(new, False)}
    )
    assert [(each.subject, each.differing) for each in findings] == [
        ("graphs", 0),
        ("answers", 0),
        ("counters", 0),
        ("modelled times", 1),
    ]
    assert "minor version of Python" in findings[-1].remarks[0]
