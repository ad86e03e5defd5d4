// Tables and lists that stay quick however long they are.

import { button, count, element, named } from "./dom.js";

const ROWS_AT_ONCE = 500;
const ITEMS_AT_ONCE = 60;

export const plainRow = (cells) => element("tr", {}, cells.map((cell) => element("td", {}, named(cell))));

export function table(header, items, row = plainRow, style = undefined) {
  const [body, status] = [element("tbody"), element("span")];
  const footer = element("p", { class: "hint more" }, status, button("Show more", showMore, { class: "quiet" }));
  function showMore() {
    body.append(...items.slice(body.rows.length, body.rows.length + ROWS_AT_ONCE).map(row));
    status.textContent = `The first ${body.rows.length.toLocaleString("en")} of ${count(items.length, "row")}.`;
    footer.hidden = body.rows.length === items.length;
  }
  showMore();
  const head = element("thead", {}, element("tr", {}, header.map((title) => element("th", { scope: "col" }, title))));
  return [element("div", { class: "wide" }, element("table", { class: style }, head, body)), footer];
}

/** The first items, and a button for the next. */
export function shortened(items, render, atOnce = ITEMS_AT_ONCE, what = "more") {
  const rest = items.slice(atOnce);
  const more = button(`${rest.length.toLocaleString("en")} ${what}…`, () => {
    const next = shortened(rest, render, ROWS_AT_ONCE, what).filter(Boolean);
    more.replaceWith(...next);
    next[0].tabIndex = Math.max(next[0].tabIndex, -1);
    next[0].focus();
  }, { class: "quiet rest" });
  return [...items.slice(0, atOnce).map(render), rest.length > 0 && more];
}

/** A set of labels under its title, so that nothing suggests that it pairs up with another. */
export const labelSet = (title, labels, style = "") =>
  labels.length > 0 && element("section", { class: `set ${style}` },
    element("h3", {}, `${title} (${labels.length.toLocaleString("en")})`),
    element("div", { class: "chips" }, shortened(labels, (label) => element("span", { class: "chip" }, named(label)))));
