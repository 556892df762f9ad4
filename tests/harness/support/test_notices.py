import threading
import time

import numba
import pytest

from harness.plugin import compiled, helper
from harness.support.jit import announced, notices


@pytest.fixture
def patience(monkeypatch):
    monkeypatch.setattr(notices, "_untold", [])
    return lambda seconds: monkeypatch.setattr(notices, "PATIENCE_SECONDS", seconds)


def test_a_short_compilation_says_nothing_and_leaves_no_thread(patience, capsys):
    patience(60)
    before = threading.active_count()
    with announced("compiling"):
        pass
    assert (capsys.readouterr().err, threading.active_count()) == ("", before)


def test_short_compilations_add_up(patience, capsys):
    patience(0.2)
    for turn in range(6):
        with announced(f"compiling {turn}"):
            time.sleep(0.1)
    assert "compiling" in capsys.readouterr().err


def test_only_our_own_outermost_function_is_named(patience, capsys):
    patience(0)
    inner = helper(lambda number: number + 1)

    def outer(number):
        return inner(number)

    assert compiled(outer)(1) == numba.njit(lambda: 2)() == 2
    assert capsys.readouterr().err == f"compiling {__name__}.outer\n"


def test_a_helper_is_compiled_once_for_callers_of_every_kind():
    inner = helper(lambda number: number + 1)
    middle = helper(lambda number: inner(number))
    with numba.core.event.install_recorder("numba:compile") as recorder:
        assert compiled(lambda number: inner(number) + middle(number))(1) == 4
    functions = [each.data["dispatcher"] for _, each in recorder.buffer if each.is_start]
    assert len(functions) == 3
    assert [
        bool(each.overloads[(numba.int64,)].library.codegen.has_machine_code) for each in functions[1:]
    ] == [False] * 2
