import os
import re
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest
from samples import PROJECT

from harness.store.runs import read_run

pytestmark = pytest.mark.slow

GUIDE = (PROJECT / "docs" / "study.md").read_text()
*AUTHOR, REVIEWER = re.findall(r"^```sh\n(.*?)^```", GUIDE, re.MULTILINE | re.DOTALL)


def shell(commands, folder, *path, **variables):
    search = os.pathsep.join([*map(str, path), sysconfig.get_path("scripts"), os.environ["PATH"]])
    environment = os.environ | {"PATH": search} | variables
    return subprocess.run(
        ["bash", "-ec", commands], cwd=folder, env=environment, capture_output=True, text=True, timeout=400
    )


def installed(archive, site):
    """The archive's own wheel. It gets the compiled code of the other tests, which saves a minute."""
    with zipfile.ZipFile(archive) as zipped:
        wheel = zipped.extract(next(name for name in zipped.namelist() if name.endswith(".whl")))
    install = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--no-deps",
        "--no-index",
        "--no-compile",
        "--target",
        site,
    ]
    subprocess.run([*install, wheel], check=True, timeout=120)
    for top in ("harness", "plugins", "graphs"):
        for code in (
            path for path in (PROJECT / top).rglob("__pycache__/*") if path.suffix in (".code", ".o")
        ):
            copy = site / "harness" / code.relative_to(PROJECT / "harness" if top == "harness" else PROJECT)
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.symlink_to(code)


@pytest.mark.timeout(900)
def test_the_guide_makes_its_figures_and_an_archive_that_reruns_from_a_wheel(tmp_path):
    Path("docs").symlink_to(PROJECT / "docs")
    done = shell("".join(AUTHOR), tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    guide, site = tmp_path / "outputs/guide", tmp_path / "site-packages"
    promised = re.findall(r"`(\w+)-N(\.tex)?`", GUIDE)
    assert len(promised) == 9
    for name, suffix in promised:
        assert (
            guide / "study" / ("tables" if suffix else "figures") / f"{name}-1{suffix or '.pdf'}"
        ).is_file()
    installed(guide / "study.zip", site)
    for original in (path for path in guide.iterdir() if path.name != "study.zip"):
        shutil.rmtree(original) if original.is_dir() else original.unlink()
    done = shell(REVIEWER, guide, site / "bin", PYTHONPATH=str(site))
    shown = re.findall(r"(?m)^    (.*: identical, .*)", GUIDE)
    assert (len(shown), [line for line in shown if line not in done.stdout]) == (4, []), (
        done.stdout + done.stderr
    )
    assert done.returncode == ("measured speed-ups: DIFFERENT" in done.stdout)  # other tests share the cores
    assert "environment: the same" in done.stdout
    remade = next((guide.parent / "reviewer/study-rerun/rerun").rglob("runs/*.h5"))
    assert read_run(remade).provenance["commit"] is None  # so it was the wheel that ran
