// Two columns of vertices with lines between them. Every highlight has a shape as well as a color.
//
// An edge that has a text, such as its weight, starts from a row of its own beside its vertex: a
// port. So no text can hide another, whatever the graph and the width of the screen.

import { count, element, named, svgElement } from "../shared/dom.js";
import { SIDES, V1, edgeKey, isAdded, isSame, vertexKey } from "./graph.js";

const MOST_VERTICES = 14; // On a side: about one screen.
const MOST_EDGES = 45; // With more, the eye cannot follow a line.
const DIGITS = 6;

export const isDrawable = ({ left, right, edges }) => Math.max(left, right) <= MOST_VERTICES && edges <= MOST_EDGES;

export const sizeOf = ({ left, right, edges }) => ({ left: left.length, right: right.length, edges: edges.length });

export const tooLarge = (size) =>
  element("p", { id: "too-large", class: "notice" },
    `This graph is too large to draw. It has ${size.left.toLocaleString("en")} + ${size.right.toLocaleString("en")} vertices and ` +
    `${count(size.edges, "edge")}, and a drawing holds ${MOST_VERTICES} vertices on a side and ${MOST_EDGES} edges.`);

/** A number for a drawing. A long fraction is rounded, and says so. An integer never is. */
export function brief(number) {
  if (typeof number === "bigint" || Number.isInteger(number)) return `${number}`;
  const rounded = Number(number.toPrecision(DIGITS));
  return rounded === number ? `${number}` : `≈${rounded}`;
}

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
  edge(left, right, style, head = undefined) {
    this.edges.set(edgeKey(left, right), { style, head });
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
    this.edge(left.label, right.label, style, isArrow && to.side);
  }
}

/**
 * A null among a side's labels is a gap. `bands` are {title, rows}, from the top down.
 * `texts` has, for a side, a function from an edge to the text at that end of it.
 */
export function drawing(graph, marks, { bands = [], texts = {} } = {}) {
  const [left, right] = SIDES.map((side) => column(graph, side, marks, texts[side]));
  const lines = element("div", { class: "between" }, edges(graph, marks, left.heights, right.heights));
  return element("div", { class: "wide" },
    element("div", { class: bands.length ? "graph banded" : "graph" }, bands.length > 0 && bandsBehind(bands), left.node, lines, right.node));
}

/** A side's node, and the height in percent at which each edge meets it. */
function column(graph, side, marks, textOf) {
  const node = element("div", { class: `side ${side}${textOf ? " ported" : ""}`, role: "group", "aria-label": `${side} side` });
  const rowOf = new Map();
  let rows = 0;
  for (const label of graph[side]) {
    const own = label === null ? [] : edgesAt(graph, side, label);
    const span = textOf ? Math.max(own.length, 1) + 1 : 1;
    const cells = [label === null ? element("div") : vertex(label, marks.vertices.get(vertexKey(side, label)))];
    if (textOf) cells.push(element("div", { class: "ports" }, own.map((edge) => port(edge, textOf(edge), marks))));
    for (const cell of cells) cell.style.gridRow = `${rows + 1} / span ${span}`;
    node.append(...cells);
    own.forEach((edge, index) => rowOf.set(edge, rows + (textOf ? index + 1 : 0.5)));
    rows += span;
  }
  return { node, heights: new Map([...rowOf].map(([edge, row]) => [edge, `${(100 * row) / rows}%`])) };
}

/** A vertex's edges in the order of their far ends, so that they do not cross each other. */
function edgesAt(graph, side, label) {
  const [near, far] = side === "left" ? [0, 1] : [1, 0];
  const others = graph[SIDES[far]].map((other) => vertexKey("", other));
  const place = (edge) => others.indexOf(vertexKey("", edge[far]));
  return graph.edges.filter((edge) => isSame(edge[near], label)).sort((one, other) => place(one) - place(other));
}

function port([left, right], text, marks) {
  const style = marks.edges.get(edgeKey(left, right))?.style ?? "";
  return element("span", { class: `port ${style}`, title: `${left} – ${right}` }, text);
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

function edges(graph, marks, leftHeights, rightHeights) {
  const [plain, marked] = [[], []];
  for (const edge of graph.edges) {
    const mark = marks.edges.get(edgeKey(edge[0], edge[1]));
    const { style = edge[1] === V1 ? "opening" : "", head } = mark ?? {};
    const ends = { x1: 0, y1: leftHeights.get(edge), x2: "100%", y2: rightHeights.get(edge) };
    const arrow = head ? { [head === "left" ? "marker-start" : "marker-end"]: "url(#arrow)" } : {};
    (mark ? marked : plain).push(svgElement("line", { class: style, ...ends, ...arrow }));
  }
  const arrowhead = svgElement("marker",
    { id: "arrow", viewBox: "0 0 10 10", refX: 8, refY: 5, markerWidth: 4.5, markerHeight: 4.5, orient: "auto-start-reverse" },
    svgElement("path", { d: "M0 0L10 5L0 10z" }));
  return svgElement("svg", { "aria-hidden": "true" }, arrowhead, plain, marked);
}
