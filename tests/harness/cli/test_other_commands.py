import importlib.metadata
import json
import subprocess
import sys

import pytest
from samples import arcs_of

from harness import load_graph
from harness.analysis.table import duration
from harness.config import catalogue


def test_list_describes_every_name(cli):
    lines = [line.split(maxsplit=1) for line in cli("list").out.splitlines() if line.startswith("  ")]
    assert [name for name, _ in lines] == [
        name for group in catalogue.LISTED for name in catalogue.names(group)
    ]


def test_inspect_says_how_a_file_was_read(cli, write):
    write("a.csv", "from,to / 1,2 / 2,1 / 3,3")
    facts = json.loads(cli("inspect a.csv --json graph.directed=false").out)
    expected = {
        "format": "edges",
        "directed": False,
        "vertices": 3,
        "edges": 1,
        "self_loops": 1,
        "duplicates": 1,
    }
    assert expected.items() <= facts.items()
    assert "yes (assumed)" in cli("inspect a.csv").out


def test_a_label_cannot_act_on_the_terminal(cli, write):
    write("a.csv", "from,to / \x1b[2Jx,[red]y")
    shown = cli("inspect a.csv").out
    assert "\x1b" not in shown
    assert "[red]y" in shown


def test_convert_warns_of_what_a_format_cannot_keep(cli, write):
    write("a.txt", "10 20 / 20 30")
    finished = cli("convert a.txt a.mtx")
    assert "has no labels" in finished.err
    assert arcs_of(load_graph("a.mtx")) == {(1, 2), (2, 3)}


def test_the_version_is_that_of_the_installed_package():
    shown = subprocess.check_output([sys.executable, "-m", "harness", "--version"], text=True, timeout=60)
    assert shown.split() == ["bfs-harness", importlib.metadata.version("bfs-harness")]


@pytest.mark.parametrize(
    ("seconds", "shown"), [(1234.0, "1,234 s"), (0.0025, "2.50 ms"), (4.2e-9, "0.0042 us"), (0.0, "0.00 us")]
)
def test_a_small_figure_is_not_shown_as_nothing(seconds, shown):
    assert duration(seconds) == shown
