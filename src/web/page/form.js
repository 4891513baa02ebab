// The files and settings on the left.

import { byId, element } from "./dom.js";

/** @import { Actions, Problem, View } from "./types" */

const LARGEST_UPLOAD = 256 * 2 ** 20;
const ON_BY_DEFAULT = ["forecast", "only_packs", "mix_groups"];

const form = /** @type {HTMLFormElement} */ (byId("form"));
const fields = /** @type {HTMLInputElement[]} */ ([...form.querySelectorAll("[name]")]);
const pickers = /** @type {HTMLElement[]} */ ([...form.querySelectorAll("[data-role]")]);

/**
 * @param {Actions} actions
 * @param {(message: string) => void} refuse
 */
export function connect({ choose, send }, refuse) {
  /** @type {(role: string | undefined, file: File | undefined) => void} */
  const upload = (role, file) => {
    if (file && file.size > LARGEST_UPLOAD) refuse(`${file.name}: the page takes files of up to 256 MiB`);
    else if (file) send("PUT", `files/${role}?name=${encodeURIComponent(file.name)}`, file);
  };
  for (const field of fields) {
    field.oninput = () => field.toggleAttribute("data-edited", true);
    field.onchange = () => {
      field.toggleAttribute("data-edited", false);
      const text = field.name === "style" ? field.value : field.value.trim() || null;
      choose({ [field.name]: field.type === "checkbox" ? String(field.checked) : text });
    };
  }
  for (const picker of pickers) {
    const input = /** @type {HTMLInputElement} */ (picker.querySelector("input"));
    input.onchange = () => {
      upload(picker.dataset.role, input.files?.[0]);
      input.value = "";
    };
    picker.querySelector("button")?.addEventListener("click", () => send("DELETE", `files/${picker.dataset.role}`));
  }
  document.ondragover = (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = () => document.body.classList.remove("dragging");
  document.ondrop = (event) => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    const picker = pickers.find((own) => own.contains(/** @type {Node} */ (event.target)));
    upload(picker?.dataset.role ?? "demand", event.dataTransfer?.files[0]);
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    send("POST", "plan");
  };
}

/** @param {View} view */
export function fill({ files, values, reading, race }) {
  const styles = reading?.file?.styles ?? [];
  const options = styles.map((name) => element("option", { value: name }, name));
  byId("style").replaceChildren(...options, element("option", { value: "" }, "All together"));
  for (const field of fields) {
    const value = values[field.name];
    if (field.type === "checkbox") field.checked = value ? value === "true" : ON_BY_DEFAULT.includes(field.name);
    else if (!field.hasAttribute("data-edited")) field.value = value ?? "";
  }
  for (const picker of pickers) {
    const [name, remove] = [files[picker.dataset.role ?? ""], picker.querySelector("button")];
    const label = /** @type {HTMLElement} */ (picker.querySelector("b, label span"));
    label.textContent = name ?? (remove ? "Choose" : "Drop a file here, or choose one");
    if (remove) remove.hidden = !name;
  }
  byId("style-field").hidden = styles.length < 2;
  byId("forecast-fields").hidden = !reading?.file?.is_dated;
  byId("only-packs").hidden = !files.packs;
  byId("settings").hidden = (reading?.kind ?? "prepack") !== "prepack";
  byId("total").toggleAttribute("disabled", values.forecast === "false");
  for (const id of ["inputs", "time_limit"]) byId(id).toggleAttribute("disabled", race.running);
  byId("plan").toggleAttribute("disabled", race.running || !reading?.file || Boolean(reading.problem));
}

/**
 * Marks the field that a message is about, and gives the message with the field's label in place of its name.
 * @param {Problem | null | undefined} problem
 */
export function blame(problem) {
  let message = problem?.message ?? "";
  for (const field of fields) {
    const [name, label] = [new RegExp(`(^|: )${field.name}(\\[\\d+\\]|\\.\\w+)?: `), field.labels?.[0]?.textContent];
    const isAtFault = name.test(message);
    field.setAttribute("aria-invalid", String(isAtFault));
    if (!isAtFault) continue;
    message = `${label}: ${message.split(name).at(-1)}`;
    field.closest("details")?.toggleAttribute("open", true);
  }
  return message;
}
