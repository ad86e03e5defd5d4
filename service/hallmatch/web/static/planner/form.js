// The form "What you want": the rules, the bounds, the groups, the goals and the changes by hand.

import { button, byId, element, fill, named, refresh } from "../shared/dom.js";
import { editItems } from "./edits.js";
import { freeGoals, goalTitle, goalsOf, neededGoals } from "./goals.js";
import { SIDES, change, containing, current, following } from "./job.js";
import { nounsOf } from "./reading.js";
import { BOUNDS } from "./request.js";
import { groupsOf, rulesOf } from "./rules.js";

const MOST_TYPED = 200;

let shownSheet = null;
let shownMarkup = "";

// Values are kept out of the markup, so that a field is not drawn anew while it is typed in.
const ruleItem = ({ name, words, more, isUsual }) => element("li", {},
  element("label", {}, element("input", { type: "checkbox", name, "data-key": name, "data-default": isUsual && "on" }), element("span", {}, words)),
  element("div", { class: "when-ticked" }, more, element("p", { class: "lack" })));

function boundFields(side, labels) {
  const field = (label, end, title) => {
    const name = `${side}_${end}/${label}`;
    return element("input", { name, "data-key": name, "aria-label": `${label}: ${title}`, autocomplete: "off" });
  };
  return labels.length <= MOST_TYPED && [element("summary", {}, "One by one"), element("div", { class: "bounds" },
    element("span"), element("small", {}, "at least"), element("small", {}, "at most"),
    labels.map((label) => [named(label), field(label, "min", "at least"), field(label, "max", "at most")]))];
}

function showGoals(job, sheet) {
  const [goals, needed] = [goalsOf(job, sheet), neededGoals(job, sheet)];
  const setGoals = (edited) => {
    const next = edited(goalsOf(current.job, shownSheet));
    byId("add-goal").open = false;
    change({ goals: next, keeps: next.includes("keep") });
  };
  const item = (goal, index) => {
    const title = goalTitle(goal, job, sheet);
    const control = (sign, verb, isPossible, place) => button(sign, () => isPossible && setGoals((now) => {
      const others = now.filter((other) => other !== goal);
      return place === null ? others : others.toSpliced(place, 0, goal);
    }), { class: "icon", "aria-label": `${verb}: ${title}`, title: verb, "aria-disabled": `${!isPossible}`, "data-key": `${verb} ${goal}` });
    return element("li", { "data-goal": goal }, element("span", {}, title),
      control("↑", "Move up", index > 0, index - 1),
      control("↓", "Move down", index < goals.length - 1, index + 1),
      control("×", "Drop", goals.length > 1 && !needed.includes(goal), null));
  };
  // The service adds these two itself, and the answer's proof says so.
  const pursued = current.plan?.job === job ? current.plan.answer.proof.map(({ goal }) => goal) : [];
  const added = (goal) => pursued.includes(goal) && !goals.includes(goal) && element("li", { "data-goal": goal }, element("span", {}, goalTitle(goal, job, sheet)));
  refresh("goals", added("most"), goals.map(item), added("lottery"));
  const unused = freeGoals(following(), sheet).filter((goal) => !goals.includes(goal));
  refresh("other-goals", unused.map((value) => button(goalTitle(value, job, sheet), () => setGoals((now) => [...now, value]), { value })));
}

/** An empty field shows what holds in its place. */
function showBounds(job, sheet) {
  const plan = current.plan?.job === job ? current.plan : null;
  for (const name of BOUNDS) {
    const [side, end] = [name.split("_")[0], name.endsWith("min") ? "least" : "most"];
    const field = byId("rules").elements[name];
    const values = new Set(plan?.[side].filter(({ isRemoved }) => !isRemoved).map((one) => one[end] ?? ""));
    field.disabled = sheet.roles.has(name);
    field.placeholder = values.size > 1 ? "Varies" : ([...values][0] ?? "");
    if (field.disabled) field.placeholder = "In the sheet";
    byId(`${side}-bounds`).querySelectorAll(`[name^=${name}]`).forEach((own, index) => { own.placeholder = plan?.[side][index]?.[end] ?? ""; });
  }
}

/** The values of a job's settings. A field that is being typed in is left alone, unless `isForced`. */
export function showValues({ settings }, isForced) {
  for (const field of byId("rules").querySelectorAll("[name]")) {
    const value = settings[field.name] ?? field.dataset.default ?? "";
    field.removeAttribute("aria-invalid");
    if (field.type === "checkbox") field.checked = Boolean(value);
    else if (isForced || field !== document.activeElement || field.dataset.isTyping !== "true") field.value = value;
  }
}

