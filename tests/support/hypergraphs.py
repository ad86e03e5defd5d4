import random

import networkx


def random_hypergraphs(count, seed, with_cover):
    """Requests in which vertices below 10 are the cover, if there is one."""
    chance = random.Random(seed)
    for _ in range(count):
        jobs, resources = chance.randint(1, 4), range(10, 10 + chance.randint(3, 6))
        hyperedges = [
            [chance.randrange(jobs)] * with_cover
            + chance.sample(resources, chance.choice([1 - with_cover, 1, 2, 2, 2, 2, 3]))
            for _ in range(chance.randint(0, 8))
        ]
        yield {"hyperedges": hyperedges, **({"cover": list(range(jobs))} if with_cover else {})}


def is_balanced(hyperedges):
    incidence = networkx.Graph(
        (("hyperedge", index), vertex)
        for index, members in enumerate(hyperedges)
        for vertex in members
    )
    return all(len(cycle) % 4 == 0 for cycle in networkx.chordless_cycles(incidence))


def hard_hypergraph(size):
    """Random sets of five, for which no integer program proves an optimum in a few seconds."""
    chance = random.Random(1)
    return [chance.sample(range(size), 5) for _ in range(5 * size)]
