// The plan: its figures, its packs and its files.

import { button, element, sentence, show, tableOf } from "./dom.js";

/** @import { Actions, Plan, Table, View } from "./types" */

/** The summary's figures that get no card. */
const MINOR = /^(bound|gap|baseline|saving|units (short|over|of))/;

/**
 * @param {Table} contents
 * @param {Table} orders
 */
function packs(contents, orders) {
  const tallest = Math.max(1, ...contents.rows.map((row) => Math.max(...row.slice(1).map(Number))));
  /** @type {(units: number, item: string) => HTMLElement} */
  const bar = (units, item) => {
    const fill = element("i");
    fill.style.height = `${(48 * units) / tallest}px`;
    return element("div", { className: "bar", title: item }, String(units), fill, element("small", {}, item));
  };
  const isShort = contents.headers.length <= 13;
  const cards = contents.rows.flatMap(([name, ...units], pack) => {
    const [, size, ordered] = orders.rows[pack];
    const bars = units.flatMap((own, item) => (own || isShort ? [bar(Number(own), contents.headers[item + 1])] : []));
    const caption = [element("b", {}, show(name)), ` ${show(size)} units, order `, element("b", {}, show(ordered))];
    return ordered
      ? [element("div", { className: "card" }, ...caption, element("div", { className: "bars" }, ...bars))]
      : [];
  });
  return element("div", { className: "row cards" }, ...cards);
}

/**
 * @param {Plan} plan
 * @param {View["one_more"]} more
 * @param {Actions} actions
 */
function oneMore(plan, more, { send }) {
  if (!more) return [button("What would one more pack type save?", () => send("POST", "one-more"), "one-more")];
  const saving = plan.objective - more.objective;
  const percent = ((100 * saving) / plan.objective).toFixed(1);
  const words =
    saving > 0
      ? `With ${more.types} pack types the cost is ${show(more.objective)}, which saves ${show(saving)} (${percent}%).`
      : `No cheaper plan was found with ${more.types} pack types.`;
  return [
    element("b", { id: "saving", tabIndex: -1 }, words),
    saving > 0 && button(`Use ${more.types} pack types`, () => send("POST", "adopt"), "adopt"),
  ];
}

/**
 * @param {View} view
 * @param {Actions} actions
 */
export function planOf({ plan, race, is_stale, may_add_type, one_more }, actions) {
  if (!plan || race.running) return [];
  /** @type {(name: string, words: string, more?: Partial<HTMLAnchorElement>) => HTMLElement} */
  const link = (name, words, more = { download: name }) => element("a", { href: `download/${name}`, ...more }, words);
  /** @type {(label: string) => string} */
  const text = (label) => show(plan.summary.rows.find((row) => row[0] === label)?.[1]);
  const figures = plan.summary.rows.filter(([label, value]) => typeof value === "number" && !MINOR.test(String(label)));
  const cards = figures.map(([label, value]) => {
    const [words, unit] = String(label).split(/(?=, %)/);
    const figure = element("b", { className: "figure" }, show(value), unit && "%");
    return element("div", { className: "card" }, figure, words, unit?.slice(3) && `, as a share${unit.slice(3)}`);
  });
  const heading = element(
    "div",
    { className: "row" },
    element("h2", { id: "plan-heading", tabIndex: -1 }, `Buy plan for ${text("instance")}`),
    link("report.html", "Open the full report", { className: "button", target: "_blank", rel: "noopener" }),
    link("buy-plan.xlsx", "Download the workbook", { className: "button primary", download: "buy-plan.xlsx" }),
  );
  return [
    element(
      "section",
      {},
      is_stale &&
        element(
          "p",
          { className: "notice" },
          "This plan was made before your last change. Make the plan again to use it.",
        ),
      heading,
      element("div", { className: "row cards" }, ...cards),
      ...plan.warnings.map((warning) => element("p", { className: "notice" }, sentence(warning))),
      element(
        "p",
        { className: "soft" },
        text("optimal") ? "Proven optimal. " : "Not proven optimal. ",
        text("meaning"),
      ),
      plan.contents && plan.orders && packs(plan.contents, plan.orders),
      may_add_type && !is_stale && element("div", { className: "row" }, ...oneMore(plan, one_more, actions)),
      plan.warehouse && tableOf(plan.warehouse),
      element(
        "p",
        { className: "soft" },
        "For the command line: ",
        link("settings.toml", "settings"),
        ", ",
        link("instance.json", "instance"),
        ", ",
        link("plan.json", "plan"),
      ),
    ),
  ];
}
