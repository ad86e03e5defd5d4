// Rules as sentences to switch on. The service knows what they mean: a rule here is only its words and its options.
//
// A rule is {name, title, words, more, isUsual, lacks, options, optionsIfOff, goals}. One that `lacks` something is not on.

import { element, named } from "../shared/dom.js";
import { SIDES, otherSide } from "./job.js";
import { nounsOf } from "./reading.js";

const MOST_SESSIONS = 12;
const TERMS = { min_each: "at least", max_each: "at most" };
const NO_NUMBER = "it needs its number";

/** Anything but a number is sent as it is, for the service to refuse. */
export const typed = (text) => (/^-?\d+(\.\d+)?$/.test(text) ? Number(text) : text);

const control = (name, usual, title) => ({ name, "data-default": usual, "data-key": name, "aria-label": title });
const field = (name, usual, title, more) => element("input", { ...control(name, usual, title), type: "text", autocomplete: "off", ...more });

/** A number in a sentence: its value, which may be blank, and its field. */
function blank({ settings }, name, usual, title) {
  return [typed(settings[name] ?? usual), field(name, usual, title, { inputmode: "decimal", class: "number" })];
}

function timeRules(job, sheet, nouns) {
  if (!sheet.timedSide) return [];
  const shift = nouns[sheet.timedSide];
  const first = (part) => sheet.labels[sheet.timedSide].find((label) => !sheet.times.get(label)?.[part]);
  const lack = (label, what) => label !== undefined && `“${label}” has no ${what}`;
  const [most, mostField] = blank(job, "max_per_day", "1", "The most a day");
  const [rest, restField] = blank(job, "rest", "11", "Hours of rest");
  const isFromLabels = !sheet.roles.has(`${sheet.timedSide}_start`);
  const hasHours = [...sheet.times.values()].some(({ start }) => start);
  const answered = job.reading.label_times;
  const untimed = answered !== "use" && lack(first("start"), "hours");
  return [
    {
      name: "daily", title: "The most a day", words: ["At most ", mostField, " ", named(shift), " a day"],
      // A day that is in doubt is still listed, and the service asks about it.
      lacks: most === "" ? NO_NUMBER : lack(sheet.labels[sheet.timedSide].find((label) => !sheet.times.has(label)), "day"),
      options: { max_per_day: most },
    },
    {
      name: "rests", title: "Hours of rest", words: ["At least ", restField, " hours of rest after each ", named(shift)],
      more: isFromLabels && hoursFields(job, sheet),
      lacks: rest === "" ? NO_NUMBER : lack(first("start"), "hours"),
      options: { rest, ...(isFromLabels && { label_times: "use" }) },
    },
    hasHours && isFromLabels && {
      name: "apart", title: "Nobody has two at once",
      words: ["Nobody has two at once", !untimed && first("start") !== undefined && ", of those whose hours are known"],
      isUsual: answered !== "ignore" && !untimed, lacks: untimed,
      options: { label_times: "use" }, optionsIfOff: { label_times: "ignore" },
    },
  ];
}

/** A field for each session whose hours the headings do not give. */
function hoursFields({ settings, reading }, { times }) {
  const isAsked = ({ start, session }) => typeof session === "string" && (!start || settings[`hours/${session}`] || reading.hours?.[session]);
  const sessions = [...new Set([...times.values()].filter(isAsked).map(({ session }) => session))];
  return sessions.slice(0, MOST_SESSIONS).map((session) => element("label", { class: "session" },
    named(session || "Each day"), field(`hours/${session}`, "", `Hours of ${session || "each day"}`, { placeholder: "hh:mm-hh:mm" })));
}

function closingRule(job, sheet, nouns) {
  if (sheet.roles.has("right_optional") || sheet.timedSide === "left") return [];
  const hasLeast = sheet.roles.has("right_min") || Boolean(job.settings.right_min);
  const hasMost = sheet.roles.has("right_max") || Boolean(job.settings.right_max);
  const [least, leastField] = blank(job, "closing/least", "5", "The least to run with");
  if (!hasLeast && !hasMost && sheet.layout !== "choices") return [];
  return {
    name: "closing", title: "Running with enough, or not at all",
    words: ["Each ", named(nouns.right), " runs with ", hasLeast ? "all that it needs" : ["at least ", leastField], ", or not at all"],
    lacks: !hasLeast && least === "" && NO_NUMBER,
    options: { right_optional: true, ...(!hasLeast && { right_min: least }), ...(!hasMost && { right_max: "unlimited" }) },
  };
}

/** Those that the user was asked about, with the `terms` of their answer, and those made on the page. */
export const groupsOf = (job) => [
  ...SIDES.flatMap((side) => Object.entries(job.reading[`${side}_groups`] ?? {}).map(([name, terms]) => ({ side, name, terms }))),
  ...job.groups,
];

function groupRules(job, { side, name, terms = {} }, nouns) {
  const [key, partner] = [`group/${side}/${name}`, nouns[otherSide(side)]];
  const withTerms = (more) => ({ [`${side}_groups`]: { [name]: more } });
  const usualTerm = "min_each" in terms ? "min_each" : "max_each";
  const term = job.settings[`${key}/term`] ?? usualTerm;
  const termField = element("select", control(`${key}/term`, usualTerm, `At least or at most, of ${name}`),
    Object.entries(TERMS).map(([value, title]) => element("option", { value }, title)));
  const [number, numberField] = blank(job, `${key}/number`, "1", `How many of ${name}`);
  const [penalty, penaltyField] = blank(job, `${key}/penalty`, "", `The cost of bending the rules of ${name}`);
  const isOn = (rule, isUsual) => job.settings[`${key}/${rule}`] ?? isUsual;
  const mayBend = (isOn("limit", usualTerm in terms) && term === "max_each" && number !== "") || isOn("together", terms.together);
  return [
    {
      name: `${key}/limit`, title: `The limit on ${name}`, isUsual: usualTerm in terms,
      words: ["Each ", named(partner), " has ", termField, " ", numberField, " of ", element("b", {}, named(name))],
      lacks: number === "" && NO_NUMBER, options: withTerms({ [term]: number, by_size: false }),
    },
    {
      name: `${key}/together`, title: `${name} staying together`, isUsual: terms.together,
      words: ["All of ", element("b", {}, named(name)), " stay together"], options: withTerms({ together: true }),
    },
    {
      name: `${key}/fair`, title: `Fair shares of ${name}`,
      words: ["Each ", named(partner), " gets a fair share of ", element("b", {}, named(name))],
      options: withTerms({}), goals: [`even-${otherSide(side)}:${name}`],
    },
    mayBend && {
      name: `${key}/soft`, title: `Bending the rules of ${name}`,
      words: ["The rules of ", element("b", {}, named(name)), " may bend, at a cost of ", penaltyField, " each time"],
      lacks: penalty === "" && NO_NUMBER, options: withTerms({ penalty }), goals: ["penalties"],
    },
  ];
}

/** The rules that the sheet allows, each with `isTicked` and `isOn`. */
export function rulesOf(job, sheet) {
  const nouns = nounsOf(job, sheet);
  const rules = [timeRules(job, sheet, nouns), closingRule(job, sheet, nouns), groupsOf(job).map((group) => groupRules(job, group, nouns))];
  return rules.flat(2).filter(Boolean).map((rule) => {
    const isTicked = Boolean(job.settings[rule.name] ?? rule.isUsual);
    return { ...rule, isTicked, isOn: isTicked && !rule.lacks };
  });
}
