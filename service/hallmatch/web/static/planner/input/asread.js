// The input as the service understood it, to hold against the spreadsheet.

import { element, named } from "../../shared/dom.js";
import { SIDES, byEdge, edgeKey } from "../graph.js";
import { fitsGrid } from "../grid.js";
import { labelSet, table } from "../../shared/table.js";

const BOUNDS = { min: "At least", max: "At most" };

function asList(graph) {
  const loners = SIDES.map((side, end) => {
    const joined = new Set(graph.edges.map((edge) => edge[end]));
    return labelSet(`On the ${side}, with no possible pair`, graph[side].filter((label) => !joined.has(label)));
  });
  return [loners, table(["Left", "Right", "Number"].slice(0, graph.edges[0]?.length ?? 2), graph.edges)];
}

export function asReadView({ graph }) {
  if (!fitsGrid(graph)) return asList(graph);
  const [edges, bounds] = [byEdge(graph.edges), graph.left_min ? Object.keys(BOUNDS) : []];
  const heading = (scope, text) => element("th", { scope }, element("div", {}, text));
  const cell = (value, style) => element("td", { class: style }, `${value}`);
  const row = (left, index) => element("tr", {}, heading("row", named(left)),
    graph.right.map((right) => edges.get(edgeKey(left, right))).map((edge) => cell(edge ? (edge[2] ?? "✓") : "")),
    bounds.map((bound) => cell(graph[`left_${bound}`][index], "bound")));
  const boundRow = (bound) => element("tr", {}, heading("row", BOUNDS[bound]), graph[`right_${bound}`].map((value) => cell(value, "bound")));
  return [
    element("p", { class: "hint" }, "Every pair that is possible", bounds.length > 0 && ", and the limits in force", "."),
    element("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": "The input as read" },
      element("table", { class: "grid" },
        element("thead", {}, element("tr", {}, element("td"), [...graph.right.map(named), ...bounds.map((bound) => BOUNDS[bound])].map((text) => heading("col", text)))),
        element("tbody", {}, bounds.map(boundRow), graph.left.map(row)))),
  ];
}
