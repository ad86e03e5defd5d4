// From what the user has given to calls, and from their replies to all that the views need.
//
// The first call reads the input. Rules that name its labels, and changes by hand, take a second.

import { parse, stringify, withFields } from "../shared/api.js";
import { incidenceGraph } from "./graph.js";
import { boundOptions } from "./bounds.js";
import { PLAIN_GOALS, fittingOptions } from "./defaults.js";
import { editOptions } from "./edits.js";
import { sentenceOptions } from "./sentences.js";
import { PROBLEMS, isJson, ownFields } from "./problems.js";

const MOST_READ_BACK = 20_000; // The service echoes no more edges than this.
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$/;
const FORMS = ["edges", "adjacency", "matrix", "hyperedges"];

/** A number if it is one. Anything else is for the service to take or refuse. */
export const typed = (text) => (NUMBER.test(text.trim()) ? parse(text) : text.trim());

/** The form's options. Those that a JSON input sets itself are left to it. */
function formOptions(state) {
  const own = ownFields(state);
  const settings = { objective: "min", ...state.settings };
  const given = PROBLEMS[state.problem].fields.filter((name) => settings[name]?.trim() && !(name in own));
  const options = { ...state.reading, ...Object.fromEntries(given.map((name) => [name, typed(settings[name])])) };
  if (state.problem !== "allocation" || own.goals) return options;
  return { ...options, goals: (state.goals ?? PLAIN_GOALS).filter((goal) => goal !== "keep" || bringsPrevious(state)) };
}

const bringsPrevious = (state) => Boolean(state.files.previous || ownFields(state).previous);

export function formCall({ problem, text, files }, options) {
  const parts = problem === "allocation" ? { ...files } : {};
  return { problem, parts: { ...parts, graph: files.graph ?? { text } }, options };
}

export function callOf(state, options) {
  const [own, { problem, text }, form] = [ownFields(state), state, formCall(state, { ...options, echo: true })];
  if (isJson(state) && !Object.keys(own).length) return { problem, body: text };
  const isRequest = FORMS.some((name) => name in own) && !("nodes" in own);
  return isRequest && Object.keys(form.parts).length === 1 ? { problem, body: withFields(text, options) } : form;
}

async function readWith(state, options, send, announce) {
  const call = callOf(state, options);
  announce(call);
  const { answer, text } = await send(call);
  const isEchoed = call.parts || state.problem === "hypergraph-matching" || answer.stats.edges > MOST_READ_BACK;
  const readAs = (isEchoed ? answer : (await send(formCall(state, { ...options, echo: true }))).answer).read_as;
  const graph = state.problem === "hypergraph-matching" ? incidenceGraph(ownFields(state)) : (readAs?.graph ?? null);
  return { options, call, answer, text, graph, readAs, tables: readAs?.tables ?? [] };
}

let lastRead = {};

/** The input as read, and planned with the form's options. `announce` hears of each call. */
export async function readInput(state, send, announce) {
  const options = formOptions(state);
  const key = stringify([state.problem, state.text, state.goals === null, options]);
  if (lastRead.key === key && lastRead.files === state.files) return lastRead.read;
  let read = await readWith(state, options, send, announce);
  const fitting = options.goals && !state.goals && fittingOptions(read);
  if (fitting) read = await readWith(state, { ...options, ...fitting }, send, announce);
  lastRead = { key, files: state.files, read };
  return read;
}

function laterOptions(state, read) {
  const rules = sentenceOptions(state, read);
  const options = { ...rules, ...boundOptions(state, read.graph, rules), ...editOptions(state) };
  if (!state.previous || bringsPrevious(state)) return options;
  return { ...options, previous: state.previous, ...(read.options.goals && state.goals && { goals: state.goals }) };
}

export async function plan(state, read, send, announce) {
  const later = state.problem === "allocation" ? laterOptions(state, read) : {};
  const [options, hasLater] = [{ ...read.options, ...later }, Object.keys(later).length > 0];
  const call = callOf(state, options);
  announce(call);
  const { answer, text } = hasLater ? await send(call) : read;
  // Forbidden pairs are still shown, and bounds by label would hide a warning about the form's.
  const graph = read.graph && { ...(answer.read_as?.graph ?? read.graph), edges: read.graph.edges };
  const hidden = read.answer.warnings.filter(({ code }) => code === "bounds_replaced" && !answer.warnings.some((other) => other.code === code));
  const request = { ...ownFields(state), ...options };
  return { state, problem: state.problem, read, options, call, request, answer, text, graph, warnings: [...answer.warnings, ...hidden] };
}
