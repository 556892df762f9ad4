"""The faults of a kernel that the simulator finds."""


class DeadlockError(RuntimeError):
    pass


class OutOfBoundsError(IndexError):
    pass
