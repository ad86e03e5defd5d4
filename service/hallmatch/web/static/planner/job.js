// The job: the user's files and all that they have said about them. It is never changed in place.

const STORAGE_KEY = "hallmatch-planner";

export const SIDES = ["left", "right"];
export const otherSide = (side) => (side === "left" ? "right" : "left");
export const pairKey = ([left, right]) => JSON.stringify([left, right]);
export const without = (object, ...keys) => Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)));
export const containing = (labels, part) => labels.filter((label) => `${label}`.toLowerCase().includes(part.toLowerCase()));

export const FRESH = {
  files: {}, // By the form's part. Each is {name, base64}, or {name, text} for pasted cells.
  reading: {}, // Options that say how to read the tables.
  settings: {}, // The form's values, by the names of their controls.
  groups: [], // {side, name, members, part}, made on the page. With `part`, its members are all whose names contain that.
  goals: null, // Null until the user chooses or reorders them.
  kind: null, // What the cells held when the goals were chosen.
  pinned: [],
  forbidden: [],
  removed: [], // {side, label, before}, where `before` is the plan that they were removed from.
  keeps: false, // Whether to change as little as possible.
  lastPlan: null, // The rows that were on the screen before this job.
  dropped: [], // Settings that no longer applied, in words.
  isCarried: false, // Whether `reading` was meant for an earlier file.
};

/** `plan` is the last one that was shown. */
export const current = { job: FRESH, plan: null };

export const events = new EventTarget();

/** Plan for another job. If a trial is refused, the plan before it comes back. */
export function start(job, { isTrial = false } = {}) {
  current.job = job;
  events.dispatchEvent(new CustomEvent("job", { detail: { isTrial } }));
}

/** The job to build the next one on. Its changes will be counted from the plan on the screen. */
export function following() {
  const { job, plan } = current;
  if (job !== plan?.job) return job;
  return { ...job, files: without(job.files, "previous"), lastPlan: plan.answer.allocation, dropped: [] };
}

export const change = (changes, manner) => start({ ...following(), ...changes }, manner);

/** A copy, since a file that is saved again can no longer be read. */
export function copyOf(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, base64: reader.result.split("base64,")[1] ?? "" });
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

/** The files as the parts of a call. */
export const partsOf = (files) => Object.fromEntries(Object.entries(files).map(([part, { name, base64, text }]) => {
  if (base64 === undefined) return [part, { text }];
  return [part, { name, blob: new Blob([Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))]) }];
}));

/** Returns whether the job will outlive a reload. */
export function store(job) {
  try {
    sessionStorage.removeItem(STORAGE_KEY);
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify(job));
    return true;
  } catch {
    return false;
  }
}

export function stored() {
  try {
    return JSON.parse(sessionStorage.getItem(STORAGE_KEY));
  } catch {
    return null;
  }
}
