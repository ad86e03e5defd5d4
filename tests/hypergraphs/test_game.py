import pytest

from tests.support import brute_force
from tests.support.api import ask, refusal
from tests.support.hypergraphs import is_balanced, random_hypergraphs

ROUTE = "hypergraph-game"
CLASH = {
    "hyperedges": {"a": ["A", "gpu", "disk"], "b": ["B", "gpu"], "c": ["C"]},
    "cover": ["A", "B", "C"],
}


def as_move(move):
    return tuple(move) if isinstance(move, list) else move


def test_a_named_winner_beats_every_reply_and_balanced_input_always_has_one():
    unnamed = 0
    for request in random_hypergraphs(1500, 2, with_cover=True):
        hyperedges, cover = request["hyperedges"], request["cover"]
        moves, mover_wins = brute_force.hypergraph_game(hyperedges, cover)
        winner = ask(ROUTE, request)["winner"]
        if is_balanced(hyperedges):  # Theorem 4
            assert winner == (2 if brute_force.packing_number(hyperedges) == len(cover) else 1)
        if winner is None:
            unnamed += 1
            continue
        assert winner == (1 if mover_wins(()) else 2)
        plays = [()]
        for play in plays:
            position = ask(ROUTE, {**request, "play": play})
            assert set(map(as_move, position["legal_moves"])) == set(moves(play))
            assert position["winner"] == winner
            if position["to_move"] == winner:
                assert as_move(position["winning_move"]) in moves(play)
                plays.append((*play, as_move(position["winning_move"])))
            else:
                plays += [(*play, move) for move in moves(play)]
    assert unnamed > 0


def test_no_winner_is_named_once_play_has_left_the_strategy():
    position = ask(ROUTE, {**CLASH, "play": ["C"]})
    assert (position["winner"], position["winning_move"]) == (None, None)
    assert "left the strategy" in position["summary"]
    position = ask(ROUTE, {**CLASH, "play": ["C", ["C", "c"]]})
    assert (position["finished"], position["winner"]) == (True, 2)


def test_without_proof_the_strategy_is_offered_but_not_promised():
    too_many_replies = [[job, "room", f"{job}{n}"] for job in "AB" for n in range(700)]
    position = ask(ROUTE, {"hyperedges": too_many_replies, "cover": ["A", "B"]})
    assert (position["winner"], position["winning_move"]) == (None, None)
    assert position["strategy_move"] in ("A", "B")
    assert "if the hypergraph is balanced" in position["summary"]


@pytest.mark.parametrize(
    "play",
    [
        ["gpu"],
        [["A", "a"]],
        ["A", "gpu"],
        ["A", ["B", "b"]],
        ["A", ["A", "b"]],
        ["A", ["A", "z"]],
        ["A", ["A", "a"], ["gpu", "a"]],
        ["A", ["A", "a"], ["A", "a"]],
    ],
)
def test_an_illegal_move_is_pointed_at(play):
    error = refusal(ROUTE, {**CLASH, "play": play})
    assert (error.status, error.errors[0].pointer) == (422, f"/play/{len(play) - 1}")
