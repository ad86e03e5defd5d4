// Two columns of vertices with lines between them. Every highlight has a shape as well as a color.

import { byId, element, svgElement } from "./dom.js";
import { edgeKey, vertexKey } from "./graph.js";

export const canDraw = (graph) =>
  Math.max(graph.left.length, graph.right.length) <= 40 && graph.edges.length <= 400;

const showsAllWeights = ({ edges }) => edges.length <= 16 && edges[0]?.weight !== undefined;

/** What to highlight. A style is "chosen" or "flagged". */
export class Marks {
  vertices = new Map();
  edges = new Map();

  /** `meaning` is read out in place of the badge. With `onPick`, the vertex is a button. */
  vertex(side, label, { style = "", badge = "", meaning = "", onPick }) {
    this.vertices.set(vertexKey(side, label), { style, badge, meaning, onPick });
  }

  edge(left, right, style) {
    this.edges.set(edgeKey(left, right), style);
  }

  /** A path of {side, label}, numbered in order. */
  path(vertices) {
    vertices.forEach(({ side, label }, index) => {
      this.vertex(side, label, { style: "flagged", badge: `${index + 1}`, meaning: `place ${index + 1} on the path` });
      if (index) this.link(vertices[index - 1], vertices[index], "flagged");
    });
  }

  link(one, other, style) {
    const [left, right] = one.side === "left" ? [one, other] : [other, one];
    this.edge(left.label, right.label, style);
  }
}

export function draw(graph, marks, legend) {
  const column = (side) =>
    element("div", { class: "side", role: "group", "aria-label": `${side} side` },
      ...graph[side].map((label) => vertex(label, marks.vertices.get(vertexKey(side, label)))));
  const between = element("div", { class: "between" }, edges(graph, marks));
  const style = showsAllWeights(graph) ? "graph weighted" : "graph";
  byId("picture").replaceChildren(element("div", { class: style }, column("left"), between, column("right")));
  byId("legend").textContent = legend;
}

function vertex(label, { style = "", badge = "", meaning = "", onPick } = {}) {
  const node = element(onPick ? "button" : "div", { class: `vertex ${style}`, title: label }, element("span", {}, `${label}`));
  if (badge) node.append(element("b", { role: "img", "aria-label": meaning }, badge));
  if (onPick) node.addEventListener("click", onPick);
  return node;
}

function edges(graph, marks) {
  const heights = (labels) => new Map(labels.map((label, index) => [`${label}`, (100 * (index + 0.5)) / labels.length]));
  const [leftAt, rightAt] = [heights(graph.left), heights(graph.right)];
  const [plain, marked, weights] = [[], [], []];
  for (const { from, to, weight } of graph.edges) {
    const [y1, y2] = [leftAt.get(`${from}`), rightAt.get(`${to}`)];
    const style = marks.edges.get(edgeKey(from, to)) ?? "";
    (style ? marked : plain).push(svgElement("line", { class: style, x1: 0, x2: "100%", y1: `${y1}%`, y2: `${y2}%` }));
    if (weight !== undefined && (style || showsAllWeights(graph))) {
      weights.push(svgElement("text", { class: style, x: "22%", y: `${y1 + 0.22 * (y2 - y1)}%` }, `${weight}`));
    }
  }
  return svgElement("svg", { "aria-hidden": "true" }, ...plain, ...marked, ...weights);
}
