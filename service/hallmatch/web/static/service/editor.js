// The request: the problem, the text in the box, and the examples that fill them.

import { byId, element, fill } from "../shared/dom.js";
import { EXAMPLES } from "./examples.js";

const STORE = "hallmatch-request";
const OWN = "own";
const PROBLEMS = Map.groupBy(EXAMPLES, ({ problem }) => problem);
const PLAIN_PROBLEMS = ["solve", "maximum-matching", "decomposition", "game"]; // They need only a graph.

/** What the user last typed, as {problem, text}. An example never replaces it. */
let own = null;

export const currentRequest = () => ({ problem: byId("problem").value, text: byId("body").value });

/** JSON goes as it was typed. Anything else, such as pasted cells, goes as a file. */
export function callOf({ problem, text }) {
  const isJson = /^\s*([{[]|$)/.test(text);
  return { problem, query: "?pretty", ...(isJson ? { body: text } : { parts: { graph: { text } }, options: {} }) };
}

function show({ problem, text }, choice) {
  byId("problem").value = problem;
  byId("body").value = text;
  select(choice);
}

function select(choice) {
  byId("example").options[0].hidden = !own;
  byId("example").value = choice;
}

const showExample = (example) => show(example, EXAMPLES.indexOf(example));

function keepOwn() {
  own = currentRequest();
  select(OWN);
  try {
    sessionStorage.removeItem(STORE);
    sessionStorage.setItem(STORE, JSON.stringify(own));
  } catch {
    // The storage is full, or switched off. Then a reload starts afresh.
  }
}

function storedOwn() {
  try {
    const stored = JSON.parse(sessionStorage.getItem(STORE));
    return PROBLEMS.has(stored.problem) ? stored : null;
  } catch {
    return null;
  }
}

/** The user's text stays. An example that does not suit the problem makes way for one that does. */
function followProblem() {
  const [{ problem }, example] = [currentRequest(), EXAMPLES[byId("example").value]];
  if (!example) keepOwn();
  else if (!example.isPlain || !PLAIN_PROBLEMS.includes(problem)) showExample(PROBLEMS.get(problem)[0]);
}

function followExample() {
  const example = EXAMPLES[byId("example").value];
  if (example) showExample(example);
  else show(own, OWN);
}

/** `onEdit` hears of each change to the text, and `onChoice` of another problem or example. */
export function startEditor({ onEdit, onChoice }) {
  const option = (example) => element("option", { value: EXAMPLES.indexOf(example) }, example.title);
  fill("problem", [...PROBLEMS.keys()].map((problem) => element("option", { value: problem }, problem)));
  fill("example", element("option", { value: OWN }, "Your request"),
    [...PROBLEMS].map(([label, examples]) => element("optgroup", { label }, examples.map(option))));
  for (const listener of [keepOwn, onEdit]) byId("body").addEventListener("input", listener);
  for (const listener of [followProblem, onChoice]) byId("problem").addEventListener("change", listener);
  for (const listener of [followExample, onChoice]) byId("example").addEventListener("change", listener);
  own = storedOwn();
  if (own) show(own, OWN);
  else showExample(EXAMPLES[0]);
}
