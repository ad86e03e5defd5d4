// A plan as a table: each vertex of one side with its load and its partners, the short ones first.

import { button, element, named } from "../shared/dom.js";
import { shortened, table } from "../shared/table.js";
import { removeButton } from "./edits.js";
import { openPair } from "./pair.js";
import { loadNote, pairClasses, pairTitle, rotaOf } from "./rota.js";

const MOST_OTHERS = 6;

export const listView = (side) => (solved) => {
  const rota = rotaOf(solved);
  const partner = ([left, right]) => {
    const pair = rota.pair(left, right);
    const notes = [pair.text, pair.isNew && "new"].filter(Boolean).map((note) => element("small", {}, named(note)));
    const text = [named(side === "left" ? right : left), rota.hasAmounts && pair.amount > 0 && ` × ${pair.amount.toLocaleString("en")}`, notes];
    return button(text, ({ currentTarget }) => openPair(currentTarget, pair, solved), {
      class: pairClasses(pair), "aria-haspopup": "dialog", "aria-label": pairTitle(pair), "data-key": pair.key,
    });
  };
  // What someone asked for and did not get is there to be asked about.
  const possible = Map.groupBy(side === "left" ? (solved.graph?.edges ?? []) : [], ([left]) => left);
  const others = ({ label }) => {
    const unplanned = (possible.get(label) ?? []).filter(([left, right]) => !rota.pair(left, right).amount);
    return unplanned.length <= MOST_OTHERS ? unplanned : [];
  };
  const row = (vertex) => element("tr", { class: vertex.isRemoved ? "removed" : vertex.isShort && "short" },
    element("th", { scope: "row" }, named(vertex.label)),
    element("td", {}, loadNote(vertex)),
    element("td", {}, element("div", { class: "chips" }, shortened(vertex.rows, partner), !vertex.isRemoved && others(vertex).map(partner))),
    element("td", {}, rota.canRemove && removeButton(vertex)));
  const urgency = ({ isShort, isRemoved, load }) => isShort || (rota.isRanked && side === "left" && !load && !isRemoved);
  const shortFirst = rota[side].toSorted((one, other) => urgency(other) - urgency(one));
  return [
    element("p", { class: "hint" }, `Click a name to pin that pair, forbid it or ask why${rota.canRemove ? ", or × to remove someone" : ""}.`),
    table(["Name", "In all", "Planned with", element("span", { class: "unseen" }, "Remove")], shortFirst, row, "list"),
  ];
};
