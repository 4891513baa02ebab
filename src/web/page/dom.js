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

/**
 * A cell as text. A number is written as the form reads it, whatever the browser's language.
 * @param {Cell | undefined} cell
 */
export function show(cell) {
  if (typeof cell !== "number") return cell ?? "";
  // A large number with a fraction is money.
  const minimumFractionDigits = Math.abs(cell) >= 1000 && !Number.isInteger(cell) ? 2 : 0;
  return cell.toLocaleString("en", { minimumFractionDigits, maximumFractionDigits: Math.abs(cell) < 1 ? 4 : 2 });
}

/** @param {string} text */
export function sentence(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * @param {string} label
 * @param {() => void} onclick
 * @param {string} id Lets the focus stay on the button when the page is drawn again.
 */
export function button(label, onclick, id = "") {
  return element("button", { type: "button", onclick, id }, label);
}

/**
 * Gives the parent these children, and leaves alone those that are in place, so that they keep the focus.
 * @param {Element} parent
 * @param {Element[]} children
 */
export function arrange(parent, children) {
  for (const old of [...parent.children]) if (!children.includes(old)) old.remove();
  children.forEach((child, place) => {
    if (parent.children[place] !== child) parent.insertBefore(child, parent.children[place] ?? null);
  });
}

/** @param {Table} table */
export function tableOf({ title, headers, rows, totals }) {
  const classes = headers.map((_, column) => (rows.some((row) => typeof row[column] === "number") ? "number" : ""));
  const head = headers.map((header, column) => element("th", { className: classes[column], scope: "col" }, header));
  const body = rows.map((row, place) =>
    element(
      "tr",
      { className: place + totals >= rows.length ? "total" : "" },
      ...row.map((cell, column) => element("td", { className: classes[column] }, show(cell))),
    ),
  );
  const grid = element("table", {}, element("thead", {}, element("tr", {}, ...head)), element("tbody", {}, ...body));
  return element("div", {}, title && element("h3", {}, title), element("div", { className: "scroll" }, grid));
}
