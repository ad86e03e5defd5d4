// The paper's two games: on a bipartite graph, and on a hypergraph.

import { stringify } from "../shared/api.js";
import { button, element, named } from "../shared/dom.js";
import { legend, lineSample, vertexSample } from "../shared/legend.js";
import { shortened } from "../shared/table.js";
import { Marks, drawing, isDrawable, sizeOf, tooLarge } from "./drawing.js";
import { unweighted, withOpening } from "./graph.js";
import { OPENING } from "./replay.js";

const sideAt = (turn) => (turn % 2 ? "right" : "left");

const moveButtons = (moves, nameOf, pick) =>
  element("div", { id: "game-moves", class: "buttons", role: "group", "aria-label": "Your moves" },
    shortened(moves, (move) => button(nameOf(move), () => pick(move), { class: "candidate" })));

/** A board without `pick` only shows a position. */
export const graphGame = (graph) => ({
  rules: "Take turns to extend the path, never returning to a vertex. Whoever cannot move loses. Player 1 can force a win exactly if a matching covers the left side.",
  players: [[2, "Player 2: left side"], [1, "Player 1: right side"]],
  call: (play) => ({ problem: "game", body: stringify({ ...unweighted(graph), play }) }),
  path: (play) => [...OPENING.map(({ label }) => label), ...play].map(named),
  moveName: named,
  board(play, moves, pick) {
    if (!isDrawable(sizeOf(graph))) return [moveButtons(moves, named, pick), tooLarge(sizeOf(graph))];
    const marks = new Marks();
    marks.path([...OPENING, ...play.map((label, turn) => ({ side: sideAt(turn), label }))]);
    for (const move of moves) marks.vertex(sideAt(play.length), move, { style: "candidate", onPick: pick && (() => pick(move)) });
    return [
      drawing(withOpening(graph), marks),
      legend([[lineSample("flagged"), "the path, numbered"], [vertexSample("candidate"), "a move that can be made"]]),
    ];
  },
});

/** The opening is a vertex r of the cover, which stands for v₁ and f_r. Later moves are [vertex, hyperedge]. */
const hypergraphMove = (move) => (Array.isArray(move) ? [named(move[0]), ", then ", named(move[1])] : ["v₁, then ", opener(move)]);
const opener = (vertex) => element("span", {}, "f(", named(vertex), ")");

export const hypergraphGame = (graph, { hyperedges, cover }) => ({
  rules:
    "Player 1 opens with the hyperedge f(r), which joins v₁ to a vertex r that is to be covered. Each later move takes a vertex that only the last hyperedge holds, " +
    "then a hyperedge that holds it and no vertex taken before. Whoever cannot move loses. On a balanced hypergraph, Player 2 can force a win exactly if a matching covers them all.",
  players: [[1, "Player 1: you open"], [2, "Player 2: you reply"]],
  call: (play) => ({ problem: "hypergraph-game", body: stringify({ hyperedges, cover, play }) }),
  path: (play) => ["v₀", "e₀", ...play.flatMap((move) => (Array.isArray(move) ? move.map(named) : ["v₁", opener(move)]))],
  moveName: hypergraphMove,
  board(play, moves, pick) {
    const buttons = pick && moveButtons(moves, hypergraphMove, pick);
    if (!isDrawable(sizeOf(graph))) return [buttons, tooLarge(sizeOf(graph))];
    const marks = new Marks();
    const taken = play.slice(1).flatMap(([vertex, id]) => [{ side: "right", label: vertex }, { side: "left", label: id }]);
    for (const label of cover) marks.vertex("right", label, { note: "to be covered" });
    for (const move of moves) {
      const [vertex, id] = [move].flat();
      marks.vertex("right", vertex, { style: "candidate" });
      if (id !== undefined) marks.vertex("left", id, { style: "candidate" });
    }
    marks.path(taken, 4); // After v₀, e₀, v₁ and f(r).
    return [
      buttons,
      drawing(graph, marks),
      legend([[lineSample("flagged"), "the path, numbered"], [vertexSample("candidate"), "part of a move"]]),
      element("p", { class: "hint" }, "Hyperedges are on the left, and their vertices on the right."),
    ];
  },
});
