// Where the sheet comes from, and the answers that say how to read it.

import { button, byId, element, fill, named, refresh, sentence } from "../shared/dom.js";
import { carried } from "./carrying.js";
import { EXAMPLES } from "./examples.js";
import { FRESH, change, copyOf, current, following, start, without } from "./job.js";
import { forgetView } from "./views.js";
import { readingItems } from "./words.js";

const PART_TITLES = { graph: "", left: "About the rows: ", right: "About the columns: ", previous: "Earlier plan: " };
const PASTED = "Pasted cells";

export const exampleJob = ({ title, text, ...rest }) => ({ ...FRESH, ...rest, files: { graph: { name: title, text, isExample: true } } });

function startAfresh(job) {
  forgetView();
  start(job);
}

/** Nothing replaces the user's own sheet, or takes over its settings, without their say. */
function offer(fresh) {
  const [{ job }, { graph }] = [current, fresh.files];
  const said = [job.reading, job.settings, job.groups, job.pinned, job.forbidden, job.removed, job.goals ?? []];
  const isUntouched = said.every((part) => !Object.keys(part).length);
  const isOwn = job.files.graph && !job.files.graph.isExample;
  const hasPlan = current.plan?.job.files.graph === job.files.graph;
  fill("refused");
  if (!isOwn || (isUntouched && !hasPlan && graph.base64)) return startAfresh(fresh);
  const choice = (value, title, act) => button(title, () => {
    byId("next-file").close();
    act();
  }, { value });
  fill("next-file", element("h2", {}, "Replace ", named(job.files.graph.name), " with ", graph.name === PASTED ? "the pasted cells" : named(graph.name), "?"),
    element("div", { class: "choices" },
      !graph.isExample && choice("keep", "Yes, and keep the settings: it is a newer version", () => start({ ...carried(following(), hasPlan ? current.plan.sheet : null, graph), keeps: true })),
      choice("afresh", "Yes, and start afresh", () => startAfresh(fresh)),
      choice("cancel", "No, leave it as it is", () => showSource(current.job))));
  byId("next-file").showModal();
  byId("next-file").querySelector("[value=cancel]").focus();
}

async function takeFile(part, file) {
  if (/^image\/|^application\/pdf$/.test(file.type) || /\.(pdf|heic)$/i.test(file.name)) {
    fill("refused", element("p", { class: "notice bad" }, element("span", {}, named(file.name),
      " is a PDF or a picture, which cannot be read. A spreadsheet is needed: Excel, OpenDocument or CSV.")));
    return;
  }
  const copy = await copyOf(file);
  if (part === "graph") offer({ ...FRESH, files: { graph: copy } });
  else change({ files: { ...following().files, [part]: copy }, ...(part === "previous" && { keeps: true }) });
}

const reread = (changes) => change({ reading: Object.fromEntries(Object.entries({ ...current.job.reading, ...changes }).filter(([, value]) => value)) });

function dropFile(part) {
  const { files, reading } = following();
  if (part === "graph") startAfresh(FRESH);
  else change({ files: without(files, part), reading: without(reading, `${part}_options`) });
}

/** `plan` is the job's own, once there is one. */
export function showSource(job, plan = current.plan?.job === job ? current.plan : null) {
  const { graph } = job.files;
  refresh("files", Object.entries(job.files).filter(([, { base64 }]) => base64 !== undefined).map(([part, { name }]) => element("li", {},
    element("span", {}, PART_TITLES[part], named(name)), button("×", () => dropFile(part), { class: "icon", "aria-label": `Take away ${name}` }))));
  byId("cells").hidden = graph?.base64 !== undefined;
  if (document.activeElement !== byId("body")) byId("body").value = graph?.text ?? "";
  byId("example").value = graph?.isExample ? graph.name : "";
  byId("reading").hidden = !graph;
  byId("layout").value = job.reading.layout ?? "";
  byId("no-edge").value = job.reading.no_edge?.join(", ") ?? "";
  fill("read-as", plan && sentence(plan.answer.read_as.summary));
  byId("marks").hidden = plan?.sheet.layout !== "wide" || plan.sheet.kind !== "marks" || job.reading.marks === "cannot";
  fill("settled", readingItems(job, plan?.sheet).map((item) => element("li", {}, element("span", {}, sentence(item.title)),
    button("Forget", () => change({ reading: item.without(current.job.reading), isCarried: true }), { class: "quiet", "aria-label": `Forget: ${item.title}` }))));
}

export function startSource() {
  for (const input of document.querySelectorAll("[data-part]")) {
    input.addEventListener("change", async () => {
      if (input.files.length) await takeFile(input.dataset.part, input.files[0]);
      input.value = ""; // Or choosing the same file again would do nothing.
    });
  }
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    takeFile("graph", event.dataTransfer.files[0]);
  });
  document.addEventListener("paste", ({ target, clipboardData }) => {
    const text = clipboardData.getData("text/plain");
    if (target.closest("input, textarea, dialog")) return;
    if (text.trim().includes("\n")) offer({ ...FRESH, files: { graph: { name: PASTED, text } } });
    else if (clipboardData.files.length) takeFile("graph", clipboardData.files[0]);
  });
  byId("body").addEventListener("change", ({ target }) => {
    const graph = { name: PASTED, text: target.value };
    if (!target.value.trim()) startAfresh(FRESH);
    else offer({ ...FRESH, files: { graph } });
  });
  byId("example").append(...EXAMPLES.map(({ title }) => element("option", {}, title)));
  byId("example").addEventListener("change", ({ target }) => offer(exampleJob(EXAMPLES[target.selectedIndex - 1])));
  byId("layout").addEventListener("change", ({ target }) => reread({ layout: target.value }));
  byId("no-edge").addEventListener("change", ({ target }) => {
    const cells = target.value.split(",").map((cell) => cell.trim()).filter(Boolean);
    reread({ no_edge: cells.length > 0 && cells.map((cell) => (Number.isFinite(Number(cell)) ? Number(cell) : cell)) });
  });
  byId("turn-marks").addEventListener("click", () => reread({ marks: "cannot" }));
}
