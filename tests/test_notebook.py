"""In a real Jupyter kernel."""

import re

import pytest
from samples import PROJECT

pytestmark = pytest.mark.slow

# A kernel that is edited and run again, with the same `out`, on the host and on a profile.
KERNEL = (PROJECT / "docs" / "examples" / "on_the_team.py").read_text()
RUN = """
frame = harness.run("algorithm=my_parallel_bfs", "machine=host,xeon_e7_4870", "workers=2", "roots=1",
                    "graph.scale=8", "out=same")
print(sorted(set(frame["status"])))
"""


@pytest.mark.timeout(600)
def test_the_notebook_runs_from_top_to_bottom():
    import nbclient
    import nbformat

    notebook = nbformat.read(PROJECT / "docs" / "examples" / "notebook.ipynb", 4)
    shipped = len(notebook.cells)
    wrong = KERNEL.replace("level + 1", "level + 2", 1)
    assert wrong != KERNEL
    notebook.cells += map(nbformat.v4.new_code_cell, (KERNEL, RUN, wrong, RUN.replace(",xeon_e7_4870", "")))
    nbclient.NotebookClient(notebook, timeout=280, resources={"metadata": {"path": "."}}).execute()
    outputs = [output for cell in notebook.cells[:shipped] for output in cell.get("outputs", [])]
    of_this_computer = re.compile(r"^compiling |other programs are busy|frequency governor|^\n$")
    outputs = [output for output in outputs if not of_this_computer.search(output.get("text", ""))]
    assert [output.output_type for output in outputs] == ["execute_result"] * 4, str(outputs)[:2000]
    _, table, traces, figure = (output.data for output in outputs)
    assert table["text/plain"].count("True") == 3
    assert "level" in traces["text/plain"]
    assert "image/png" in figure
    printed = [
        output.text for cell in notebook.cells[shipped:] for output in cell.outputs if output.name == "stdout"
    ]
    assert printed == ["['ok']\n", "['wrong']\n"]
