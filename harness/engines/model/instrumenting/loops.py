"""The loops of a function, and which of them only wait for another worker."""

from dataclasses import dataclass
from functools import cached_property

from harness.engines.model.instrumenting import effects
from harness.engines.model.instrumenting.ir_text import Function, Instruction

NEVER = 2**62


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
    def spins(self) -> bool:
        return any(map(effects.is_spin, self.instructions))

    @cached_property
    def turns_to_settle(self) -> int:
        """For how many turns it might yet end although no word that it reads changes.

        That is NEVER if an exit depends on a counter or a moving pointer, and a few if on an earlier turn.
        """
        own = {each.result: each for each in self.instructions if each.result}
        if self.spins:  # its author calls it a wait, so where it looks next does not matter
            own = {name: each for name, each in own.items() if not effects.reads(each)}
        inputs = {name: self._inputs_after_a_spin(each) for name, each in own.items()}
        deciding = _reached(inputs, [use for each in self.exits for use in each.uses])
        header = self.function.blocks[self.header].instructions
        carried = [each.result for each in header if each.opcode == "phi" and each.result in deciding]
        for phi in carried:
            steps = [
                name for name in _reached(inputs, inputs[phi]) if own[name].opcode not in ("phi", "select")
            ]
            if phi in _reached(inputs, steps):
                return NEVER
        return sum(any(name in own for name in inputs[phi]) for phi in carried)

    def _inputs_after_a_spin(self, instruction: Instruction) -> list[str]:
        """LLVM may merge a wait with a loop inside it, whose counter starts again after every spin."""
        after = (
            [value for value, label in instruction.incoming if label in self._after_a_spin]
            if instruction.opcode == "phi"
            else []
        )
        return after or instruction.uses

    @cached_property
    def _after_a_spin(self) -> set[str]:
        blocks = self.function.blocks
        onward = {
            label: [each for each in blocks[label].successors if each != self.header] for label in self.labels
        }
        return _reached(
            onward, [label for label in self.labels if any(map(effects.is_spin, blocks[label].instructions))]
        )

    @cached_property
    def is_wait(self) -> bool:
        """Whether it comes to go round the same way until someone else changes a word that it reads."""
        is_idle = all(
            effects.is_pure(each) or effects.is_spin(each) or _tries(each) for each in self.instructions
        )
        return is_idle and self.turns_to_settle != NEVER


def _reached(links: dict[str, list[str]], starts: list[str]) -> set[str]:
    """All that has links and can be reached from the starts, which count too."""
    found, pending = set(), list(starts)
    while pending:
        if (name := pending.pop()) in links and name not in found:
            found.add(name)
            pending += links[name]
    return found


def _tries(instruction: Instruction) -> bool:
    """An update that may change nothing when it is repeated. The model watches whether it does."""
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
