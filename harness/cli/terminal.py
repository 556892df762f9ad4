"""What the commands show: results on standard output, and everything else on standard error."""

import time
from typing import TYPE_CHECKING, Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from harness.config import catalogue
from harness.support.wording import counted, graph_size

if TYPE_CHECKING:
    from harness.graph.graph import Graph

_SECONDS_BETWEEN_LOG_LINES = 10
DIRECTION_ASSUMED = (
    "the file does not say whether it is directed, so that was assumed; see graph.directed=false"
)


def show(renderable: Any) -> None:
    """At its natural width, so that no figure is ever cut short."""
    console = Console(markup=False, highlight=False, emoji=False, width=10_000)
    console.print(renderable)


def printable(text: str) -> str:
    """A label or a file name must not act on the terminal."""
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)


class Terminal:
    """A bar on a terminal, and plain lines in a log. It has no thread that could disturb a measurement."""

    def __init__(self) -> None:
        self._console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
        columns = (TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn())
        self._bar = Progress(
            *columns,
            console=self._console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
            disable=not self._console.is_terminal,
        )
        self._task = self._bar.add_task("")
        self._warned: set[str] = set()
        self._activity, self._steps, self._logged_at = "", 0, time.monotonic()

    def __enter__(self) -> "Terminal":
        self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def begin(self, activity: str, steps: int | None = None) -> None:
        self._activity, self._steps, self._logged_at = printable(activity), steps or 0, time.monotonic()
        self._bar.reset(self._task, total=steps or 1, description=self._activity)
        if self._bar.disable and steps:
            self._console.print(self._activity)

    def advance(self, done: int) -> None:
        self._bar.update(self._task, completed=done, refresh=True)
        if self._bar.disable and time.monotonic() - self._logged_at > _SECONDS_BETWEEN_LOG_LINES:
            self._console.print(f"{self._activity}: {done} of {self._steps} done")
            self._logged_at = time.monotonic()

    def status(self, text: str, share: float) -> None:
        """Of a long task with many stages. A log gets a line when the stage changes, and now and then."""
        stage, waited = text.partition(":")[0], time.monotonic() - self._logged_at
        if stage != self._activity or waited > (_SECONDS_BETWEEN_LOG_LINES if self._bar.disable else 0.2):
            self._activity, self._logged_at = stage, time.monotonic()
            self._bar.update(self._task, description=printable(text), total=1, completed=share, refresh=True)
            if self._bar.disable:
                self.note(text)

    def note(self, text: str) -> None:
        self._console.print(printable(text))

    def quote(self, text: str) -> None:
        """Another program's output, line by line."""
        for line in text.splitlines():
            self.note(line.expandtabs())

    def warn(self, text: str) -> None:
        if text not in self._warned:
            self._warned.add(text)
            self._console.print(f"warning: {printable(text)}", style="yellow")

    def warn_of_plugins(self) -> None:
        for problem in catalogue.problems():
            self.warn(problem)

    def describe(self, name: str, graph: "Graph") -> None:
        origin = graph.origin
        line = f"{name}: {'directed' if graph.directed else 'undirected'}"
        line += f", {graph_size(graph.num_vertices, graph.num_edges)}"
        if origin.self_loops or origin.duplicates:
            line += f" (dropped {counted(origin.self_loops, 'self-loop')} and "
            line += f"{counted(origin.duplicates, 'duplicate')})"
        self.note(line)
        for note in [DIRECTION_ASSUMED] * origin.direction_assumed + origin.remarks:
            self.note(f"note: {note}")
        for doubt in origin.warnings:
            self.warn(f"{name}: {doubt}")
