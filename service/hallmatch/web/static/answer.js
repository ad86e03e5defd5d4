// An answer, as a drawing or as a table.

import { byId, element } from "./dom.js";
import { Marks, canDraw, draw } from "./drawing.js";

const MOST_ROWS = 500;

export function showAnswer({ problem, graph, answer }) {
  const isHypergraph = problem === "hypergraph-matching";
  if (!canDraw(graph)) return showTable(...tableOf(answer, isHypergraph));
  const marks = new Marks();
  const mark = answer.hall_certificate ? markHallGroup : isHypergraph ? markBundles : markMatching;
  draw(graph, marks, mark(marks, answer, graph));
}

function flag(marks, side, labels, meaning) {
  for (const label of labels) marks.vertex(side, label, { style: "flagged", badge: "!", meaning });
}

function markHallGroup(marks, { hall_certificate: { left, neighbors } }) {
  flag(marks, "left", left, "in the group that is short of neighbors");
  flag(marks, "right", neighbors, "a neighbor of the group");
  for (const from of left) for (const to of neighbors) marks.edge(from, to, "flagged");
  return "! and dashed lines: the group that makes it impossible, and all of its neighbors.";
}

function markMatching(marks, { matching, crowded }) {
  for (const [left, right] of matching) {
    marks.vertex("left", left, { style: "chosen", badge: "✓", meaning: `matched to ${right}` });
    marks.vertex("right", right, { style: "chosen", badge: "✓", meaning: `matched to ${left}` });
    marks.edge(left, right, "chosen");
  }
  if (!crowded?.left.length) return "✓ and thick lines: the matching.";
  for (const side of ["left", "right"]) flag(marks, side, crowded[side], "crowded");
  return "Thick lines: the matching. !: the crowded part.";
}

function markBundles(marks, { matching, transversal, odd_cycle: cycle, status }, graph) {
  const chosen = new Set(matching.map(String));
  for (const { from, to } of graph.edges.filter((edge) => chosen.has(edge.from))) {
    marks.vertex("left", from, { style: "chosen", badge: "✓", meaning: "chosen" });
    marks.vertex("right", to, { style: "chosen", badge: "✓", meaning: `used by ${from}` });
    marks.edge(from, to, "chosen");
  }
  const legend = "Hyperedges are on the left, their vertices on the right. ✓ and thick lines: the matching.";
  if (status !== "no_cover" && !cycle) return legend;
  const meaning = cycle ? "an odd cycle" : "the few vertices that meet every hyperedge";
  flag(marks, "right", cycle?.vertices ?? transversal, meaning);
  return `${legend} !: ${meaning}.`;
}

function tableOf({ hall_certificate: certificate, matching }, isHypergraph) {
  if (certificate) {
    const rows = certificate.left.map((label, index) => [label, certificate.neighbors[index] ?? ""]);
    return [["The group", "All of its neighbors"], rows];
  }
  if (isHypergraph) return [["Chosen hyperedge"], matching.map((id) => [id])];
  return [["Left", "Right", "Weight"].slice(0, matching[0]?.length), matching];
}

function showTable(header, rows) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, `${cell}`)));
  const cut = rows.length > MOST_ROWS ? ` The first ${MOST_ROWS} of ${rows.length} rows:` : "";
  const table = element("table", {},
    element("caption", {}, `This graph is too large to draw.${cut}`),
    element("thead", {}, row("th", header)),
    element("tbody", {}, ...rows.slice(0, MOST_ROWS).map((cells) => row("td", cells))));
  byId("picture").replaceChildren(element("div", { class: "table", tabindex: 0 }, table));
  byId("legend").textContent = "";
}
