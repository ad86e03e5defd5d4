"""Small random markets, and everything about them by the definitions alone."""

from collections import Counter
from hashlib import sha256
from itertools import product


def random_market(random):
    """Most of them set the sides against each other, which makes for several stable matchings."""
    right = [f"h{n}" for n in range(random.choice([1, 2, 3, 3, 4, 4]))]
    places = {h: random.choice([0, 2, 2, *[1] * 8]) for h in right}
    left = [f"a{n}" for n in range(min(sum(places.values()) + random.choice([-1, 0, 0, 0, 1]), 5))]
    if random.random() < 0.1:
        places["h0"] = "unlimited"
    kept, tied = random.choice([1, 1, 0.8]), random.choice([0, 0.3])
    against = random.random() < 0.7
    liking = {(one, other): random.random() for one in left for other in right}

    def listed(partners, score):
        choices = []
        for partner in sorted(partners, key=score):
            if random.random() > kept:
                continue
            if choices and random.random() < tied:
                choices[-1].append(partner)
            else:
                choices.append([partner])
        return [tie[0] if len(tie) == 1 else tie for tie in choices]

    def by_right(other):
        return lambda one: -liking[one, other] if against else random.random()

    return {
        "left_preferences": {a: listed(right, lambda h, a=a: liking[a, h]) for a in left},
        "right_preferences": {h: listed(left, by_right(h)) for h in right},
        "right_max": places,
        "favor": random.choice(["left", "right"]),
        "seed": random.randrange(1000),
    }


def as_tie(choice):
    return choice if isinstance(choice, list) else [choice]


class Market:
    """A matching is a dict from left to right. A rank is (choice, ticket)."""

    def __init__(self, body):
        self.left, self.right = (
            {
                owner: {
                    label: (number, sha256(f"{body['seed']}:{label}".encode()).hexdigest())
                    for number, choice in enumerate(choices)
                    for label in as_tie(choice)
                }
                for owner, choices in body[field].items()
            }
            for field in ("left_preferences", "right_preferences")
        )
        self.places = {h: 99 if n == "unlimited" else n for h, n in body["right_max"].items()}
        self.acceptable = {
            a: [h for h in ranks if a in self.right[h]] for a, ranks in self.left.items()
        }

    def matchings(self):
        for partners in product(*([None, *options] for options in self.acceptable.values())):
            matching = {a: h for a, h in zip(self.left, partners, strict=True) if h}
            if all(n <= self.places[h] for h, n in Counter(matching.values()).items()):
                yield matching

    def blocking_pairs(self, matching, by_draw=True):
        def prefers(ranks, one, other):
            return ranks[one] < ranks[other] if by_draw else ranks[one][0] < ranks[other][0]

        for a, options in self.acceptable.items():
            for h in options:
                if a in matching and not prefers(self.left[a], h, matching[a]):
                    continue
                taken = [b for b in matching if matching[b] == h]
                if len(taken) < self.places[h] or any(prefers(self.right[h], a, b) for b in taken):
                    yield a, h

    def stable_matchings(self):
        return [m for m in self.matchings() if not any(self.blocking_pairs(m))]

    def ranks(self, matching, side):
        """For each vertex of a side, the ranks of its partners from the best to the worst."""
        if side == "left":
            return [[self.left[a][matching[a]]] for a in self.left if a in matching]
        return [
            sorted(ranks[a] for a in matching if matching[a] == h)
            for h, ranks in self.right.items()
        ]

    def is_as_good(self, matching, other, side):
        """For every vertex of a side, and each of its places. Both matchings are stable."""
        return all(
            one <= another
            for own, others in zip(self.ranks(matching, side), self.ranks(other, side), strict=True)
            for one, another in zip(own, others, strict=True)
        )
