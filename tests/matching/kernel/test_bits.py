import numpy as np
import pytest

from sandhi_index.matching.kernel.arrays import bit_count, count_bits_by_bytes


@pytest.mark.parametrize("count", [bit_count, count_bits_by_bytes])
@pytest.mark.parametrize("kind", [np.uint8, np.uint32, np.uint64])
def test_bits_are_counted_in_any_shape_and_layout(count, kind):
    numbers = np.random.default_rng(1).integers(np.iinfo(kind).max, size=(5, 8), dtype=kind, endpoint=True)
    for some in numbers, numbers.T, numbers[:, ::3], numbers[:0]:
        assert count(some).dtype == np.uint8
        assert count(some).tolist() == [[number.bit_count() for number in row] for row in some.tolist()]
