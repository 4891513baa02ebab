// The file as it was understood, with the means to correct that.

import { button, element, sentence, tableOf } from "./dom.js";

/** @import { Actions, Changes, Inspection, Table, View } from "./types" */

/** What a column can be said to be: the option, and its words. */
const ROLES = [
  ["store_column", "the store"],
  ["style_column", "the style"],
  ["colour_column", "the colour"],
  ["size_column", "the size"],
  ["quantity_column", "units"],
  ["ignore_columns", "left out"],
];
/** Each option's name and label, and then its values with their words. */
const OPTIONS = /** @type {[string, string, string[][]][]} */ ([
  [
    "hidden",
    "Hidden rows",
    [
      ["", "include"],
      ["skip", "leave out"],
    ],
  ],
  [
    "decimal",
    "Decimals",
    [
      ["", "as the file shows"],
      ["point", "1,234.5"],
      ["comma", "1.234,5"],
    ],
  ],
  [
    "stores_across",
    "Stores are",
    [
      ["", "as the file shows"],
      ["true", "the columns"],
    ],
  ],
  [
    "encoding",
    "Alphabet",
    [
      ["", "as the file shows"],
      ["windows-1252", "Western"],
      ["windows-1250", "Central European"],
      ["windows-1251", "Cyrillic"],
      ["gbk", "Chinese"],
      ["shift_jis", "Japanese"],
      ["euc-kr", "Korean"],
    ],
  ],
]);

/**
 * @param {string} id
 * @param {string[][]} options
 * @param {string} value
 * @param {(value: string) => void} pick
 */
function select(id, options, value, pick) {
  const entries = options.map(([own, words]) => element("option", { value: own, selected: own === value }, words));
  const made = element("select", { id }, ...entries);
  made.onchange = () => pick(made.value);
  return made;
}

/**
 * @param {Table} table
 * @param {View["values"]} values
 * @param {Actions} actions
 */
function columns(table, values, { choose }) {
  return tableOf(table, (row, column) => {
    const [letter, header, role] = row.map(String);
    if (column !== 2 || !header) return undefined;
    const others = ROLES.filter(([, words]) => words !== role);
    const control = select(`column-${letter}`, [["", role], ...others], "", (option) => {
      /** @type {(name: string) => string[]} */
      const without = (name) => JSON.parse(values[name] ?? "[]").filter((/** @type {string} */ own) => own !== header);
      /** @type {Changes} */
      const changes = Object.fromEntries(
        ROLES.filter(([name]) => values[name] === header).map(([name]) => [name, null]),
      );
      changes.item_columns = JSON.stringify(without("item_columns"));
      changes.ignore_columns = JSON.stringify([
        ...without("ignore_columns"),
        ...(option === "ignore_columns" ? [header] : []),
      ]);
      choose(option === "ignore_columns" ? changes : { ...changes, [option]: header });
    });
    control.setAttribute("aria-label", `What ${header} is`);
    return control;
  });
}

/**
 * @param {string} heading
 * @param {Inspection} inspection
 */
function overview(heading, { outline, notes, tables }) {
  const figures = tables.filter((table) => !table.title.startsWith("Columns")).reverse();
  return [
    element("h2", {}, `${heading}: ${outline}`),
    element("ul", {}, ...notes.map((note) => element("li", {}, sentence(note)))),
    element("div", { className: "row top" }, ...figures.map((table) => tableOf(table))),
  ];
}

/**
 * @param {View} view
 * @param {Actions} actions
 */
export function readingOf({ reading, values, race }, actions) {
  const file = reading?.file;
  const undo = button("Undo my answers", () => actions.send("DELETE", "choices"), "undo");
  if (!file)
    return Object.keys(values).some((name) => /column|sheet|hidden|decimal|encoding|across/.test(name)) && reading
      ? [undo]
      : [];
  const sheets = [["", "the likeliest"], ...file.sheets.map((name) => [name, name])];
  const options =
    file.sheets.length > 1 ? [/** @type {(typeof OPTIONS)[0]} */ (["sheet", "Sheet", sheets]), ...OPTIONS] : OPTIONS;
  const controls = options.map(([name, label, own]) =>
    element(
      "label",
      {},
      `${label} `,
      select(`read-${name}`, own, values[name] ?? "", (value) => actions.choose({ [name]: value || null })),
    ),
  );
  const listing = file.tables.find((table) => table.title.startsWith("Columns"));
  const corrections =
    listing &&
    element(
      "details",
      { id: "corrections", inert: race.running },
      element("summary", {}, "Not what your file means? Change how it is read"),
      element("div", { className: "row" }, ...controls, undo),
      columns(listing, values, actions),
    );
  const [heading, ...rest] = overview(
    "What was read",
    reading.forecast ? { ...file, tables: file.tables.slice(-1) } : file,
  );
  const forecast = reading.forecast && {
    ...reading.forecast,
    notes: reading.forecast.notes.filter((note) => !file.notes.includes(note)),
  };
  return [
    element("section", {}, heading, corrections, ...rest),
    ...(forecast ? [element("section", {}, ...overview("The forecast", forecast))] : []),
  ];
}
