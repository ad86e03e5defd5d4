// The API key. It lives in the page's field #key, and is never stored.

import { byId } from "./dom.js";

export const apiKey = () => byId("key").value.trim();

/** Bring the field into view and put the cursor in it, as after a 401. */
export function askForKey() {
  const field = byId("key");
  field.closest("details")?.setAttribute("open", "");
  field.setAttribute("aria-invalid", "true");
  field.addEventListener("input", () => field.removeAttribute("aria-invalid"), { once: true });
  field.scrollIntoView({ block: "center" });
  field.focus();
  field.select();
}
