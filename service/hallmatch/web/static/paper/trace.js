// Stepping through ComputeAssignment, one pass of its loop at a time.

import { stringify } from "../api.js";
import { button, element, fill, joined, named } from "../dom.js";
import { withOpening } from "../graph.js";
import { legend, lineSample, vertexSample } from "../legend.js";
import { Marks, drawing } from "./drawing.js";
import { OPENING, keyOf, replay, vertexOf } from "./replay.js";

const nameOf = ({ label }) => named(label);
const setOf = (vertices) => (vertices.length ? ["{", joined(vertices.map(nameOf), ", "), "}"] : "∅");

export async function traceView({ graph: { left, right, edges }, request }, send) {
  // Push-relabel makes no passes to show.
  const algorithm = request.algorithm === "game-literal" ? "game-literal" : "game";
  const { trace } = (await send({ problem: "solve", body: stringify({ left, right, edges, algorithm, trace: true }) })).answer;
  const graph = withOpening({ left, right, edges });
  const slider = element("input", { id: "trace-position", type: "range", min: 0, max: trace.steps.length, value: 0, "aria-label": "Step" });
  const [status, variables, picture] = [
    element("p", { id: "trace-status", role: "status" }), element("dl", { id: "trace-variables" }), element("div", { id: "trace-picture" }),
  ];
  const goTo = (position) => {
    slider.value = position;
    const step = stepOf(graph, trace, slider.valueAsNumber);
    [status, variables, picture].forEach((node, index) => fill(node, step[index]));
  };
  slider.addEventListener("input", () => goTo(slider.valueAsNumber));
  goTo(0);
  return [
    element("p", { class: "hint" }, "The paper's Algorithm 1 grows a path P. Z holds the neighbors of its end that are off it and have no move σ yet. It goes on to one of them, or if there is none, the end loses and the vertex before it wins."),
    element("div", { class: "buttons" },
      button("Back", () => goTo(slider.valueAsNumber - 1), { id: "trace-back" }),
      button("Next", () => goTo(slider.valueAsNumber + 1), { id: "trace-next", class: "primary" }), slider),
    status,
    element("div", { class: "beside" }, picture, variables),
    legend([
      [lineSample("flagged"), "the path P, numbered"],
      [lineSample("chosen"), "a move σ, with its arrow"],
      [vertexSample("chosen", "W"), "in R, winning"],
      [vertexSample("reached", "L"), "in R, losing"],
      [vertexSample("candidate", "Z"), "in Z"],
    ]),
  ];
}

function stepOf(graph, { steps, truncated }, position) {
  const now = replay(graph, steps.slice(0, position));
  const isLast = position === steps.length;
  const ending = isLast && (truncated ? " The trace was cut here." : conclusion(now));
  const moves = [...now.sigma.values()].map(([from, to]) => element("span", { class: "move" }, "σ(", nameOf(from), ") = ", nameOf(to)));
  const variables = {
    P: now.path.length ? joined(now.path.map(nameOf), " → ") : "empty",
    Z: now.path.length > 1 ? setOf(now.candidates) : "–",
    R: setOf(now.reached),
    σ: moves.length ? [joined(moves, ", "), ", and otherwise ⊥"] : "⊥ everywhere",
  };
  return [
    [element("b", {}, `Step ${position} of ${steps.length}.`), " ", describe(steps[position - 1]), ending],
    Object.entries(variables).map(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]),
    drawing(graph, marksOf(now)),
  ];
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

function describe(step) {
  if (!step) return "G′ adds v₁, joined to every left vertex, and v₀, joined to v₁.";
  const [first, second] = [step.first, step.second].map((vertex) => () => nameOf(vertexOf(vertex)));
  if (step.kind === "deletion") return ["Z was empty, so ", second(), " loses and σ(", first(), ") = ", second(), "."];
  return step.second ? ["Try ", first(), " again, and with it ", second(), ", whose move it was."] : ["Go on to ", first(), "."];
}

/** The paper's Proposition 2. */
function conclusion({ reached, sigma }) {
  if (sigma.has(keyOf(OPENING[0]))) return " Done: Player 1 wins, and the moves of the left vertices are a matching.";
  const group = reached.slice(OPENING.length).filter((vertex) => vertex.side === "left" && !sigma.has(keyOf(vertex)));
  return [" Done: σ(v₀) = ⊥, so Player 2 wins, and the losing left vertices ", setOf(group), " outnumber their neighbors."];
}
