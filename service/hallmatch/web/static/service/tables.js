// An answer and its proof as tables, which suit a graph of any size.

import { element, joined, named, sentence } from "../shared/dom.js";
import { plainRow, shortened, table } from "../shared/table.js";
import { byEdge, edgeKey, ranksOf } from "./graph.js";
import { potentialsOf } from "./potentials.js";
import { verdictOf } from "./verdict.js";

const hint = (text) => element("p", { class: "hint" }, text);
const nodeRow = (cells) => element("tr", {}, cells.map((cell) => element("td", {}, cell)));
const chips = (labels) => element("div", { class: "chips" }, shortened(labels, (label) => element("span", { class: "chip" }, named(label))));

/** Nothing, if there are no rows. */
function titled(title, header, rows, row = plainRow) {
  return rows?.length > 0 && element("section", { class: "set" }, element("h3", {}, title), table(header, rows, row));
}

/** Each [name, labels] has a row of its own, so that nothing suggests that two sets pair up. */
function sets(title, entries) {
  const row = ([name, labels]) => nodeRow([name, labels.length.toLocaleString("en"), chips(labels)]);
  return titled(title, ["Set", "Size", "Members"], entries.filter(([, labels]) => labels), row);
}

const bySide = (title, sides) => sides && sets(title, [["Left", sides.left], ["Right", sides.right]].filter(([, labels]) => labels.length));
const pairs = (title, rows) => titled(title, ["Left", "Right"], rows);
const leftOut = ({ unmatched }) => bySide("Left out", unmatched);

export const partsOf = ({ crowded, blocks, spare }) =>
  [{ title: "Crowded", ...crowded }, ...blocks.map((block, index) => ({ title: `Block ${index + 1}`, ...block })), { title: "Spare", ...spare }]
    .filter(({ left, right }) => left.length || right.length);

export const tablesOf = (solved) => (solved.answer.hall_certificate ? hallGroup : BY_PROBLEM[solved.problem])(solved);

/** What would relieve a Hall violation in a graph of needs and offers. */
export function fixesOf({ fixes }) {
  const row = ({ left, right, lacks }) => nodeRow([named(left), named(right), chips(lacks)]);
  return titled("Any one of these would match one more", ["For", "Give", "What it lacks"], fixes, row);
}

function hallGroup({ answer: { hall_certificate: { left, neighbors } } }) {
  return [
    sets("The proof: a Hall violation", [["The group S", left], ["All of its neighbors N(S)", neighbors]]),
    hint("Each member of S needs a neighbor of its own, and there are too few."),
  ];
}

function vertexCover({ vertex_cover: cover }) {
  const proof = bySide("The proof of its size: a vertex cover", cover);
  return proof && [proof, hint("Every edge touches the cover, which has one vertex for each pair. So no matching is larger.")];
}

function weighted(solved) {
  const potentials = potentialsOf(solved);
  const terms = (left, right) => (potentials ? [potentials.of("left", left), potentials.of("right", right)] : []);
  const rows = solved.answer.matching.map(([left, right, weight]) => [left, right, weight, ...terms(left, right)]);
  const header = ["Left", "Right", "Weight", ...(potentials ? ["p", "q"] : [])];
  return [titled("Pairs", header, rows), potentials?.explanation, vertexCover(solved.answer), leftOut(solved.answer)];
}

function decomposition({ answer }) {
  const forced = byEdge(answer.forced_edges);
  const rows = answer.matching.map(([left, right]) => [left, right, forced.has(edgeKey(left, right)) ? "forced" : ""]);
  return [
    titled("Parts", ["Part", "Left", "Right"], partsOf(answer), ({ title, left, right }) => nodeRow([title, chips(left), chips(right)])),
    titled("Pairs", ["Left", "Right", "Forced"], rows),
    pairs("Impossible pairs", answer.impossible_edges),
    vertexCover(answer),
    leftOut(answer),
  ];
}

const goalName = ({ goal, weight }) => (weight === undefined || weight === null ? goal : `${goal}, weight ${weight}`);

