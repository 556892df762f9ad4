"""Says what each worker was waiting for when none could go on."""

from harness.engines.interface import SourceLine
from harness.engines.model.core import ASLEEP, FINISHED, LOOPING
from harness.engines.model.regions import Regions
from harness.kernel.control import CONDITION, GENERATION
from harness.support.arrays import Array


def describe_deadlock(cores: Array, arrays: Regions, control: Array, lines: list[SourceLine]) -> str:
    barriers = [control[word:].ctypes.data for word in (GENERATION, CONDITION)]
    workers_by_wait: dict[str, list[str]] = {}
    for core in cores:
        if core["state"] == FINISHED:
            wait = "finished"
        elif core["state"] == LOOPING:
            wait = "in a loop that nothing can end; a wait must read with worker.load, or it reads only once"
        elif core["awaited"] in barriers:
            wait = "waiting at a barrier"
        elif core["state"] == ASLEEP:
            wait = "asleep"
        else:
            wait = f"waiting on {arrays.describe(int(core['awaited']))}"
        place = "" if core["state"] == FINISHED else f" ({lines[core['line']]})"
        workers_by_wait.setdefault(wait + place, []).append(str(core["me"]))
    return "deadlock: " + "; ".join(
        f"worker {', '.join(ids)} {wait}" for wait, ids in workers_by_wait.items()
    )
