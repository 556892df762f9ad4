"""Puts calls of the simulator's events into a module of IR.

This file has what timing a kernel and checking it have in common: waits, the operating system, and the
source line that each event belongs to.
"""

import itertools
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field

from harness.engines.model.core import CORE
from harness.engines.model.instrumenting import effects
from harness.engines.model.instrumenting.ir_text import Block, Function, Instruction, value_of
from harness.engines.model.instrumenting.loops import NEVER, Loop, innermost_loops
from harness.engines.model.instrumenting.positions import Position, Positions
from harness.kernel.libc import RELEASE_PAGES

PREFIX = "harness.model."  # of the symbols that the result needs
RUNNING = f"{PREFIX}running"  # a word with the address of the running worker's record

_DEFINITION = re.compile(
    r"^define (?:(?:linkonce|weak)\w* |internal |private )?(.*?)(?: !dbg !\d+)? \{\n((?s:.*?))\n\}$",
    re.MULTILINE,
)
# The model is the operating system too. Each has its event, its result and how many pointers it takes.
_SYSTEM_CALLS = {
    "pthread_mutex_lock": ("lock", 0, 1),
    "pthread_mutex_unlock": ("unlock", 0, 1),
    "pthread_cond_wait": ("wait", 0, 2),
    "pthread_cond_broadcast": ("broadcast", 0, 1),
    "pthread_create": ("start_thread", 1, 0),  # as if it had failed, so that nothing real follows
}
_GIL_CHANGES = {"numba_gil_ensure": 1, "numba_gil_release": -1}


@dataclass
class Module:
    """What the functions of a module share while they are rewritten."""

    defined: set[str]
    positions: Positions
    sites: Iterator[int] = field(default_factory=itertools.count)
    called: dict[str, int] = field(default_factory=dict)  # events, with their numbers of arguments
    uncosted: list[str] = field(default_factory=list)  # operations for which the model has no cost


def instrumented(
    text: str, rewriter: type["Rewriter"], kernel: str, new_name: str, first: Position
) -> tuple[str, Module]:
    """The function `kernel`, which begins at `first`, gets the new name, and all others lose theirs.

    The JIT's linker would hand even an internal function to host code that is loaded later.
    """
    module = Module({new_name, *re.findall(r'(?m)^define [^@]*@"?([^"(]+)', text)}, Positions(text, first))

    def rewrite(definition: re.Match[str]) -> str:
        linkage = "" if re.search(rf'@"?{re.escape(new_name)}"?\(', definition[1]) else "private "
        return f"define {linkage}{definition[1]} {{\n{rewriter(Function(definition[2]), module).text()}\n}}"

    text = re.sub(rf'(?<=[@"]){re.escape(kernel)}(?![\w.$-])', new_name, text)
    # What LLVM has inferred of a function's use of memory no longer holds.
    text = re.sub(r"(?m)^attributes .*", lambda line: re.sub(r"memory\([^)]*\)", "nounwind", line[0]), text)
    # A table starts on a page, so that its cache lines are the same wherever the linker puts it.
    text = re.sub(r"(?m)^(@[^=]*(?:array\.data|switch\.table).*align )\d+$", r"\g<1>4096", text)
    lines = [_DEFINITION.sub(rewrite, text), f"@{RUNNING} = external global ptr"]
    lines += [
        f"declare i32 @{PREFIX}{name}(ptr, ptr, ptr{', i64' * count})"
        for name, count in module.called.items()
    ]
    if "declare i64 @llvm.smax.i64(" not in text:
        lines.append("declare i64 @llvm.smax.i64(i64, i64)")
    return "\n".join(lines), module


