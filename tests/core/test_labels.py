"""The search for slips of the pen among labels."""

import random
import string

import pytest

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.forms.labels import find_slips


@pytest.mark.parametrize(
    ("slip", "meant"),
    [
        ("mercey", "mercy"),
        ("mecry", "mercy"),
        (" City", "city"),
        ("Cardiologie", "Cardiology"),
        ("Wensday", "Wednesday"),
        ("room 07", "Room 7"),
        ("7", 7),
    ],
)
def test_a_slip_is_found(slip, meant):
    known = ["mercy", "city", "Cardiology", "Wednesday", "Room 7", 7, "Room 8"]
    assert find_slips([slip, "general"], known) == {slip: meant}


def test_other_digits_or_many_other_letters_make_another_label():
    assert find_slips(["room 12", 12, "thu"], ["room 13", "room 1", 13, "tue"]) == {}
    assert find_slips(["thu"], ["tue"], likeness=0.66) == {"thu": "tue"}


def test_the_likest_label_is_named():
    assert find_slips(["annette"], ["annetta b", "anette", "annet"]) == {"annette": "anette"}


def test_a_slip_is_found_behind_thousands_of_labels():
    draw = random.Random(0)
    words = ["".join(draw.choices(string.ascii_lowercase, k=12)) for _ in range(4000)]
    slips = find_slips([*words[:2000], "mercey"], [*words[2000:], "mercy"])
    assert slips == {"mercey": "mercy"}


def test_too_many_labels_are_refused_rather_than_passed():
    with pytest.raises(InvalidRequestError, match="too many labels"):
        find_slips(["a" * length for length in range(1000)], ["b"])
