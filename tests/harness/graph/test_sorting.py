import numpy as np
import pytest

from harness.graph.sorting import FEW_KEYS, GROUP_KEYS, sort_edges

ORDERS = {
    "random": lambda ends: ends,
    "star": lambda ends: np.stack([np.full_like(ends[0], ends[0].max(initial=0)), ends[1]]),
    "ascending": lambda ends: ends[:, np.lexsort(ends[::-1])],
    "only the last out of place": lambda ends: np.roll(ends[:, np.lexsort(ends[::-1])], -1, axis=1),
}


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("edges", [0, 1, FEW_KEYS, FEW_KEYS + 1, 5 * GROUP_KEYS])
def test_edges_come_out_as_numpy_sorts_them(order, directed, edges):
    for bits in (1, 2, 6, 12, 17, 23, 31):  # from one pass to six
        ends = ORDERS[order](np.random.default_rng(bits).integers(2**bits, size=(2, edges)))
        blocks = [tuple(part) for part in np.array_split(ends, 3, axis=1)]
        keys = np.empty(edges, np.int64)
        sort_edges(blocks, bits, directed, keys)
        sources, targets = ends if directed else np.sort(ends, axis=0)
        assert np.array_equal(keys, np.sort(sources << bits | targets))
        assert not blocks
