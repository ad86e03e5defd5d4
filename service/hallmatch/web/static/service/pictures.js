// An answer and its proof, drawn on the graph.

import { element } from "../shared/dom.js";
import { legend, lineSample, vertexSample } from "../shared/legend.js";
import { Marks, brief, drawing } from "./drawing.js";
import { graphGame, hypergraphGame } from "./games.js";
import { SIDES, byEdge, edgeKey, ranksOf } from "./graph.js";
import { potentialsOf } from "./potentials.js";
import { partsOf } from "./tables.js";

const hint = (text) => element("p", { class: "hint" }, text);
const matched = () => [lineSample("chosen"), "matched"];
const hasWeights = ({ edges }) => edges.some((edge) => edge.length > 2);
const withWeights = (graph) => (hasWeights(graph) ? { texts: { left: (edge) => brief(edge[2]) } } : {});

export function pictureOf(solved, graph) {
  const draw = solved.answer.hall_certificate ? hallGroup : BY_PROBLEM[solved.problem];
  return draw({ ...solved, graph }, new Marks());
}

function flag(marks, side, labels, meaning) {
  for (const label of labels) marks.vertex(side, label, { style: "flagged", badge: "!", meaning });
}

function markPairs(marks, pairs) {
  for (const [left, right] of pairs) {
    marks.vertex("left", left, { style: "chosen", badge: "✓", meaning: `matched to ${right}` });
    marks.vertex("right", right, { style: "chosen", badge: "✓", meaning: `matched to ${left}` });
    marks.edge(left, right, "chosen");
  }
}

function hallGroup({ graph, answer: { hall_certificate: { left, neighbors } } }, marks) {
  flag(marks, "left", left, "in the group that is short of neighbors");
  flag(marks, "right", neighbors, "a neighbor of the group");
  for (const from of left) for (const to of neighbors) marks.edge(from, to, "flagged");
  return [
    drawing(graph, marks),
    legend([[vertexSample("flagged", "!"), "the group S, and all of its neighbors N(S)"]]),
    hint(`Hall's condition fails, since |N(S)| = ${neighbors.length} is less than |S| = ${left.length}.`),
  ];
}

function covering({ graph, answer }, marks) {
  markPairs(marks, answer.matching);
  return [drawing(graph, marks), legend([matched()])];
}

function maximum({ graph, answer: { matching, vertex_cover: cover } }, marks) {
  markPairs(marks, matching);
  for (const side of SIDES) for (const label of cover?.[side] ?? []) marks.vertex(side, label, { note: "in the cover" });
  const proof = "Every edge touches the cover, which has one vertex for each pair. So no matching is larger (König's theorem).";
  return [drawing(graph, marks), legend([matched()]), cover && hint(proof)];
}

function weighted(solved, marks) {
  const [{ graph, answer }, potentials] = [solved, potentialsOf(solved)];
  if (potentials) {
    for (const [left, right] of graph.edges.filter(potentials.isTight)) marks.edge(left, right, "tight");
    for (const [side, letter] of [["left", "p"], ["right", "q"]]) {
      for (const label of graph[side]) marks.vertex(side, label, { note: `${letter} = ${brief(potentials.of(side, label))}`.replace("= ≈", "≈ ") });
    }
  }
  markPairs(marks, answer.matching);
  const tight = potentials && [lineSample("tight"), "not matched, but also exactly at its bound"];
  return [drawing(graph, marks, withWeights(graph)), legend([matched(), tight]), potentials?.explanation];
}

function decomposition({ graph, answer }, marks) {
  markPairs(marks, answer.matching);
  for (const [left, right] of answer.forced_edges) marks.edge(left, right, "forced");
  for (const [left, right] of answer.impossible_edges) marks.edge(left, right, "impossible");
  const bands = partsOf(answer).map((part) => ({ ...part, rows: Math.max(part.left.length, part.right.length) }));
  const column = (side) => bands.flatMap((band) => Array.from({ length: band.rows }, (_, row) => band[side][row] ?? null));
  return [
    drawing({ left: column("left"), right: column("right"), edges: graph.edges }, marks, { bands }),
    legend([
      [lineSample("forced"), "forced: in every largest matching"],
      [lineSample("chosen"), "in this one"],
      [lineSample(""), "in another"],
      [lineSample("impossible"), "impossible: in none"],
    ]),
    hint("A largest matching pairs vertices only within a part. The crowded part has too few on the right, a block has just enough, and the spare part has some over."),
  ];
}

function bundles({ graph, request, answer: { matching, transversal, odd_cycle: cycle, status } }, marks) {
  const chosen = new Set(matching.map(String));
  markPairs(marks, graph.edges.filter(([id]) => chosen.has(`${id}`)));
  for (const id of matching) marks.vertex("left", id, { meaning: "chosen" });
  for (const label of request.cover ?? []) marks.vertex("right", label, { note: "to be covered" });
  const meaning = cycle ? "an odd cycle" : status === "no_cover" && "the few vertices that meet every hyperedge";
  if (meaning) flag(marks, "right", cycle?.vertices ?? transversal ?? [], meaning);
  return [
    drawing(graph, marks),
    legend([[lineSample("chosen"), "chosen"], meaning && [vertexSample("flagged", "!"), meaning]]),
    hint("Hyperedges are on the left, and their vertices on the right."),
  ];
}

function allocation({ graph, answer }, marks) {
  const [rows, hasAmounts] = [byEdge(answer.allocation), answer.allocation.some((row) => row[2] !== 1)];
  for (const [left, right] of answer.allocation) marks.edge(left, right, "chosen");
  for (const side of SIDES) {
    for (const [label, load] of answer.loads[side]) marks.vertex(side, label, { style: load ? "chosen" : "", note: `load ${brief(load)}` });
    for (const shortage of answer.shortages) flag(marks, side, shortage[side], "part of a shortage");
  }
  const texts = withWeights(graph).texts ?? {};
  if (hasAmounts) texts.right = ([left, right]) => `${rows.get(edgeKey(left, right))?.[2] ?? 0}`;
  return [
    drawing(graph, marks, { texts }),
    legend([
      [lineSample("chosen"), "in the plan"],
      [lineSample(""), "possible"],
      answer.shortages.length > 0 && [vertexSample("flagged", "!"), "part of a shortage"],
    ]),
    (texts.left || texts.right) && hint([texts.left && "Weights are on the left. ", texts.right && "Amounts are on the right."]),
  ];
}

function stable({ graph, request, answer }, marks) {
  markPairs(marks, answer.matching);
  for (const [right] of answer.cutoffs) marks.vertex("right", right, { note: "full" });
  const [byLeft, byRight] = [ranksOf(request.left_preferences), ranksOf(request.right_preferences)];
  const texts = { left: ([left, right]) => `#${byLeft(left, right)}` };
  if (request.right_preferences) texts.right = ([left, right]) => `#${byRight(right, left)}`;
  return [
    drawing(graph, marks, { texts }),
    legend([matched(), [lineSample(""), "acceptable to both"]]),
    hint("#1 is a vertex's first choice, #2 its second, and so on. No two would both rather have each other than what they got."),
  ];
}

const BY_PROBLEM = {
  solve: covering,
  "maximum-matching": maximum,
  decomposition,
  "weighted-matching": weighted,
  allocation,
  "stable-matching": stable,
  game: ({ graph, request, answer }) => graphGame(graph).board(request.play ?? [], answer.legal_moves),
  "hypergraph-matching": bundles,
  "hypergraph-game": ({ graph, request, answer }) => hypergraphGame(graph, request).board(request.play ?? [], answer.legal_moves),
};
