// What the service said of a request: its summary and the checker's verdict, or its refusal.

import { count, element, sentence } from "../shared/dom.js";

/** The verdict in a reply as {text, style}, or null if it has none, as for a game or a batch. */
export function verdictOf({ verified, optimal, unproved = [], status, odd_cycle: cycle }) {
  if (verified === undefined) return null;
  if (verified !== true) return { text: "✗ Rejected by the checker.", style: "rejected" };
  if (optimal === false) return { text: "✓ Verified, but not proved to be the best.", style: "unsure" };
  if (status === "not_balanced" && !cycle) return { text: "✓ Verified: the matching and its bound, but not the imbalance.", style: "unsure" };
  if (unproved.length) return { text: `✓ Verified, except for what is not proved: ${unproved.join(", ")}.`, style: "unsure" };
  return { text: "✓ Verified by the checker.", style: "" };
}

/** /v1/verify and /v1/batch give no summary. */
function summaryOf({ summary, faults, results }) {
  if (results) return `${results.filter(({ status }) => status === 200).length} of ${count(results.length, "request")} got an answer.`;
  if (faults) return faults.length ? `The answer has ${count(faults.length, "fault")}.` : "The checker found no fault in the answer.";
  return summary;
}

export function headlineOf(answer) {
  const verdict = verdictOf(answer);
  return [
    element("h2", { id: "summary" }, sentence(summaryOf(answer))),
    verdict && element("p", { id: "verified", class: verdict.style }, verdict.text),
    answer.warnings?.map(({ detail }) => element("p", { class: "notice ask" }, sentence(detail))),
  ];
}

export function refusalOf({ title = "The page could not show this", message, errors = [], doubt }) {
  const mistakes = errors.length ? errors : [{ detail: message }];
  return element("div", { id: "error", class: "notice bad" },
    element("h2", {}, title),
    mistakes.map(({ pointer, detail }) => element("p", {}, pointer && [element("code", {}, pointer), " "], sentence(detail ?? ""))),
    doubt && element("p", {}, element("a", { href: "plan" }, "The planner"), " lets you answer questions about a sheet."));
}
