// Printing. Paper cannot scroll, so a grid is cut into pieces, and long lists are opened.

import { byId, fill } from "./dom.js";
import { fitsGrid, printedGrid } from "./planner/grid.js";
import { listView } from "./planner/lists.js";

const MORE = "#result :is(.more:not([hidden]) button, button.rest)";

export function startPrinting(shown) {
  addEventListener("beforeprint", () => {
    const solved = shown();
    const isOfSheet = byId("views").querySelector(":is(#show-grid, #show-sheet)[aria-pressed=true]");
    if (solved?.problem === "allocation" && isOfSheet) fill("printed", fitsGrid(solved.graph) ? printedGrid(solved) : listView("right")(solved));
    fill("print-title", solved?.state.files.graph?.name.replace(/\.[^.]*$/, ""));
    for (let more; (more = document.querySelector(MORE)); ) more.click();
  });
  addEventListener("afterprint", () => fill("printed"));
  byId("print").addEventListener("click", () => print());
}
