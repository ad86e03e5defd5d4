"""Answers by exhaustive search, straight from the definitions."""

from functools import cache


def matchings(request):
    """Every matching, as a tuple of the request's edges."""
    found = [()]
    for edge in map(tuple, request["edges"]):
        found += [(*m, edge) for m in found if all(e[0] != edge[0] and e[1] != edge[1] for e in m)]
    return found


def maximum_matchings(request):
    found = matchings(request)
    size = max(map(len, found))
    return [matching for matching in found if len(matching) == size]


def graph_game(request):
    """Functions of a play: its legal moves, and whether the player to move wins."""
    edges = {tuple(edge) for edge in request["edges"]}

    def moves(play):
        if len(play) % 2:
            return [v for v in request["right"] if (play[-1], v) in edges and v not in play[1::2]]
        unused = [u for u in request["left"] if u not in play[::2]]
        return [u for u in unused if not play or (u, play[-1]) in edges]

    return moves, _minimax(moves)


def hypergraph_game(hyperedges, cover):
    """The same for the hypergraph game, by testing each path of H' for chords."""

    def is_strong(play):
        vertices = ["v0", "v1", *(vertex for vertex, _ in play[1:])]
        held = [{"v0", "v1"}, {"v1", play[0]}, *(set(hyperedges[edge]) for _, edge in play[1:])]
        return len(set(vertices)) == len(vertices) and all(
            (vertex in members) == (i in (j, j + 1))
            for i, vertex in enumerate(vertices)
            for j, members in enumerate(held)
        )

    def moves(play):
        if not play:
            return list(cover)
        pairs = [(vertex, edge) for edge, members in enumerate(hyperedges) for vertex in members]
        return [move for move in pairs if is_strong((*play, move))]

    return moves, _minimax(moves)


def _minimax(moves):
    @cache
    def mover_wins(play):
        return any(not mover_wins((*play, move)) for move in moves(play))

    return mover_wins


def packing_number(hyperedges):
    packings = {(frozenset(), 0)}
    for members in hyperedges:
        packings |= {
            (used.union(members), n + 1) for used, n in packings if used.isdisjoint(members)
        }
    return max(n for _, n in packings)


def transversal_number(hyperedges):
    choices = {frozenset()}
    for members in hyperedges:
        met = {chosen for chosen in choices if not chosen.isdisjoint(members)}
        choices = met | {chosen | {vertex} for chosen in choices - met for vertex in members}
    return min(map(len, choices))
