// Taking settings over to another file. Whatever no longer applies is dropped, and named in `job.dropped`.

import { count } from "../shared/dom.js";
import { SIDES, containing, pairKey, without } from "./job.js";
import { readSheet } from "./reading.js";
import { BOUNDS } from "./request.js";
import { groupsOf, rulesOf } from "./rules.js";
import { readingItems } from "./words.js";

const IS_A_POSITION = /^([A-Z]{1,2}(:[A-Z]*)?|\d+(:\d*)?)$/;
const OF_ONE_FILE = ["sheet", "encoding", "delimiter", "left_options", "right_options"];

function withoutItems(job, items) {
  const reading = items.reduce((rest, item) => item.without(rest), job.reading);
  return { ...job, reading, dropped: [...job.dropped, ...items.map(({ title }) => title)] };
}

/** The roles that are stated, each under the heading or the label of its line, where it has one. */
function byName(stated, lines, positionOf) {
  const positions = lines.map(positionOf);
  const entries = Object.entries(stated).flatMap(([key, role]) => {
    if (!IS_A_POSITION.test(key) || role === "heading") return [[key, role]];
    const [first, last = first] = key.split(":");
    const covered = lines.slice(positions.indexOf(first), positions.indexOf(last) + 1 || undefined);
    return positions.includes(first) ? covered.filter((line) => line.role === role).map((line) => [line.key, role]) : [[key, role]];
  });
  return Object.fromEntries(entries);
}

/** The job with another file. Lines may have moved and tabs may be new, so what still goes by position is asked again. */
export function carried(job, oldSheet, graph) {
  const reading = { ...job.reading };
  const { columns = [], rows = [] } = oldSheet?.tables[0] ?? {};
  if (reading.column_roles) reading.column_roles = byName(reading.column_roles, columns, ({ letter }) => letter);
  if (reading.row_roles) reading.row_roles = byName(reading.row_roles, rows, ({ number }) => `${number}`);
  const isStale = ({ option, key }) => (option.endsWith("_roles") ? IS_A_POSITION.test(key) : OF_ONE_FILE.includes(option));
  const next = { ...job, reading, files: { ...without(job.files, "previous"), graph }, isCarried: true };
  return withoutItems(next, readingItems(next).filter(isStale));
}

/** [job, sheet], where the job has only what applies to that sheet. `tell` hears of each job on the way. */
export async function fitted(job, signal, tell) {
  try {
    const sheet = await readSheet(job, signal);
    return [tell(applying(job, sheet)), sheet];
  } catch (error) {
    const [, option, key] = (error.errors?.[0]?.pointer ?? "").split("/").map((part) => part.replaceAll("~1", "/").replaceAll("~0", "~"));
    if (job.isCarried && option === "hours" && job.settings[`hours/${key}`]) {
      const next = { ...job, settings: without(job.settings, `hours/${key}`), dropped: [...job.dropped, `The hours of ${key}`] };
      return fitted(tell(next), signal, tell);
    }
    const refused = readingItems(job).filter((item) => item.option === option && (key === undefined || item.key === key));
    if (!job.isCarried || error.doubts || !refused.length) throw error;
    return fitted(tell(withoutItems(job, refused)), signal, tell);
  }
}

function applying(job, sheet) {
  const dropped = [...job.dropped];
  const kept = (items, applies, title) => items.filter((item) => {
    if (!applies(item)) dropped.push(title(item));
    return applies(item);
  });
  const labels = Object.fromEntries(SIDES.map((side) => [side, new Set(sheet.labels[side].map(String))]));
  const has = (side, label) => labels[side].has(`${label}`);
  const isPossible = (row) => sheet.edges?.has(pairKey(row)) ?? (has("left", row[0]) && has("right", row[1]));

  const groups = job.groups.map((group) => {
    if (group.part) return { ...group, members: containing(sheet.labels[group.side], group.part) };
    const members = group.members.filter((label) => has(group.side, label));
    const lost = group.members.length - members.length;
    if (lost && members.length) dropped.push(`${count(lost, "member")} of the group ${group.name}`);
    return { ...group, members };
  });
  const next = {
    ...job,
    pinned: kept(job.pinned, isPossible, ([left, right]) => `The pin of ${left} – ${right}`),
    forbidden: kept(job.forbidden, isPossible, ([left, right]) => `The ban on ${left} – ${right}`),
    removed: kept(job.removed, ({ side, label }) => has(side, label), ({ label }) => `The removal of ${label}`),
    groups: kept(groups, ({ members }) => members.length, ({ name }) => `The group ${name}`),
    kind: sheet.kind,
    isCarried: false,
  };
  if (job.goals && job.kind !== sheet.kind) {
    dropped.push("Your goals, since the cells now hold something else");
    next.goals = null;
  }

  const offered = new Set(rulesOf(next, sheet).map(({ name }) => name));
  const groupNames = groupsOf(next).map(({ side, name }) => `group/${side}/${name}/`);
  const fault = ([name, value]) => {
    const [field, ...rest] = name.split("/");
    const [label, end] = [rest.join("/"), field.endsWith("min") ? "least" : "most"];
    if (!value) return null;
    if (BOUNDS.includes(name) && sheet.roles.has(name)) return `The ${end} of ${value} for all, since the sheet gives its own`;
    if (BOUNDS.includes(field) && rest.length && !has(field.split("_")[0], label)) return `The ${end} for ${label}`;
    if (value !== true || offered.has(name) || groupNames.some((prefix) => name.startsWith(prefix))) return null;
    const titles = { apart: "Nobody has two at once", daily: "The most a day", rests: "Hours of rest", closing: "Running with enough, or not at all" };
    return titles[name] ?? `A rule of the group ${rest.slice(1, -1).join("/")}`;
  };
  const settings = Object.fromEntries(kept(Object.entries(job.settings), (entry) => !fault(entry), fault));
  // A plan for other dates, or other people, is nothing to stay close to.
  const isRelated = job.lastPlan?.some(([left, right]) => has("left", left) && has("right", right));
  return { ...next, settings, dropped: [...new Set(dropped)], ...(!isRelated && { lastPlan: null, keeps: job.keeps && Boolean(job.files.previous) }) };
}
