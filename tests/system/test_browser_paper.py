"""The paper on the page at /: proofs, the algorithm's steps, and the two games."""

# ruff: noqa: F401, F811  Fixtures are imported, and then named as arguments.

import json

import pytest
from selenium.webdriver import Keys

from tests.support.browser import browser
from tests.support.service_page import page


def variables(page):
    return dict(zip(page.texts("dt"), page.texts("dd > span"), strict=True))


def test_the_steps_and_the_game_use_the_graph_in_the_box_even_before_it_is_run(page):
    body = {"objective": "min", "left": ["mine"], "right": ["a", "b"], "matrix": [[0, None]]}
    page.choose_problem("weighted-matching")
    page.write(body)
    page.click("#show-trace")
    assert page.texts(".vertex bdi") == ["v₀", "mine", "v₁", "a", "b"]
    page.click("#show-game")
    page.click("button.vertex")
    assert page.text("#game-path") == "Path: v₀ → v₁ → mine → a"
    assert json.loads(page.one("#body").get_property("value")) == body


def test_a_graph_too_large_to_draw_still_has_its_steps_and_its_game(page):
    page.run({"edges": [[f"p{n}", f"s{n}"] for n in range(20)]})
    page.click("#show-trace")
    page.one("#trace-position").send_keys(Keys.END)
    assert len(page.texts(".move")) == 21
    page.click("#show-game")
    page.click("#game-moves > :nth-child(8)")
    assert page.text("#game-path") == "Path: v₀ → v₁ → p7 → s7"


def test_a_bottleneck_is_highlighted(page):
    page.choose("#example", "Staffing with a bottleneck")
    assert "ann, bo and cy have only 2 neighbors" in page.text("#summary")
    assert page.texts(".vertex.flagged bdi") == ["ann", "bo", "cy", "mon", "tue"]


@pytest.mark.parametrize(
    ("example", "summary", "lines"),
    [
        ("Staffing that works", "5 pairs covers the left side", 5),
        ("The cheapest assignment", "a total of 70", 3),
        ("Room bundles", "covers every vertex", 5),
    ],
)
def test_a_matching_is_highlighted(page, example, summary, lines):
    page.choose("#example", example)
    assert summary in page.text("#summary")
    assert len(page.all(".graph line.chosen")) == lines


def test_the_potentials_on_screen_add_up_to_the_total(page):
    page.choose("#example", "The cheapest assignment")
    potentials = [int(note.partition(" = ")[2]) for note in page.texts(".vertex small")]
    offset = page.reply()["potentials"]["offset"]
    assert f"at least p + q + {offset}," in page.text("#view")
    assert (len(potentials), sum(potentials) + 3 * offset) == (6, 70)


def test_blocks_and_forced_and_impossible_edges_are_drawn(page):
    page.choose("#example", "Blocks and forced pairs")
    assert page.texts(".bands div") == ["Crowded", "Block 1", "Block 2", "Spare"]
    assert [len(page.all(f".graph line.{kind}")) for kind in ("forced", "impossible")] == [1, 3]
    page.click("#show-table")
    assert ["cy", "tue", "forced"] in page.rows()


def test_a_stable_matching_shows_who_got_which_choice(page):
    page.choose("#example", "Residents and hospitals")
    assert page.texts(".left .port.chosen") == ["#2", "#1", "#1", "#3"]
    page.click("#show-table")
    assert page.rows()[:2] == [["ann", "mercy", "2", "1"], ["bo", "city", "1", "2"]]


def test_a_trace_shows_the_algorithms_variables(page):
    page.choose("#example", "The paper's worst case")
    page.click("#show-trace")
    assert page.texts(".vertex.flagged bdi") == ["v₀", "v₁"]
    page.click("#trace-next")
    page.click("#trace-next")
    assert page.text("#trace-status") == (
        "Step 2 of 26. Go on to v2, one of the 4 in Z. If it loses, w1 wins by moving there."
    )
    assert "⊥ means" in page.text("#trace-variables")
    assert variables(page) == {
        "P": "v₀ → v₁ → w1 → v2",
        "Z": "{w2, w3, w4}",
        "R": "{v₀, v₁, w1, v2}",
        "σ": "⊥ everywhere",
    }
    page.click("#trace-back")
    assert page.texts(".vertex.flagged bdi") == ["v₀", "w1", "v₁"]


@pytest.mark.parametrize(
    ("example", "winner"), [("The paper's worst case", 2), ("Staffing that works", 1)]
)
def test_a_trace_ends_at_the_assignment_of_the_reply(page, example, winner):
    page.choose("#example", example)
    page.click("#show-trace")
    page.one("#trace-position").send_keys(Keys.END)
    assert f"Player {winner} wins" in page.text("#trace-status")
    reached, sigma = page.reply()["assignment"].values()
    moves = [*sigma["left"], *sigma["right"], ("v₀", "v₁") if sigma["v0"] else ("v₁", sigma["v1"])]
    assert set(page.texts(".move")) == {f"σ({vertex}) = {move}" for vertex, move in moves}
    shown = variables(page)["R"].strip("{}").split(", ")
    assert set(shown) == {"v₀", "v₁", *reached["left"], *reached["right"]}


def test_a_game_can_be_lost_by_mouse_and_won_by_keyboard(page):
    page.choose("#example", "Staffing that works")
    page.click("#show-game")
    while page.all("button.vertex"):
        page.click("button.vertex")
    assert page.text("#game-status").startswith("The service wins")

    page.run({"adjacency": {"ann": ["mon"], "bo": ["mon"]}, "trace": True})
    page.click("#show-game")
    page.press(*[Keys.TAB] * 5, Keys.ENTER, Keys.ENTER)
    assert page.text("#game-status") == "You win: the service has no move."
    assert page.text("#game-path") == "Path: v₀ → v₁ → ann → mon → bo"
    page.click("#game-back")
    assert page.text("#game-path") == "Path: v₀ → v₁ → ann → mon"


@pytest.mark.parametrize(
    ("example", "side", "ending"),
    [
        ("Bookings that clash", "Player 1: you open", "You win"),
        ("Bookings that clash", "Player 2: you reply", "The service wins"),
        ("Room bundles", "Player 1: you open", "The service wins"),
        ("Room bundles", "Player 2: you reply", "You win"),
    ],
)
def test_the_hypergraph_game_ends_as_the_paper_says(page, example, side, ending):
    page.choose("#example", example)
    page.click("#show-game")
    page.choose("#game-side", side)
    while moves := page.texts("#game-moves button"):
        page.click("#game-hint")
        advice = page.text("#game-status").removeprefix("You win by ").removesuffix(".")
        assert (advice in moves) == (ending == "You win")
        page.click(f"#game-moves > :nth-child({moves.index(advice) + 1 if advice in moves else 1})")
    assert page.text("#game-status").startswith(ending)
    assert page.text("#game-path").startswith("Path: v₀ → e₀ → v₁ → f(")


def test_large_integer_labels_stay_exact_in_a_game(page):
    page.run({"edges": [[2**63 - 1, 2**53 + 1]]})
    page.click("#show-game")
    page.click("button.vertex")
    assert page.text("#game-path").endswith(f"{2**63 - 1} → {2**53 + 1}")


def test_a_path_of_right_to_left_labels_still_runs_left_to_right(page):
    page.run({"adjacency": {"אלף": ["الأحد"], "בית": ["الأحد"]}})
    page.click("#show-game")
    page.click("button.vertex")
    page.click("button.vertex")
    places = [name.rect["x"] for name in page.all("#game-path bdi")]
    assert len(places) == 5
    assert places == sorted(places)
