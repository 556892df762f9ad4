"""The marks of the two depth-first searches."""

from typing import Literal

import numpy as np

from harness.plugin import Array, aligned_zeros

VisitedBytes = Literal[1, 4]  # the paper says booleans, and the authors' code has ints


def new_visited(vertices: int, size: VisitedBytes) -> Array:
    return aligned_zeros(vertices, np.dtype(f"u{size}"))
