// The form, and switching between the three views of its outcome.

import { showAnswer } from "./answer.js";
import { curlCommand, parse, post } from "./api.js";
import { byId, element } from "./dom.js";
import { canDraw } from "./drawing.js";
import { EXAMPLES } from "./examples.js";
import { showGame } from "./game.js";
import { graphOf } from "./graph.js";
import { showTrace } from "./trace.js";

const VIEWS = { answer: showAnswer, trace: showTrace, game: showGame };
const MOST_SHOWN = 20_000;
const apiKey = () => byId("key").value.trim();

let solved;
let latestAction = 0;

/** Run one action of the user's. A later action cancels it, so that a slow reply cannot overwrite. */
async function act(action) {
  const number = ++latestAction;
  const send = async (problem, body) => {
    const reply = await post(problem, body, apiKey());
    if (number !== latestAction) throw new DOMException("Superseded", "AbortError");
    return reply;
  };
  byId("outcome").ariaBusy = "true";
  byId("error").hidden = true;
  try {
    await action(async (problem, body) => (await send(problem, body)).answer, send);
  } catch (error) {
    if (number === latestAction) showError(error);
  } finally {
    if (number === latestAction) byId("outcome").ariaBusy = "false";
  }
}

function showError({ title = "Error", message, errors = [] }) {
  const places = errors.filter(({ pointer }) => pointer)
    .map(({ pointer, detail }) => element("li", {}, element("code", {}, pointer), ` ${detail}`));
  const explanation = places.length ? element("ul", {}, ...places) : element("p", {}, message);
  byId("error").replaceChildren(element("h2", {}, title), explanation);
  byId("error").hidden = false;
  byId("result").hidden = true;
}

async function showView(name, ask) {
  await VIEWS[name](solved, ask, act);
  for (const view of Object.keys(VIEWS)) byId(`show-${view}`).ariaPressed = `${view === name}`;
  byId("trace").hidden = name !== "trace";
  byId("game").hidden = name !== "game";
}

async function solve(ask, send) {
  const [problem, body] = [byId("problem").value, byId("body").value];
  showCommand();
  const { answer, text } = await send(problem, body);
  solved = { problem, body, answer, graph: graphOf(parse(body), problem === "weighted-matching") };
  byId("verified").textContent = answer.verified ? "✓ Verified by the independent checker" : "✗ Not verified";
  byId("summary").textContent = answer.summary;
  byId("reply").textContent = text.length > MOST_SHOWN ? `${text.slice(0, MOST_SHOWN)}…` : text;
  byId("views").hidden = problem !== "solve" || !canDraw(solved.graph);
  await showView("answer", ask);
  byId("result").hidden = false;
}

function showCommand() {
  byId("curl").textContent = curlCommand(byId("problem").value, byId("body").value, apiKey());
  byId("copy").textContent = "Copy";
}

async function copyCommand() {
  getSelection().selectAllChildren(byId("curl"));
  try {
    await navigator.clipboard.writeText(byId("curl").textContent);
    byId("copy").textContent = "Copied";
  } catch {
    byId("copy").textContent = "Selected: now copy it"; // The clipboard needs HTTPS or localhost.
  }
}

function loadExample() {
  const { problem, body } = EXAMPLES[byId("example").selectedIndex];
  byId("problem").value = problem;
  byId("body").value = body;
  act(solve);
}

byId("example").append(...EXAMPLES.map(({ title }) => element("option", {}, title)));
byId("example").addEventListener("change", loadExample);
byId("request").addEventListener("input", showCommand);
byId("request").addEventListener("submit", async (event) => {
  event.preventDefault();
  await act(solve);
  byId("outcome").scrollIntoView({ block: "nearest" });
});
for (const name of Object.keys(VIEWS)) {
  byId(`show-${name}`).addEventListener("click", () => act((ask) => showView(name, ask)));
}
byId("game-restart").addEventListener("click", () => byId("show-game").click());
byId("game-side").addEventListener("change", () => byId("show-game").click());
byId("copy").addEventListener("click", copyCommand);
loadExample();
