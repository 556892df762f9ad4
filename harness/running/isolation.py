"""Runs trials in a child process, so that a crash or an endless loop costs only that run.

The child is forked: it shares the graph's memory, and cannot change it for the runs that follow. It leads a
process group, which is killed when the run is over or this process dies, and with it all that it started.
"""

import contextlib
import math
import multiprocessing
import os
import re
import signal
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Generator, Sequence
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import NamedTuple, cast

from harness.engines.ranks import allocation, launched
from harness.engines.ranks.roll_call import Failure
from harness.engines.ranks.service import print_failure
from harness.plugin.requirements import AbsentError, BrokenError
from harness.store.runs import Outcome
from harness.support.errors import InputError
from harness.support.forking import allowing_children, end_openmp_threads, flush_c_streams
from harness.support.jit import sources_of_modules, start_compiler

Progress = Callable[[int], None]

# Reports wake the parent, which then competes for a core, so they are kept rare.
_SECONDS_BETWEEN_REPORTS = 1.0


class Task(NamedTuple):
    work: Callable[[Progress], Outcome]
    timeout: float | None
    needs_mpi: bool = False
    kind: str = ""  # tasks of one kind compile the same code


def run_isolated(tasks: Sequence[Task], progress: Progress) -> list[Outcome]:
    """Several tasks take turns, a trial each, so that the machine's noise falls on all alike."""
    outcomes = {
        at: _run_here(task, progress)
        for at, task in enumerate(tasks)
        if task.needs_mpi and allocation.current()
    }
    with contextlib.ExitStack() as stack:
        children: dict[int, _Child] = {}
        while pending := [at for at in range(len(tasks)) if at not in outcomes]:
            for at in pending:
                if at not in children:
                    children[at] = stack.enter_context(
                        contextlib.closing(_Child(tasks, pauses=len(tasks) > 1))
                    )
                if outcome := children[at].take_turn(at, progress):
                    outcomes[at] = outcome
                    children[at].close()
    return [outcomes[at] for at in range(len(tasks))]


def run_at_once(tasks: Sequence[Task], processes: int, progress: Progress) -> Generator[Outcome, None, None]:
    """For tasks in virtual time, which do not disturb each other. Outcomes come in the tasks' order.

    Loading compiled code takes longer than a small task, so a child goes on to the next unless one fails.
    The first of a kind may be compiling, so tasks of other kinds go ahead of its fellows.
    """
    waiting, outcomes = deque(range(len(tasks))), dict[int, Outcome]()
    busy, compiled = dict[_Child, int](), set[str]()
    with contextlib.ExitStack() as stack:

        def employ(child: _Child) -> None:
            compiling = {tasks[at].kind for at in busy.values()} - compiled
            busy[child] = next((at for at in waiting if tasks[at].kind not in compiling), waiting[0])
            waiting.remove(busy[child])
            child.resume(busy[child])

        for due in range(len(tasks)):
            while True:
                while waiting and len(busy) < processes:
                    employ(stack.enter_context(contextlib.closing(_Child(tasks, goes_on=True))))
                wait([child.line for child in busy], 0 if due in outcomes else _SECONDS_BETWEEN_REPORTS)
                for child in list(busy):
                    if isinstance(outcome := child.news(0), Outcome):
                        compiled.add(tasks[busy[child]].kind)
                        outcomes[busy.pop(child)] = outcome
                        if waiting and outcome.status == "ok":
                            employ(child)
                        else:
                            child.close()
                if due in outcomes:
                    break
                progress(due + len(outcomes))
            yield outcomes.pop(due)


