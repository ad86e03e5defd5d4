// From a job to its call. Every option here stands for something that the page shows.

import { goalsOf, usesNumbers } from "./goals.js";
import { SIDES, partsOf, without } from "./job.js";
import { nounsOf, rankedWords, readingOptions } from "./reading.js";
import { groupsOf, rulesOf, typed } from "./rules.js";

export const BOUNDS = ["left_min", "left_max", "right_min", "right_max"];
const PLAIN_FIELDS = [...BOUNDS, "pair_max", "time_limit"];

const isObject = (value) => value?.constructor === Object;

/** The second object laid over the first, key by key at every depth. */
export function merged(under, over) {
  const both = Object.entries(over).map(([key, value]) => [key, isObject(value) && isObject(under[key]) ? merged(under[key], value) : value]);
  return { ...under, ...Object.fromEntries(both) };
}

/** What some options say beyond those that were sent. */
export function beyond(options, sent) {
  const news = Object.entries(options).filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(sent[key]));
  return Object.fromEntries(news.map(([key, value]) => [key, isObject(value) && isObject(sent[key]) ? beyond(value, sent[key]) : value]));
}

function ruleOptions(job, sheet) {
  const rules = rulesOf(job, sheet);
  const off = rules.filter(({ isOn }) => !isOn).map(({ optionsIfOff = {} }) => optionsIfOff);
  const options = [...off, ...rules.filter(({ isOn }) => isOn).map((rule) => rule.options)].reduce(merged, {});
  return groupsOf(job).reduce((sofar, { side, name, members }) => {
    const isUsed = Object.hasOwn(sofar[`${side}_groups`] ?? {}, name);
    if (members) return isUsed ? merged(sofar, { [`${side}_groups`]: { [name]: { members } } }) : sofar;
    // A group of the sheet's must have a term. This one asks for nothing.
    return isUsed ? sofar : merged(sofar, { [`${side}_groups`]: { [name]: { min_each: 0 } } });
  }, options);
}

/** A bound for all, with those typed one by one and 0 for whoever is removed. Undefined if nothing is said. */
function bound(name, forAll, job, sheet) {
  const side = name.split("_")[0];
  const removed = new Set(job.removed.filter((one) => one.side === side).map(({ label }) => label));
  // A minimum that nobody has stated stays unstated, since even one of 0 says that an empty plan will do.
  const isBounded = name.endsWith("max") || forAll !== undefined || sheet.roles.has(name);
  const own = sheet.labels[side].flatMap((label) => {
    const text = job.settings[`${name}/${label}`];
    if (removed.has(label) && (isBounded || text)) return [[label, 0]];
    return text ? [[label, typed(text)]] : [];
  });
  if (!own.length) return forAll;
  return Object.fromEntries([...(forAll === undefined ? [] : sheet.labels[side].map((label) => [label, forAll])), ...own]);
}

/** The rows to stay close to, of those whose names the sheet still has. */
function previousRows({ lastPlan }, sheet) {
  const [left, right] = SIDES.map((side) => new Set(sheet.labels[side]));
  return lastPlan.filter((row) => left.has(row[0]) && right.has(row[1]));
}

export function callOf(job, sheet) {
  const [goals, { settings }] = [goalsOf(job, sheet), job];
  const isPresent = (row) => !job.removed.some(({ side, label }) => row[SIDES.indexOf(side)] === label);
  const options = {
    ...without(readingOptions(job), "left_groups", "right_groups"),
    ...Object.fromEntries(PLAIN_FIELDS.filter((name) => settings[name]).map((name) => [name, typed(settings[name])])),
    ...ruleOptions(job, sheet),
    goals,
    nouns: Object.values(nounsOf(job, sheet)),
    echo: true,
  };
  for (const name of BOUNDS) options[name] = bound(name, options[name], job, sheet);
  if (settings.seed) options.seed = settings.seed;
  if (sheet.kind === "words" && usesNumbers(goals)) options.values = { ...Object.fromEntries(rankedWords(job, sheet)), ...options.values };
  if (job.pinned.some(isPresent)) options.pinned = job.pinned.filter(isPresent);
  if (job.forbidden.length) options.forbidden = job.forbidden;
  if (goals.includes("keep") && !job.files.previous) options.previous = previousRows(job, sheet);
  return {
    problem: "allocation",
    parts: partsOf(goals.includes("keep") ? job.files : without(job.files, "previous")),
    options: Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
  };
}
