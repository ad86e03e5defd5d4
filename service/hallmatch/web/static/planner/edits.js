// Changing a plan by hand: pinning a pair, forbidding one, removing someone, and asking why.

import { send } from "../shared/api.js";
import { button, element, fill, named, sentence } from "../shared/dom.js";
import { shortened } from "../shared/table.js";
import { SIDES, change, current, pairKey } from "./job.js";
import { closeMenu, menuItem, openMenu, placeMenu } from "./menu.js";

const VERDICTS = { as_good: "It would be just as good.", worse: "It would be worse.", impossible: "It is not possible." };

/** Only the first edit adds the goal keep, so that the user can drop it again. */
function edit(changes) {
  const { pinned, forbidden, removed, keeps } = current.job;
  closeMenu();
  change({ keeps: keeps || pinned.length + forbidden.length + removed.length === 0, ...changes }, { isTrial: true });
}

/** A pair is in at most one of the lists `pinned` and `forbidden`. */
function togglePair(list, row) {
  const others = (rows) => rows.filter((other) => pairKey(other) !== pairKey(row));
  const lists = { pinned: others(current.job.pinned), forbidden: others(current.job.forbidden) };
  if (lists[list].length === current.job[list].length) lists[list].push(row);
  edit(lists);
}

/** Someone's old places, but for those that a pin or a ban has settled since. */
function placesOf({ side, label, before }, { pinned, forbidden }) {
  const end = SIDES.indexOf(side);
  const [old, settled] = [before, [...pinned, ...forbidden]].map((rows) => new Set(rows.map(pairKey)));
  const taken = new Set(pinned.filter((row) => !old.has(pairKey(row))).map((row) => row[1 - end]));
  return before.filter((row) => row[end] === label && !settled.has(pairKey(row)) && !taken.has(row[1 - end]));
}

/** Whoever is put back is pinned to their old places, since changing as little as possible would give them none. */
function toggleRemoved(side, label) {
  const [{ removed, pinned }, rows] = [current.job, current.plan?.answer.allocation ?? []];
  const gone = removed.find((one) => one.side === side && one.label === label);
  if (gone) edit({ removed: removed.filter((one) => one !== gone), pinned: [...pinned, ...placesOf(gone, current.job)] });
  else edit({ removed: [...removed, { side, label, before: rows }] });
}

export function removeButton({ side, label, isRemoved }) {
  const verb = isRemoved ? "Put back" : "Remove";
  const attributes = { class: "icon", "aria-label": `${verb} ${label}`, title: verb, "data-key": `${side} ${label}` };
  return button(isRemoved ? "↩" : "×", () => toggleRemoved(side, label), attributes);
}

export const pairName = ([left, right]) => [named(left), " – ", named(right)];

export function editItems({ pinned, forbidden, removed }) {
  const item = (title, what, lift) => element("li", {}, element("span", {}, `${title}: `, what), button("Lift", lift, { class: "quiet" }));
  return [
    pinned.map((row) => item("Pinned", pairName(row), () => togglePair("pinned", row))),
    forbidden.map((row) => item("Forbidden", pairName(row), () => togglePair("forbidden", row))),
    removed.map(({ side, label }) => item("Removed", named(label), () => toggleRemoved(side, label))),
  ];
}

export function changeLines({ added, removed }, hasAmounts) {
  const line = (style, verb) => (row) => element("p", { class: style }, element("b", {}, verb), " ", pairName(row), hasAmounts && ` (${row[2]})`);
  return element("div", { class: "columns" },
    element("div", {}, shortened(added, line("gained", "Added"))), element("div", {}, shortened(removed, line("gone", "Dropped"))));
}

async function explain({ call, hasAmounts }, row, place) {
  fill(place, element("p", {}, "Working it out…"));
  try {
    const { answer } = await send({ ...call, options: { ...call.options, echo: false, explain: [row] } });
    const [{ verdict, detail, changes }] = answer.explanations;
    fill(place, element("p", {}, element("b", {}, VERDICTS[verdict]), " ", sentence(detail)), changes && changeLines(changes, hasAmounts));
  } catch (error) {
    fill(place, element("p", {}, sentence(error.message)));
  }
  placeMenu();
}

export function openPairMenu(anchor, plan, { left, right, amount, isPinned, isForbidden }) {
  const [row, why] = [[left, right], element("div", { id: "why", role: "status" })];
  openMenu(anchor, pairName(row),
    menuItem(isPinned ? "Unpin" : "Pin: this must be", () => togglePair("pinned", [...row, amount || 1]), "pin"),
    menuItem(isForbidden ? "Allow again" : "Forbid: this must not be", () => togglePair("forbidden", row), "forbid"),
    menuItem(amount ? "Why?" : "Why not?", () => explain(plan, row, why), "why"),
    why);
}
