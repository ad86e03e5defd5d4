import pytest

from tests.support import brute_force
from tests.support.api import ask, refusal
from tests.support.graphs import all_graphs, random_graphs


def test_every_position_agrees_with_minimax():
    for request in [*all_graphs(2, 3), *random_graphs(70, 4, seed=1)]:
        moves, mover_wins = brute_force.graph_game(request)
        plays = [()]
        for play in plays:
            plays += [(*play, move) for move in moves(play)]
            answer = ask("game", {**request, "play": play})
            mover = 1 if len(play) % 2 else 2
            assert (answer["to_move"], answer["legal_moves"]) == (mover, moves(play))
            assert answer["finished"] == (not moves(play))
            assert answer["winner"] == (mover if mover_wins(play) else 3 - mover)
            if mover_wins(play):
                assert answer["winning_move"] in moves(play)
                assert not mover_wins((*play, answer["winning_move"]))
            else:
                assert answer["winning_move"] is None


@pytest.mark.parametrize("algorithm", ["auto", "game-literal", "push-relabel"])
def test_the_winner_plays_sigma(algorithm):
    for graph in random_graphs(60, 9, seed=2):
        request = {**graph, "algorithm": algorithm}
        sigma = ask("solve", request)["assignment"]["sigma"]
        winner, advice = (1, dict(sigma["left"])) if sigma["v0"] else (2, dict(sigma["right"]))
        play = []
        while not (position := ask("game", {**request, "play": play}))["finished"]:
            if position["to_move"] == winner:
                assert position["winning_move"] == (advice[play[-1]] if play else sigma["v1"])
                play.append(position["winning_move"])
            else:
                play.append(position["legal_moves"][-1])
        assert position["winner"] == winner


@pytest.mark.parametrize(
    ("play", "reason"),
    [
        (["mon"], "chooses a left vertex"),
        (["Ann"], 'Did you mean "ann"?'),
        (["bo", "tue"], "not a neighbor"),
        (["ann", "tue", "bo"], "not a neighbor"),
        (["ann", "mon", "ann"], "chosen already"),
        (["ann", None], "A label is"),
    ],
)
def test_an_illegal_move_is_pointed_at(play, reason):
    error = refusal("game", {"adjacency": {"ann": ["mon", "tue"], "bo": ["mon"]}, "play": play})
    assert (error.status, error.errors[0].pointer) == (422, f"/play/{len(play) - 1}")
    assert reason in error.detail
