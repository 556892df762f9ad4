"""Numbers the source lines that a module's instructions come from, and finds their text."""

import linecache
import re
from typing import NamedTuple

from harness.engines.model.core import MOST_LINES
from harness.support.jit.fingerprint import imported_source

_NODE = re.compile(r"(?m)^!(\d+) = (?:distinct )?!DI\w+\((.*)\)$")
_FIELD = re.compile(r'(\w+): ("[^"]*"|[^,]*)')


class Position(NamedTuple):
    module: str
    file: str  # where the module was when it was compiled
    line: int


class Positions:
    """Number 0 is the kernel's first line, which stands for starting the workers."""

    def __init__(self, module: str, first: Position) -> None:
        self._nodes = dict(_NODE.findall(module))
        self._known: dict[str, int | None] = {}
        self.numbers = {first: 0}

    def number_of(self, node: str | None) -> int | None:
        """Of a debug location, if it has a line."""
        if node and node not in self._known:
            location = self._fields(node)
            self._known[node] = None
            if line := int(location.get("line", 0)):
                file = self._fields(self._fields(location["scope"][1:])["file"][1:])
                position = Position(_unquoted(file["directory"]), _unquoted(file["filename"]), line)
                self._known[node] = min(self.numbers.setdefault(position, len(self.numbers)), MOST_LINES - 1)
        return self._known.get(node or "")

    def _fields(self, node: str) -> dict[str, str]:
        return dict(_FIELD.findall(self._nodes[node]))


def _unquoted(text: str) -> str:
    """LLVM writes a byte that is not plain ASCII as a backslash and two digits."""
    escape = re.compile(rb"\\([0-9A-F]{2})|\\\\")
    raw = escape.sub(lambda found: bytes.fromhex((found[1] or b"5C").decode()), text[1:-1].encode())
    return raw.decode(errors="replace")


def source_of(module: str, file: str) -> tuple[str, str]:
    """The file's present path, since compiled code moves with its folder, and the text that was compiled."""
    return imported_source(module) or (file, "".join(linecache.getlines(file)))
