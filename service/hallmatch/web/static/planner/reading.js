// What the service reads in a job's files: the names, the pairs, the days and hours, and each line's role.

import { ApiError, send } from "../shared/api.js";
import { SIDES, pairKey, partsOf } from "./job.js";

/** With no pair allowed and no bound to miss, there is nothing to solve, and any table can be read. */
const ONLY_READ = {
  echo: true, proof: false, pair_max: 0,
  left_min: 0, right_min: 0, left_max: "unlimited", right_max: "unlimited", left_optional: false, right_optional: false,
};
const GOALS_FOR_ANY_ROLE = ["left-minimums", "even-left", "even-right"];

let last = {};

/** The options that say how to read the files, with the hours that were typed in. */
export function readingOptions({ reading, settings }) {
  const typed = Object.entries(settings).filter(([name, text]) => name.startsWith("hours/") && text);
  if (!typed.length) return reading;
  // While only some are typed in, the page says which are lacking, and the service need not ask.
  const hours = Object.fromEntries(typed.map(([name, text]) => [name.slice("hours/".length), text]));
  return { label_times: "use", ...reading, hours: { ...reading.hours, ...hours } };
}

/** What to call one of each side. The user's words come first. */
export function nounsOf({ settings }, sheet) {
  let usual = { left: "name", right: "slot" };
  if (sheet?.timedSide) usual = { left: "person", right: "person", [sheet.timedSide]: "shift" };
  else if (sheet?.layout === "choices") usual = { left: "person", right: "choice" };
  return { left: settings.left_noun || usual.left, right: settings.right_noun || usual.right };
}

/** The sheet of a job. Throws the service's refusal, which may have questions. */
export async function readSheet(job, signal) {
  const { graph, left, right } = job.files;
  const key = [graph, left, right, JSON.stringify(readingOptions(job))];
  if (last.key?.every((part, index) => part === key[index])) return last.sheet;

  const parts = partsOf({ graph, ...(left && { left }), ...(right && { right }) });
  const options = { ...readingOptions(job), ...ONLY_READ, nouns: Object.values(nounsOf(job)) };
  const read = async (more) => (await send({ problem: "allocation", parts, options: { ...options, ...more } }, signal)).answer;
  let sheet;
  try {
    sheet = sheetOf(await read({}), false);
  } catch (error) {
    // The service refuses weights, shares, priorities and minimums in two units until a goal says what to do.
    const field = error.errors?.[0]?.pointer ?? "";
    if (error.doubts || !/^\/(goals|(left|right)_\w+)$/.test(field)) throw error;
    const hasWeights = Boolean(error.tables?.[0]?.has_weights);
    const roles = rolesIn(error.tables ?? []);
    const urgent = SIDES.filter((side) => roles.has(`${side}_priority`));
    const goals = [...GOALS_FOR_ANY_ROLE, ...urgent.map((side) => `${side}-priority`)];
    // Among other numbers, 0 is a possible pair too.
    const hasZeros = hasWeights && !roles.has("choice") && !options.no_edge?.includes(0);
    sheet = sheetOf(await read({ goals, ...(hasZeros && { values: { 0: 1, ...options.values } }) }), hasWeights);
  }
  last = { key, sheet };
  return sheet;
}

const asBounds = ({ role }) => (role?.endsWith("_exact") ? ["min", "max"].map((end) => role.replace("exact", end)) : role);
const rolesIn = (tables) => new Set(tables.flatMap(({ columns, rows }) => [...columns, ...rows].flatMap(asBounds)));

function sheetOf({ read_as: readAs, loads }, hasWeights) {
  if (!readAs?.tables) throw new ApiError({ detail: "The planner needs a spreadsheet. JSON and matrices go to the service's own page." });
  const { tables, layout, graph } = readAs;
  const times = readAs.times ?? [];
  const words = new Map(tables[0].words.map((row) => [pairKey(row), row[2]]));
  const edges = graph ? new Set(graph.edges.map(pairKey)) : null;
  const timed = (side) => times.filter((time) => time.side === side);
  const timedSide = times.length ? SIDES[Number(timed("right").length >= timed("left").length)] : null;
  const sheet = {
    tables, layout, words, edges, timedSide,
    labels: { left: loads.left.map(([label]) => label), right: loads.right.map(([label]) => label) },
    times: new Map(timed(timedSide).map((time) => [time.label, time])),
    roles: rolesIn(tables),
  };
  return { ...sheet, kind: hasWeights ? kindOfWeights(sheet) : "marks" };
}

/** "ranks" in several columns, "lists" in one cell, "words" that the user has ranked, or "numbers". */
function kindOfWeights({ layout, tables, edges, words }) {
  if (layout === "choices") return tables[0].columns.filter(({ role }) => role === "choice").length > 1 ? "ranks" : "lists";
  return edges && [...edges].every((key) => words.has(key)) ? "words" : "numbers";
}

/** [word, rank] for the words of the possible pairs, best first. One that plainly says yes ranks first. */
export function rankedWords({ reading }, { edges, words }) {
  const stated = new Map(Object.entries(reading.values ?? {}).map(([word, rank]) => [word.toLowerCase(), rank]));
  const used = new Map([...edges].map((key) => [words.get(key).toLowerCase(), words.get(key)]));
  return [...used].map(([key, word]) => [word, stated.get(key) ?? 1]).sort(([, one], [, other]) => one - other);
}