function allocation({ answer }) {
  const proof = answer.proof ?? [];
  const prices = proof.flatMap((entry) =>
    Object.entries(entry.prices).filter(([kind]) => kind !== "cuts").flatMap(([kind, rows]) =>
      rows.map((row) => [goalName(entry), kind, row.slice(0, -1).filter((label) => label !== null).join(", "), row.at(-1)])));
  return [
    titled("The plan", ["Left", "Right", "Amount"], answer.allocation),
    titled("Shortages", ["Needed", "Available", "Why"], answer.shortages?.map(({ needs, available, detail }) => [needs, available, detail])),
    titled("Rules that were bent", ["Group", "Partner", "By", "Penalty"], answer.broken?.map(({ group, partner, by, penalty }) => [group, partner ?? "", by, penalty])),
    titled("The proof: goals", ["Goal", "Cost", "Proved lower bound"], proof.map((entry) => [goalName(entry), entry.value, entry.bound ?? "not proved"])),
    titled("The proof: prices", ["Goal", "Constraint", "Of", "Price"], prices),
    proof.some(({ cases, prices: { cuts } }) => cases || cuts) && hint("The proof also has cuts or cases, which are in the reply."),
  ];
}

function stable({ request, answer }) {
  const [byLeft, byRight] = [ranksOf(request.left_preferences), ranksOf(request.right_preferences)];
  const rows = answer.matching.map(([left, right]) => [left, right, byLeft(left, right) ?? "–", byRight(right, left) ?? "–"]);
  return [
    titled("Pairs", ["Left", "Right", "The left's choice", "The right's choice"], rows),
    leftOut(answer),
    titled("Choices on the left", ["Choice", "How many got it"], answer.profile.map((number, index) => [index + 1, number])),
    titled("Cutoffs", ["Full, on the right", "The last that it took"], answer.cutoffs),
  ];
}

function bundles({ request, answer }) {
  const rows = answer.matching.map((id) => [named(id), chips(request.hyperedges[id])]);
  return [
    titled("Chosen", ["Hyperedge", "Its vertices"], rows, nodeRow),
    sets("The proof", [
      ["Vertices that meet every hyperedge", answer.transversal],
      ["The vertices of an odd cycle", answer.odd_cycle?.vertices],
      ["Its hyperedges", answer.odd_cycle?.hyperedges],
    ]),
    titled("The bound: a fractional transversal", ["Vertex", "Weight"], answer.fractional_transversal),
  ];
}

function position({ answer: { to_move: player, legal_moves: moves } }) {
  return titled(`The moves of Player ${player}`, ["Move"], moves, (move) => nodeRow([joined([move].flat().map(named), ", then ")]));
}

function judgement({ answer: { faults, goals } }) {
  return [
    titled("Faults", ["Condition", "What is wrong"], faults.map(({ condition, detail }) => [condition, sentence(detail)]), nodeRow),
    titled("Goals", ["Goal", "Its cost", "The best found"], goals?.map((entry) => [goalName(entry), entry.value ?? "unknown", entry.best ?? "unknown"])),
  ];
}

function batch({ answer: { results } }) {
  const rows = results.map(({ id, status, body }, index) =>
    [named(id ?? index), status, sentence(body.summary ?? body.detail ?? body.faults?.[0]?.detail ?? ""), verdictOf(body)?.text]);
  return titled("Results", ["Request", "Status", "Answer", "Verdict"], rows, nodeRow);
}

const BY_PROBLEM = {
  solve: ({ answer }) => pairs("The proof: a pair for each left vertex", answer.matching),
  "maximum-matching": ({ answer }) => [vertexCover(answer), pairs("Pairs", answer.matching), leftOut(answer)],
  decomposition,
  "weighted-matching": weighted,
  allocation,
  "stable-matching": stable,
  game: position,
  "hypergraph-matching": bundles,
  "hypergraph-game": position,
  verify: judgement,
  batch,
};
