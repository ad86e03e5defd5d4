// Stepping through ComputeAssignment, one pass of its loop at a time.

import { stringify } from "../shared/api.js";
import { button, element, fill, joined, named } from "../shared/dom.js";
import { unweighted, withOpening } from "./graph.js";
import { legend, lineSample, vertexSample } from "../shared/legend.js";
import { Marks, drawing, isDrawable, sizeOf, tooLarge } from "./drawing.js";
import { OPENING, keyOf, replay, vertexOf } from "./replay.js";

const MEANINGS = {
  P: "The path: the moves so far.",
  Z: "Where P can go next: the neighbors of its end that are off it, and are not known to win.",
  R: "The vertices that have been reached.",
  σ: "The strategy: σ(u) is the move that wins from u. The sign ⊥ means that u has no such move.",
};

const nameOf = ({ label }) => named(label);
const setOf = (vertices) => (vertices.length ? ["{", joined(vertices.map(nameOf), ", "), "}"] : "∅");

export async function traceView({ request }, given, send) {
  // Push-relabel makes no passes to show.
  const algorithm = request.algorithm === "game-literal" ? "game-literal" : "game";
  const { trace } = (await send({ problem: "solve", body: stringify({ ...unweighted(given), algorithm, trace: true }) })).answer;
  const graph = withOpening(given);
  const size = sizeOf(given);
  const slider = element("input", { id: "trace-position", type: "range", min: 0, max: trace.steps.length, value: 0, "aria-label": "Step" });
  const [status, variables, picture] = [
    element("p", { id: "trace-status", role: "status" }), element("dl", { id: "trace-variables" }), element("div", { id: "trace-picture" }),
  ];
  const goTo = (position) => {
    slider.value = position;
    const now = replay(graph, trace.steps.slice(0, slider.valueAsNumber));
    fill(status, stepOf(graph, trace, slider.valueAsNumber, now));
    fill(variables, variablesOf(now));
    fill(picture, isDrawable(size) ? drawing(graph, marksOf(now)) : tooLarge(size));
  };
  slider.addEventListener("input", () => goTo(slider.valueAsNumber));
  goTo(0);
  return [
    element("p", { class: "hint" }, "The paper's Algorithm 1 solves a game. Two players take turns to extend a path, and whoever cannot move loses. The algorithm plays ahead along a path P, and backs up when it learns who wins. It looks only at which pairs are edges."),
    element("div", { class: "buttons" },
      button("Back", () => goTo(slider.valueAsNumber - 1), { id: "trace-back" }),
      button("Next", () => goTo(slider.valueAsNumber + 1), { id: "trace-next", class: "primary" }), slider),
    status,
    element("div", { class: "beside" }, picture, variables),
    isDrawable(size) && legend([
      [lineSample("flagged"), "the path P, numbered"],
      [lineSample("chosen"), "a move σ, with its arrow"],
      [vertexSample("chosen", "W"), "in R, winning"],
      [vertexSample("reached", "L"), "in R, losing"],
      [vertexSample("candidate", "Z"), "in Z"],
    ]),
  ];
}

function stepOf(graph, { steps, truncated }, position, now) {
  const isLast = position === steps.length;
  const ending = isLast && (truncated ? " The trace was cut here." : conclusion(now));
  const before = replay(graph, steps.slice(0, position - 1));
  return [element("b", {}, `Step ${position} of ${steps.length}.`), " ", describe(steps[position - 1], before), ending];
}

function variablesOf(now) {
  const moves = [...now.sigma.values()].map(([from, to]) => element("span", { class: "move" }, "σ(", nameOf(from), ") = ", nameOf(to)));
  const variables = {
    P: now.path.length ? joined(now.path.map(nameOf), " → ") : "empty",
    Z: now.path.length > 1 ? setOf(now.candidates) : "–",
    R: setOf(now.reached),
    σ: moves.length ? [joined(moves, ", "), ", and otherwise ⊥"] : "⊥ everywhere",
  };
  return Object.entries(variables).map(([name, value]) => [
    element("dt", {}, name),
    element("dd", {}, element("span", {}, value), element("p", { class: "hint" }, MEANINGS[name])),
  ]);
}

function marksOf({ path, onPath, reached, sigma, candidates }) {
  const marks = new Marks();
  for (const vertex of reached.filter((one) => !onPath.has(keyOf(one)))) {
    const move = sigma.get(keyOf(vertex))?.[1];
    const mark = move ? { style: "chosen", badge: "W", meaning: `wins by ${move.label}` } : { style: "reached", badge: "L", meaning: "loses" };
    marks.vertex(vertex.side, vertex.label, mark);
    if (move) marks.link(vertex, move, "chosen", true);
  }
  for (const vertex of candidates) {
    const isReached = reached.some((one) => keyOf(one) === keyOf(vertex));
    marks.vertex(vertex.side, vertex.label, { style: "candidate", badge: isReached ? "L Z" : "Z", meaning: "a candidate" });
  }
  marks.path(path);
  return marks;
}

/** What a step did, and why, from the variables `before` it. */
function describe(step, { path, candidates }) {
  if (!step) return "The game is played on G′, which adds v₁, joined to every left vertex, and v₀, joined to v₁. The opening move is from v₀ to v₁.";
  const [first, second] = [step.first, step.second].map((vertex) => () => nameOf(vertexOf(vertex)));
  if (step.kind === "deletion") {
    return ["Z was empty, so there is no good move from ", second(), ", which loses. Then ", first(), " wins by moving there: σ(", first(), ") = ", second(), ". Both leave P."];
  }
  const reason = ["Go on to ", first(), candidates.length > 1 ? [", one of the ", `${candidates.length}`, " in Z"] : ", the only one in Z", ". If it loses, ", nameOf(path.at(-1)), " wins by moving there."];
  return step.second ? [reason, " But it was the winning move of ", second(), ", which must now find another, and so joins P too."] : reason;
}

/** The paper's Proposition 2. */
function conclusion({ reached, sigma }) {
  if (sigma.has(keyOf(OPENING[0]))) return " Done: Player 1 wins, and the moves of the left vertices are a matching.";
  const group = reached.slice(OPENING.length).filter((vertex) => vertex.side === "left" && !sigma.has(keyOf(vertex)));
  return [" Done: σ(v₀) = ⊥, so the opening does not win. Player 2 wins, and the losing left vertices ", setOf(group), " outnumber their neighbors."];
}
