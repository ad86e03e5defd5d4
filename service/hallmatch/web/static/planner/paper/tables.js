// The answers about matchings as text, which suits a graph of any size.

import { element } from "../../shared/dom.js";
import { byEdge, edgeKey } from "../graph.js";
import { labelSet, table } from "../../shared/table.js";
import { potentialsOf } from "./potentials.js";

const section = (title, ...content) => element("section", { class: "set" }, element("h3", {}, title), content);
const pairs = (title, rows) => rows.length > 0 && section(`${title} (${rows.length.toLocaleString("en")})`, table(["Left", "Right"], rows));

export const partsOf = ({ crowded, blocks, spare }) =>
  [{ title: "Crowded", ...crowded }, ...blocks.map((block, index) => ({ title: `Block ${index + 1}`, ...block })), { title: "Spare", ...spare }]
    .filter(({ left, right }) => left.length || right.length);

export function tableView(solved) {
  const { problem, answer } = solved;
  if (answer.hall_certificate) {
    const { left, neighbors } = answer.hall_certificate;
    return [labelSet("The group that is short", left, "flagged"), labelSet("All that they can be matched to", neighbors, "flagged")];
  }
  if (problem === "hypergraph-matching") return bundles(solved);
  const leftOut = [labelSet("Left out, on the left", answer.unmatched?.left ?? [], "flagged"), labelSet("Left out, on the right", answer.unmatched?.right ?? [])];
  const matching = { "weighted-matching": weighted, decomposition }[problem]?.(solved) ?? pairs("Pairs", answer.matching);
  return [leftOut, matching];
}

function weighted(solved) {
  const potentials = potentialsOf(solved);
  const terms = (left, right) => (potentials ? [potentials.of("left", left), potentials.of("right", right)] : []);
  const rows = solved.answer.matching.map(([left, right, weight]) => [left, right, weight, ...terms(left, right)]);
  return [section("Pairs", table(["Left", "Right", "Weight", ...(potentials ? ["p", "q"] : [])], rows)), potentials?.explanation];
}

function decomposition({ answer }) {
  const [parts, forced] = [partsOf(answer), byEdge(answer.forced_edges)];
  const partOf = new Map(parts.flatMap(({ title, left }) => left.map((label) => [label, title])));
  const rows = answer.matching.map(([left, right]) => [left, right, partOf.get(left), forced.has(edgeKey(left, right)) ? "forced" : ""]);
  return [
    labelSet("Crowded, on the left", answer.crowded.left, "flagged"),
    labelSet("Spare, on the right", answer.spare.right),
    section("Pairs", table(["Left", "Right", "Part", "Forced"], rows)),
    pairs("Impossible pairs", answer.impossible_edges),
  ];
}

function bundles({ answer, request }) {
  const rows = answer.matching.map((id) => [id, request.hyperedges[id].map((vertex) => `\u2068${vertex}\u2069`).join(", ")]);
  return [
    answer.status === "no_cover" && labelSet("Every hyperedge holds one of these", answer.transversal, "flagged"),
    labelSet("An odd cycle", answer.odd_cycle?.vertices ?? [], "flagged"),
    section("Chosen", table(["Hyperedge", "Its vertices"], rows)),
  ];
}
