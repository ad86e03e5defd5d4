// From what the user has given to calls, and from their replies to all that the views need.

import { parse, withFields } from "./api.js";
import { SIDES, incidenceGraph, isSame } from "./graph.js";
import { PROBLEMS, isJson, ownFields } from "./problems.js";

const MOST_READ_BACK = 20_000; // The service echoes no more edges than this.
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$/;
const FORMS = ["edges", "adjacency", "matrix", "hyperedges"];

/** A number if it is one. Anything else is for the service to take or refuse. */
export const typed = (text) => (NUMBER.test(text.trim()) ? parse(text) : text.trim());

/** The form's options. Those that a JSON input sets itself are left to it. */
function rulesOf(state) {
  const own = ownFields(state);
  const settings = { objective: "min", ...state.settings };
  const given = PROBLEMS[state.problem].fields.filter((name) => settings[name]?.trim() && !(name in own));
  const rules = { ...state.reading, ...Object.fromEntries(given.map((name) => [name, typed(settings[name])])) };
  if (state.problem !== "allocation") return rules;
  const bringsPrevious = state.files.previous || own.previous;
  if (state.previous && !bringsPrevious) rules.previous = state.previous;
  if (!own.goals) rules.goals = state.goals.filter((goal) => goal !== "keep" || rules.previous || bringsPrevious);
  return rules;
}

/** Pins as they are, and removals as bounds of 0 among the bounds that would hold otherwise. */
function editsOf(state, graph) {
  const edits = {};
  const isRemoved = (side, label) => state.removed[side].some((other) => isSame(label, other));
  const isFree = ([left, right]) => !state.pins.some((pin) => isSame(pin[0], left) && isSame(pin[1], right));
  const own = ownFields(state).pinned;
  const pins = [...(Array.isArray(own) ? own.filter(isFree) : []), ...state.pins];
  if (state.pins.length || graph) {
    edits.pinned = pins.filter(([left, right]) => !isRemoved("left", left) && !isRemoved("right", right));
  }
  for (const side of SIDES.filter((name) => graph && state.removed[name].length)) {
    for (const field of [`${side}_min`, `${side}_max`]) {
      const bounds = graph[side].map((label, index) => [label, isRemoved(side, label) ? 0 : graph[field][index]]);
      edits[field] = Object.fromEntries(bounds);
    }
  }
  return edits;
}

function formCall({ problem, text, files }, options) {
  const parts = problem === "allocation" ? { ...files } : {};
  return { problem, parts: { ...parts, graph: files.graph ?? { text } }, options };
}

function callOf(state, options) {
  const [own, { problem, text }, form] = [ownFields(state), state, formCall(state, options)];
  if (isJson(state) && !Object.keys(own).length) return { problem, body: text };
  const isRequest = FORMS.some((name) => name in own) && !("nodes" in own);
  return isRequest && Object.keys(form.parts).length === 1 ? { problem, body: withFields(text, options) } : form;
}

/** `send` makes a call, and `announce` hears of the one whose answer is shown. */
export async function plan(state, send, announce) {
  const [rules, isRota] = [rulesOf(state), state.problem === "allocation"];
  const readBack = async () => (await send(formCall(state, { ...rules, echo: true }))).answer;
  const unedited = isRota && SIDES.some((side) => state.removed[side].length) ? await readBack() : null;
  let graph = unedited?.read_as.graph ?? null;
  if (unedited && !graph) throw new Error("This input is too large to remove anyone from it here. Undo the removals.");
  const call = callOf(state, { ...rules, ...(isRota && editsOf(state, graph)) });
  announce(call);
  const { answer, text } = await send(call);
  if (unedited) answer.warnings = unedited.warnings; // Bounds by label would hide those about the form's.
  const request = { ...ownFields(state), ...rules };
  if (state.problem === "hypergraph-matching") graph = incidenceGraph(request);
  else if (answer.stats.edges <= MOST_READ_BACK) graph ??= (await readBack()).read_as.graph ?? null;
  return { state, problem: state.problem, call, request, answer, text, graph };
}
