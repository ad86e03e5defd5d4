"""Small graphs, as request bodies whose labels are their vertex numbers."""

import random
from itertools import compress, product


def graph(left_count, right_count, edges):
    sides = {"left": list(range(left_count)), "right": list(range(right_count))}
    return {**sides, "edges": [list(edge) for edge in edges]}


def all_graphs(most_left, most_right):
    for left_count, right_count in product(range(most_left + 1), range(most_right + 1)):
        pairs = list(product(range(left_count), range(right_count)))
        for chosen in product([False, True], repeat=len(pairs)):
            yield graph(left_count, right_count, compress(pairs, chosen))


def random_graphs(count, most, seed, weight=None):
    """`weight` draws one weight from a Random."""
    chance = random.Random(seed)
    for _ in range(count):
        left_count = chance.randint(0, most)
        right_count = left_count if chance.random() < 0.4 else chance.randint(0, most)
        density = chance.choice([1, 2, 3, most]) / most
        edges = [
            [*pair, weight(chance)] if weight else pair
            for pair in product(range(left_count), range(right_count))
            if chance.random() < density
        ]
        chance.shuffle(edges)
        yield graph(left_count, right_count, edges)


def worst_case(n):
    """Proposition 4's family: left w1..wn, right v2..vn, and v_i joined to w1..w(n-i+1)."""
    return graph(n, n - 1, [(w - 1, i - 2) for i in range(2, n + 1) for w in range(1, n - i + 2)])


def neighbors(request, group):
    return {edge[1] for edge in request["edges"] if edge[0] in group}
