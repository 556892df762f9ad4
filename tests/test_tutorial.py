import os
import re
import subprocess
import sysconfig
from pathlib import Path

import pytest
from samples import PROJECT

from harness import load_results

pytestmark = pytest.mark.slow

TUTORIAL = (PROJECT / "docs" / "tutorial.md").read_text()


def script():
    """The page's commands, and its edits as commands."""
    path = re.search(r"Open `(\S+\.py)`", TUTORIAL)[1]
    source = (PROJECT / "plugins" / "zhang" / Path(path).name).read_text()
    for language, text in re.findall(r"^```(sh|diff)\n(.*?)^```", TUTORIAL, re.MULTILINE | re.DOTALL):
        if language == "sh":
            yield text
            continue
        old, new = ("".join(re.findall(rf"^\{sign}(.*\n)", text, re.MULTILINE)) for sign in "-+")
        assert source.count(old) == 1
        source = source.replace(old, new)
        yield f"cat > {path} <<'END'\n{source}END\n"


@pytest.mark.timeout(600)
def test_the_tutorials_commands_do_what_it_says():
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    command = ["bash", "-ec", "".join(script())]
    done = subprocess.run(
        command, env=os.environ | {"PATH": path}, capture_output=True, text=True, timeout=550
    )
    assert done.returncode == 0, done.stdout + done.stderr
    shown = re.search(r"(    format .*?)\.\.\.", TUTORIAL, re.DOTALL)[1].split()
    assert shown == done.stdout.split()[: len(shown)]
    promised = re.findall(r"(?m)^ +((?:race |machine=|worker \d|graph = ).*)", TUTORIAL)
    assert [line for line in promised if line not in done.stdout] == []
    assert re.search(
        r"─ *\n openmp_style.py:52 .* transfers \(true sharing\) +start = worker.claim", done.stdout
    )
    before, after = (
        load_results(f"outputs/tutorial/{name}").set_index("workers")["seconds"]
        for name in ("before", "after")
    )
    assert after[64] < after[8] < before[8] < before[64]
    assert 'class="stops "><td class="number">52<' in Path("outputs/tutorial/before/report.html").read_text()
