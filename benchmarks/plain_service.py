"""The yardstick: the service that one would write on Flask, orjson, SciPy and OR-Tools.

It takes the same bodies for five jobs, and validates and proves nothing.
"""

import os

import numpy as np
import orjson
from flask import Flask, Response, request
from gunicorn.app.base import BaseApplication
from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

app = Flask("plain")


@app.get("/readyz")
def ready():
    return ""


@app.post("/v1/solve")
def solve():
    lefts, rights, rows, columns = numbered(orjson.loads(request.get_data())["edges"])
    graph = csr_array((np.ones(len(rows), np.int8), (rows, columns)))
    mates = maximum_bipartite_matching(graph, perm_type="column").tolist()
    pairs = [(lefts[row], rights[mate]) for row, mate in enumerate(mates) if mate >= 0]
    return reply(matching=pairs)


@app.post("/v1/weighted-matching")
def weighted_matching():
    body = orjson.loads(request.get_data())
    if "matrix" in body:
        return dense_assignment(body["left"], body["right"], np.array(body["matrix"]))
    lefts, rights, rows, columns = numbered(body["edges"])
    costs = np.array([edge[2] for edge in body["edges"]])
    if len(costs) == len(lefts) * len(rights):
        matrix = np.empty((len(lefts), len(rights)))
        matrix[rows, columns] = costs
        return dense_assignment(lefts, rights, matrix)
    assignment = SimpleLinearSumAssignment()
    assignment.add_arcs_with_cost(rows, columns, costs)
    assignment.solve()
    pairs = [(left, rights[assignment.right_mate(row)]) for row, left in enumerate(lefts)]
    return reply(matching=pairs, total=assignment.optimal_cost())


def dense_assignment(lefts, rights, matrix):
    rows, columns = linear_sum_assignment(matrix)
    pairs = [(lefts[i], rights[j]) for i, j in zip(rows.tolist(), columns.tolist(), strict=True)]
    return reply(matching=pairs, total=matrix[rows, columns].sum().item())


@app.post("/v1/allocation")
def allocation():
    body = orjson.loads(request.get_data())
    edges = body["edges"]
    lefts, rights, rows, columns = numbered(edges)
    flow, costs = SimpleMinCostFlow(), np.array([edge[2] for edge in edges])
    arcs = flow.add_arcs_with_capacity_and_unit_cost(
        rows, columns + len(lefts), np.ones(len(edges), np.int64), costs
    )
    supplies = [body["left_max"]] * len(lefts) + [-body["right_min"]] * len(rights)
    flow.set_nodes_supplies(np.arange(len(supplies)), supplies)
    flow.solve_max_flow_with_min_cost()
    used = [(*edges[arc][:2], 1) for arc in np.flatnonzero(flow.flows(arcs)).tolist()]
    return reply(allocation=used, total=flow.optimal_cost())


def numbered(edges):
    """Each side's labels, and each edge's ends as positions among them."""
    lefts, rights = {}, {}
    rows = np.array([lefts.setdefault(edge[0], len(lefts)) for edge in edges], np.int32)
    columns = np.array([rights.setdefault(edge[1], len(rights)) for edge in edges], np.int32)
    return list(lefts), list(rights), rows, columns


def reply(**fields):
    return Response(orjson.dumps(fields), content_type="application/json")


class Server(BaseApplication):
    def load_config(self):
        self.cfg.set("bind", f"127.0.0.1:{os.environ['HALLMATCH_PORT']}")
        self.cfg.set("threads", 8)

    def load(self):
        return app


if __name__ == "__main__":
    Server().run()
