// A small panel of choices, beside the control that opened it.

import { button, byId, element } from "../shared/dom.js";

const MARGIN = 8;

let opener = null;

export function openMenu(anchor, title, ...content) {
  closeMenu();
  opener = anchor;
  byId("menu").replaceChildren(element("h3", { id: "menu-title" }, title), element("div", { class: "choices" }, content));
  byId("menu").showPopover();
  placeMenu();
  (byId("menu").querySelector("[aria-current=true]") ?? byId("menu").querySelector("button")).focus({ preventScroll: true });
}

/** Below the control if there is room, else above it, and always on the screen. */
export function placeMenu() {
  const [menu, { left, top, bottom }] = [byId("menu"), opener.getBoundingClientRect()];
  const [width, height] = [document.documentElement.clientWidth - menu.offsetWidth, innerHeight - menu.offsetHeight];
  const within = (wanted, room) => `${Math.max(MARGIN, Math.min(wanted, room - MARGIN))}px`;
  Object.assign(menu.style, { left: within(left, width), top: within(bottom <= height ? bottom : top - menu.offsetHeight, height) });
}

export function closeMenu() {
  if (!byId("menu").matches(":popover-open")) return;
  byId("menu").hidePopover();
  opener.focus({ preventScroll: true });
}

export const menuItem = (text, click, value, isCurrent = false) => button(text, click, { value, "aria-current": isCurrent && "true" });
