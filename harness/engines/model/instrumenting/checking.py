"""Rewrites a kernel for the race detector: every access and every index is reported, as the source has it."""

import re

from harness.engines.model import sites
from harness.engines.model.instrumenting import effects
from harness.engines.model.instrumenting.ir_text import (
    Block,
    Function,
    Instruction,
    lanes_and_bytes,
    value_of,
)
from harness.engines.model.instrumenting.loops import Loop
from harness.engines.model.instrumenting.rewriting import Rewriter
from harness.engines.model.races.kinds import ACQUIRES, DECLARED, READS, RELEASES, UPDATES, WRITES
from harness.support.jit.marks import BOUNDS

_BODY = re.compile(r"(?m)(?<=\{\n)(?s:.*?)(?=\n\}$)")
# With the position of the mutex among the arguments.
_UNLOCKING = {"pthread_mutex_unlock": 0, "pthread_cond_wait": 1}
_LOCKING = {"pthread_mutex_lock": 0, "pthread_cond_wait": 1}


def with_volatile_accesses(text: str) -> str:
    """LLVM neither merges, moves, adds nor removes such an access."""

    def rewrite(body: re.Match[str]) -> str:
        function = Function(body[0])
        everything = (each for block in function.blocks.values() for each in block.instructions)
        shared = {
            each.text
            for each in everything
            if each.opcode in ("load", "store") and _may_be_in_state(function, value_of(each.operands[1]))
        }
        return "\n".join(
            re.sub(r"\b(load|store)( atomic)? (volatile )?", r"\1\2 volatile ", line, count=1)
            if re.sub(r", !dbg !\d+", "", line.strip()) in shared
            else line
            for line in body[0].split("\n")
        )

    return re.sub(r"(?m)^define .*\{\n(?s:.*?)\n\}$", lambda found: _BODY.sub(rewrite, found[0]), text)


def _may_be_in_state(function: Function, pointer: str) -> bool:
    """numba returns through the first two arguments."""
    return pointer[0] == "%" and pointer not in ("%retptr", "%excinfo") and not function.is_on_stack(pointer)


def _kind_of(access: Instruction) -> int:
    """Of a load or a store."""
    kind, order = (WRITES, RELEASES) if access.opcode == "store" else (READS, ACQUIRES)
    return kind | DECLARED * access.operands[0].startswith("atomic") | order * effects.is_ordered(access)


class Checking(Rewriter):
    def _rewrite(self, instruction: Instruction, block: Block, loop: Loop | None) -> None:
        if instruction.callee == BOUNDS:
            self._call("check_index", *map(value_of, instruction.operands))
            return
        if effects.is_spin(instruction):
            self._call("idle")
        self._synchronise(instruction, _UNLOCKING, RELEASES)
        if not self._replace(instruction, loop) and not self._replace_store(instruction):
            self._announce(instruction, bool(loop and loop.is_wait))
            self._lines.append(instruction.text)
        self._synchronise(instruction, _LOCKING, ACQUIRES)

    def _end(self, block: Block, loop: Loop | None) -> None:
        """No store stays in the buffer while its worker waits, or after it has finished."""
        following = [self._loops.get(label) for label in block.successors]
        if not following or any(
            each and not each.spins and (each.is_wait or not each.exits) for each in following
        ):
            self._call("drain")

    def _complete(self, bodies: dict[str, list[str]]) -> None:
        pass

    def _before_leaving(self) -> None:
        self._call("drain")

    def _replace_store(self, store: Instruction) -> bool:
        """That of an integer goes where the detector says."""
        if store.opcode != "store" or effects.is_tracing(store):
            return False
        typed, pointer = re.sub("(atomic|volatile) ", "", store.operands[0]), value_of(store.operands[1])
        if not re.match(r"i(8|16|32|64) ", typed) or self._function.is_on_stack(pointer):
            return False
        words = self._word(pointer), lanes_and_bytes(typed)[1], self._widened(typed), _kind_of(store)
        self._call("check_store", *words, self._site())
        self._lines.append(f"store {typed}, ptr {self._emit('load ptr, ptr %the.core')}, align 1")
        return True

    def _site(self, is_waiting: bool = False) -> int:
        return sites.packed(next(self._module.sites), 0, 0, is_waiting)

    def _synchronise(self, call: Instruction, mutexes: dict[str, int], kind: int) -> None:
        if call.callee in mutexes:
            self._call("drain")
            mutex = self._word(value_of(call.operands[mutexes[call.callee]]))
            self._call("pass_mutex", mutex, kind, self._site())

    def _announce(self, each: Instruction, is_waiting: bool) -> None:
        operands = each.operands
        if each.opcode in ("load", "store") and not effects.is_tracing(each):
            self._access(value_of(operands[1]), lanes_and_bytes(operands[0])[1], _kind_of(each), is_waiting)
        elif each.opcode == "atomicrmw":
            self._access(value_of(operands[0]), lanes_and_bytes(operands[1])[1], UPDATES)
        elif each.opcode == "cmpxchg":
            size, expected = lanes_and_bytes(operands[1])[1], self._widened(operands[1])
            self._call("check_swap", self._word(value_of(operands[0])), size, expected, self._site())
        elif each.callee.startswith("llvm.mem"):
            length = self._widened(operands[2])
            if not each.callee.startswith("llvm.memset"):
                self._access(value_of(operands[1]), length, READS)
            self._access(value_of(operands[0]), length, WRITES)
        elif each.opcode == "call":
            self._announce_call(each)

    def _widened(self, operand: str) -> str:
        kind, value = operand.split()[0], value_of(operand)
        return value if kind == "i64" else self._emit(f"zext {kind} {value} to i64")

    def _access(self, pointer: str, size: int | str, kind: int, is_waiting: bool = False) -> None:
        if not self._function.is_on_stack(pointer):
            self._call("check_access", self._word(pointer), size, kind, self._site(is_waiting))
