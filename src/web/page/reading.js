// What would be planned, how the files were understood, and the test of the forecast.

import { button, element, sentence, tableOf } from "./dom.js";
import { answersTo, noticeOf } from "./notices.js";

/** @import { Actions, View } from "./types" */

/**
 * @param {View} view
 * @param {Actions} actions
 */
export function readingOf({ demand, notes, columns, files, problem }, actions) {
  // Until a question is answered, the figures are those of only one of its answers.
  const settled = problem?.kind === "doubt" ? null : demand;
  const warnings = notes.filter(({ kind }) => settled && kind === "warning");
  const assumptions = notes.filter(({ kind }) => settled && kind === "assumption");
  const listings = columns.map(([file, table]) => tableOf({ ...table, title: `${files[file]}: ${table.title}` }));
  const summary = element("summary", {}, "What each column was read as");
  const section = element(
    "section",
    {},
    settled &&
      element("h2", { id: "outline" }, `${settled.is_forecast ? "Forecast" : "To be planned"}: ${settled.outline}`),
    ...warnings.map((note, place) =>
      noticeOf("", `${sentence(note.message)}.`, "", answersTo(note, actions, `warning-${place}`)),
    ),
    element("ul", {}, ...assumptions.map(({ message }) => element("li", {}, sentence(message)))),
    listings.length > 0 &&
      element("details", { id: "columns" }, summary, element("div", { className: "row top" }, ...listings)),
    settled && element("div", { className: "row top" }, ...settled.tables.map(tableOf)),
  );
  return [(settled !== null || listings.length > 0) && section];
}

/**
 * @param {View} view
 * @param {Actions} actions
 */
export function backtestOf({ backtest, can_backtest, can_start, pulse }, { post }) {
  const heading = element("h2", { id: "backtest-heading", tabIndex: -1 }, "Would the forecast have paid?");
  if (backtest) {
    const report = {
      href: `download/backtest.html?result=${backtest.number}`,
      className: "button",
      target: "_blank",
      rel: "noopener",
    };
    const title = element("div", { className: "row" }, heading, element("a", report, "Open the backtest"));
    return [element("section", {}, title, element("p", {}, backtest.verdict), tableOf(backtest.table))];
  }
  const words = "A backtest plans from your earlier sales, and prices each plan on the later ones.";
  const offer = element(
    "section",
    {},
    heading,
    element("p", { className: "soft" }, words),
    button("Run the backtest", () => post("backtest"), "run-backtest"),
  );
  return [can_backtest && can_start && !pulse.running && offer];
}
