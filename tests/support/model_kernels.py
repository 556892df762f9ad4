"""Kernels that each exercise one cost of the model, written as a user would write them."""

from harness.support.jit import kernel


@kernel
def chase(worker, data, steps):
    at = 0
    for _ in range(steps):
        at = worker.load(data, at)


@kernel
def count(worker, data, stride):
    for _ in range(200):
        worker.fetch_add(data, worker.me * stride, 1)


@kernel
def meet(worker, data, sleeps):
    for _ in range(20):
        if sleeps:
            worker.sleeping_barrier_sum(0, 0)
        else:
            worker.barrier()


@kernel
def stream(worker, data, root):
    worker.fill_share(data, 1)


@kernel
def stuck(worker, data, root):
    if worker.me == 0:
        worker.wait_while(data, 5, 0)
    elif worker.me < 3:
        worker.barrier()


@kernel
def fail(worker, data, root):
    if worker.me == 2:
        raise ValueError("worker 2 gives up")
    worker.barrier()


@kernel
def race(worker, data, root):
    """Loses updates unless the workers happen to come one after another."""
    worker.store(data, 0, worker.load(data, 0) + 1)