class Rewriter(ABC):
    def __init__(self, function: Function, module: Module) -> None:
        self._function, self._module, self._loops = function, module, innermost_loops(function)
        self._source_lines = _source_lines(function, module.positions)
        self._serial = itertools.count()
        self._lines: list[str] = []
        # The source line in hand, and the one that the core was last told. Without one, the caller's stays.
        self._source_line: int | None = None
        self._told: int | None = None

    def text(self) -> str:
        bodies = {label: self._body(block) for label, block in self._function.blocks.items()}
        self._complete(bodies)
        next(iter(bodies.values()))[:0] = [
            f"%the.core = load ptr, ptr @{RUNNING}",
            field_of_core("line"),
        ]
        return "\n".join(
            "\n  ".join([f"{label[1:]}:", *bodies[label], block.instructions[-1].text])
            for label, block in self._function.blocks.items()
        )

    @abstractmethod
    def _rewrite(self, instruction: Instruction, block: Block, loop: Loop | None) -> None:
        """Emits the instruction with its events, unless `_replace` takes it."""

    @abstractmethod
    def _end(self, block: Block, loop: Loop | None) -> None:
        """Emits what precedes its last instruction."""

    @abstractmethod
    def _complete(self, bodies: dict[str, list[str]]) -> None:
        """Once all blocks are rewritten."""

    @abstractmethod
    def _before_leaving(self) -> None:
        """Emits what must precede a call of another function, or of the operating system."""

    def _body(self, block: Block) -> list[str]:
        """All but the last instruction."""
        *instructions, last = block.instructions
        self._lines, self._told = [each.text for each in instructions if each.opcode == "phi"], None
        instructions, loop = instructions[len(self._lines) :], self._loops.get(block.label)
        if loop and loop.header == block.label:
            self._source_line = self._source_lines[last]
            self._count_turns(loop)
        for each in instructions:
            self._source_line = self._source_lines[each]
            self._rewrite(each, block, loop)
        self._source_line = self._source_lines[last]
        self._end(block, loop)
        return self._lines

    def _emit(self, computation: str) -> str:
        self._lines.append(f"%the.{(number := next(self._serial))} = {computation}")
        return f"%the.{number}"

    def _word(self, pointer: str) -> str:
        return self._emit(f"ptrtoint ptr {pointer} to i64")

    def _tell_line(self) -> None:
        if self._source_line not in (None, self._told):
            self._lines.append(f"store i64 {self._source_line}, ptr %the.line")
            self._told = self._source_line

    def _call(self, event: str, *words: object) -> None:
        """By numba's convention. The result goes to the first word of the core."""
        self._tell_line()
        self._module.called[event] = len(words)
        arguments = "".join(f", i64 {word}" for word in words)
        self._emit(f"call i32 @{PREFIX}{event}(ptr %the.core, ptr null, ptr %the.core{arguments})")

    def _count_turns(self, loop: Loop) -> None:
        """A wait that never calls `relax` must pass the turn all the same, and be seen in a deadlock."""
        if not loop.exits:
            self._call("loop_for_ever")
        elif loop.turns_to_settle != NEVER if loop.spins else loop.is_wait:
            turns, following = (f"%the.{next(self._serial)}" for _ in range(2))
            ways_in = self._function.predecessors[loop.header]
            edges = ", ".join(f"[ {following if label in loop.labels else 0}, {label} ]" for label in ways_in)
            self._lines += [f"{turns} = phi i64 {edges}", f"{following} = add i64 {turns}, 1"]
            tries = any(map(effects.is_update, loop.instructions))
            self._call("spin" if loop.spins else "retry" if tries else "poll", turns, loop.turns_to_settle)

    def _replace(self, call: Instruction, loop: Loop | None) -> bool:
        """Hands a call of the operating system to the model, and says whether it was one."""
        if effects.is_spin(call):
            event, result, words = "relax", 0, [str(loop.turns_to_settle if loop else 0)]
        elif call.callee == "clock_gettime":
            event, result, words = "read_clock", 0, [self._word(value_of(call.operands[1]))]
        elif call.callee == RELEASE_PAGES:
            event, result, words = "release_pages", 0, [value_of(each) for each in call.operands]
        elif call.callee in _SYSTEM_CALLS:
            event, result, pointers = _SYSTEM_CALLS[call.callee]
            words = [self._word(value_of(each)) for each in call.operands[:pointers]]
        else:
            return False
        self._before_leaving()
        self._call(event, *words)
        if call.result:
            self._lines.append(f"{call.result} = add i32 0, {result}")
        return True

    def _announce_call(self, call: Instruction) -> None:
        if call.callee.startswith("llvm.annotation"):
            self._call("hint", value_of(call.operands[3]), value_of(call.operands[0]))
        elif not call.callee.startswith("llvm."):
            self._before_leaving()
            if call.callee in _GIL_CHANGES:
                self._call("count_gil", _GIL_CHANGES[call.callee])
            self._tell_line()
            self._told = None


def field_of_core(name: str) -> str:
    """Defines %the.NAME as its address."""
    return f"%the.{name} = getelementptr i8, ptr %the.core, i64 {CORE.fields[name][1]}"  # type: ignore[index]


def _source_lines(function: Function, positions: Positions) -> dict[Instruction, int | None]:
    """LLVM drops the line of an instruction that it moves far. That gets its user's, or its neighbour's."""
    everything = [each for block in function.blocks.values() for each in block.instructions]
    own = {each: positions.number_of(each.location) for each in everything}
    latest, found = next((line for line in own.values() if line is not None), None), {}
    for each in everything:
        users = (own[user] for user in function.users[each.result or ""])
        latest = found[each] = next((line for line in (own[each], *users) if line is not None), latest)
    return found
