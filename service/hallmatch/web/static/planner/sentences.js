// Rules as sentences to switch on. Each is {name, words, more, options, isUsual}, and is offered where it suits the input.

import { element, joined, named } from "../shared/dom.js";
import { SIDES } from "./graph.js";
import { typed } from "./planning.js";
import { nouns } from "./words.js";
import { dayTitle, hoursIn, isDate, shiftsOf, timesOf } from "./days.js";

const MOST_SESSIONS = 12;
const TERMS = { min_each: "at least", max_each: "at most" };

const field = (name, fallback, title, type = "text") =>
  element("input", { name, type, "data-default": fallback, "data-key": name, "aria-label": title, inputmode: type === "text" && "decimal", autocomplete: "off" });
const hasRole = (tables, role) => tables.some(({ columns, rows }) => [...columns, ...rows].some((line) => line.role === role));

function oneADay({ settings }, { graph, tables }) {
  const { side, parts } = shiftsOf(graph) ?? {};
  const days = [...Map.groupBy(graph[side] ?? [], (_, index) => parts[index].day)].filter(([, members]) => members.length > 1);
  if (!days.length || hasRole(tables, `${side}_groups`)) return [];
  const most = typed(settings["daily/most"] ?? "1");
  return {
    name: "daily",
    words: ["At most ", field("daily/most", "1", "The most a day"), " shift a day ",
      element("small", {}, "(", joined(days.slice(0, 2).map(([day]) => named(dayTitle(day))), ", "), ", …)")],
    options: () => ({ [`${side}_groups`]: Object.fromEntries(days.map(([day, members]) => [day, { members, max_each: most }])) }),
  };
}

function rest({ settings }, { graph, tables }) {
  const words = ["At least ", field("rest", "11", "Hours of rest"), " hours of rest after a shift"];
  const hours = { rest: typed(settings.rest ?? "11") };
  if (SIDES.some((side) => hasRole(tables, `${side}_start`))) return { name: "rests", words, options: () => hours };
  const { side, parts = [] } = shiftsOf(graph) ?? {};
  const sessions = [...new Set(parts.map(({ session }) => session))];
  const hoursOf = (session) => ["from", "to"].map((end, index) => settings[`${end}/${session}`] ?? hoursIn(session)[index]);
  const asked = sessions.filter((session) => hoursIn(session).includes(""));
  if (!parts.length || asked.length > MOST_SESSIONS) return [];
  const times = (session) => element("div", { class: "session" }, named(session || "Each day"), ["from", "to"].map((end, index) =>
    field(`${end}/${session}`, hoursIn(session)[index], `${session} ${end}`, "time")));
  const isTimed = sessions.every((session) => !hoursOf(session).includes(""));
  const spans = isTimed ? timesOf(parts, hoursOf) : [];
  const timing = { [`${side}_times`]: Object.fromEntries(spans.map((span, index) => [graph[side][index], span])) };
  const overlap = spans.toSorted().some(([start], index, sorted) => index > 0 && start < sorted[index - 1][1]);
  const resting = {
    name: "rests", words, options: isTimed ? () => ({ ...hours, ...timing }) : null,
    more: [asked.map(times), !isDate(parts[0].day) && element("p", { class: "hint" }, "The days are taken to follow one another.")],
  };
  return overlap && !asked.length ? [{ name: "apart", isUsual: true, words: "Nobody has two shifts at once", options: () => timing }, resting] : resting;
}

/** The groups that a table's lines of yes and no name. */
function groupsOf(tables, side) {
  const role = `${side}_members`;
  return tables.flatMap(({ columns, rows }) => [
    ...columns.filter((column) => column.role === role).map(({ key }) => key),
    ...rows.filter((row) => row.role === role).map(({ cells }) => cells.filter((_, index) => SIDES.includes(columns[index].role)).join(" ").trim()),
  ]);
}

export const groupName = (side, group) => `${side}_groups/${group}`;

const groups = ({ settings }, { graph, tables }) => SIDES.flatMap((side) => groupsOf(tables, side).map((group) => {
  const [name, usual] = [groupName(side, group), side === (shiftsOf(graph)?.side ?? "right") ? "max_each" : "min_each"];
  const terms = element("select", { name: `${name}/term`, "data-default": usual, "data-key": `${name}/term`, "aria-label": `At least or at most, of ${group}` },
    Object.entries(TERMS).map(([value, title]) => element("option", { value }, title)));
  return {
    name,
    words: ["Every ", named(nouns[side === "left" ? "right" : "left"]), " has ", terms, " ", field(`${name}/count`, "1", `How many of ${group}`), " ", element("b", {}, named(group))],
    options: () => ({ [`${side}_groups`]: { [group]: { [settings[`${name}/term`] ?? usual]: typed(settings[`${name}/count`] ?? "1") } } }),
  };
}));

function mayClose({ settings }, { graph, readAs, tables }) {
  if (hasRole(tables, "right_optional") || shiftsOf(graph)?.side === "left") return [];
  const hasMinimums = graph.right_min.some(Boolean);
  if (!hasMinimums && readAs.layout !== "choices" && !graph.right_max.some((most) => most !== 1)) return [];
  const least = hasMinimums ? "all that it needs" : ["at least ", field("closing/least", "5", "The least to run with")];
  return {
    name: "closing",
    words: ["A ", named(nouns.right === "column" ? "shift" : nouns.right), " runs with ", least, ", or not at all"],
    options: () => ({ right_optional: true, ...(!hasMinimums && { right_min: typed(settings["closing/least"] ?? "5") }) }),
  };
}

const sentencesOf = (state, read) =>
  (state.problem === "allocation" && read.graph && read.tables.length ? [oneADay, rest, groups, mayClose].flatMap((offer) => offer(state, read)) : []);

const switchedOn = (state, read) => sentencesOf(state, read).filter(({ name, isUsual }) => state.settings[name] ?? isUsual);

/** Whether a rule is switched on, but cannot hold until its times are filled in. */
export const lacksTimes = (state, read) => switchedOn(state, read).some(({ options }) => !options);

export function sentenceOptions(state, read) {
  const all = {};
  for (const [name, value] of switchedOn(state, read).flatMap(({ options }) => Object.entries(options?.() ?? {}))) {
    all[name] = name.endsWith("_groups") ? { ...state.reading[name], ...all[name], ...value } : value;
  }
  return all;
}

export const sentenceList = (state, read) => sentencesOf(state, read).map(({ name, words, more, isUsual }) =>
  element("li", {}, element("label", {}, element("input", { type: "checkbox", name, "data-key": name, "data-default": isUsual && "on" }), element("span", {}, words)),
    more && element("div", { class: "when-on" }, more)));
