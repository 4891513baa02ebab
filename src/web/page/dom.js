// Builds elements. Every string goes in as text, so that no name from a file becomes markup.

/** @import { Cell, Table } from "./types" */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...(Node | string | null | undefined | false)} children
 */
export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children.flatMap((child) => (child ? [child] : [])));
  return made;
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {Cell | undefined} cell */
export function show(cell) {
  return typeof cell === "number" ? cell.toLocaleString(undefined, { maximumFractionDigits: 2 }) : (cell ?? "");
}

/** @param {string} text */
export function sentence(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * @param {string} label
 * @param {() => void} onclick
 * @param {string} id Lets the focus stay on it when the page is drawn again.
 */
export function button(label, onclick, id = "") {
  return element("button", { type: "button", onclick, id }, label);
}

/**
 * @param {Table} table
 * @param {(row: Cell[], column: number) => Node | undefined} [control] Stands in for a cell's text.
 */
export function tableOf({ title, headers, rows, totals }, control) {
  const classes = headers.map((_, column) => (rows.some((row) => typeof row[column] === "number") ? "number" : ""));
  const head = headers.map((header, column) => element("th", { className: classes[column], scope: "col" }, header));
  const body = rows.map((row, place) =>
    element(
      "tr",
      { className: place + totals >= rows.length ? "total" : "" },
      ...row.map((cell, column) => element("td", { className: classes[column] }, control?.(row, column) ?? show(cell))),
    ),
  );
  const grid = element("table", {}, element("thead", {}, element("tr", {}, ...head)), element("tbody", {}, ...body));
  return element("div", {}, title && element("h3", {}, title), element("div", { className: "scroll" }, grid));
}
