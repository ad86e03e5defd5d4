"""Random jobs, written as tables whose words are of no language."""

import random

import pytest

from hallmatch.core.errors import HallmatchError
from tests.support.files import answer, as_csv
from tests.support.owner import settle

LAYOUTS = "costs", "marks", "long", "choices"
ADDITIONS = {
    "costs": ["margins", "totals", "detail", "split", "title"],
    "marks": ["left_max", "right_min", "totals", "detail", "split", "title"],
    "long": ["left_max", "right_min", "detail", "split", "title"],
    "choices": ["left_max", "detail", "split", "title"],
}


class Job:
    """A graph with bounds, and the rows of a table that means it."""

    def __init__(self, seed, layout, count=0):
        self.draw, self.layout, self.used = random.Random(seed), layout, set()
        self.additions = added = self.draw.sample(ADDITIONS[layout], count)
        self.left = self.words(self.draw.randint(6, 14))
        self.right = self.words(self.draw.randint(4, 8))
        if self.draw.random() < 0.3:
            self.right = [f"{self.right[0]} {n + 1}" for n in range(len(self.right))]
        if "split" in added:
            families = self.words(3)
            self.left = [f"{self.draw.choice(families)} {name}" for name in self.left]
        self.edges = self.draw_edges()
        most, least = (20, 60) if "margins" in added else (1, 3), (1, 3)
        self.left_max = self.amounts(self.left, *most) if {"left_max", "margins"} & {*added} else {}
        self.right_min = self.amounts(self.right, *least) if "right_min" in added else {}
        if "margins" in added:
            total = sum(self.left_max.values())
            cuts = [0, *sorted(self.draw.sample(range(1, total), len(self.right) - 1)), total]
            self.right_min = {v: cuts[n + 1] - cuts[n] for n, v in enumerate(self.right)}

    def words(self, count):
        found = []
        while len(found) < count:
            parts = (self.draw.choice("bgkpvzjh") + self.draw.choice("aeiou") for _ in range(3))
            if (word := "".join(parts).title()) not in self.used:
                self.used.add(word)
                found.append(word)
        return found

    def amounts(self, labels, low, high):
        """With both ends, so that they are never all alike."""
        amounts = [low, high, *(self.draw.randint(low, high) for _ in labels[2:])]
        return dict(zip(labels, self.draw.sample(amounts, len(amounts)), strict=False))

    def draw_edges(self):
        draw, edges, top = self.draw, {}, self.draw.choice([9, 30, 500])
        for number, left in enumerate(self.left):
            count = {"costs": len(self.right), "choices": 3}.get(self.layout) or draw.randint(2, 4)
            first = self.right[number % len(self.right)]
            others = draw.sample([v for v in self.right if v != first], count - 1)
            for rank, right in enumerate([first, *others], 1):
                edges[left, right] = rank if self.layout == "choices" else draw.randint(1, top)
        self.right = [v for v in self.right if any(v == right for _, right in edges)]
        return edges

    def table(self):
        added, teams = self.additions, self.words(3)
        team = {left: self.draw.choice(teams) for left in self.left}

        def front(left):
            return [*left.split(), *[team[left]] * ("detail" in added)]

        def back(left):
            return [self.left_max[left]] if self.left_max else []

        width = len(front(self.left[0]))
        rows = getattr(self, "wide" if self.layout in ("costs", "marks") else self.layout)(
            front, back
        )
        rows[0] = [*self.words(width), *rows[0]]
        if "title" in added:
            rows = [[" ".join(self.words(3))], [], *rows]
        self.roles = self.roles_of(rows, width)
        return as_csv(rows, delimiter=self.draw.choice(",;\t|"))

    def roles_of(self, rows, width):
        """What the owner says of each row and column."""
        added, is_wide = self.additions, self.layout in ("costs", "marks")
        main = {"long": ["right", "weight"], "choices": ["choice"] * 3}
        columns = ["left"] * (width - ("detail" in added)) + ["ignore"] * ("detail" in added)
        columns += main.get(self.layout, ["edges"] * len(self.right))
        columns += ["left_max"] * bool(self.left_max) + ["right_min"] * bool(self.right_min)
        top = ["ignore", "ignore", "heading"] if "title" in added else ["heading"]
        bottom = ["ignore"] * ("totals" in added) + ["right_min"] * bool(is_wide and self.right_min)
        lines = top + ["edges"] * (len(rows) - len(top) - len(bottom)) + bottom
        return {
            ("graph", option, number): role
            for option, roles in (("column_roles", columns), ("row_roles", lines))
            for number, role in enumerate(roles, 1)
        }

    def wide(self, front, back):
        yes, no = self.draw.choice([("x", ""), (1, 0), ("✓", "")])
        grid = [[self.edges.get((left, right)) for right in self.right] for left in self.left]
        if self.layout == "marks":
            grid = [[yes if cell else no for cell in row] for row in grid]
        rows = [[*self.right, *self.words(bool(self.left_max))]]
        rows += [[*front(v), *row, *back(v)] for v, row in zip(self.left, grid, strict=False)]
        gap = [""] * (len(front(self.left[0])) - 1)
        if "totals" in self.additions:
            sums = [
                sum(1 if c in ("x", "✓") else c or 0 for c in cells)
                for cells in zip(*grid, strict=False)
            ]
            rows.append([*self.words(1), *gap, *sums])
        if self.right_min:
            rows.append([*self.words(1), *gap, *self.right_min.values()])
        return rows

    def long(self, front, back):
        return [self.words(2 + bool(self.left_max) + bool(self.right_min))] + [
            [
                *front(left),
                right,
                weight,
                *back(left),
                *[self.right_min.get(right)] * bool(self.right_min),
            ]
            for (left, right), weight in self.edges.items()
        ]

    def choices(self, front, back):
        (stem,) = self.words(1)
        headings = self.draw.choice([self.words(3), [f"{stem} {n}" for n in (1, 2, 3)]])
        return [[*headings, *self.words(bool(self.left_max))]] + [
            [*front(v), *(right for left, right in self.edges if left == v), *back(v)]
            for v in self.left
        ]

    @property
    def options(self):
        goals = "most" if self.layout == "marks" else "most,min-weight"
        return {"route": "allocation", "goals": goals, "echo": True}

    def is_read(self, reply):
        graph = reply["read_as"]["graph"]
        left = graph["left"]
        edges = {(row[0], row[1]): row[2] if row[2:] else None for row in graph["edges"]}
        return (
            edges == (dict.fromkeys(self.edges) if self.layout == "marks" else self.edges)
            and (left, set(graph["right"])) == (self.left, set(self.right))
            and graph["left_max"] == [self.left_max.get(label, 1) for label in left]
            and graph["right_min"] == [self.right_min.get(label, 0) for label in graph["right"]]
        )


@pytest.mark.parametrize("layout", LAYOUTS)
def test_fewer_than_one_plain_table_in_twenty_raises_a_doubt(layout):
    doubted = 0
    for seed in range(60):
        job = Job(seed, layout)
        try:
            reply = answer(job.table(), **job.options)
        except HallmatchError:
            doubted += 1
        else:
            assert job.is_read(reply), seed
            assert reply["warnings"] == []
    assert doubted < 60 / 20


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_table_with_additions_is_read_rightly_or_leads_there(layout, count):
    for seed in range(12):
        job = Job(100 * count + seed, layout, count)
        table = job.table()
        assert settle(table, job.is_read, job.options, roles=job.roles), table.decode()
