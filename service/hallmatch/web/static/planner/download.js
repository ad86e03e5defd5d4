// Saving an answer, as the table that the service writes for it.

import { actOnPlan, pendingPlan } from "./actions.js";
import { post } from "../shared/api.js";
import { byId, element } from "../shared/dom.js";
import { byEdge, edgeKey } from "./graph.js";
import { callOf } from "./planning.js";

const TABLES = { xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", csv: "text/csv" };
const SAVING_MILLISECONDS = 60_000; // The browser reads the address some time after the click.

let offered;

export function offerDownloads(solved) {
  offered = solved;
  const hasTable = solved.problem !== "hypergraph-matching";
  for (const ending of Object.keys(TABLES)) byId(`download-${ending}`).hidden = !hasTable;
  byId("download-xlsx").textContent = solved.problem === "allocation" ? "Download report" : "Download Excel";
  byId("download-json").hidden = hasTable;
  byId("judge").parentNode.hidden = solved.problem !== "allocation";
}

/** The same call gets the same plan, unless the clock ended its search. Then every pair is fixed. */
function repeatable({ call, state, options, graph, answer: { optimal, allocation } }) {
  if (optimal !== false) return call;
  const planned = byEdge(allocation);
  const forbidden = (graph?.edges ?? []).filter(([left, right]) => !planned.has(edgeKey(left, right))).map((edge) => edge.slice(0, 2));
  return callOf(state, { ...options, pinned: allocation, ...(graph && { forbidden }) });
}

async function download(ending) {
  await pendingPlan;
  if (byId("result").hidden) return;
  const { problem, text, state: { files } } = offered;
  const call = { ...repeatable(offered), query: problem === "allocation" ? "?view=report" : "" };
  const stem = files.graph ? `${files.graph.name.replace(/\.[^.]*$/, "")}-plan` : "plan";
  actOnPlan(async () => {
    const blob = TABLES[ending] ? await (await post(call, { accept: TABLES[ending] })).blob() : new Blob([text]);
    const href = URL.createObjectURL(blob);
    element("a", { href, download: `${stem}.${ending}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), SAVING_MILLISECONDS);
  });
}

export function startDownloads() {
  for (const ending of ["xlsx", "csv", "json"]) byId(`download-${ending}`).addEventListener("click", () => download(ending));
}
