// The problems on offer, and which of them suit an input.

import { parse } from "../shared/api.js";
import { EXAMPLES } from "./input/examples.js";

/** `fields` are the form's fields that a problem takes. */
export const PROBLEMS = {
  allocation: {
    title: "A rota: many to many",
    fields: ["left_min", "left_max", "right_min", "right_max", "pair_max", "seed"],
  },
  solve: { title: "One each, or why not", fields: ["algorithm"] },
  "maximum-matching": { title: "As many pairs as possible", fields: [] },
  "weighted-matching": { title: "The cheapest or best pairs", fields: ["objective", "size", "threshold"] },
  decomposition: { title: "Forced and impossible pairs", fields: [] },
  "hypergraph-matching": { title: "Bundles that share nothing", fields: ["time_limit"] },
};

const ON_GRAPHS = Object.keys(PROBLEMS).filter((name) => name !== "hypergraph-matching");
const TELLING_FIELDS = [
  ["hypergraph-matching", /^hyperedges$/],
  ["weighted-matching", /^(objective|threshold)$/],
  ["allocation", /^((left|right|pair)_(min|max|groups)|goals|pinned|previous)$/],
  ["solve", /^(algorithm|trace)$/],
];

export const isJson = ({ text, files }) => !files.graph && /^\s*\{/.test(text);

let lastParsed = {};

/** The fields of an input that is a JSON object, or else none. */
export function ownFields(state) {
  if (!isJson(state)) return {};
  if (lastParsed.text !== state.text) {
    lastParsed = { text: state.text, fields: {} };
    try {
      lastParsed.fields = parse(state.text);
    } catch {
      // The service will say what is wrong with it, and where.
    }
  }
  return lastParsed.fields;
}

export function problemsFor(state) {
  if (state.example !== null) return EXAMPLES[state.example].problems;
  const names = Object.keys(ownFields(state));
  if (isJson(state) && !names.length) return Object.keys(PROBLEMS);
  const told = TELLING_FIELDS.find(([, pattern]) => names.some((name) => pattern.test(name)));
  if (!told) return ON_GRAPHS;
  return told[0] === "solve" && !names.includes("trace") ? ["solve", "weighted-matching"] : [told[0]];
}
