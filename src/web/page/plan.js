// The plan: its figures, its packs and its files.

import { element, sentence, show, tableOf } from "./dom.js";
import { noticeOf } from "./notices.js";

/** @import { Actions, Figure, Pack, Plan, View } from "./types" */

const TALLEST_BAR = 52;
const STALE =
  "This plan was made before your last change, so it cannot be downloaded. Make the plan again, or undo the change.";
const UNBEATEN = "The last search found nothing as good as this earlier plan for the same settings, so this one stays.";

/** @param {Pack} pack */
function picture({ name, units, ordered, left, colours }) {
  const curves = colours.map(({ name, fill, bars }) => {
    const drawn = bars.map(([size, units, height]) => {
      const bar = element("i");
      Object.assign(bar.style, { height: `${TALLEST_BAR * height}px`, background: fill });
      return element("div", { className: "bar", title: size }, String(units), bar, element("span", {}, size));
    });
    return element("div", { className: "colour" }, element("div", { className: "bars" }, ...drawn), name);
  });
  const [verb, rest] = left === null ? ["order", ""] : ["pick", `, ${show(left)} left`];
  const caption = [element("b", {}, name), ` ${show(units)} units, ${verb} `, element("b", {}, show(ordered)), rest];
  return element("div", { className: "card" }, ...caption, element("div", { className: "colours" }, ...curves));
}

/** For each unit, the sign that follows a figure's value and the words that follow its label. */
const UNITS = {
  "": { sign: "", words: "" },
  "%": { sign: "%", words: "" },
  "% of demand": { sign: "%", words: ", as a share of demand" },
};

/** @param {Figure} figure */
function card({ label, value, unit }) {
  const { sign, words } = UNITS[unit];
  const figure = element("b", { className: "figure" }, show(value), sign);
  return element("div", { className: "card" }, figure, label, words);
}

/**
 * @param {Plan} plan
 * @param {string} name
 */
function address({ number }, name) {
  return `download/${name}?result=${number}`;
}

/**
 * @param {View} view
 * @param {Actions} actions
 */
export function planOf({ plan }, { download }) {
  if (!plan) return [];
  const { overview, is_current } = plan;
  const report = { href: address(plan, "report.html"), className: "button", target: "_blank", rel: "noopener" };
  const workbook = { href: address(plan, "buy-plan.xlsx"), className: "button primary", onclick: download };
  const heading = element(
    "div",
    { className: "row" },
    element("h2", { id: "plan-heading", tabIndex: -1 }, `Plan for ${overview.name}`),
    is_current && element("a", report, "Open the full report"),
    is_current && element("a", workbook, "Download the workbook"),
  );
  const cost = card(overview.objective);
  cost.id = "objective";
  const body = element(
    "div",
    { className: is_current ? "" : "stale" },
    element("div", { className: "row cards" }, cost, ...overview.rates.map(card)),
    element("p", {}, overview.counts.map(({ label, value }) => `${sentence(label)}: ${show(value)}`).join(" · ")),
    ...plan.warnings.map(({ message }) => noticeOf("", `${sentence(message)}.`)),
    element(
      "p",
      { className: "soft" },
      `${overview.is_optimal ? "Proven" : "Not proven"} optimal${overview.scope}. `,
      overview.meaning,
    ),
    element("div", { className: "row cards" }, ...overview.packs.map(picture)),
    is_current &&
      overview.has_drawing &&
      element("img", { src: address(plan, "plan.svg"), alt: "A drawing of the plan" }),
  );
  const notice = is_current ? plan.is_unbeaten && noticeOf("", UNBEATEN, "quiet") : noticeOf("", STALE);
  return [element("section", {}, heading, notice, body)];
}

/** @param {View} view */
export function deliveriesOf({ plan }) {
  const tables = plan?.is_current ? [plan.overview.limits, plan.overview.table] : [];
  return tables.map((table) => table && element("section", {}, tableOf(table)));
}

/**
 * The closed section on the method and the engines, which a planner need not see.
 * @param {View} view
 * @param {Actions} actions
 */
export function detailsOf({ plan, notes }, { download }) {
  const details = notes
    .filter(({ kind }) => kind === "detail")
    .map(({ message }) => element("li", {}, sentence(message)));
  const current = plan?.is_current ? plan : null;
  /** @type {(plan: Plan, name: string) => HTMLElement} */
  const link = (plan, name) => element("a", { href: address(plan, name), onclick: download }, name);
  const ofPlan = current && [
    tableOf({ ...current.overview.settings, title: "What the plan was made with" }),
    tableOf(current.overview.engines),
    element("p", {}, "For the command line: ", link(current, "instance.json"), " and ", link(current, "plan.json")),
  ];
  const summary = element("summary", {}, "Details of the method");
  const all = element("details", { id: "method" }, summary, element("ul", {}, ...details), ...(ofPlan ?? []));
  return [(details.length > 0 || current !== null) && all];
}
