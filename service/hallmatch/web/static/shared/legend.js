// What the marks of a view mean.

import { element, svgElement } from "./dom.js";

/** Entries are [sample, meaning]. Those that are not lists are left out. */
export const legend = (entries) =>
  element("ul", { class: "legend", "aria-label": "Legend" },
    entries.filter(Array.isArray).map(([sample, meaning]) =>
      element("li", {}, element("span", { "aria-hidden": "true" }, sample), meaning)));

export const lineSample = (style) =>
  svgElement("svg", { width: 32, height: 12 }, svgElement("line", { class: style, x1: 0, x2: 32, y1: 6, y2: 6 }));

export const vertexSample = (style, badge = "") => element("span", { class: `sample ${style}` }, badge);
