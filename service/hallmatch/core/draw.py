"""A fair draw that anyone can check.

A label's ticket is the SHA-256 of SEED:LABEL in UTF-8, as `printf 7:ann | sha256sum` prints it.
The lower ticket comes first. So the order in which the labels are given changes nothing.
"""

from hashlib import sha256
from numbers import Integral

import numpy as np

from hallmatch.core.fields import Text
from hallmatch.core.graph import Ints, Label


class Seed(Text):
    """Loads the seed as the text that tickets are made from, so 7 and "7" are the same seed.

    As a kind of Text, it is taken from a form or a flag as it was typed, leading zeros and all.
    """

    json_schema = {"oneOf": [{"type": "integer"}, {"type": "string", "minLength": 1}]}

    def read(self, value: object) -> str:
        if isinstance(value, str) and value:
            return value
        if isinstance(value, Integral) and not isinstance(value, bool):
            return str(value)
        raise self.expected("a whole number, or a string that is not empty", value)


def draw_order(seed: str, labels: list[Label]) -> Ints:
    """The positions of the labels, from the first in the draw to the last."""
    after_seed = sha256(f"{seed}:".encode())  # A long seed is hashed once, not for each label.
    tickets = []
    for label in labels:
        ticket = after_seed.copy()
        ticket.update(str(label).encode())
        tickets.append(ticket.digest())
    return np.argsort(np.array(tickets, "S32")).astype(np.int32)
