// The views of an answer, and the graph that they show.

import { element } from "../shared/dom.js";
import { isDrawable, sizeOf, tooLarge } from "./drawing.js";
import { graphGame, hypergraphGame } from "./games.js";
import { acceptableGraph, incidenceGraph } from "./graph.js";
import { pictureOf } from "./pictures.js";
import { gameView } from "./play.js";
import { fixesOf, tablesOf } from "./tables.js";
import { traceView } from "./trace.js";

const MOST_PLAYED = 5000; // Edges, and vertices. Every step is replayed, and every move sends the graph.

const note = (text) => element("p", { class: "notice" }, text);
const isHypergraph = (problem) => problem.startsWith("hypergraph");

/** The graph as the service read it, in whichever form it was sent. Only an upload is echoed. */
async function readGraph({ problem, text, request, answer }, send) {
  if (isHypergraph(problem)) return incidenceGraph(request);
  if (problem === "stable-matching") return acceptableGraph(request, answer);
  const echoed = await send({ problem, parts: { graph: { text } }, options: { echo: true } });
  return echoed.answer.read_as.graph;
}

const graphs = new WeakMap();

async function graphOf(solved, send) {
  if (!graphs.has(solved)) graphs.set(solved, await readGraph(solved, send));
  return graphs.get(solved);
}

/** The numbers of vertices and edges, without a further call if the answer has them. Null for a graph too large to be echoed. */
async function measure(solved, send) {
  const { stats } = solved.answer;
  if (stats?.edges !== undefined) return stats;
  const graph = await graphOf(solved, send);
  return graph ? sizeOf(graph) : null;
}

async function showDrawing(solved, send) {
  if (solved.problem === "stable-matching" && !solved.request.left_preferences) {
    return [note("Preferences are drawn only if they are given as JSON."), showTables(solved)];
  }
  const size = await measure(solved, send);
  if (!size || !isDrawable(size)) return [size ? tooLarge(size) : note("This graph is too large to draw."), showTables(solved)];
  return [pictureOf(solved, await graphOf(solved, send)), fixesOf(solved.answer)];
}

const showTables = (solved) => [tablesOf(solved), fixesOf(solved.answer)];

/** A view of the algorithm or the game, for a graph that is small enough. */
const onGraph = (view) => async (solved, send, act) => {
  const size = await measure(solved, send);
  if (size && Math.max(size.edges, size.left + size.right) <= MOST_PLAYED) return view(solved, await graphOf(solved, send), send, act);
  return note(`This graph is too large for the steps and the game, which take ${MOST_PLAYED.toLocaleString("en")} edges and as many vertices.`);
};

function showGame({ problem, request }, graph, send, act) {
  if (!isHypergraph(problem)) return gameView(graphGame(graph), send, act);
  if (!request.cover) return note("The game needs a cover: the vertices that are to be matched. Add one to the request.");
  return gameView(hypergraphGame(graph, request), send, act);
}

const DRAWING = { name: "drawing", title: "Drawing", render: showDrawing };
const TABLE = { name: "table", title: "Table", render: showTables };
const TRACE = { name: "trace", title: "Step through", render: onGraph(traceView) };
const GAME = { name: "game", title: "Play", render: onGraph(showGame) };

/** Each has `render(solved, send, act)`, which gives its content. */
export function viewsOf(problem) {
  if (problem === "verify" || problem === "batch") return [TABLE];
  if (problem === "stable-matching") return [DRAWING, TABLE];
  return isHypergraph(problem) ? [DRAWING, TABLE, GAME] : [DRAWING, TABLE, TRACE, GAME];
}
