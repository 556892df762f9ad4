"""How worker 0 calls on as many others as a level has work for, so that a larger team is never a burden.

A crew is the first workers of the team. It uses the team's barrier, which the rest leave alone. Each worker
waits for calls at a word of its own. A call is an exchange, so it publishes all that the caller has seen.
The word is free again before the crew's first barrier, and nobody calls again until after that.
"""

from harness.plugin import Array, Worker, helper, subroutine

IDLE, ASLEEP, DISMISSED = 0, -1, -2
# Each worker passes a call on to so many.
FAN_OUT = 8
# Longer than waking takes. A worker that spins on would slow its sibling thread.
SPINNING_NS = 200_000
# In edges: the least work that pays for a worker, what each adds to a level's barriers, and a chunk's claim.
SHARE_EDGES, BARRIER_EDGES, CLAIM_EDGES = 1500, 128, 80
MOST_CHUNKS = 8  # for each worker


@helper
def crew_size(work: int, workers: int) -> int:
    """`work / size + BARRIER_EDGES * size` is least at the square root."""
    return max(min(workers, work // SHARE_EDGES, int((work / BARRIER_EDGES) ** 0.5)), 1)


@helper
def chunk_count(work: int, size: int) -> int:
    """Chunks even out uneven work. But their claims take turns, so all must fit into one worker's share."""
    return size * max(min(work // (CLAIM_EDGES * size * size), MOST_CHUNKS), 1)


@helper
def crew_of(worker: Worker, size: int) -> Worker:
    return Worker(worker.me, size, worker.control, worker.trace)


@subroutine
def pass_on(worker: Worker, calls: Array, call: int, size: int) -> None:
    """Once worker 0 and all that it reaches have done this, the first `size` workers have the call."""
    first = FAN_OUT * worker.me + 1
    for other in range(first, min(first + FAN_OUT, size)):
        if worker.exchange(calls[other], 0, call) == ASLEEP:
            worker.wake(other)


@subroutine
def await_call(worker: Worker, calls: Array) -> int:
    """Returns the size of the crew, or DISMISSED."""
    own, until, spins = calls[worker.me], worker.now() + SPINNING_NS, 0
    while worker.load(own, 0) == IDLE:
        if worker.now() < until:
            spins = worker.relax(spins)
        elif worker.compare_and_swap(own, 0, IDLE, ASLEEP):
            worker.sleep()
    return worker.exchange(own, 0, IDLE)
