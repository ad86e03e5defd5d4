// Which views an answer has, and switching between them.

import { actOnPlan } from "./actions.js";
import { button, byId, fill, named, refresh } from "../shared/dom.js";
import { asReadView } from "./input/asread.js";
import { sheetView } from "./input/sheet.js";
import { drawingView } from "./paper/answer.js";
import { drawingHelps } from "./paper/drawing.js";
import { gameView } from "./paper/game.js";
import { graphGame, hypergraphGame } from "./paper/games.js";
import { tableView } from "./paper/tables.js";
import { traceView } from "./paper/trace.js";
import { fitsGrid, gridView } from "./grid.js";
import { listView } from "./lists.js";
import { remember, state } from "./state.js";
import { nouns } from "./words.js";

const DESKTOP_PIXELS = 640;
const COLUMN_PIXELS = 56;
const NAME_PIXELS = 200;

/** Each is [name, title, render]. */
function viewsOf({ problem, graph, read, request }) {
  const [isRota, isDrawn] = [problem === "allocation", drawingHelps(graph)];
  return [
    isRota && fitsGrid(graph) && ["grid", "Grid", gridView],
    isRota && ["right", ["By ", named(nouns.right)], listView("right")],
    isRota && ["left", ["By ", named(nouns.left)], listView("left")],
    isDrawn && ["drawing", "Drawing", drawingView],
    !isRota && ["table", "Table", tableView],
    isDrawn && problem === "solve" && ["trace", "Step through", traceView],
    isDrawn && problem === "solve" && ["game", "Play", gameView(graphGame)],
    isDrawn && request.hyperedges && request.cover && ["game", "Play", gameView(hypergraphGame)],
    read.tables.length > 0 && ["sheet", "Your sheet", sheetView],
    !read.tables.length && graph && problem !== "hypergraph-matching" && ["read", "As read", asReadView],
  ].filter(Boolean);
}

/** The first view, unless that is a grid of choices, or one that is too wide for a phone. */
function bestOf(views, { graph, read }) {
  if (views[0][0] !== "grid") return views[0];
  const room = byId("outcome").clientWidth;
  const isTooWide = room < DESKTOP_PIXELS && NAME_PIXELS + COLUMN_PIXELS * graph.right.length > room;
  return views[isTooWide || read.readAs?.layout === "choices" ? 1 : 0];
}

let current;

function choose(view) {
  remember({ view });
  actOnPlan((send) => showView(current, send));
}

export async function showView(solved, send) {
  current = solved;
  const views = viewsOf(solved);
  const [shown, , render] = views.find(([name]) => name === state.view) ?? bestOf(views, solved);
  fill("view", await render(solved, send));
  refresh("views", views.map(([name, title]) =>
    button(title, () => choose(name), { id: `show-${name}`, "data-key": name, "aria-pressed": `${name === shown}` })));
}
