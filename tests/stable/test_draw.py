from hashlib import sha256

import numpy as np
import pytest

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.fields import Seed
from hallmatch.core.forms.labels import draw_order


def test_the_draw_is_in_the_order_of_the_printed_tickets():
    labels = ["Zoë", "", *range(3000)]
    drawn = [labels[position] for position in draw_order("spring 2027", labels)]
    printed = [sha256(f"spring 2027:{label}".encode()).hexdigest() for label in drawn]
    assert len(set(drawn)) == len(labels)
    assert printed == sorted(printed)


def test_a_number_is_the_same_seed_as_its_digits():
    assert Seed().read(7) == Seed().read(np.int64(7)) == Seed().read("7") == "7"


@pytest.mark.parametrize("seed", [True, 1.5, "", [7]])
def test_other_seeds_are_refused(seed):
    with pytest.raises(InvalidRequestError, match="whole number"):
        Seed().read(seed)
