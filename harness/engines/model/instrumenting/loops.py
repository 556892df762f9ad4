"""The loops of a function, and which of them only wait for another worker."""

from dataclasses import dataclass
from functools import cached_property

from harness.engines.model.instrumenting import effects
from harness.engines.model.instrumenting.ir_text import Function, Instruction


@dataclass
class Loop:
    function: Function
    header: str
    labels: set[str]

    @cached_property
    def instructions(self) -> list[Instruction]:
        return [each for label in self.labels for each in self.function.blocks[label].instructions]

    @cached_property
    def exits(self) -> list[Instruction]:
        blocks = (self.function.blocks[label] for label in self.labels)
        return [block.instructions[-1] for block in blocks if not self.labels.issuperset(block.successors)]

    @cached_property
    def is_wait(self) -> bool:
        """Whether it goes round the same way until someone else changes a word that it reads."""
        if not all(
            effects.is_pure(each) or effects.is_spin(each) or _tries(each) for each in self.instructions
        ):
            return False
        own = {each.result: each for each in self.instructions if each.result}
        steady: set[str] = set()  # values that memory alone decides, unlike a counter or a moving pointer
        while found := {
            name
            for name, each in own.items()
            if name not in steady and all(use in steady or use not in own for use in each.uses)
        }:
            steady |= found
        return all(use in steady or use not in own for each in self.exits for use in each.uses)


def _tries(instruction: Instruction) -> bool:
    """An update that changes nothing when it is repeated."""
    return instruction.opcode == "cmpxchg" or (
        instruction.opcode == "atomicrmw" and instruction.rest.split()[0] in ("xchg", "or", "and")
    )


def innermost_loops(function: Function) -> dict[str, Loop]:
    """For each block that lies in a loop."""
    loops = []
    for header, latches in _back_edges(function).items():
        labels, pending = {header}, list(latches)
        while pending:
            if (label := pending.pop()) not in labels:
                labels.add(label)
                pending += function.predecessors[label]
        if next(iter(function.blocks)) not in labels:  # or the cycle has a second way in
            loops.append(Loop(function, header, labels))
    return {
        label: loop for loop in sorted(loops, key=lambda loop: -len(loop.labels)) for label in loop.labels
    }


def _back_edges(function: Function) -> dict[str, list[str]]:
    entry = next(iter(function.blocks))
    latches: dict[str, list[str]] = {}
    seen, path = {entry}, {entry: iter(function.blocks[entry].successors)}
    while path:
        label = next(reversed(path))
        successor = next(path[label], None)
        if successor is None:
            del path[label]
        elif successor in path:
            latches.setdefault(successor, []).append(label)
        elif successor not in seen:
            seen.add(successor)
            path[successor] = iter(function.blocks[successor].successors)
    return latches
