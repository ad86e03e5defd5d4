"""Allocations by the book: random requests, brute force, a linear program, and the proof's rule.

All of it works on the JSON of a request and its answer, and shares nothing with the package.
"""

import math
from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
from scipy.optimize import linprog

GOALS = [
    "most",
    "min-weight",
    "max-weight",
    "even-left",
    "even-right",
    "keep",
    "min-largest",
    "max-smallest",
]
SIDES = "left", "right"


def random_request(random, weights=range(-3, 6), size=3, most=3, goals=None, density=0.7):
    """With every field, some of the time. Its pins may be beyond a maximum."""
    labels = {
        side: [f"{side[0]}{n}" for n in range(max(random.choices(range(1, size + 1), k=2)))]
        for side in SIDES
    }
    pairs = [list(pair) for pair in product(*labels.values()) if random.random() < density]
    random.shuffle(pairs)
    pair_max = random.choice([1, 1, most - 1, "unlimited"])
    if size == 3:  # Small enough for brute force.
        pairs = pairs[: 9 if pair_max == 1 else 5]
    reach = 1 if pair_max == 1 else most - 1
    request = {
        **labels,
        "edges": [[*pair, random.choice(weights)] for pair in pairs],
        "no_edge": [],
        "pair_max": pair_max,
        "goals": goals or random.sample(GOALS, random.randint(1, 4)),
        "pinned": [pair for pair in pairs if random.random() < 0.5 / size**2],
        "previous": [[*p, random.randint(1, reach)] for p in pairs if random.random() < 0.4],
    }
    request["previous"].append(["gone", "r0", 1])
    if "keep" not in request["goals"]:
        request["previous"] = None
    for side in SIDES:
        has_minimums = random.random() < 0.6
        least = {v: has_minimums * random.randint(0, most - 1) for v in labels[side]}
        request[f"{side}_min"] = least
        request[f"{side}_max"] = [
            max(random.randint(least[v], most), random.randint(0, 2)) for v in labels[side]
        ]
        if side == "left" and random.random() < 0.2:
            request["left_max"] = "unlimited"
        if random.random() < 0.4:
            group_of = {v: random.randrange(size) for v in labels[side]}
            request[f"{side}_groups"] = {
                f"g{n}": {
                    "members": [v for v in labels[side] if group_of[v] == n],
                    **{key: random.randint(0, most) for key in keys},
                }
                for n in range(size - 1)
                for keys in [random.choice([["max"], ["max_each"], ["max", "max_each"]])]
            }
    return request


def _number(bound):
    return math.inf if bound == "unlimited" else bound


