// Two columns of vertices with lines between them. Every highlight has a shape as well as a color.

import { element, named, svgElement } from "../../shared/dom.js";
import { V1, edgeKey, isAdded, vertexKey } from "../graph.js";

const MOST_VERTICES = 14; // On a side: about one screen.
const MOST_EDGES = 45; // With more, the eye cannot follow a line.
const MOST_WEIGHTS = 16;
const WEIGHT_AT = 0.2; // Along its edge: clear of the middle, where most edges cross.

export const drawingHelps = (graph) =>
  graph !== null && Math.max(graph.left.length, graph.right.length) <= MOST_VERTICES && graph.edges.length <= MOST_EDGES;

/** What to highlight. Styles are classes of the style sheet. */
export class Marks {
  vertices = new Map();
  edges = new Map();

  /** Takes style, badge, note, `meaning`, which is read out for the badge, and `onPick` for a button. */
  vertex(side, label, mark) {
    const key = vertexKey(side, label);
    this.vertices.set(key, { ...this.vertices.get(key), ...mark });
  }

  /** `head` is the side that an arrow points to. */
  edge(left, right, style, { head, text } = {}) {
    this.edges.set(edgeKey(left, right), { style, head, text });
  }

  /** A path of {side, label}, numbered in order from `first`. */
  path(vertices, first = 0) {
    vertices.forEach(({ side, label }, index) => {
      this.vertex(side, label, { style: "flagged", badge: `${first + index}`, meaning: `place ${first + index} on the path` });
      if (index) this.link(vertices[index - 1], vertices[index], "flagged");
    });
  }

  link(from, to, style, isArrow = false) {
    const [left, right] = from.side === "left" ? [from, to] : [to, from];
    this.edge(left.label, right.label, style, { head: isArrow && to.side });
  }
}

/** A null among a side's labels is a gap. `bands` are {title, rows}, from the top down. */
export function drawing(graph, marks, bands = []) {
  const column = (side) =>
    element("div", { class: "side", role: "group", "aria-label": `${side} side` },
      graph[side].map((label) => (label === null ? element("div") : vertex(label, marks.vertices.get(vertexKey(side, label))))));
  const showsWeights = graph.edges.length <= MOST_WEIGHTS && graph.edges[0]?.[2] !== undefined;
  return element("div", { class: showsWeights || bands.length ? "graph roomy" : "graph" },
    bands.length > 0 && bandsBehind(bands),
    column("left"), element("div", { class: "between" }, edges(graph, marks, showsWeights)), column("right"));
}

function vertex(label, { style = "", badge, meaning, note, onPick } = {}) {
  const classes = `vertex ${style}${isAdded(label) ? " added" : ""}`;
  return element(onPick ? "button" : "div", { class: classes, click: onPick, type: onPick && "button" },
    element("span", {}, named(label), note && element("small", {}, note)),
    badge && element("b", { role: "img", "aria-label": meaning }, badge));
}

function bandsBehind(bands) {
  return element("div", { class: "bands" }, bands.map(({ title, rows }) => {
    const band = element("div", {}, title);
    band.style.flexGrow = rows;
    return band;
  }));
}

function edges(graph, marks, showsWeights) {
  const heights = (side) => new Map(graph[side].flatMap((label, index) =>
    (label === null ? [] : [[vertexKey(side, label), (100 * (index + 0.5)) / graph[side].length]])));
  const at = new Map([...heights("left"), ...heights("right")]);
  const [plain, marked, texts] = [[], [], []];
  for (const [left, right, weight] of graph.edges) {
    const [y1, y2] = [at.get(vertexKey("left", left)), at.get(vertexKey("right", right))];
    const mark = marks.edges.get(edgeKey(left, right));
    const { style = right === V1 ? "opening" : "", head, text = showsWeights ? weight : undefined } = mark ?? {};
    const arrow = head ? { [head === "left" ? "marker-start" : "marker-end"]: "url(#arrow)" } : {};
    (mark ? marked : plain).push(svgElement("line", { class: style, x1: 0, x2: "100%", y1: `${y1}%`, y2: `${y2}%`, ...arrow }));
    if (text !== undefined) {
      texts.push(svgElement("text", { class: style, x: `${100 * WEIGHT_AT}%`, y: `${y1 + WEIGHT_AT * (y2 - y1)}%` }, `${text}`));
    }
  }
  const arrowhead = svgElement("marker",
    { id: "arrow", viewBox: "0 0 10 10", refX: 8, refY: 5, markerWidth: 4.5, markerHeight: 4.5, orient: "auto-start-reverse" },
    svgElement("path", { d: "M0 0L10 5L0 10z" }));
  return svgElement("svg", { "aria-hidden": "true" }, arrowhead, plain, marked, texts);
}
