"""Allocations with every rule, by brute force. It works on a request's JSON and nothing else."""

import math
from collections import Counter
from fractions import Fraction
from functools import cache, cached_property
from hashlib import sha256
from itertools import combinations, product

from tests.support.allocations import GOALS, SIDES

ALL_GOALS = [*GOALS, "left-minimums", "right-minimums", "rank-maximal"]
RULES = ["sizes", "times", "optional", "fairness", "groups", "together", "forbidden"]
RULES += ["priority", "fair groups", "penalties"]


def random_request(random, rules=RULES, weights=(1, 2, 2, 3, 5, -1), chance=0.3, most_pairs=8):
    """Each of `rules` is on each side some of the time. Its pins may clash."""
    labels = {side: [f"{side[0]}{n}" for n in range(random.randint(2, 4))] for side in SIDES}
    pairs = [list(pair) for pair in product(*labels.values()) if random.random() < 0.8]
    random.shuffle(pairs)
    pair_max = random.choice([1, 1, 1, 2])
    pairs = pairs[: most_pairs if pair_max == 1 else most_pairs // 2 + 1]
    request = {
        **labels,
        "edges": [[*pair, random.choice(weights)] for pair in pairs],
        "pair_max": pair_max,
        "goals": random.sample(ALL_GOALS, random.randint(0, 3)),
        "pinned": [pair for pair in pairs if random.random() < 0.05],
        "previous": [[*p, random.randint(1, pair_max)] for p in pairs if random.random() < 0.4],
        "seed": random.choice([None, random.randrange(100)]),
    }

    goals = request["goals"]
    if "keep" not in goals:
        del request["previous"]

    def has(rule):
        return rule in rules and random.random() < chance

    if has("forbidden"):
        request["forbidden"] = [p for p in pairs[:2] if p not in request["pinned"]]
    for side in SIDES:
        if has("sizes"):
            request[f"{side}_sizes"] = {v: random.choice([1, 2, 3, 1.5, 0.7]) for v in labels[side]}
            if not {"left-minimums", "right-minimums"} & set(goals):
                goals.insert(random.randint(0, len(goals)), f"{random.choice(SIDES)}-minimums")
    for side, other in SIDES, SIDES[::-1]:
        own, steps = labels[side], [0, 1, 2, 3, *([1.5, 2.2] * (f"{other}_sizes" in request))]
        least = {v: random.choice(steps[:3] + steps[4:]) * (random.random() < 0.6) for v in own}
        request[f"{side}_min"] = least
        request[f"{side}_max"] = {v: max(least[v], *random.choices(steps, k=2)) for v in own}
        if has("times"):
            starts = {v: random.randint(0, 6) for v in own if random.random() < 0.9}
            request[f"{side}_times"] = dict.fromkeys(own) | {
                v: [t, t + random.choice([1, 2, 3.5])] for v, t in starts.items()
            }
            if random.random() < 0.5:
                request["rest"] = random.choice([1, {v: random.randint(0, 2) for v in starts}])
        if has("optional"):
            request[f"{side}_optional"] = random.choice([True, random.sample(own, 1)])
        if has("fairness"):
            if f"even-{side}" not in goals:
                goals.insert(random.randint(0, len(goals)), f"even-{side}")
            request[f"{side}_history"] = {v: random.choice(steps) for v in own}
            if random.random() < 0.5:
                request[f"{side}_shares"] = {v: random.choice([1, 2, 3, 0.8]) for v in own}
        groups = request[f"{side}_groups"] = {}
        for name in "abc" if has("groups") else "":
            group = groups[name] = {"members": random.sample(own, random.randint(1, len(own)))}
            for term in random.sample(["min", "max", "min_each", "max_each"], random.randint(1, 2)):
                choices = [0, 1] if term.startswith("min") else [1, 1, 2, 3]
                group[term] = random.choice(choices)
                if term.endswith("each") and random.random() < 0.4:
                    group[term] = {v: random.choice(choices) for v in labels[other][1:]}
            may_count_sizes = f"{side}_sizes" in request and {"min_each", "max_each"} & set(group)
            group["by_size"] = bool(may_count_sizes) and random.random() < 0.5
        for name in "de"[: random.randint(1, 2)] if has("together") else "":
            groups[name] = {"members": random.sample(own, 2), "together": True}
        added = []
        if has("priority"):
            priorities = {v: random.choice([0, 1, 2, 5, 0.1, 0.2, 0.3, -1]) for v in own[1:]}
            request[f"{side}_priority"] = priorities | {own[0]: random.choice([1, 3])}
            added.append(f"{side}-priority")
        if has("fair groups"):
            if not groups or random.random() < 0.5:
                groups["f"] = {"members": random.sample(own, 2)}
                groups["f"]["by_size"] = f"{side}_sizes" in request and random.random() < 0.5
            name = "f" if "f" in groups else random.choice(list(groups))
            added.append(f"even-{other}:{name}")
        if has("penalties"):
            for name in "gh"[: random.randint(1, 2)]:
                members = random.sample(own, random.randint(2, len(own)))
                groups[name] = {"members": members, "by_size": False}
                for term in random.sample(["max", "max_each", "together"], random.randint(1, 2)):
                    groups[name][term] = term == "together" or random.randint(0, 1)
            for name, group in groups.items():
                may_bend = group.get("together") or "max" in group or "max_each" in group
                if name in "gh" or (may_bend and random.random() < 0.5):
                    group["penalty"] = random.choice([1, 2, 5, 0.3])
            added += [] if "penalties" in goals else ["penalties"]
        for goal in added:
            goals.insert(random.randint(0, len(goals)), goal)
    return request | {"goals": goals or ["minimums"]}


def by_ticket(seed, labels):
    return sorted(labels, key=lambda label: sha256(f"{seed}:{label}".encode()).hexdigest())


def lottery_points(request):
    """What each pair earns. It pays a fee where nothing else would notice one more pair."""
    left, right = (by_ticket(request["seed"], request[side])[::-1] for side in SIDES)
    noticing = ["most", "rank-maximal", "even-left", "even-right"]
    if all(w for *pair, w in request["edges"] if pair not in request.get("forbidden", ())):
        noticing += ["min-weight", "max-weight"]
    is_noticed = any(goal in noticing for goal in request["goals"])
    for side in SIDES:
        least, most = request[f"{side}_min"], request[f"{side}_max"]
        is_fixed = most in (least, list(least.values()))
        is_noticed |= is_fixed and not request.get(f"{side}_optional")
    fee = 0 if is_noticed else len(left) + len(right) + 1
    return {(u, v): left.index(u) + right.index(v) + 2 - fee for u, v in product(left, right)}


@cache
def exact(number):
    return number if isinstance(number, int) else Fraction(str(number))


class RuleBook:
    """A plan is a Counter from pairs to amounts."""

    def __init__(self, request):
        self.request = request
        banned = list(map(tuple, request.get("forbidden", ())))
        self.weights = {(u, v): exact(w) for u, v, w in request["edges"] if (u, v) not in banned}

    @cached_property
    def points(self):
        return lottery_points(self.request)

    def field(self, side, name, vertex, default=None):
        return self.request.get(f"{side}_{name}", {}).get(vertex, default)

    def partners(self, plan, side, vertex):
        end = SIDES.index(side)
        return Counter({pair[1 - end]: n for pair, n in plan.items() if pair[end] == vertex and n})

    def load(self, plan, side, vertex):
        other, partners = SIDES[side == "left"], self.partners(plan, side, vertex)
        return sum(n * exact(self.field(other, "sizes", v, 1)) for v, n in partners.items())

    def is_optional(self, side, vertex):
        listed = self.request.get(f"{side}_optional", [])
        return listed is True or vertex in listed

    def bounds(self, plan):
        """Each as its side, its load, its minimum and its maximum."""
        for side, other in SIDES, SIDES[::-1]:
            for v in self.request[side]:
                least = 0 if self.is_optional(side, v) else self.field(side, "min", v)
                yield side, self.load(plan, side, v), least, self.field(side, "max", v)
            for group in self.request[f"{side}_groups"].values():
                total = sum(self.load(plan, side, v) for v in group["members"])
                is_soft = "penalty" in group
                yield side, total, group.get("min", 0), 99 if is_soft else group.get("max", 99)
                for v in self.request[other]:
                    got = self.partners(plan, other, v)
                    load = self.from_group(got, side, group)
                    least, most = (
                        term.get(v, default) if isinstance(term, dict) else term
                        for name, default in (("min_each", 0), ("max_each", 99))
                        for term in [group.get(name, default)]
                    )
                    is_closed = self.is_optional(other, v) and not got
                    needs_nothing = is_closed or self.field(other, "max", v) == 0
                    yield other, load, 0 if needs_nothing else least, 99 if is_soft else most

    def from_group(self, got, side, group):
        sizes = self.request[f"{side}_sizes"] if group.get("by_size") else {}
        return sum(got[m] * exact(sizes.get(m, 1)) for m in group["members"])

    def broken(self, plan):
        """As the rows of an answer, with exact numbers."""
        for side, other in SIDES, SIDES[::-1]:
            for name, group in self.request[f"{side}_groups"].items():
                total = sum(self.load(plan, side, v) for v in group["members"])
                excesses = [("max", None, total - group.get("max", 99))]
                for v in self.request[other]:
                    got, most = self.partners(plan, other, v), group.get("max_each", 99)
                    most = most.get(v, 99) if isinstance(most, dict) else most
                    excesses.append(("max_each", v, self.from_group(got, side, group) - most))
                    if group.get("together"):
                        amounts = [got[member] for member in group["members"]]
                        excesses.append(("together", v, sum(abs(n - amounts[0]) for n in amounts)))
                for rule, partner, by in excesses:
                    if "penalty" in group and by > 0:
                        row = {"group": name, "partner": partner, "side": side, "rule": rule}
                        yield row | {"by": by, "penalty": by * exact(group["penalty"])}

    def keeps_the_rules(self, plan):
        if any(plan[tuple(pair)] < 1 for pair in self.request["pinned"]):
            return False
        if any(load > exact(most) for _, load, _, most in self.bounds(plan)):
            return False
        for side, other in SIDES, SIDES[::-1]:
            for v in self.request[side]:
                if self.is_optional(side, v) and 0 < self.load(plan, side, v) < exact(
                    self.field(side, "min", v)
                ):
                    return False
                spans = [self._span(other, u) for u in self.partners(plan, side, v).elements()]
                if any(
                    a[0] < b[1] and b[0] < a[1] for a, b in combinations(filter(None, spans), 2)
                ):
                    return False
            for group in self.request[f"{side}_groups"].values():
                got = [self.partners(plan, side, v) for v in group["members"]]
                is_firm = group.get("together") and "penalty" not in group
                if is_firm and any(each != got[0] for each in got):
                    return False
        return True

    def _span(self, side, vertex):
        rest, span = self.request.get("rest", 0), self.field(side, "times", vertex)
        return span and (
            span[0],
            span[1] + (rest.get(vertex, 0) if isinstance(rest, dict) else rest),
        )

    def every_plan(self):
        for amounts in product(range(self.request["pair_max"] + 1), repeat=len(self.weights)):
            yield +Counter(dict(zip(self.weights, amounts, strict=True)))

    def plans(self):
        return list(filter(self.keeps_the_rules, self.every_plan()))

    def score(self, plan):
        """For each entry of the proof: the worst weight as a cost, or 0, and the value."""
        goals = dict.fromkeys(["minimums", *self.request["goals"]])
        if self.request.get("seed") is not None:
            goals["lottery"] = None
        return [entry for goal in goals for entry in self._entries(goal, plan)]

    def _entries(self, goal, plan):
        weights, sign = self.weights, 1 if goal.startswith("min") else -1
        if goal.endswith("minimums"):
            split = [side for side in SIDES if f"{side}-minimums" in self.request["goals"]]
            sides = set(SIDES) - set(split) if goal == "minimums" else {goal.partition("-")[0]}
            bounds = self.bounds(plan)
            yield (
                0,
                sum(
                    max(exact(least) - load, 0) for side, load, least, _ in bounds if side in sides
                ),
            )
        elif goal == "lottery":
            yield 0, -sum(n * self.points[pair] for pair, n in plan.items())
        elif goal == "penalties":
            yield 0, sum(row["penalty"] for row in self.broken(plan))
        elif goal.endswith("priority"):
            side = goal.partition("-")[0]
            priorities = self.request[f"{side}_priority"].items()
            yield 0, -sum(exact(p) * self.load(plan, side, v) for v, p in priorities)
        elif ":" in goal:
            side, name = goal.removeprefix("even-").split(":")
            other = SIDES[side == "left"]
            group, cost = self.request[f"{other}_groups"][name], 0
            for v in self.request[side]:
                load = self.from_group(self.partners(plan, side, v), other, group)
                cost += load**2 / Fraction(exact(self.field(side, "shares", v, 1)))
            yield 0, cost
        elif goal.startswith("even"):
            side = goal.partition("-")[2]
            yield (
                0,
                sum(
                    (exact(self.field(side, "history", v, 0)) + self.load(plan, side, v)) ** 2
                    / Fraction(exact(self.field(side, "shares", v, 1)))
                    for v in self.request[side]
                ),
            )
        elif goal == "most":
            yield 0, -plan.total()
        elif goal == "keep":
            yield (
                0,
                sum(
                    max(n - plan[u, v], 0)
                    for u, v, n in self.request["previous"]
                    if (u, v) in weights
                ),
            )
        elif goal == "rank-maximal":
            for weight in sorted(set(weights.values())) or [None]:
                yield 0, -sum(n for pair, n in plan.items() if weights[pair] == weight)
        elif goal.endswith("weight"):
            yield 0, sign * sum(n * weights[pair] for pair, n in plan.items())
        else:
            worst = max((sign * weights[pair] for pair in plan), default=-math.inf)
            yield worst, sum(n for pair, n in plan.items() if sign * weights[pair] == worst)


def plan_of(rows):
    return Counter({(left, right): amount for left, right, amount in rows})


def rows_of(plan):
    return [[*pair, amount] for pair, amount in plan.items()]
