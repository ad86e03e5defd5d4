// Saving an answer, as the table that the service writes for it.

import { actOnPlan, apiKey, pendingPlan } from "./actions.js";
import { post } from "./api.js";
import { byId, element } from "./dom.js";

const TABLES = { xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", csv: "text/csv" };
const SAVING_MILLISECONDS = 60_000; // The browser reads the address some time after the click.

let offered;

export function offerDownloads(solved) {
  offered = solved;
  const hasTable = solved.problem !== "hypergraph-matching";
  for (const ending of Object.keys(TABLES)) byId(`download-${ending}`).hidden = !hasTable;
  byId("download-json").hidden = hasTable;
}

async function download(ending) {
  await pendingPlan;
  if (byId("result").hidden) return;
  const { call, text, state: { files } } = offered;
  const stem = files.graph ? `${files.graph.name.replace(/\.[^.]*$/, "")}-plan` : "plan";
  actOnPlan(async () => {
    // The same call gets the same answer, so this is the plan on the screen.
    const blob = TABLES[ending] ? await (await post(call, apiKey(), TABLES[ending])).blob() : new Blob([text]);
    const href = URL.createObjectURL(blob);
    element("a", { href, download: `${stem}.${ending}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), SAVING_MILLISECONDS);
  });
}

export function startDownloads() {
  for (const ending of ["xlsx", "csv", "json"]) byId(`download-${ending}`).addEventListener("click", () => download(ending));
  byId("print").addEventListener("click", () => print());
}
