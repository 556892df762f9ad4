"""What an instruction of the IR does, and how many of the machine's it stands for."""

import re

from harness.engines.model.instrumenting.ir_text import Block, Function, Instruction, value_of
from harness.kernel.hints import TRACE_METADATA
from harness.support.jit.marks import BOUNDS


def _each(weight: int, names: str) -> dict[str, int]:
    return dict.fromkeys(names.split(), weight)


# Those of no weight fold into an address, a register's name, or the branch or move after a comparison.
_WEIGHTS = (
    _each(0, "alloca bitcast extractvalue freeze getelementptr icmp insertvalue inttoptr phi ptrtoint")
    | _each(0, "ptrtoaddr sext trunc unreachable zext")
    | _each(1, "add sub mul and or xor shl lshr ashr fadd fsub fmul fneg fcmp")
    | _each(1, "fpext fptrunc fptosi fptoui sitofp uitofp extractelement insertelement shufflevector")
    | _each(1, "load store atomicrmw cmpxchg fence ret")
    | {"select": 2, "switch": 3, "fdiv": 10, "frem": 40}
)
# LLVM's intrinsics, by the first word of their names. Moves of memory and waits also have events.
_INTRINSICS = (
    _each(0, "annotation assume dbg expect experimental invariant is lifetime sideeffect trap")
    | _each(1, "abs bswap ctlz ctpop cttz fshl fshr smax smin umax umin sadd ssub smul uadd usub umul")
    | _each(1, "ceil copysign fabs floor fma fmuladd llrint lrint nearbyint rint roundeven trunc")
    | _each(1, "masked memcpy memmove memset prefetch x86.sse2.pause")
    | _each(3, "maximum maxnum minimum minnum round scmp ucmp")
    | {"vector": 6, "bitreverse": 12}  # a reduction halves its vector three times
)
_DIVISIONS = {"sdiv": 20, "udiv": 20, "srem": 5, "urem": 5}  # a remainder mostly comes with its quotient
_BY_A_CONSTANT = 4
_CALL = 10  # saving registers and returning, besides a move for each argument
_SQUARE_ROOT, _TRANSCENDENTAL = 12, 60

_MATHEMATICS = re.compile(
    r"(llvm\.)?(sqrt|cbrt|a?(sin|cos|tan)h?|atan2|exp(2|10|m1)?|log(2|10|1p)?|powi?|ldexp|fmod|hypot)(f?$|\.)"
)
_SPINNING = ("llvm.x86.sse2.pause", "sched_yield")


def weight(instruction: Instruction, function: Function) -> int | None:
    """None if the model does not know the operation."""
    if is_mathematics(instruction):
        return _SQUARE_ROOT if "sqrt" in instruction.callee else _TRANSCENDENTAL
    if instruction.callee.startswith("llvm."):
        name = instruction.callee.removeprefix("llvm.")
        return _INTRINSICS.get(name, _INTRINSICS.get(name.partition(".")[0]))
    if instruction.opcode == "call":
        return _CALL + len(instruction.operands)
    if instruction.opcode in _DIVISIONS:
        return _DIVISIONS[instruction.opcode] if "%" in instruction.operands[1] else _BY_A_CONSTANT
    if instruction.opcode == "br":
        return int(condition_of(instruction) is not None)
    return 0 if _is_displacement(instruction, function) else _WEIGHTS.get(instruction.opcode)


def _is_displacement(instruction: Instruction, function: Function) -> bool:
    """The 1 in `array[i + 1]`, which becomes a part of the address."""
    adds = instruction.opcode == "add" or (instruction.opcode == "or" and "disjoint" in instruction.rest)
    if not adds or "%" in instruction.operands[1]:
        return False
    return all(user.opcode == "getelementptr" for user in function.users[instruction.result or ""])


def is_mathematics(instruction: Instruction) -> bool:
    return bool(_MATHEMATICS.match(instruction.callee))


def condition_of(instruction: Instruction) -> str | None:
    is_choice = instruction.opcode == "switch" or (
        instruction.opcode == "br" and instruction.rest[:2] == "i1"
    )
    return value_of(instruction.operands[0]) if is_choice else None


def is_update(instruction: Instruction) -> bool:
    return instruction.opcode in ("atomicrmw", "cmpxchg")


def is_ordered(access: Instruction) -> bool:
    """Of a load or a store."""
    return access.operands[1].endswith((" acquire", " release", " seq_cst"))


def reads(instruction: Instruction) -> bool:
    """Whether its result comes from memory."""
    is_masked = instruction.callee.startswith(("llvm.masked.load", "llvm.masked.gather"))
    return instruction.opcode == "load" or is_masked or is_update(instruction)


def is_spin(instruction: Instruction) -> bool:
    return instruction.callee in _SPINNING


def is_pure(instruction: Instruction) -> bool:
    """Whether it neither writes nor calls out."""
    if instruction.opcode == "call":
        return bool(
            re.match(r"llvm\.(?!mem|masked|annotation)", instruction.callee) or instruction.callee == BOUNDS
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
