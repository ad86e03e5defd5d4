// Where the input comes from: a file, pasted cells, typed text or an example.

import { showTrouble } from "../actions.js";
import { button, byId, element, named, refresh } from "../../shared/dom.js";
import { keeping } from "../goals.js";
import { isJson, problemsFor } from "../problems.js";
import { BLANK, change, copyOf, events, isKept, replan, state, without } from "../state.js";
import { EXAMPLES } from "./examples.js";
import { carriedOver } from "./reading.js";

const LARGEST_EDITED_JSON = 1_000_000;
const PART_TITLES = { graph: "", left: "Limits of rows: ", right: "Limits of columns: ", previous: "Earlier plan: " };

export function loadExample(example, view = null) {
  const { text, problems, settings = {}, goals = BLANK.goals } = EXAMPLES[example];
  replan({ ...BLANK, example, text, problem: problems[0], settings, goals, view });
}

/** The changes, and another problem if the present one does not suit them. */
function suited(changes) {
  const next = { ...state, ...changes, example: null };
  const offered = problemsFor(next);
  return { ...changes, example: null, problem: offered.includes(next.problem) ? next.problem : offered[0] };
}

function takeText(text) {
  replan(suited({ ...BLANK, text, problem: isJson({ text, files: {} }) ? "solve" : "allocation" }));
}

/** Without the number that a browser gives a second download. */
const stemOf = (name) => name.replace(/ ?\(\d+\)(?=\.[^.]*$)/, "");

async function takeFile(file, part = "graph") {
  let copy;
  try {
    copy = await copyOf(file);
  } catch {
    return showTrouble({ title: "The file could not be opened", message: `Is ${file.name} a folder, or gone?` });
  }
  if (part === "graph" && /\.json$/i.test(file.name) && file.size < LARGEST_EDITED_JSON) {
    const text = await copy.blob.text();
    if (!/[\0\uFFFD]/.test(text)) return takeText(text);
  }
  // A newer version of the same file keeps the rules, and is compared with the last plan.
  const isNewer = part === "graph" && state.files.graph && stemOf(state.files.graph.name) === stemOf(file.name);
  if (part === "graph" && !isNewer) return replan({ ...BLANK, files: { graph: copy } });
  const staysClose = (isNewer && state.latest) || part === "previous";
  const changes = { reading: state.reading, ...(staysClose && keeping()), files: { ...state.files, [part]: copy } };
  replan(isNewer ? { ...changes, reading: carriedOver(changes.reading, state.latest?.reading) } : changes);
}

function showSource() {
  if (byId("body").value !== state.text) byId("body").value = state.text;
  byId("cells").hidden = "graph" in state.files;
  byId("example").value = state.example ?? "";
  byId("unkept").hidden = isKept;
  refresh("files", Object.entries(state.files).map(([part, { name }]) => {
    const remove = () => replan(part === "graph" ? BLANK : { files: without(state.files, part) });
    return element("li", {}, element("span", {}, PART_TITLES[part], element("strong", {}, named(name))),
      button("Remove", remove, { class: "quiet", "aria-label": `Remove ${name}` }));
  }));
}

function paste(event) {
  const { target, clipboardData: { files } } = event;
  const text = event.clipboardData.getData("text/plain");
  const replacesAll = target === byId("body") && target.selectionEnd - target.selectionStart === target.value.length;
  // A table with its rows, pasted into an example, is meant in place of it.
  const replacesExample = target === byId("body") && state.example !== null && /\t.*\r?\n.*\t/.test(text);
  if (target.matches?.("input:not([type=file]), textarea") && !replacesAll && !replacesExample) return;
  event.preventDefault();
  // Spreadsheets put a picture of the cells beside their text.
  if (text.trim()) takeText(text.replaceAll("\r\n", "\n"));
  else if (files.length) takeFile(files[0]);
}

function drag(event) {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  byId("drop").classList.toggle("over", event.type === "dragover");
  if (event.type === "drop" && event.dataTransfer.files.length) takeFile(event.dataTransfer.files[0]);
}

export function startSource() {
  events.addEventListener("change", showSource);
  byId("example").append(...EXAMPLES.map(({ title }, value) => element("option", { value }, title)));
  byId("example").addEventListener("change", ({ target }) => loadExample(Number(target.value)));
  byId("body").addEventListener("input", ({ target }) => change(suited({ ...(!target.value && BLANK), text: target.value })));
  for (const input of document.querySelectorAll("input[data-part]")) {
    input.addEventListener("change", async () => {
      if (input.files.length) await takeFile(input.files[0], input.dataset.part);
      input.value = ""; // Or choosing the same file again would do nothing.
    });
  }
  for (const door of byId("doors").querySelectorAll("[data-example]")) {
    door.addEventListener("click", () => loadExample(EXAMPLES.findIndex(({ title }) => title === door.dataset.example), door.value));
  }
  document.addEventListener("paste", paste);
  for (const type of ["dragover", "dragleave", "drop"]) document.addEventListener(type, drag);
}
