"""Reads a function of LLVM IR from its text. llvmlite cannot insert an instruction into a parsed module."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

_NAME = r'(?:"[^"]*"|[-\w$.]+)'
_LOCAL = re.compile(f"%{_NAME}")
_LABEL = re.compile(f"({_NAME}):")
_INSTRUCTION = re.compile(rf"(?:(%{_NAME}) = )?(?:(?:must|no)?tail )?(\w+) ?(.*)", re.DOTALL)
_LOCATION = re.compile(r", !dbg !(\d+)")
_CALLEE = re.compile(rf"[@%]({_NAME})\(")
_PUNCTUATION = re.compile(r'"[^"]*"|[(\[{<>}\]),]')
_TYPE = re.compile(r"(?:(?:atomic|volatile) )*(?:<(\d+) x )?(?:i(\d+)|(float)|)")


def split_items(text: str) -> list[str]:
    """At the commas outside any brackets, and as far as a bracket that was not opened here."""
    items: list[str] = []
    start = depth = 0
    for match in _PUNCTUATION.finditer(text):
        depth += (match[0] in "([{<") - (match[0] in ">}])")
        if depth < 0:
            return [*items, text[start : match.start()].strip()]
        if match[0] == "," and not depth:
            items.append(text[start : match.start()].strip())
            start = match.end()
    return [*items, text[start:].strip()]


def value_of(operand: str) -> str:
    """An operand without its type, attributes and memory ordering."""
    if local := _LOCAL.search(operand):
        return local[0]
    constant = re.search(
        rf"(?:getelementptr|inttoptr|ptrtoint) .*\)|@{_NAME}|(?:splat )?[(<][^<(]*[>)]$", operand
    )
    return (
        constant[0]
        if constant
        else re.sub(r" (unordered|monotonic|release|acquire|seq_cst)", "", operand).split()[-1]
    )


def lanes_and_bytes(typed: str) -> tuple[int, int]:
    """Of the type with which the text begins."""
    lanes, bits, is_float = _TYPE.match(typed).groups()  # type: ignore[union-attr]
    count = int(lanes or 1)
    return count, count * (-(-int(bits) // 8) if bits else 4 if is_float else 8)


@dataclass(eq=False)
class Instruction:
    text: str
    result: str | None
    opcode: str
    rest: str
    location: str | None = None  # the number of its debug location, which is not in its text

    @cached_property
    def operands(self) -> list[str]:
        """With their types. Of a call, its arguments."""
        return split_items(self.rest[self._call.end() :] if self._call else self.rest)

    @cached_property
    def uses(self) -> list[str]:
        return [value for value, _ in self.incoming] if self.opcode == "phi" else _LOCAL.findall(self.rest)

    def with_uses(self, replacement: Callable[[str], str]) -> str:
        """The same computation, without a name for its result, on other values."""
        return f"{self.opcode} {_LOCAL.sub(lambda use: replacement(use[0]), self.rest)}"

    @cached_property
    def callee(self) -> str:
        return self._call[1] if self._call else ""

    @cached_property
    def incoming(self) -> list[tuple[str, str]]:
        """A phi's values, each with the block that it comes from."""
        pairs = (split_items(item[item.rindex("[ ") + 1 :]) for item in self.operands if item.endswith(" ]"))
        return [(pair[0], pair[-1]) for pair in pairs]

    @cached_property
    def _call(self) -> re.Match[str] | None:
        return _CALLEE.search(self.rest) if self.opcode == "call" else None


@dataclass(eq=False)
class Block:
    label: str  # as an operand
    instructions: list[Instruction] = field(default_factory=list)

    @cached_property
    def successors(self) -> list[str]:
        return re.findall(rf"label (%{_NAME})", self.instructions[-1].rest)


class Function:
    """`body` is the text between a definition's braces. numba names every entry block."""

    def __init__(self, body: str) -> None:
        self.blocks: dict[str, Block] = {}
        for line in re.split(r"\n(?!    |  \])", body):  # a switch goes on over several lines
            if label := _LABEL.match(line):
                block = self.blocks[f"%{label[1]}"] = Block(f"%{label[1]}")
            elif parts := _INSTRUCTION.match(text := _LOCATION.sub("", line.strip())):
                location = _LOCATION.search(line)
                block.instructions.append(
                    Instruction(text, parts[1], parts[2], parts[3], location and location[1])
                )
        self.definitions = {
            each.result: each for block in self.blocks.values() for each in block.instructions if each.result
        }

    @cached_property
    def predecessors(self) -> dict[str, list[str]]:
        """A block appears once for each of its edges, as it must in a phi."""
        found: dict[str, list[str]] = {label: [] for label in self.blocks}
        for block in self.blocks.values():
            for successor in block.successors:
                found[successor].append(block.label)
        return found

    @cached_property
    def users(self) -> dict[str, list[Instruction]]:
        found = defaultdict(list)
        for block in self.blocks.values():
            for instruction in block.instructions:
                for use in instruction.uses:
                    found[use].append(instruction)
        return found

    def is_on_stack(self, pointer: str) -> bool:
        definition = self.definitions.get(pointer)
        while definition and definition.opcode == "getelementptr":
            definition = self.definitions.get(value_of(definition.operands[1]))
        return definition is not None and definition.opcode == "alloca"
