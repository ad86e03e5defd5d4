// Text only ever enters the page as text nodes, never as markup.

export const byId = (id) => document.getElementById(id);

const isPresent = (value) => value !== undefined && value !== null && value !== false;
const present = (children) => children.flat(Infinity).filter(isPresent);

/** Attributes and children that are undefined, null or false are left out. Functions are listeners. */
function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (isPresent(value)) node.setAttribute(name, value);
  }
  node.append(...present(children));
  return node;
}

export const element = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svgElement = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (text, click, attributes = {}) =>
  element("button", { type: "button", click, ...attributes }, text);

/** A label, kept from turning its surroundings around if it reads right to left. */
export const named = (label) => element("bdi", {}, `${label}`);

export const joined = (items, separator) => items.flatMap((item, index) => (index ? [separator, item] : [item]));

const LETTER = "[\\p{sc=Hebrew}\\p{sc=Arabic}\\p{sc=Syriac}\\p{sc=Thaana}\\p{sc=Nko}]";
const RIGHT_TO_LEFT = new RegExp(`(${LETTER}(?:[ \\p{M}]*${LETTER})*\\p{M}*)`, "u");

/** A sentence of the service's, which may have labels in it. */
export const sentence = (text) => text.split(RIGHT_TO_LEFT).map((part, index) => (index % 2 ? named(part) : part));

export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

/** Replace the children of a node, or of an id. The focus goes to the new control with the same data-key. */
export function fill(target, ...children) {
  const node = typeof target === "string" ? byId(target) : target;
  const key = node.contains(document.activeElement) ? (document.activeElement.dataset.key ?? "") : null;
  const { scrollTop = 0, scrollLeft = 0 } = node.querySelector(".scroller") ?? {};
  node.replaceChildren(...present(children));
  node.querySelector(".scroller")?.scrollTo(scrollLeft, scrollTop);
  if (key === null) return;
  const controls = [...node.querySelectorAll("[data-key]")];
  const heir = controls.find((control) => control.dataset.key === key) ?? node.closest("[tabindex]");
  heir?.focus({ preventScroll: true });
}

/** Like fill, but what looks the same stays. A button replaced under the mouse would lose its click. */
export function refresh(id, ...children) {
  const fresh = element("div", {}, children);
  if (fresh.innerHTML !== byId(id).innerHTML) fill(id, [...fresh.childNodes]);
}
