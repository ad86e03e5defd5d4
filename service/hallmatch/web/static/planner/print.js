// Printing. Paper cannot scroll, so a grid is cut into pieces, and long lists are opened.

import { byId, fill } from "../shared/dom.js";
import { fitsGrid, printedGrid } from "./grid.js";
import { listView } from "./lists.js";

const MORE = "#result :is(.more:not([hidden]) button, button.rest)";

/** The sheet's own title, if its first row is one, or else the file's name. */
function titleOf({ read, state }) {
  const { role, cells = [] } = read.tables[0]?.rows[0] ?? {};
  return role === "ignore" && cells.filter(Boolean).length === 1 ? cells.find(Boolean) : state.files.graph?.name.replace(/\.[^.]*$/, "");
}

export function startPrinting(shown) {
  addEventListener("beforeprint", () => {
    const solved = shown();
    const isOfSheet = byId("views").querySelector(":is(#show-grid, #show-sheet)[aria-pressed=true]");
    if (solved?.problem === "allocation" && isOfSheet) fill("printed", fitsGrid(solved.graph) ? printedGrid(solved) : listView("right")(solved));
    fill("print-title", solved && titleOf(solved));
    for (let more; (more = document.querySelector(MORE)); ) more.click();
  });
  addEventListener("afterprint", () => fill("printed"));
  byId("print").addEventListener("click", () => print());
}
