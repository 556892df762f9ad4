"""Rewrites an optimised kernel for timing: an event precedes each access and branch."""

from collections import Counter

from harness.engines.model import sites
from harness.engines.model.core import LAST_UNCOSTED
from harness.engines.model.instrumenting import effects, foresight
from harness.engines.model.instrumenting.ir_text import (
    Block,
    Function,
    Instruction,
    lanes_and_bytes,
    value_of,
)
from harness.engines.model.instrumenting.loops import Loop
from harness.engines.model.instrumenting.readiness import Readiness
from harness.engines.model.instrumenting.rewriting import Module, Rewriter, field_of_core


class Costing(Rewriter):
    def __init__(self, function: Function, module: Module) -> None:
        super().__init__(function, module)
        self._readiness = Readiness(function)
        self._free = {
            label for label, block in function.blocks.items() if effects.only_traces(function, block)
        }
        self._count = self._late = 0  # instructions since the last call, and those of them that need a load
        self._by_line = Counter[int | None]()  # the block's instructions

    def _rewrite(self, instruction: Instruction, block: Block, loop: Loop | None) -> None:
        self._add(instruction, block.label not in self._free)
        if not self._replace(instruction, loop):
            self._announce(instruction, bool(loop and loop.is_wait))
            self._lines.append(instruction.text)

    def _end(self, block: Block, loop: Loop | None) -> None:
        last = block.instructions[-1]
        if not self._free.intersection(block.successors) or len(block.successors) > 2:
            self._add(last, block.label not in self._free)
            self._branch(last, not loop or last not in loop.exits)
        self._flush()
        for line, count in (+self._by_line).items():
            number = self._emit("load i64, ptr %the.line") if line is None else line
            tally = self._emit(f"getelementptr i64, ptr %the.tallies, i64 {number}")
            self._increase(tally, self._emit(f"mul i64 %the.cost, {count}"))
        self._by_line.clear()

    def _complete(self, bodies: dict[str, list[str]]) -> None:
        self._readiness.add_phis(bodies)
        next(iter(bodies.values()))[:0] = [
            *map(field_of_core, ("instructions", "instruction", "recent")),
            "%the.cost = load i64, ptr %the.instruction",
            "%the.tallies = load ptr, ptr %the.recent",
        ]

    def _before_leaving(self) -> None:
        self._flush()

    def _add(self, instruction: Instruction, is_priced: bool) -> None:
        if (weight := effects.weight(instruction, self._function)) is None:
            self._note_uncosted(instruction.callee or instruction.opcode)
        weight = (weight or 0) * is_priced
        self._count += weight
        self._by_line[self._source_line] += weight
        self._late += weight * self._readiness.is_late(instruction)

    def _note_uncosted(self, name: str) -> None:
        uncosted = self._module.uncosted
        if name not in uncosted:
            uncosted.append(name)
        self._call("uncosted", min(uncosted.index(name), LAST_UNCOSTED))

    def _flush(self) -> None:
        if self._count:
            self._increase("%the.instructions", self._count)
        self._count = self._late = 0

    def _increase(self, word: str, amount: int | str) -> None:
        total = self._emit(f"add i64 {self._emit(f'load i64, ptr {word}')}, {amount}")
        self._lines.append(f"store i64 {total}, ptr {word}")

    def _ready(self, value: str) -> str:
        return self._readiness.of(value, self._lines)

    def _site(self, flag: bool = False) -> int:
        if self._count > sites.MOST_INSTRUCTIONS:
            self._flush()
        site = sites.packed(next(self._module.sites), self._count, self._late, flag)
        self._count = self._late = 0
        return site

    def _foreseen_site(self, pointer: str) -> int:
        site = self._site()
        if following := foresight.next_address(self._function, pointer, self._emit):
            self._call("foresee", self._word(following), site)
        return site

    def _branch(self, last: Instruction, rejoins: bool) -> None:
        if (condition := effects.condition_of(last)) is None:
            return
        kind = last.operands[0].split()[0]
        cast = "zext" if int(kind[1:]) < 64 else "trunc"
        word = condition if kind == "i64" else self._emit(f"{cast} {kind} {condition} to i64")
        self._call("branch", word, self._ready(condition), self._site(rejoins))
        if last.opcode == "switch":  # is predicted as two choices
            self._call("branch", self._emit(f"lshr i64 {word}, 1"), self._ready(condition), self._site())

    def _announce(self, each: Instruction, is_waiting: bool) -> None:
        callee, operands = each.callee, each.operands
        if each.opcode in ("load", "store") and not effects.is_tracing(each):
            is_ordered = is_waiting or effects.is_ordered(each)
            stored = value_of(operands[0]) if each.opcode == "store" else None
            self._access(value_of(operands[1]), operands[0], stored, is_ordered)
        elif effects.is_update(each):
            pointer = value_of(operands[0])
            self._call("update", self._word(pointer), self._ready(pointer), self._site())
        elif callee.startswith("llvm.prefetch"):
            pointer = value_of(operands[0])
            self._call("prefetch", self._word(pointer), self._ready(pointer), self._foreseen_site(pointer))
        elif callee.startswith("llvm.mem"):
            self._move(each)
        elif callee.startswith("llvm.masked."):
            self._masked(each)
        elif each.opcode == "call":
            self._announce_call(each)
            is_known = callee.startswith("llvm.") or callee.strip('"') in self._module.defined
            if not is_known and not effects.is_mathematics(each):
                self._note_uncosted(
                    callee.strip('"') if f"@{callee}(" in each.rest else "a library's function"
                )
        if each.result and effects.reads(each):
            is_local = each.opcode == "load" and self._function.is_on_stack(value_of(operands[1]))
            time = "add i64 0, 0" if is_local else "load i64, ptr %the.core"
            self._lines.append(f"{self._readiness.name_for(each)} = {time}")

    def _access(self, pointer: str, typed: str, stored: str | None, is_ordered: bool) -> None:
        if self._function.is_on_stack(pointer):
            return
        address, needs, (lanes, size) = self._word(pointer), self._ready(pointer), lanes_and_bytes(typed)
        if lanes > 1:
            self._call("load_range" if stored is None else "store_range", address, size, needs, self._site())
        elif stored is None:
            self._call("watch" if is_ordered else "load", address, needs, self._foreseen_site(pointer))
        else:
            self._call("store", address, needs, self._ready(stored), self._site(is_ordered))

    def _move(self, call: Instruction) -> None:
        target, source, size = (value_of(operand) for operand in call.operands[:3])
        size = size if call.operands[2].startswith("i64") else self._emit(f"zext i32 {size} to i64")
        if call.callee.startswith("llvm.memset"):
            self._call("fill", self._word(target), size, self._ready(target), self._site())
        else:
            pointers = (self._word(target), self._word(source))
            self._call("copy", *pointers, size, self._ready(source), self._site(), self._site())

    def _masked(self, call: Instruction) -> None:
        """A load or store is priced whole, and a gather or scatter for each lane that takes part."""
        kind = call.callee.split(".")[2]
        writes = kind in ("store", "scatter", "compressstore")
        pointers, vector = call.operands[writes], call.operands[0 if writes else -1]
        lanes, needs = lanes_and_bytes(vector)[0], self._ready(value_of(pointers))
        if kind not in ("gather", "scatter"):
            self._access(value_of(pointers), vector, "0" if writes else None, False)
            return
        mask = value_of(call.operands[-1 if writes else -2])
        for lane in range(lanes):
            pointer = self._emit(f"extractelement <{lanes} x ptr> {value_of(pointers)}, i32 {lane}")
            is_on = self._emit(f"extractelement <{lanes} x i1> {mask}, i32 {lane}")
            address = self._word(self._emit(f"select i1 {is_on}, ptr {pointer}, ptr null"))
            self._count += 1
            self._by_line[self._source_line] += 1
            self._call("store" if writes else "load", address, needs, *["0"] * writes, self._site())
