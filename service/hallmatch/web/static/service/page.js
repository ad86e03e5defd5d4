// The page. What it shows always belongs to the request in the box: any change takes it away.

import { Latest, parse, send } from "../shared/api.js";
import { copyCommand, showCommand } from "../shared/curl.js";
import { button, byId, element, fill } from "../shared/dom.js";
import { askForKey } from "../shared/key.js";
import { callOf, currentRequest, startEditor } from "./editor.js";
import { headlineOf, refusalOf } from "./verdict.js";
import { viewsOf } from "./views.js";

const LONGEST_REPLY_SHOWN = 20_000;

const latest = new Latest();
let solved = null; // {problem, text, request, answer}
let chosenView = null;
let replyAddress = null;

/** Run `work` with a `send` of its own. Later work, or an edit, cancels it. */
async function act(work) {
  const signal = latest.start();
  byId("outcome").ariaBusy = "true";
  fill("trouble");
  try {
    await work((call) => send(call, signal), signal);
  } catch (error) {
    if (signal.aborted) return;
    if (!solved) fill("headline");
    fill("trouble", refusalOf(error));
    if (error.status === 401) askForKey();
  } finally {
    if (!signal.aborted) byId("outcome").ariaBusy = "false";
  }
}

function clear(message) {
  latest.cancel();
  solved = null;
  URL.revokeObjectURL(replyAddress);
  byId("outcome").ariaBusy = "false";
  fill("headline", element("p", { id: "waiting", class: "hint" }, message));
  for (const id of ["trouble", "view", "reply"]) fill(id);
  showTabs();
  showCurl();
}

const showCurl = () => showCommand(callOf(currentRequest()));

function run() {
  clear("Running…");
  return act(async (sendCall, signal) => {
    const { problem, text } = currentRequest();
    const call = callOf({ problem, text });
    const { answer, text: reply } = await sendCall(call);
    solved = { problem, text, answer, request: call.body ? parse(text) : {} };
    fill("headline", headlineOf(answer));
    showReply(reply);
    await showView(sendCall, signal);
  });
}

/** On a phone the answer is below the request. */
async function runAndReveal() {
  await run();
  const isBelow = byId("outcome").offsetTop > byId("request").offsetTop;
  const isAnswered = byId("outcome").querySelector("#summary, #error") && !byId("key").ariaInvalid;
  if (isBelow && isAnswered) byId("outcome").scrollIntoView();
}

function showReply(reply) {
  replyAddress = URL.createObjectURL(new Blob([reply], { type: "application/json" }));
  const download = element("a", { id: "download-json", class: "hint", href: replyAddress, download: "answer.json" }, "Download");
  const shown = reply.length > LONGEST_REPLY_SHOWN ? `${reply.slice(0, LONGEST_REPLY_SHOWN)}…\nThe download has the rest.` : reply;
  fill("reply", element("div", { class: "headline" }, element("h3", {}, "The reply"), download), element("pre", { tabindex: 0 }, shown));
}

function currentView() {
  const views = viewsOf(byId("problem").value);
  return views.find(({ name }) => name === chosenView) ?? views[0];
}

function showTabs() {
  const views = viewsOf(byId("problem").value);
  fill("views", views.length > 1 && views.map(({ name, title }) =>
    button(title, () => chooseView(name), { id: `show-${name}`, "data-key": name, "aria-pressed": `${name === currentView().name}` })));
}

async function showView(sendCall, signal) {
  // The last view goes at once, and leaves its room, so that the page does not jump.
  const view = byId("view");
  view.style.minHeight = `${view.offsetHeight}px`;
  fill(view, element("p", { class: "hint" }, "Loading…"));
  let content;
  try {
    content = await currentView().render(solved, sendCall, act);
  } finally {
    if (!signal.aborted) fill(view, content);
    view.style.minHeight = "";
  }
}

function chooseView(name) {
  chosenView = name;
  showTabs();
  const isRunning = byId("outcome").ariaBusy === "true";
  if (solved) act(showView);
  else if (!isRunning) run();
}

byId("call").addEventListener("submit", (event) => {
  event.preventDefault();
  runAndReveal();
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  runAndReveal();
});
byId("key").addEventListener("input", showCurl);
byId("copy").addEventListener("click", copyCommand);
startEditor({ onEdit: () => clear("The request has changed. Run it to see its answer."), onChoice: run });
run();
