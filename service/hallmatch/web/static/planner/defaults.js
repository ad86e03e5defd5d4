// What holds until the user says otherwise, fitted to the input.

import { byEdge, edgeKey } from "./graph.js";
import { shiftsOf } from "./days.js";

export const PLAIN_GOALS = ["most", "even-left"];
const MAYBE = /^\(?(maybe|perhaps|possibly|tentative|if need(ed| be)|ifneedbe|if necessary|\?|vielleicht|evtl\.?|peut-être|si besoin|quizás?|tal vez|talvez|forse|misschien)\)?$/i;

const RANKING = /choice|pref|rank|order|first|wish|wunsch|wahl|choix|opci/i;

const isRanked = (values) => new Set(Object.values(values).filter((meaning) => meaning !== null)).size > 1;

/** The words on pairs that the service found possible, where it needed no meaning for them and asks for none. */
function wordsForYes({ options, answer, graph, tables }) {
  const asked = answer.warnings.flatMap(({ doubt }) => (doubt?.option === "values" ? doubt.candidates.map(({ value }) => value) : []));
  const [taken, edges] = [new Set([...Object.keys(options.values), ...asked].map((word) => word.toLowerCase())), byEdge(graph?.edges ?? [])];
  const words = (tables[0]?.words ?? []).filter(([left, right, word]) => edges.has(edgeKey(left, right)) && !taken.has(word.toLowerCase()));
  return [...new Map(words.map(([, , word]) => [word.toLowerCase(), word])).values()];
}

/** Options that suit an input better than those that it was first read with, or null. */
export function fittingOptions(read) {
  // Several choices in one cell are often ticked boxes, whose order means nothing.
  const choices = read.readAs?.layout === "choices" ? read.readAs.columns.choices : null;
  if (choices && (choices.length !== 1 || RANKING.test(choices[0]))) return { goals: ["most", "rank-maximal"] };
  const even = read.tables.length && read.graph && shiftsOf(read.graph)?.side === "left" ? "even-right" : "even-left";
  const values = read.options.values && { ...Object.fromEntries(wordsForYes(read).map((word) => [word, 1])), ...read.options.values };
  if (values && isRanked(values)) return { goals: ["most", "min-weight", even], values };
  return PLAIN_GOALS.includes(even) ? null : { goals: ["most", even] };
}

/** If an error only asks about words like Maybe, they come after Yes. Any other word is the user's to explain. */
export function usualMeanings({ reading, isAskedWords, problem, goals }, { doubt }) {
  const isOurs = problem === "allocation" && !goals && !isAskedWords && doubt?.option === "values";
  if (!isOurs || !doubt.candidates.every(({ value }) => MAYBE.test(value))) return null;
  return { ...reading.values, ...Object.fromEntries(doubt.candidates.map(({ value }) => [value, 2])) };
}
