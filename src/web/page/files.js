// The files on the left, each with what it is for and how it is read.

import { arrange, byId, element } from "./dom.js";
import { rowOf } from "./field.js";

/** @import { Actions, Field, View } from "./types" */

/** @typedef {Record<"card" | "name" | "rows" | "toggle", HTMLElement> & { role: HTMLSelectElement }} Card */

/** @type {Map<string, Card>} */
const cards = new Map();

/**
 * A button that shows or hides the section's fields that have no value.
 * @param {HTMLElement} section
 * @param {string} words
 */
export function toggleOf(section, words) {
  const toggle = element("button", { type: "button", className: "link toggle", ariaExpanded: "false" }, words);
  toggle.onclick = () => {
    toggle.ariaExpanded = String(!section.classList.toggle("closed"));
  };
  return toggle;
}

/**
 * Makes a file input upload what is picked, for the option `role` if there is one.
 * @param {HTMLInputElement} input
 * @param {Actions} actions
 * @param {string} [role]
 */
function connect(input, { upload }, role) {
  input.onchange = () => {
    upload([...(input.files ?? [])], role);
    input.value = "";
  };
  return input;
}

/** @param {Actions} actions */
export function connectFiles(actions) {
  connect(/** @type {HTMLInputElement} */ (byId("drop").querySelector("input")), actions);
  connect(/** @type {HTMLInputElement} */ (byId("load")), actions, "settings");
  document.ondragover = (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = () => document.body.classList.remove("dragging");
  document.ondrop = (event) => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    actions.upload([...(event.dataTransfer?.files ?? [])]);
  };
}

/** @param {View} view */
export function fileFields({ fields }) {
  return fields.filter(({ option }) => option.kind.type === "file");
}

/**
 * @param {Field} field
 * @param {Actions} actions
 * @returns {Card}
 */
function makeCard({ option }, { post, remove }) {
  const [name, rows] = [element("b"), element("div")];
  const role = element("select", { ariaLabel: `What this file is: ${option.label}` });
  role.onchange = () => post("place", { from: option.name, name: name.textContent, to: role.value });
  const clear = element("button", { type: "button", className: "clear", ariaLabel: `Remove: ${option.label}` }, "×");
  clear.onclick = () => remove(option.name);
  const card = element(
    "div",
    { className: "file closed" },
    element("div", { className: "title" }, name, clear),
    role,
    rows,
  );
  const toggle = card.appendChild(toggleOf(card, "How it is read"));
  card.dataset.file = option.name;
  return { card, name, role, rows, toggle };
}

/**
 * @param {View} view
 * @param {string[]} marked
 * @param {Actions} actions
 */
export function drawFiles(view, marked, actions) {
  const roles = fileFields(view);
  /** @type {(field: Field) => Field[]} */
  const readingOf = (field) => view.fields.filter(({ option }) => option.file === field.option.name);
  const isShown = (/** @type {Field} */ field) => field.value !== null || readingOf(field).length > 0;
  const drawCard = (/** @type {Field} */ field) => {
    const { name } = field.option;
    const parts = cards.get(name) ?? makeCard(field, actions);
    cards.set(name, parts);
    const isGiven = name in view.files;
    parts.name.textContent = view.files[name] ?? `${field.value ?? field.option.label} (not given yet)`;
    parts.role.replaceChildren(...roles.map(({ option }) => element("option", { value: option.name }, option.label)));
    Object.assign(parts.role, { value: name, disabled: !isGiven });
    const rows = readingOf(field).map((reading) => rowOf(reading, marked, actions));
    arrange(parts.rows, rows);
    parts.toggle.hidden = rows.length === 0;
    parts.card.classList.toggle("marked", view.problem?.kind === "fault" && view.problem.file === name);
    return parts.card;
  };
  arrange(byId("files"), roles.filter(isShown).map(drawCard));
  const picker = (/** @type {Field} */ { option }) => {
    const input = connect(element("input", { type: "file", ariaLabel: `Add: ${option.label}` }), actions, option.name);
    const className = `button small${marked.includes(option.name) ? " marked" : ""}`;
    return element("label", { className, title: option.help }, input, `+ ${option.label}`);
  };
  const missing = roles.filter(({ option }) => !(option.name in view.files) && option.name !== "demand");
  // An open file dialogue belongs to its input, so that must outlive a redrawing.
  const key = JSON.stringify([missing.map(({ option }) => option.name), marked]);
  if (byId("add").dataset.key !== key) byId("add").replaceChildren(...missing.map(picker));
  byId("add").dataset.key = key;
}