class Book:
    """A request from random_request. A plan is a tuple with an amount for each edge."""

    def __init__(self, request):
        self.request, self.goals = request, ["minimums", *request["goals"]]
        self.pairs = [tuple(edge[:2]) for edge in request["edges"]]
        self.weights = [Fraction(edge[2]) for edge in request["edges"]]
        self.pair_max = _number(request["pair_max"])
        self.pins = self.plan(request["pinned"])
        self.previous = self.plan(request["previous"] or ())
        self.limits, self.minimums = {}, Counter()  # A limit is its edges and its maximum.
        for end, side in enumerate(SIDES):
            maximums = request[f"{side}_max"]
            for index, v in enumerate(request[side]):
                top = math.inf if maximums == "unlimited" else maximums[index]
                self.limits[side, v] = self._edges(end, [v]), top
                self.minimums[side, v] = request[f"{side}_min"][v]
            for name, group in request.get(f"{side}_groups", {}).items():
                edges = self._edges(end, group["members"])
                self.limits[f"{side}_groups", name, None] = edges, group.get("max", math.inf)
                for partner in request[SIDES[1 - end]] if "max_each" in group else ():
                    shared = [e for e in edges if self.pairs[e][1 - end] == partner]
                    self.limits[f"{side}_groups", name, partner] = shared, group["max_each"]

    def _edges(self, end, members):
        return [e for e, pair in enumerate(self.pairs) if pair[end] in members]

    def plan(self, rows):
        amounts = {tuple(row[:2]): [*row, 1][2] for row in rows}
        return tuple(amounts.get(pair, 0) for pair in self.pairs)

    def rows(self, plan):
        return [[*pair, amount] for pair, amount in zip(self.pairs, plan, strict=True) if amount]

    def load(self, limit, plan):
        return sum(plan[edge] for edge in self.limits[limit][0])

    def fits(self, plan):
        return all(self.load(limit, plan) <= top for limit, (_, top) in self.limits.items())

    def plans(self):
        ranges = (range(pin, min(self.pair_max, 3) + 1) for pin in self.pins)
        return filter(self.fits, product(*ranges))

    def worst(self, goal, plan):
        """As a cost, and below every other if nothing is in use."""
        sign = 1 if goal == "min-largest" else -1
        in_use = (sign * w for w, amount in zip(self.weights, plan, strict=True) if amount)
        return max(in_use, default=-math.inf)

    def edge_cost(self, goal, edge, amount, worst):
        weight = self.weights[edge]
        return {
            "most": -amount,
            "min-weight": weight * amount,
            "max-weight": -weight * amount,
            "keep": max(0, self.previous[edge] - amount),
            "min-largest": amount * (weight == worst),
            "max-smallest": amount * (-weight == worst),
        }.get(goal, 0)

    def limit_cost(self, goal, limit, load):
        if goal == "minimums":
            return max(0, self.minimums[limit] - load)
        return load**2 if goal == f"even-{limit[0]}" else 0

    def score(self, goal, plan):
        """The worst weight, if the goal is about that, and the sum of its costs."""
        worst = self.worst(goal, plan) if goal in ("min-largest", "max-smallest") else 0
        if goal == "minimums" or goal.startswith("even"):
            return worst, sum(self.limit_cost(goal, n, self.load(n, plan)) for n in self.limits)
        return worst, sum(
            self.edge_cost(goal, *item, worst)
            for item in enumerate(plan)
            if item[1] or goal == "keep"
        )

    def scores(self, plan):
        return [self.score(goal, plan) for goal in self.goals]

    def best_plans(self):
        plans = list(self.plans())
        for goal in self.goals:
            scores = [self.score(goal, plan) for plan in plans]
            best = min(scores)
            plans = [plan for plan, score in zip(plans, scores, strict=True) if score == best]
        return plans

    def keeps_the_rule(self, answer):
        """With each range as a list of its values, of which one stands for all beyond reach."""
        plan = self.plan(answer["allocation"])
        edges = [range(pin, min(self.pair_max, 20) + 1) for pin in self.pins]
        limits = {limit: range(min(top, 20) + 1) for limit, (_, top) in self.limits.items()}
        for entry in answer["proof"]:
            goal, tolerance, prices = entry["goal"], Fraction(entry["tolerance"]), Counter()
            for term in entry["prices"], *entry.get("corrections", ()):
                for kind, rows in term.items():
                    prices.update({(kind, *row[:-1]): Fraction(row[-1]) for row in rows})
            worst = self.worst(goal, plan)
            for edge, values in enumerate(edges):
                price = sum(p for limit, p in prices.items() if edge in self.limits[limit][0])
                cost = {"min-largest": 1, "max-smallest": -1}.get(goal, 0) * self.weights[edge]
                if goal in ("min-largest", "max-smallest") and cost > worst:
                    values = [t for t in values if t == 0]
                costs = {t: self.edge_cost(goal, edge, t, worst) + t * price for t in values}
                edges[edge] = _minimizers(costs, tolerance)
            for limit, values in limits.items():
                costs = {t: self.limit_cost(goal, limit, t) - t * prices[limit] for t in values}
                limits[limit] = _minimizers(costs, tolerance)
        return all(amount in values for amount, values in zip(plan, edges, strict=True)) and all(
            self.load(limit, plan) in values for limit, values in limits.items()
        )

    def needs_and_available(self, shortage):
        needy = [(side, v) for side in SIDES for v in shortage[side]]
        held = [
            (kind, *(row if isinstance(row, list) else [row]))
            for kind, rows in shortage["held_by"].items()
            for row in rows
        ]
        e = Counter(edge for limit in needy for edge in self.limits[limit][0])
        e.subtract(edge for limit in held for edge in self.limits[limit][0])
        available = sum(self.limits[limit][1] for limit in held)
        available += sum(n * (self.pair_max if n > 0 else self.pins[edge]) for edge, n in e.items())
        return sum(self.minimums[limit] for limit in needy), available

    def linear_optima(self, most):
        """The value of each goal but the two about worst weights, with loads up to `most`.

        A convex cost is a further variable that lies above each of its pieces.
        """
        count, limits = len(self.pairs), list(self.limits)
        width = count + len(self.goals) * (count + len(limits))
        loads = np.zeros((len(limits), width))
        for row, limit in zip(loads, limits, strict=True):
            row[self.limits[limit][0]] = 1
        rows, tops = list(loads), [min(self.limits[limit][1], most) for limit in limits]
        bounds = [(pin, min(self.pair_max, most)) for pin in self.pins] + [(0, None)] * (
            width - count
        )
        unit, spare, values = np.eye(width), iter(range(count, width)), []
        for goal in self.goals:
            objective = np.zeros(width)
            for edge in range(count):
                if goal == "keep":
                    objective[extra := next(spare)] = 1
                    rows.append(-unit[edge] - unit[extra])
                    tops.append(-self.previous[edge])
                else:
                    objective[edge] = self.edge_cost(goal, edge, 1, None)
            for load, limit in zip(loads, limits, strict=True):
                costs = [self.limit_cost(goal, limit, t) for t in range(most + 1)]
                if any(costs):
                    objective[extra := next(spare)] = 1
                    for slope, t in {costs[t + 1] - costs[t]: t for t in range(most)}.items():
                        rows.append(slope * load - unit[extra])
                        tops.append(slope * t - costs[t])
            values.append(round(linprog(objective, np.array(rows), tops, bounds=bounds).fun))
            rows.append(objective)
            tops.append(values[-1] + 1e-7)
        return values


def _minimizers(costs, tolerance):
    best = min(costs, key=costs.get, default=None)
    return [t for t, cost in costs.items() if cost - costs[best] <= tolerance * abs(t - best)]


def books(random, count, **options):
    while count:
        book = Book(random_request(random, **options))
        if book.fits(book.pins):
            count -= 1
            yield book
