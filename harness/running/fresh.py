"""Makes trials in a new interpreter, with its own address layout, hash seed and copy of the graph.

A forked process would share those with all the others. The one that starts the interpreter only passes
messages on, and its process group ends both.
"""

import contextlib
import os
import pickle
import signal
import socket
import subprocess
import sys
from dataclasses import fields
from multiprocessing.connection import Connection
from typing import IO, cast

from harness.config import discovery
from harness.config.jobs import chosen, up_to_date
from harness.graph.adjacency import Adjacency
from harness.running.isolation import Progress, Task, carry_out, cause_of_death, reporter_on
from harness.running.trials import Trials
from harness.store.runs import Outcome
from harness.support.arrays import Array, aligned_zeros
from harness.support.errors import InputError


def run_fresh(trials: Trials, progress: Progress) -> Outcome:
    ours, theirs = socket.socketpair()
    inherited = [theirs.fileno(), *([trials.journal.descriptor] if trials.journal else [])]
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, str(theirs.fileno()), str(trials.takes_turns)],
        stdin=subprocess.PIPE,
        pass_fds=inherited,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
    )
    theirs.close()
    assert process.stdin
    with contextlib.suppress(EOFError, OSError), Connection(ours.detach()) as line:
        with contextlib.suppress(BrokenPipeError), process.stdin:  # the line says why
            _send(trials, process.stdin)
        while isinstance(news := line.recv(), int):
            if not trials.takes_turns:
                progress(news)
                continue
            process.send_signal(signal.SIGSTOP)  # its idle threads may spin
            progress(news)
            process.send_signal(signal.SIGCONT)
            line.send(None)
        process.kill()
        process.wait()
        if isinstance(news, InputError):
            raise news
        return cast(Outcome, news)
    return Outcome("crashed", cause_of_death(process.wait()))


def _send(trials: Trials, stream: IO[bytes]) -> None:
    graph, parts = trials.graph, {field.name: getattr(trials, field.name) for field in fields(trials)}
    arrays = (graph.offsets, graph.targets)
    parts |= {
        "algorithm": trials.algorithm.config,
        "graph": graph.with_rows(Adjacency(graph.offsets[:1], graph.targets[:0])),
    }
    pickle.dump((parts, [(len(array), array.dtype) for array in arrays]), stream)
    for array in arrays:
        stream.write(array.data)


def _filled(array: Array, stream: IO[bytes]) -> Array:
    stream.readinto(array.data)  # type: ignore[attr-defined]
    return array


def _received(stream: IO[bytes]) -> Trials:
    parts, shapes = pickle.load(stream)
    with parts["placement"].allocating():
        offsets, targets = (_filled(aligned_zeros(*shape), stream) for shape in shapes)
    parts["algorithm"] = chosen("algorithm", up_to_date("algorithm", parts["algorithm"]))
    parts["graph"] = parts["graph"].with_rows(Adjacency(offsets, targets))
    return Trials(**parts | {"has_room": False})  # this graph is its own copy


def _main(line: Connection, takes_turns: bool) -> None:
    task = Task(lambda progress: _received(sys.stdin.buffer).run(progress), None)
    discovery.discover()  # first, since every plugin that it imports is no source of this run's
    line.send(carry_out(task, reporter_on(line, takes_turns), set(sys.modules)))


if __name__ == "__main__":
    _main(Connection(int(sys.argv[1])), sys.argv[2] == "True")
