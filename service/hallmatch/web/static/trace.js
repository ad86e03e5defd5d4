// Replaying ComputeAssignment's trace, one pass of its loop at a time.

import { withFields } from "./api.js";
import { byId } from "./dom.js";
import { Marks, draw } from "./drawing.js";
import { vertexKey } from "./graph.js";

const nameOf = ({ side, label }) => `${label ?? side}`;
const keyOf = ({ side, label }) => vertexKey(side, label);
const isDrawn = ({ label }) => label !== null;

export async function showTrace({ body, graph }, ask) {
  const { trace, stats } = await ask("solve", withFields(body, { trace: true }));
  const slider = byId("trace-position");
  const goTo = (position) => {
    slider.value = position;
    showStep(graph, trace, stats, slider.valueAsNumber);
  };
  slider.max = trace.steps.length;
  slider.oninput = () => goTo(slider.valueAsNumber);
  byId("trace-back").onclick = () => goTo(slider.valueAsNumber - 1);
  byId("trace-next").onclick = () => goTo(slider.valueAsNumber + 1);
  goTo(0);
}

/** The path, and the moves σ of the vertices that are off it. */
function replay(steps) {
  const path = [{ side: "v0", label: null }, { side: "v1", label: null }];
  const settled = new Map();
  for (const { kind, first, second } of steps) {
    if (kind === "deletion") {
      path.length -= 2;
      settled.set(keyOf(first), [first, second]);
    } else {
      path.push(first, ...(second ? [second] : []));
      if (second) settled.delete(keyOf(second));
    }
  }
  return { path, settled };
}

function showStep(graph, { steps, truncated }, stats, position) {
  const { path, settled } = replay(steps.slice(0, position));
  const marks = new Marks();
  for (const [winner, loser] of settled.values()) {
    if (isDrawn(winner)) marks.vertex(winner.side, winner.label, { style: "chosen", badge: "W", meaning: `wins by ${nameOf(loser)}` });
    if (isDrawn(loser)) marks.vertex(loser.side, loser.label, { style: "chosen", badge: "L", meaning: "loses" });
    if (isDrawn(winner)) marks.link(winner, loser, "chosen");
  }
  marks.path(path.filter(isDrawn));
  draw(graph, marks, "Numbers and dashed lines: the path. W and L: winning and losing, joined by the move σ.");

  let ending = "";
  if (position === steps.length) {
    if (truncated) ending = " The trace was cut here.";
    else ending = stats.algorithm === "push-relabel" ? " Push-relabel does the rest." : " Done.";
  }
  byId("trace-status").textContent =
    `Step ${position} of ${steps.length}. ${describe(steps[position - 1])}${ending}\n` +
    `Path: ${path.map(nameOf).join(" → ") || "empty"}`;
}

function describe(step) {
  if (!step) return "v1 is joined to every left vertex, and v0 to v1.";
  const [first, second] = [step.first, step.second].map((vertex) => vertex && nameOf(vertex));
  if (step.kind === "deletion") return `${second} has no good move, so ${first} wins: σ(${first}) = ${second}.`;
  return step.second ? `Try ${first} again, and with it ${second}, whose move it was.` : `Go on to ${first}.`;
}
