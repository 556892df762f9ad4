"""How a sweep tells of its progress."""

import logging
from typing import Protocol

from harness.graph.graph import Graph


class Reporter(Protocol):
    def begin(self, activity: str, steps: int | None = None) -> None: ...
    def advance(self, done: int) -> None: ...
    def note(self, text: str) -> None: ...
    def warn(self, text: str) -> None: ...
    def describe(self, name: str, graph: Graph) -> None: ...


class LoggingReporter:
    def begin(self, activity: str, steps: int | None = None) -> None:
        logging.getLogger(__name__).debug(activity)

    def advance(self, done: int) -> None:
        pass

    def note(self, text: str) -> None:
        logging.getLogger(__name__).info(text)

    def warn(self, text: str) -> None:
        logging.getLogger(__name__).warning(text)

    def describe(self, name: str, graph: Graph) -> None:
        logging.getLogger(__name__).debug("%s: %r", name, graph)
        for doubt in graph.origin.warnings:
            self.warn(f"{name}: {doubt}")
