// One option's control, made from its entry in the table of options.

import { element, sentence } from "./dom.js";

/** @import { Actions, Field, Option } from "./types" */

/** @typedef {{ row: HTMLElement, show: (field: Field, isMarked: boolean) => void }} Control */

const NUMBERS = ["whole", "amount", "number", "seconds"];

/** @type {Map<string, Control>} */
const controls = new Map();

/**
 * The field's row. It is made once and then brought up to date, so that it keeps the focus and what is being typed.
 * @param {Field} field
 * @param {string[]} marked The options that a problem names.
 * @param {Actions} actions
 */
export function rowOf(field, marked, actions) {
  const { name } = field.option;
  const control = controls.get(name) ?? makeControl(field.option, actions);
  controls.set(name, control);
  control.show(field, marked.includes(name) || Boolean(field.refusal));
  return control.row;
}

/** @param {Option} option */
function inputFor({ kind }) {
  if (kind.type === "switch" || kind.type === "yes_or_no") return element("input", { type: "checkbox" });
  if (kind.type === "records") return element("textarea", { rows: 3, spellcheck: false });
  if (kind.type === "choice") return element("select");
  const isNumber = NUMBERS.includes(kind.type);
  return element("input", { className: isNumber ? "" : "wide", inputMode: isNumber ? "decimal" : "text" });
}

/**
 * @param {Option} option
 * @param {Actions} actions
 * @returns {Control}
 */
function makeControl(option, { choose }) {
  const { name, label, help, kind } = option;
  const input = Object.assign(inputFor(option), { id: `option-${name}`, name });
  const checkbox = input instanceof HTMLInputElement && input.type === "checkbox" ? input : null;
  const candidates = element("select", { className: "pick", ariaLabel: `Pick: ${label}` });
  const clear = element("button", { type: "button", className: "clear", ariaLabel: `Remove: ${label}` }, "×");
  const remark = element("small", { id: `remark-${name}` });
  const words = element("label", { htmlFor: input.id }, label);
  const parts = checkbox ? [input, words] : [words, element("span", { className: "entry" }, input, candidates)];
  const row = element("div", { className: `field ${checkbox ? "check" : kind.type}`, title: help }, ...parts);
  row.append(clear, remark);
  row.dataset.option = name;
  input.setAttribute("aria-describedby", remark.id);

  let isEdited = false;
  let offered = "";
  /** @type {string | null} */
  let removal = null;
  input.oninput = () => {
    isEdited = true;
  };
  candidates.onchange = () => {
    const listed = input.value.startsWith("[") ? [] : input.value.split(",").flatMap((typed) => typed.trim() || []);
    choose(name, kind.type === "list" ? JSON.stringify([...new Set([...listed, candidates.value])]) : candidates.value);
    candidates.selectedIndex = -1;
  };
  input.onchange = () => {
    isEdited = false;
    choose(name, checkbox ? String(checkbox.checked) : input.value.trim() || null);
  };
  input.onblur = () => {
    isEdited = false;
  };
  clear.onclick = () => choose(name, removal);

  /** @type {Control["show"]} */
  const show = ({ state, value, refusal }, isMarked) => {
    const fileValue = state?.own ?? null;
    if (input instanceof HTMLSelectElement && !input.length) {
      const choices = [["", sentence(option.default ?? "")], ...(kind.values ?? [])];
      input.append(...choices.map(([choice, words]) => element("option", { value: choice }, words)));
    }
    if (checkbox) checkbox.checked = (value ?? fileValue ?? option.default) === "true";
    else if (!isEdited) input.value = value ?? "";
    if (!(input instanceof HTMLSelectElement)) {
      input.placeholder =
        value === "" ? "all of them" : (fileValue ?? option.default ?? (kind.type === "records" ? help : ""));
      input.title = input.value || input.placeholder;
    }
    if (offered !== JSON.stringify(state?.candidates ?? [])) {
      offered = JSON.stringify(state?.candidates ?? []);
      candidates.replaceChildren(...(state?.candidates ?? []).map((text) => element("option", { value: text }, text)));
      candidates.selectedIndex = -1;
      candidates.hidden = candidates.length === 0;
    }
    // The file's own rule is lifted by saying "none".
    const isFilesRule = value === null && fileValue !== null && option.topic === "rules";
    removal = isFilesRule ? "none" : null;
    clear.hidden = value === null && !isFilesRule;
    input.disabled = Boolean(state?.is_ignored);
    candidates.disabled = input.disabled;
    input.ariaInvalid = String(isMarked);
    const origin = isFilesRule ? "As the file has it" : "";
    remark.textContent = refusal ?? (input.disabled ? "Not used with these settings" : origin);
    row.classList.toggle("extra", !(state?.is_basic || value !== null || isMarked));
  };
  return { row, show };
}
