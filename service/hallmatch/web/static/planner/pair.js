// What a click on a pair offers: to pin it, to forbid it, or to ask why.

import { actOnPlan } from "./actions.js";
import { element, fill, named } from "../shared/dom.js";
import { menuItem, openMenu, placeMenu } from "./menu.js";
import { callOf } from "./planning.js";
import { plain } from "./words.js";
import { togglePair } from "./edits.js";
import { changeLines } from "./notices.js";

const VERDICTS = { as_good: "would be just as good.", worse: "would be worse.", impossible: "would break the rules." };

export function openPair(anchor, { left, right, amount, isPinned, isForbidden }, { state, options }) {
  const why = element("div", { id: "why", role: "status" });
  const explain = () => actOnPlan(async (send) => {
    const { answer } = await send(callOf(state, { ...options, explain: [[left, right]] }));
    const [{ verdict, detail, changes }] = answer.explanations;
    fill(why, element("p", {}, verdict && element("b", {}, amount ? "A plan without it " : "A plan with it ", VERDICTS[verdict], " "), plain(detail)), changes && changeLines(changes, "Add", "Drop"));
    placeMenu();
  });
  openMenu(anchor, [named(left), " – ", named(right)],
    menuItem(isPinned ? "Unpin" : "Pin: this must be", () => togglePair("pins", [left, right, amount || 1]), "pin"),
    menuItem(isForbidden ? "Allow again" : "Forbid: this must not be", () => togglePair("forbidden", [left, right]), "forbid"),
    menuItem(amount ? "Why this?" : "Why not?", explain, "why"),
    why);
}
