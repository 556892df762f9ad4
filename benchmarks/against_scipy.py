"""`harness.bfs` with `tuned` on 2 workers against SciPy, on Kronecker scale 20, as a caller sees both."""

import numpy as np
from common import Targets, graph, side_by_side
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

import harness
from harness.running.roots import choose_roots

with Targets() as targets:
    kronecker = graph("graph=kronecker", "graph.scale=20")
    # SciPy's fastest use: the types that it needs no copy of, and no transpose, since both arcs are there.
    arrays = (np.ones(len(kronecker.targets)), kronecker.targets.copy(), kronecker.offsets.astype(np.int32))
    matrix = csr_array(arrays, shape=(kronecker.num_vertices,) * 2)
    rivals = {
        "scipy": lambda root: breadth_first_order(matrix, root, directed=True, return_predecessors=False),
        "tuned": lambda root: harness.bfs(kronecker, root, workers=2, once=False),
        "tuned with parents": lambda root: harness.bfs(kronecker, root, workers=2, parents=True, once=False),
    }
    roots = choose_roots(kronecker, None, 16, seed=0)
    for root in roots:
        assert np.array_equal(np.sort(rivals["scipy"](root)), np.flatnonzero(rivals["tuned"](root).reached))
    seconds = side_by_side(rivals, roots, rounds=3)
    print(", ".join(f"{name} {time * 1e3:.2f} ms" for name, time in seconds.items()))
    for name in ("tuned", "tuned with parents"):
        targets.at_least(f"SciPy's time over that of {name}", seconds["scipy"] / seconds[name], 15)
