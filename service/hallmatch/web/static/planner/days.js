// Days and sessions, as labels such as "2027-03-01 Morning", "Sat 9:00-13:00" or "Fri pm" give them.

const DATE = /\d{4}-\d\d-\d\d/;
const CLOCK = /(?<![\d.:])([01]?\d|2[0-4])(?:[:h]([0-5]\d)(?::00)?|(?= ?[ap]m\b| ?[-–] ?[\d:]+ ?[ap]m\b))(?: ?([ap])m\b)?/gi;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)(|s|r|rs|[a-z]*day)\b/i;
const DAY_MILLISECONDS = 86_400_000;
const ANY_MONDAY = Date.UTC(2001, 0, 1);

const distinct = (parts, name) => new Set(parts.map((part) => part[name])).size;
const trimmed = (text) => text.replace(/^[\sT,;:-]+(?=\d)|^[\s,;:-]+|[\s,;:-]+$/g, "");

/** For each label, its day and its session. Null if the labels do not span several days. */
export function daysOf(given) {
  const labels = given.map(String);
  const parts = byDate(labels) ?? byClock(labels) ?? byWords(labels);
  return parts && distinct(parts, "day") > 1 ? parts : null;
}

/** The side that has days, as {side, parts}. Words alone do not outweigh the custom that people are rows. */
export function shiftsOf(graph) {
  const isDated = (side) => daysOf(graph[side])?.every(({ day, session }) => DATE.test(day) || WEEKDAY.test(day) || session.search(CLOCK) === 0);
  const side = !isDated("right") && isDated("left") ? "left" : "right";
  const parts = daysOf(graph[side]);
  return parts && { side, parts };
}

function byDate(labels) {
  if (!labels.every((label) => DATE.test(label))) return null;
  return labels.map((label) => ({ day: label.match(DATE)[0], session: trimmed(label.replace(DATE, "")) }));
}

function byClock(labels) {
  const starts = labels.map((label) => label.search(CLOCK));
  if (starts.some((start) => start <= 0)) return null;
  return labels.map((label, index) => ({ day: trimmed(label.slice(0, starts[index])), session: label.slice(starts[index]) }));
}

/** Sessions recur from day to day, so the cut is the one that leaves the fewest distinct halves. */
function byWords(labels) {
  const words = labels.map((label) => label.split(" "));
  const fewest = words.reduce((least, { length }) => Math.min(least, length), 6);
  const cuts = Array.from({ length: fewest - 1 }, (_, cut) =>
    words.map((all) => ({ day: all.slice(0, cut + 1).join(" "), session: all.slice(cut + 1).join(" ") })));
  const halves = (parts) => distinct(parts, "day") + distinct(parts, "session");
  const recurs = (parts) => distinct(parts, "day") > 1 && distinct(parts, "day") < labels.length && halves(parts) <= labels.length + 1;
  const [best] = cuts.filter(recurs).sort((one, other) => halves(one) - halves(other));
  return best ? cuts.findLast((parts) => distinct(parts, "day") === distinct(best, "day")) : null;
}

export const isDate = (day) => DATE.test(day) && !Number.isNaN(Date.parse(day));

export const dayTitle = (day) =>
  (isDate(day) ? new Date(day).toLocaleDateString("en-GB", { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" }).replace(",", "") : day);

/** The start and end that a session's name gives, as hh:mm, or two blanks. */
export function hoursIn(session) {
  const clocks = [...session.matchAll(CLOCK)].map(([, hour, minute = "00", half]) => ({ hour: Number(hour), minute, half: half?.toLowerCase() }));
  if (clocks.length > 2) return ["", ""];
  const [from, to] = clocks;
  // In 6-9pm both are after noon, and in 11-1pm only the end is.
  if (to?.half && !from.half && from.hour <= 12) from.half = from.hour % 12 <= to.hour % 12 ? to.half : { a: "p", p: "a" }[to.half];
  const shown = ({ hour, minute, half }) => `${`${half ? (hour % 12) + 12 * (half === "p") : hour % 24}`.padStart(2, "0")}:${minute}`;
  return [from, to].map((clock) => (clock ? shown(clock) : ""));
}

/** [start, end] for each of `parts`. Days that are no dates are taken to follow one another. */
export function timesOf(parts, hoursOf) {
  const days = [...new Set(parts.map(({ day }) => day))];
  const areDates = days.every(isDate);
  const dateOf = (day, later) =>
    new Date((areDates ? Date.parse(day) : ANY_MONDAY + days.indexOf(day) * DAY_MILLISECONDS) + later * DAY_MILLISECONDS).toISOString().slice(0, 10);
  return parts.map(({ day, session }) => {
    const [from, to] = hoursOf(session);
    return [`${dateOf(day, 0)}T${from}`, `${dateOf(day, to <= from)}T${to}`];
  });
}
