"""Graphs that are described by needs and offers or by points, against the same graphs as edges."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching
from scipy.spatial.distance import cdist

import hallmatch

SKILLS = ["gpu", "ssd", "arm", "tpu"]
OPTIONS = {
    "solve": {},
    "maximum-matching": {},
    "decomposition": {},
    "game": {},
    "weighted-matching": {"objective": "min"},
    "allocation": {"goals": ["most", "min-weight"], "left_max": 2},
}
POINTS = {"left_points": [[0, 0], [1, 0]], "right_points": [[0, 0], [1, 0]]}
NEEDS = {"left_needs": {"a": ["gpu"]}, "right_offers": {"m": ["gpu"]}}


def post(client, route, body, status=200):
    reply = client.post(f"/v1/{route}", json=body)
    assert reply.status_code == status, reply.text
    return reply.json


def haversine(one, other):
    (lat1, lon1), (lat2, lon2) = np.radians(one), np.radians(other)
    h = (
        np.sin((lat2 - lat1) / 2) ** 2
        + np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    )
    return 2 * 6371.0088 * np.arcsin(np.sqrt(h))


def described(seed, has_needs, has_points):
    """A request's fields, by label and shuffled or else as lists, and its edges."""
    random = np.random.default_rng(seed)
    left, right = ([f"{side}{n}" for n in range(random.integers(1, 9))] for side in "lr")
    fields, lists = {"left": left, "right": right}, {}
    weights, is_edge = np.ones((len(left), len(right))), np.ones((len(left), len(right)), bool)
    if has_points:
        metric = fields["metric"] = ["euclidean", "manhattan", "cosine", "haversine"][seed % 4]
        width = 2 if metric == "haversine" else random.integers(2, 6)
        points = [random.uniform(-90, 90, (len(side), width)) for side in (left, right)]
        lists |= {"left_points": points[0].tolist(), "right_points": points[1].tolist()}
        weights = cdist(
            *points, {"manhattan": "cityblock", "haversine": haversine}.get(metric, metric)
        )
        if seed % 3:
            fields["max_distance"] = np.quantile(weights, 0.7) * 1.001
            is_edge &= weights <= fields["max_distance"]
    if has_needs:
        needs = [random.choice(SKILLS, random.integers(3)).tolist() for _ in left]
        offers = [random.choice(SKILLS, random.integers(5)).tolist() for _ in right]
        lists |= {"left_needs": needs, "right_offers": offers}
        is_edge &= [[set(need) <= set(offer) for offer in offers] for need in needs]
    for name, rows in lists.items():
        labels = fields[name.partition("_")[0]]
        by_label = {labels[n]: rows[n] for n in random.permutation(len(rows))}
        fields[name] = by_label if random.random() < 0.5 else rows
    edges = [[left[i], right[j], weights[i, j]] for i, j in np.argwhere(is_edge)]
    return fields, edges, lists


@pytest.mark.parametrize("route", OPTIONS)
@pytest.mark.parametrize(("has_needs", "has_points"), [(True, False), (False, True), (True, True)])
def test_a_described_graph_is_answered_as_its_edges_are(client, route, has_needs, has_points):
    options = OPTIONS[route]
    if not has_points and route == "weighted-matching":
        assert post(client, route, NEEDS | options, 422)["errors"][0]["pointer"] == "/left_points"
        return
    if not has_points and route == "allocation":
        options = {"left_max": 2}
    for seed in range(12):
        fields, edges, _ = described(seed, has_needs, has_points)
        plain = {"left": fields["left"], "right": fields["right"], "edges": edges} | options
        answer, expected = post(client, route, fields | options), post(client, route, plain)
        if route == "weighted-matching":
            assert answer["total"] == pytest.approx(expected["total"], rel=1e-9)
            assert answer["stats"]["edges"] == len(edges)
            weights = {(left, right): weight for left, right, weight in edges}
            assert all(w == pytest.approx(weights[a, b]) for a, b, w in answer["matching"])
        elif route == "allocation":
            assert len(answer["allocation"]) == len(expected["allocation"])
            claim = {"request": plain, "answer": {"allocation": answer["allocation"]}}
            assert post(client, "verify", {"problem": route, "supply_proof": True} | claim)[
                "verified"
            ]
        else:
            assert answer.pop("summary").startswith(expected.pop("summary"))
            assert {name: answer[name] for name in answer if name != "fixes"} == expected
        if route != "game":
            claim = {"problem": route, "request": fields | options, "answer": answer}
            assert post(client, "verify", claim)["verified"]


@pytest.mark.parametrize("route", ["solve", "weighted-matching"])
def test_every_fix_adds_a_pair_and_what_is_called_scarce_is(client, route):
    options = {} if route == "solve" else {"objective": "min", "size": "cover-left"}
    fix_count = scarce_count = 0
    for seed in range(120):
        has_points = bool(options) or seed % 5 > 2
        fields, _, lists = described(seed, True, has_points)
        is_near = np.zeros((len(fields["left"]), len(fields["right"])), bool)
        for left, right, _ in described(seed, False, has_points)[1]:
            is_near[int(left[1:]), int(right[1:])] = True
        needs, offers = (list(map(set, lists[name])) for name in NEEDS)

        def size(offers, needs=needs, is_near=is_near):
            is_edge = is_near & [[need <= offer for offer in offers] for need in needs]
            return (maximum_bipartite_matching(csr_array(is_edge)) >= 0).sum()

        answer = post(client, route, fields | options)
        assert ("fixes" in answer) == (size(offers) < len(needs))
        counts = [len(fix["lacks"]) for fix in answer.get("fixes", [])]
        assert counts == sorted(counts)
        assert len(counts) <= 5
        for fix in answer.get("fixes", []):
            left, right = int(fix["left"][1:]), int(fix["right"][1:])
            assert set(fix["lacks"]) == needs[left] - offers[right]
            assert size(
                [*offers[:right], offers[right] | needs[left], *offers[right + 1 :]]
            ) > size(offers)
            fix_count += 1
        if said := re.search(
            r"(\d+) needs? (.*), and (?:only (\d+)|none) offer", answer["summary"]
        ):
            scarce = set(said[2].split(" and "))
            assert int(said[1]) == sum(scarce <= need for need in needs)
            assert int(said[1]) > int(said[3] or 0) == sum(scarce <= offer for offer in offers)
            scarce_count += 1
    assert fix_count > 50
    assert scarce_count > 20


