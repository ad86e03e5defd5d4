// A plan as a table: each vertex of one side with its load and its partners, the short ones first.

import { button, element, named } from "../dom.js";
import { shortened, table } from "../table.js";
import { removeButton, togglePin } from "./edits.js";
import { loadNote, pairClasses, rotaOf } from "./rota.js";

export const listView = (side) => (solved) => {
  const rota = rotaOf(solved);
  const partner = ([left, right, amount]) => {
    const pair = rota.pair(left, right);
    const text = [named(side === "left" ? right : left), rota.hasAmounts && ` × ${amount.toLocaleString("en")}`, pair.isNew && element("small", {}, "new")];
    return button(text, () => togglePin(left, right, amount), {
      class: pairClasses(pair), "aria-pressed": `${pair.isPinned}`, "data-key": pair.key, title: pair.isPinned ? "Unpin" : "Pin",
    });
  };
  const row = (vertex) => element("tr", { class: vertex.isRemoved ? "removed" : vertex.isShort && "short" },
    element("th", { scope: "row" }, named(vertex.label)),
    element("td", {}, loadNote(vertex)),
    element("td", {}, element("div", { class: "chips" }, shortened(vertex.rows, partner))),
    element("td", {}, rota.canRemove && removeButton(vertex)));
  const shortFirst = rota[side].toSorted((one, other) => other.isShort - one.isShort);
  return [
    element("p", { class: "hint" }, `Click a name to pin that pair${rota.canRemove ? ", or × to remove someone" : ""}.`),
    table(["Name", "Load", "Planned with", element("span", { class: "unseen" }, "Remove")], shortFirst, row, "list"),
  ];
};
