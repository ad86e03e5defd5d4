// The page's names for roles, and for the answers that say how to read a sheet.

import { without } from "./job.js";
import { nounsOf } from "./reading.js";

/** For each thing that a line can say about a side: its tag on the sheet, and its title. */
export const FACTS = {
  max: ["at most", (noun) => `The most for each ${noun}`],
  min: ["at least", (noun) => `The least for each ${noun}`],
  exact: ["exactly", (noun) => `Exactly how many each ${noun} gets`],
  members: ["group", (noun) => `Whether each ${noun} is in this group`],
  groups: ["groups", (noun) => `The groups of each ${noun}`],
  start: ["start", (noun) => `The date or time at which each ${noun} starts`],
  end: ["end", (noun) => `The time at which each ${noun} ends`],
  sizes: ["size", (noun) => `The hours or size of each ${noun}`],
  optional: ["optional", (noun) => `Whether each ${noun} may be dropped`],
  shares: ["share", (noun) => `The fair share of each ${noun}`],
  history: ["before", (noun) => `What each ${noun} has done before`],
  priority: ["priority", (noun) => `How urgent each ${noun} is, the highest number first`],
};
const OTHER_ROLES = {
  heading: ["headings", () => "Headings"],
  edges: ["", () => "Who can do what"],
  weight: ["numbers", () => "Costs or scores"],
  choice: ["choice", () => "A choice"],
  ignore: ["not used", () => "Not used"],
};
const NAMES = ["names", (noun) => `What each ${noun} is called`];

const entryOf = (role) => OTHER_ROLES[role] ?? FACTS[role.split("_")[1]] ?? NAMES;
export const roleTag = (role) => entryOf(role)[0];
export const roleTitle = (role, nouns) => entryOf(role)[1](nouns[role.split("_")[0]]);

const OPTION_TITLES = {
  sheet: "Tab", layout: "Layout", marks: "A mark means", decimal: "Decimal mark", delimiter: "Between cells", encoding: "Encoding",
  choice_separator: "Between choices", labels: "Names that are nearly alike", repeated_labels: "Repeated names", date_order: "Dates",
  weekdays: "A weekday that comes again", label_times: "Hours in headings", pair_max: "The most for one pair", no_edge: "Cells that mean no",
  most_urgent: "The most urgent priority", cells: "The cells hold", hidden: "Hidden rows and columns", 
  struck: "Cells that are struck through", choice_ranks: "Ranks of choices go by", periods: "Limits by day, week or month",
};

/** Each answer about the reading, as {option, key, title, without}. `without` takes it out of a reading. */
export function readingItems(job, sheet) {
  const nouns = nounsOf(job, sheet);
  const titles = {
    column_roles: (key, role) => `Column ${key}: ${roleTitle(role, nouns)}`,
    row_roles: (key, role) => `Row ${key}: ${roleTitle(role, nouns)}`,
    values: (word, meaning) => `“${word}” means ${meaning ?? "no"}`,
    blanks: (field, meaning) => `A blank under “${roleTitle(field.replace("times", "start"), nouns)}” is ${meaning ?? "nothing"}`,
    hours: (session, hours) => `“${session}” lasts ${hours}`,
    left_groups: (name) => `The group ${name}`,
    right_groups: (name) => `The group ${name}`,
  };
  return Object.entries(job.reading).flatMap(([option, value]) => {
    if (option in titles) {
      return Object.entries(value).map(([key, own]) => ({
        option, key, title: titles[option](key, own), without: (reading) => ({ ...reading, [option]: without(reading[option], key) }),
      }));
    }
    const title = option.endsWith("_options")
      ? `The table about each ${nouns[option.split("_")[0]]}${value.sheet ? `: ${value.sheet}` : ""}`
      : `${OPTION_TITLES[option] ?? option}: ${`${value}` || "none"}`;
    return { option, title, without: (reading) => without(reading, option) };
  });
}
