"""What an instruction of the IR does, and how many of the machine's it stands for."""

import re

from harness.engines.model.instrumenting.ir_text import Block, Function, Instruction, value_of
from harness.kernel.hints import TRACE_METADATA

# These fold into an address, a register's name, or the branch or move that follows a comparison.
_FOLDED = """
    alloca bitcast extractvalue freeze getelementptr icmp insertvalue inttoptr phi ptrtoint sext trunc
    unreachable zext
"""
_WEIGHTS = dict.fromkeys(_FOLDED.split(), 0) | {"select": 2, "switch": 3, "fdiv": 10, "frem": 40}
_DIVISIONS = {"sdiv": 20, "udiv": 20, "srem": 5, "urem": 5}  # a remainder mostly comes with its quotient
_BY_A_CONSTANT = 4
_CALL = 10  # saving registers and returning, besides a move for each argument
_SQUARE_ROOT, _TRANSCENDENTAL = 12, 60

_MATHEMATICS = re.compile(
    r"(llvm\.)?(sqrt|cbrt|a?(sin|cos|tan)h?|atan2|exp(2|10|m1)?|log(2|10|1p)?|pow|fmod|hypot)(f?$|\.)"
)
_NO_CODE = re.compile(r"llvm\.(annotation|assume|dbg|experimental|lifetime)\b")
_ATOMIC = re.compile(r"llvm\.(x86\.atomic|aarch64\.lda?xr)\b")
_SPINNING = ("llvm.x86.sse2.pause", "llvm.aarch64.hint", "sched_yield")


def weight(instruction: Instruction) -> int:
    if is_mathematics(instruction):
        return _SQUARE_ROOT if "sqrt" in instruction.callee else _TRANSCENDENTAL
    if instruction.opcode == "call":
        if instruction.callee.startswith("llvm."):
            return 0 if _NO_CODE.match(instruction.callee) else 1
        return _CALL + len(instruction.operands)
    if instruction.opcode in _DIVISIONS:
        return _DIVISIONS[instruction.opcode] if "%" in instruction.operands[1] else _BY_A_CONSTANT
    if instruction.opcode == "br":
        return int(condition_of(instruction) is not None)
    if (instruction.result or "").startswith("%sunkaddr"):  # LLVM's name for a part of an address
        return 0
    return _WEIGHTS.get(instruction.opcode, 1)


def is_mathematics(instruction: Instruction) -> bool:
    return bool(_MATHEMATICS.match(instruction.callee))


def condition_of(instruction: Instruction) -> str | None:
    is_choice = instruction.opcode == "switch" or (
        instruction.opcode == "br" and instruction.rest[:2] == "i1"
    )
    return value_of(instruction.operands[0]) if is_choice else None


def is_update(instruction: Instruction) -> bool:
    return instruction.opcode in ("atomicrmw", "cmpxchg") or bool(_ATOMIC.match(instruction.callee))


def reads(instruction: Instruction) -> bool:
    """Whether its result comes from memory."""
    is_masked = instruction.callee.startswith(("llvm.masked.load", "llvm.masked.gather"))
    return instruction.opcode == "load" or is_masked or is_update(instruction)


def is_spin(instruction: Instruction) -> bool:
    return instruction.callee in _SPINNING


def is_pure(instruction: Instruction) -> bool:
    """Whether it neither writes nor calls out."""
    if instruction.opcode == "call":
        return bool(re.match(r"llvm\.(?!mem|masked|annotation)", instruction.callee)) and not is_update(
            instruction
        )
    return instruction.opcode != "store" and not is_update(instruction)


def is_tracing(instruction: Instruction) -> bool:
    return f"!{TRACE_METADATA} " in instruction.rest


def only_traces(function: Function, block: Block) -> bool:
    """Such a block is free, so that watching a search does not slow it."""

    def is_part(each: Instruction) -> bool:
        if each.opcode in ("load", "store"):
            return is_tracing(each) or function.is_on_stack(value_of(each.operands[1]))
        return is_pure(each) or each.callee == "clock_gettime"

    own = block.instructions
    return len(block.successors) == 1 and any(map(is_tracing, own)) and all(map(is_part, own))
