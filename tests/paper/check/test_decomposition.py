import pytest

from tests.support.damage import REMOVED, conditions_broken_by


def sides(left, right):
    return {"left": list(left), "right": list(right)}


REQUEST = {
    "adjacency": {
        "a": ["u"],
        "b": ["u"],
        "c": ["v", "u"],
        "d": ["w", "x", "v"],
        "e": ["w", "x"],
        "f": ["y", "z"],
    }
}
MAXIMUM = {
    "size": 5,
    "matching": [["a", "u"], ["c", "v"], ["d", "w"], ["e", "x"], ["f", "y"]],
    "unmatched": sides("b", "z"),
    "vertex_cover": sides("cdef", "u"),
}
DECOMPOSITION = {
    **MAXIMUM,
    "crowded": sides("ab", "u"),
    "blocks": [sides("c", "v"), sides("de", "wx")],
    "spare": sides("f", "yz"),
    "forced_edges": [["c", "v"]],
    "impossible_edges": [["c", "u"], ["d", "v"]],
}
NO_EDGE_LISTS = {"forced_edges": REMOVED, "impossible_edges": REMOVED}


@pytest.mark.parametrize(
    ("changes", "condition"),
    [
        ({"size": 6}, "size"),
        ({"unmatched.left": []}, "unmatched"),
        ({"unmatched.right": ["z", "u"]}, "unmatched"),
        ({"vertex_cover": sides("acdef", "")}, "cover_meets_edges"),
        ({"vertex_cover.right": ["u", "v"]}, "cover_size"),
        ({"vertex_cover": REMOVED}, "missing"),
        ({"matching": REMOVED}, "missing"),
        # A valid matching that is not maximum.
        ({"matching": MAXIMUM["matching"][1:], "size": 4, "unmatched": REMOVED}, "cover_size"),
    ],
)
def test_a_damaged_maximum_matching_fails_for_that_reason(changes, condition):
    assert conditions_broken_by(changes, "maximum-matching", REQUEST, MAXIMUM) == {condition}


@pytest.mark.parametrize(
    ("changes", "conditions"),
    [
        ({"vertex_cover.right": ["u", "v"]}, {"cover_size"}),
        ({"blocks": [sides("de", "wx")]}, {"partition"}),
        ({"spare.left": ["f", "c"]}, {"partition"}),
        ({"blocks": [sides("de", "wx"), sides("c", "v")]}, {"block_order"}),
        ({"blocks": [sides("c", "v"), sides("de", "xw")]}, {"block_pairs"}),
        ({"blocks": [sides("c", "vw"), sides("de", "x")]}, {"block_pairs"}),
        ({"blocks": [*DECOMPOSITION["blocks"], sides("", "")]}, {"block_pairs"}),
        ({"blocks": [sides("cde", "vwx")], **NO_EDGE_LISTS}, {"block_irreducible"}),
        ({"blocks": [sides("dec", "wxv")], **NO_EDGE_LISTS}, {"block_irreducible"}),
        (
            {"blocks": [sides("c", "v"), sides("d", "w"), sides("e", "x")], **NO_EDGE_LISTS},
            {"block_order"},
        ),
        (
            {"crowded": sides("abc", "uv"), "blocks": [sides("de", "wx")], **NO_EDGE_LISTS},
            {"crowded"},
        ),
        ({"spare": sides("def", "wxyz"), "blocks": [sides("c", "v")]}, {"spare"}),
        ({"forced_edges": []}, {"forced_edges"}),
        ({"forced_edges": [["c", "v"], ["a", "u"]]}, {"forced_edges"}),
        ({"forced_edges": [["c", "v"], ["c", "v"]]}, {"forced_edges"}),
        ({"impossible_edges": [["c", "u"]]}, {"impossible_edges"}),
        ({"blocks": REMOVED}, {"missing"}),
    ],
)
def test_a_damaged_decomposition_fails_for_that_reason(changes, conditions):
    assert conditions_broken_by(changes, "decomposition", REQUEST, DECOMPOSITION) == conditions
