// All that the user has given. It outlives a reload, and ends with the tab.

import { parse, stringify } from "../shared/api.js";

const STORE = "hallmatch-playground-2";
const LARGEST_KEPT_FILE = 3_000_000; // A tab's storage holds about five million characters.

export const BLANK = Object.freeze({
  example: null,
  text: "",
  files: {}, // By the name of their part. The file graph takes the place of the text.
  reading: {}, // Options that say how to read the input.
  sheets: [], // The names of a workbook's sheets, once the service has asked about them.
  isAskedWords: false, // Whether the user wants to say what words like Maybe mean.
  problem: "allocation",
  settings: {}, // The form's fields, as typed.
  goals: null, // Until they are set, those that fit the input.
  pins: [],
  forbidden: [],
  removed: { left: [], right: [] },
  previous: null, // The plan that changes are counted from.
  latest: null, // The last plan's rows, with the revision and the reading that gave them.
  view: null,
});

/** Tells of each "change", and of each wish for a "plan". */
export const events = new EventTarget();
export let state = { ...BLANK, revision: 0 };
export let isKept = true;

/** Note something that does not bear on the answer. */
export function remember(changes) {
  state = { ...state, ...changes };
  try {
    sessionStorage.removeItem(STORE);
    isKept = Object.values(state.files).every((file) => file.base64 !== null);
    if (isKept) sessionStorage.setItem(STORE, stringify(state));
  } catch {
    isKept = false; // The storage is full, or switched off.
  }
}

export function change(changes) {
  remember({ ...changes, revision: state.revision + 1 });
  events.dispatchEvent(new Event("change"));
}

/** If a trial is refused, it is taken back and the last plan stays. */
export function replan(changes, { isTrial = false } = {}) {
  if (changes) change(changes);
  events.dispatchEvent(new CustomEvent("plan", { detail: { isTrial } }));
}

/** Whether there was something to restore. */
export function restore() {
  try {
    const saved = parse(sessionStorage.getItem(STORE));
    for (const file of Object.values(saved.files)) {
      file.blob = new Blob([Uint8Array.from(atob(file.base64), (letter) => letter.charCodeAt(0))]);
    }
    state = { ...state, ...saved };
    return true;
  } catch {
    return false;
  }
}

/** A copy of a chosen file, since the browser refuses to read one that has changed on disk. */
export async function copyOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const base64 = bytes.length > LARGEST_KEPT_FILE ? null : btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return { name: file.name, blob: new Blob([bytes]), base64 };
}

export const without = (object, name) => Object.fromEntries(Object.entries(object).filter(([key]) => key !== name));
