// A season's table of styles. Its cells outlive a redrawing, so that nothing that is being typed is lost.

import { arrange, byId, element } from "./dom.js";

/** @import { Actions, Table, View } from "./types" */

/** A longer table is edited in a spreadsheet. */
const MOST_ROWS = 500;
const TEXT_COLUMNS = ["Style", "Like", "Colours"];
const HELP =
  "Only Style is needed, and cells can be pasted from a spreadsheet. Total is the units that you expect to sell, and " +
  "0 leaves a style out. With Price and Cost, a unit short costs Price less Cost, and a unit left over costs Cost " +
  "less Salvage. For a new style, fill in the last row, with its Colours and the styles that it is Like.";

const [head, body] = [element("tr"), element("tbody")];
const link = element("a", { href: "download/styles.xlsx", className: "button small" }, "Download this table");
const grid = element("div", { className: "scroll" }, element("table", {}, element("thead", {}, head), body));
const tooLong = element("p", {}, "There are too many styles to edit here. Download the table, and drop it back in.");
const section = element(
  "section",
  {},
  element("div", { className: "row" }, element("h2", {}, "The styles"), link),
  element("p", { className: "soft" }, HELP),
  grid,
  tooLong,
);

/** @param {string} header */
function classOf(header) {
  return TEXT_COLUMNS.includes(header) ? "" : "number";
}

/**
 * @param {Table} table
 * @param {number} row
 * @param {Actions} actions
 */
function makeRow({ headers }, row, { post }) {
  const cells = headers.map((header, column) => {
    const input = element("input", { ariaLabel: `${header}, row ${row + 1}` });
    input.onchange = () => {
      input.defaultValue = input.value;
      post("styles", [[row, column, input.value]]);
    };
    input.onpaste = (event) => {
      const text = event.clipboardData?.getData("text").replace(/\r?\n$/, "") ?? "";
      if (!/[\t\n]/.test(text)) return;
      event.preventDefault();
      input.defaultValue = input.value;
      const lines = text.split(/\r?\n/).map((line) => line.split("\t"));
      post(
        "styles",
        lines.flatMap((texts, down) => texts.map((cell, across) => [row + down, column + across, cell])),
      );
    };
    return element("td", { className: classOf(header) }, input);
  });
  return element("tr", {}, ...cells);
}

/**
 * @param {View} view
 * @param {Actions} actions
 */
export function drawStyles({ styles }, actions) {
  arrange(byId("styles"), styles ? [section] : []);
  if (!styles) return;
  link.onclick = actions.download;
  grid.hidden = styles.rows.length > MOST_ROWS;
  tooLong.hidden = !grid.hidden;
  head.replaceChildren(
    ...styles.headers.map((header) => element("th", { className: classOf(header), scope: "col" }, header)),
  );
  const rows = (grid.hidden ? [] : [...styles.rows, []]).map((cells, place) => {
    const row = body.rows[place] ?? makeRow(styles, place, actions);
    row.querySelectorAll("input").forEach((input, column) => {
      const isBeingEdited = input === document.activeElement && input.value !== input.defaultValue;
      const text = String(cells[column] ?? "");
      if (!isBeingEdited && input.value !== text) input.value = text;
      if (!isBeingEdited) input.defaultValue = text;
    });
    return row;
  });
  arrange(body, rows);
}
