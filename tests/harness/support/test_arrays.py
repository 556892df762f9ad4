import numpy as np
import pytest

from harness.plugin import aligned_zeros


@pytest.mark.parametrize("shape", [(0,), (0, 3), (5,), (3, 7), (2**17,), (2, 2**19 + 1)])
@pytest.mark.parametrize("dtype", [np.uint8, np.int32, np.float64])
def test_an_array_is_zero_writable_and_starts_on_a_pair_of_cache_lines(shape, dtype):
    array = aligned_zeros(shape, dtype)
    assert (array.shape, array.dtype, array.any(), array.flags.carray) == (shape, dtype, False, True)
    assert array.size == 0 or array.ctypes.data % 128 == 0


def test_one_less_than_nothing_is_empty_wherever_it_lies():
    arrays = [aligned_zeros(-1) for _ in range(8)]
    assert [len(array) for array in arrays] == [0] * 8


def test_objects_are_refused():
    with pytest.raises(TypeError, match="holds numbers, not object"):
        aligned_zeros(4, object)