@pytest.mark.parametrize(
    ("body", "place"),
    [
        (POINTS | {"left_points": [[0, 0], [1], [2, 2]]}, "/left_points/1"),
        (POINTS | {"right_points": {"m": [0, 0, 0]}}, "/right_points/m"),
        (POINTS | {"left_points": [[]]}, "/left_points/0"),
        (POINTS | {"left_points": [1, 2]}, "/left_points/0"),
        (POINTS | {"left_points": "here"}, "/left_points"),
        *[
            (POINTS | {"left_points": {"a": [0, v]}}, "/left_points/a/1")
            for v in (None, True, "1", [])
        ],
        (POINTS | {"left_points": [[0, 10**400]]}, "/left_points/0/1"),
        (POINTS | {"left_points": [[0, 1e200]]}, "/left_points/0"),
        (POINTS | {"metric": "cosine"}, "/left_points/0"),
        (POINTS | {"metric": "haversine", "right_points": [[91, 0]]}, "/right_points/0"),
        (POINTS | {"metric": "haversine", "left_points": [[1]]}, "/left_points/0"),
        (POINTS | {"max_distance": -1}, "/max_distance"),
        (POINTS | {"no_edge": [0]}, "/no_edge"),
        (POINTS | {"edges": []}, "/left_points"),
        (POINTS | {"left": ["a"]}, "/left_points"),
        (POINTS | {"left": ["a", "b"], "left_points": {"a": [0, 0]}}, "/left_points"),
        (POINTS | NEEDS, "/left_needs"),
        ({"left_points": [[0]]}, "/right_points"),
        ({"right_offers": [[]]}, "/left_needs"),
        ({"edges": [], "max_distance": 1}, "/max_distance"),
        (NEEDS | {"metric": "euclidean"}, "/metric"),
        (NEEDS | {"left": ["b"]}, "/left_needs/a"),
        (NEEDS | {"left_needs": {"a": "gpu"}}, "/left_needs/a"),
        (NEEDS | {"left_needs": {"a": {"gpu": 2}}}, "/left_needs/a"),
        (NEEDS | {"left_needs": {"a": ["x", 1.5]}}, "/left_needs/a/1"),
        ({"left_needs": [[7]], "right_offers": [["x", "7"]]}, "/right_offers/0/1"),
        (NEEDS | {"left_needs": {"a": ["GPU"]}, "strict": True}, "/strict"),
    ],
)
def test_a_mistake_is_refused_at_its_place(client, body, place):
    assert post(client, "solve", body, 422)["errors"][0]["pointer"] == place


@pytest.mark.parametrize("text", ['{"a": [1e999]}', '{"a": [1], "a": [2]}'])
def test_infinite_and_repeated_points_are_refused(client, text):
    body = f'{{"left_points": {text}, "right_points": [[0]]}}'
    assert client.post("/v1/solve", data=body, content_type="application/json").status_code == 422


@pytest.mark.parametrize("names", [NEEDS, POINTS])
def test_every_pair_counts_towards_the_limit(client, names):
    post(client, "solve", dict.fromkeys(names, [[1]] * 50_000), 413)


@pytest.mark.parametrize(("left", "right"), [([], []), ([[1]], []), ([], [[1]])])
def test_a_side_may_be_empty(client, left, right):
    body = {"left_points": left, "left_needs": left, "right_points": right, "right_offers": right}
    assert post(client, "weighted-matching", body | {"objective": "min"})["matching"] == []
    assert post(client, "solve", body)["verified"]


def test_distances_of_0_and_1_are_edges_that_an_allocation_does_not_ignore(client):
    assert post(client, "solve", POINTS | {"max_distance": 1})["stats"]["edges"] == 4
    assert post(client, "solve", POINTS | {"max_distance": 0})["matching"] == [[0, 0], [1, 1]]
    assert post(client, "allocation", POINTS, 422)["errors"][0]["pointer"] == "/goals"


def test_the_library_takes_arrays_frames_and_sets():
    points = np.array([[0.0, 0], [3, 4]])
    frame = pd.DataFrame(points[::-1], ["far", "near"])
    found = hallmatch.weighted_matching(left_points=points, right_points=frame, objective="max")
    assert found.matching == [(0, "far", 5), (1, "near", 5)]
    found = hallmatch.allocation(left_needs={"a": {"gpu"}}, right_offers=[(), ("gpu",)])
    assert found.allocation == [("a", 1, 1)]
    with pytest.raises(hallmatch.InvalidRequestError, match="finite"):
        hallmatch.solve(left_points=points, right_points=np.array([[0, np.nan]]))
