import os
import signal
from dataclasses import dataclass
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from harness.cli.main import main

# The first example of a test may have to compile, so there is no deadline.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_modifyitems(items):
    """Those that compile most go first, so that no core is left idle at the end.

    Those that would compile the same kernels go last, when they can load them.
    """
    ranks = {"test_tuned_kernels.py": 0, "test_end_to_end.py": 1, "test_directions.py": 3, "test_tuned.py": 3}
    items.sort(key=lambda item: ranks.get(item.path.name, 1 if item.path.parent.name == "plugins" else 2))


@pytest.fixture(autouse=True)
def _private_folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("harness.running.core_sharing.folder", lambda: tmp_path / "core_sharing")
    # Tests run side by side.
    monkeypatch.setattr("harness.running.execution.load", SimpleNamespace(busy_cpus=frozenset))
    monkeypatch.setattr("harness.running.hazards._of_governors", lambda cpus: ())
    for name in [name for name in os.environ if name.startswith("BFS_HARNESS_")]:
        monkeypatch.delenv(name)


@dataclass
class Finished:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capfd):
    """Runs `bfs-harness` in this process. The first argument is split at spaces, and the others are not."""

    def run(command, *more):
        capfd.readouterr()
        status = main([*command.split(), *map(str, more)])
        return Finished(status, *capfd.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    """Writes bytes, or text in which ' / ' separates lines."""

    def write_file(name, content):
        path = tmp_path / name
        is_text = isinstance(content, str)
        path.write_bytes((content.replace(" / ", "\n") + "\n").encode() if is_text else content)
        return path

    return write_file