class _Child:
    def __init__(self, tasks: Sequence[Task], pauses: bool = False, goes_on: bool = False) -> None:
        start_compiler()
        end_openmp_threads()
        flush_c_streams()
        self._tasks, self._pauses, self._began, self._spent = tasks, pauses, 0.0, 0.0
        self._timeout = math.inf
        context = multiprocessing.get_context("fork")
        self.line, far_end = context.Pipe()
        watched, self._lifeline = context.Pipe(duplex=False)
        with allowing_children():
            self._process = context.Process(target=self._live, args=(far_end, watched, goes_on))
            self._process.start()
        self._pid = cast(int, self._process.pid)
        far_end.close()
        watched.close()

    def take_turn(self, task: int, progress: Progress) -> Outcome | None:
        """Lets the child run until it pauses, or gives its outcome."""
        self.resume(task)
        while not isinstance(news := self.news(_SECONDS_BETWEEN_REPORTS), Outcome):
            if news is not None:
                progress(news)
                if self._pauses:
                    self._spent = time.monotonic() - self._began
                    self._freeze()
                    return None
        return news

    def _freeze(self) -> None:
        """Its idle threads may spin, as OpenMP's do, and would take cores from the run whose turn it is."""
        with contextlib.suppress(OSError):
            os.kill(self._pid, signal.SIGSTOP)  # not its group, whose watcher must outlive this process
            if hasattr(os, "waitid"):  # macOS lacks it before Python 3.13, and the stop is then a little late
                os.waitid(os.P_PID, self._pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)

    def resume(self, task: int) -> None:
        self._timeout, self._began = self._tasks[task].timeout or math.inf, time.monotonic() - self._spent
        with contextlib.suppress(OSError):  # `news` says that it has died
            os.kill(self._pid, signal.SIGCONT)
            self.line.send(task)

    def news(self, patience: float) -> Outcome | int | None:
        """The task's outcome, or how many trials are done, or nothing yet."""
        left = self._began + self._timeout - time.monotonic()
        with contextlib.suppress(EOFError, OSError):
            self.line.poll(max(min(left, patience), 0))
            is_alive = self._process.is_alive()  # if not, a process that it forked may hold the line open
            if self.line.poll():
                message: Outcome | int | InputError = self.line.recv()
                if isinstance(message, InputError):
                    raise message
                if isinstance(message, Outcome) or left > 0:
                    return message
            if is_alive:
                return (
                    None if left > 0 else Outcome("timeout", f"not finished after {self._timeout:g} seconds")
                )
        self._process.join(_SECONDS_BETWEEN_REPORTS)
        return Outcome("crashed", cause_of_death(self._process.exitcode))

    def close(self) -> None:
        if not self.line.closed:
            with contextlib.suppress(OSError):  # it has no group yet
                os.killpg(self._pid, signal.SIGKILL)
            self._process.kill()
            self._process.join()
            self.line.close()
            self._lifeline.close()

    def _live(self, line: Connection, watched: Connection, goes_on: bool) -> None:
        os.setpgid(0, 0)  # which also leaves Ctrl-C to the parent
        signal.signal(signal.SIGTTOU, signal.SIG_IGN)
        self.line.close()
        self._lifeline.close()
        if os.fork() == 0:  # a process, because a thread would never run beside code that holds the GIL
            line.close()
            watched.poll(None)
            os.killpg(0, signal.SIGKILL)
        if goes_on:
            launched.reuse_jobs()
        report, inherited = reporter_on(line, self._pauses), set(sys.modules)
        while True:
            try:
                task = self._tasks[line.recv()]
            except EOFError:  # the parent has died
                return
            line.send(carry_out(task, report, inherited))


def reporter_on(line: Connection, pauses: bool) -> Progress:
    """One that `pauses` waits for an answer after each trial."""
    last_report = time.monotonic()

    def report(done: int) -> None:
        nonlocal last_report
        if pauses:
            line.send(done)
            line.recv()
        elif time.monotonic() - last_report > _SECONDS_BETWEEN_REPORTS:
            line.send(done)
            time.sleep(0.01)  # lets the parent draw before the next search starts
            last_report = time.monotonic()

    return report


def carry_out(task: Task, progress: Progress, inherited: set[str]) -> Outcome | InputError:
    """In a process that may be killed at once afterwards. `inherited` are the modules that it began with."""
    result: Outcome | InputError
    try:
        result = outcome_of(task, progress)
        result.imported |= sources_of_modules(sys.modules.keys() - inherited)
    except InputError as error:
        result = error
    sys.stdout.flush()
    flush_c_streams()
    return result


def _run_here(task: Task, progress: Progress) -> Outcome:
    """For the ranks of the user's own job, which outlive no fault. So there is nothing to isolate."""
    job = cast(allocation.Allocation, allocation.current())

    def limited_work(progress: Progress) -> Outcome:
        with job.limited(task.timeout):
            return task.work(progress)

    def give_up() -> None:
        print_failure(Failure(f"the run is not finished after {task.timeout:g} seconds", ""))
        os._exit(1)

    # For a plugin that hangs here, and not on the ranks.
    watchdog = threading.Timer(task.timeout + 1 if task.timeout else threading.TIMEOUT_MAX, give_up)
    watchdog.start()
    try:
        return outcome_of(task._replace(work=limited_work), progress)
    finally:
        watchdog.cancel()


def outcome_of(task: Task, progress: Progress) -> Outcome:
    """In this process."""
    try:
        return task.work(progress)
    except AbsentError as error:
        return Outcome("skipped", str(error))
    except InputError:
        raise
    except allocation.RanksTimeoutError as error:
        return Outcome("timeout", str(error))
    except BrokenError as error:
        return Outcome("crashed", str(error), error.details)
    except Exception as error:
        return Outcome("crashed", _one_line(error), details=traceback.format_exc())


def _one_line(error: Exception) -> str:
    """With the place where it happened. numba's first lines say only that compiling failed."""
    lines = [line for line in str(error).splitlines() if line.strip() and not line.startswith("Failed in ")]
    frame = traceback.extract_tb(error.__traceback__)[-1]
    in_kernel = re.findall(r'File "(.*)", line (\d+):', str(error))
    in_kernel.sort(key=lambda place: "numba" in Path(place[0]).parts)  # it may name its own files first
    file, number = in_kernel[0] if in_kernel else (frame.filename, frame.lineno)
    place = (
        ""
        if any(Path(file).is_relative_to(Path(__file__).parents[1] / part) for part in ("kernel", "engines"))
        else f" ({Path(file).name}, line {number})"
    )
    return f"{type(error).__name__}: {lines[0] if lines else ''}{place}"


def cause_of_death(exit_code: int | None) -> str:
    if exit_code is None:
        return "the process closed its pipe to the harness"
    if exit_code >= 0:
        return f"the process exited with status {exit_code}"
    hint = "; it may have run out of memory" if -exit_code == signal.SIGKILL else ""
    return f"the process was killed by {signal.Signals(-exit_code).name}{hint}"
