from fractions import Fraction

import numpy as np
import pytest

from hallmatch.core.check import Scale


@pytest.mark.parametrize("count", [0, 5, 3000])  # Long arrays are added up another way.
@pytest.mark.parametrize("exponents", [(0, 1), (-1074, -1000), (-1074, 1023), (60, 90)])
def test_a_total_is_exact(count, exponents):
    random = np.random.default_rng(1)
    values = np.ldexp(random.uniform(-1, 1, count), random.integers(*exponents, count))
    values[::7] = 0
    scale = Scale().including(values)
    assert scale.value(scale.total(values)) == sum(map(Fraction, values.tolist()))
    assert [scale.value(n) for n in scale.integers(values)] == values.tolist()