export function showForm(job, sheet) {
  shownSheet = sheet;
  byId("rules").hidden = !sheet;
  if (!sheet) return;
  const [rules, nouns] = [rulesOf(job, sheet), nounsOf(job, sheet)];
  const markup = JSON.stringify([rules.map((rule) => ruleItem(rule).outerHTML), sheet.labels]);
  if (markup !== shownMarkup) {
    fill("sentences", rules.map(ruleItem));
    for (const side of SIDES) fill(`${side}-bounds`, boundFields(side, sheet.labels[side]));
  }
  shownMarkup = markup;
  byId("sentences").querySelectorAll(".lack").forEach((note, index) => { note.textContent = rules[index].lacks ? `Not on: ${rules[index].lacks}.` : ""; });
  for (const side of SIDES) {
    fill(`${side}-name`, "Each ", named(nouns[side]));
    byId("rules").elements[`${side}_noun`].placeholder = nouns[side];
    byId("group-side").options[SIDES.indexOf(side)].textContent = nouns[side];
  }
  refresh("groups", job.groups.map(({ name, members }) => element("li", {}, element("span", {}, named(name), ` (${members.length})`),
    button("Change", () => openGroup(name), { class: "quiet", "aria-label": `Change the group ${name}` }),
    button("×", () => change({ groups: current.job.groups.filter((group) => group.name !== name) }), { class: "icon", "aria-label": `Drop the group ${name}` }))));
  refresh("edits", editItems(job));
  showGoals(job, sheet);
  showBounds(job, sheet);
  showValues(job, false);
}

function showMembers(members) {
  fill("group-members", shownSheet.labels[byId("group-side").value].map((label) =>
    element("label", {}, element("input", { type: "checkbox", checked: members.includes(label) || undefined }), named(label))));
}

/** The dialog for one of the user's groups, or for a new one. */
function openGroup(name) {
  const group = current.job.groups.find((one) => one.name === name);
  byId("group-form").reset();
  Object.assign(byId("group-name"), { value: name ?? "", readOnly: Boolean(group) });
  Object.assign(byId("group-side"), { value: group?.side ?? shownSheet.timedSide ?? "right", disabled: Boolean(group) });
  byId("group-filter").value = group?.part ?? "";
  showMembers(group?.members ?? []);
  fill("group-fault");
  byId("group").showModal();
}

function saveGroup(event) {
  if (event.submitter?.value === "cancel") return;
  const [name, side] = [byId("group-name").value.trim(), byId("group-side").value];
  const boxes = byId("group-members").querySelectorAll("input");
  const members = shownSheet.labels[side].filter((_, index) => boxes[index].checked);
  const isTaken = !byId("group-name").readOnly && groupsOf(current.job).some((group) => group.name === name);
  if (isTaken || !name || !members.length) {
    event.preventDefault();
    fill("group-fault", isTaken ? "Another group has that name." : "Give it a name, and tick its members.");
    return;
  }
  const part = byId("group-filter").value.trim();
  const isByPart = part && `${containing(shownSheet.labels[side], part)}` === `${members}`;
  change({ groups: [...current.job.groups.filter((group) => group.name !== name), { side, name, members, ...(isByPart && { part }) }] });
}

export function startForm() {
  const form = byId("rules");
  form.addEventListener("input", ({ target }) => { target.dataset.isTyping = "true"; });
  form.addEventListener("change", ({ target }) => {
    delete target.dataset.isTyping;
    if (!target.name) return;
    const settings = { ...current.job.settings, [target.name]: target.type === "checkbox" ? target.checked : target.value.trim() };
    // To fill in a sentence is to want it.
    const box = target.closest("#sentences li")?.querySelector("[type=checkbox]");
    if (box && box !== target && target.value) settings[box.name] = true;
    change({ settings });
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (!byId("outcome").matches("[aria-busy=true]") && current.job !== current.plan?.job) change({});
  });
  byId("add-group").addEventListener("click", () => openGroup());
  byId("group-side").addEventListener("change", () => showMembers([]));
  byId("group-form").addEventListener("submit", saveGroup);
  byId("group-filter").addEventListener("input", ({ target }) => {
    const part = target.value.trim();
    showMembers(part ? containing(shownSheet.labels[byId("group-side").value], part) : []);
  });
}
