"""Weights as multiples of a power of two."""

from fractions import Fraction

import numpy as np
import pytest

from hallmatch.weighted.solve.digits import rounded_down


@pytest.mark.parametrize("exponent", [-1100, -97, -20, 0, 500])
def test_floats_are_rounded_down_exactly(exponent):
    sizes = [0.0, 5e-324, 1e-300, 1e-30, 0.1, 1.0, 12345.678, 1e300]
    for count in 5, len(sizes):
        numbers = np.array(sizes[:count] + [-size for size in sizes[:count]])
        floors = [Fraction(number) // Fraction(2) ** exponent for number in numbers.tolist()]
        assert rounded_down(numbers, exponent).tolist() == floors
