// Cost and fill rate against the number of pack types. A click takes that plan.

import { button, element, sentence, show } from "./dom.js";

/** @import { Actions, Comparison, Figure, Overview, View } from "./types" */

/** Each chart's height, in pixels. */
const CHART = 120;
/** The room above a chart's line for its title and its figures, in pixels. */
const ABOVE = 44;
const METHOD =
  "Each number was searched from scratch for a fifth of the time, so they compare fairly. Click one to take its plan.";

/**
 * Makes an SVG element.
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 */
function shape(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.textContent = text;
  return made;
}

/**
 * @param {Comparison["points"]} points
 * @param {(overview: Overview) => Figure} figureOf
 * @param {string} className
 */
function chart(points, figureOf, className) {
  const marks = points.flatMap(({ overview }, place) =>
    overview ? [{ ...figureOf(overview), x: `${(100 * (place + 0.5)) / points.length}%` }] : [],
  );
  const values = marks.map(({ value }) => Number(value));
  // The scale spans at least a tenth of the figures, so that a small difference looks small.
  const high = Math.max(...values);
  const low = Math.min(...values, 0.9 * high);
  const heights = values.map(
    (value) => CHART - 8 - (high > low ? (value - low) / (high - low) : 0.5) * (CHART - 8 - ABOVE),
  );
  const svg = shape("svg", { class: className, height: CHART, width: "100%", "aria-hidden": "true" });
  svg.append(shape("text", { class: "name", x: 6, y: 16 }, sentence(marks[0]?.label ?? "")));
  marks.forEach(({ x, value, unit }, place) => {
    const y = heights[place];
    const text = Number(value) >= 100 && !unit ? show(Math.round(Number(value))) : `${show(value)}${unit && "%"}`;
    if (place > 0) svg.append(shape("line", { x1: marks[place - 1].x, y1: heights[place - 1], x2: x, y2: y }));
    svg.append(shape("circle", { cx: x, cy: y, r: 4 }), shape("text", { x, y: y - 10, "text-anchor": "middle" }, text));
  });
  return svg;
}

/**
 * @param {View} view
 * @param {Actions} actions
 */
export function comparisonOf({ comparison, can_compare, can_start, plan, fields, pulse }, { post }) {
  const offer = can_compare && can_start && Boolean(plan?.is_current) && !pulse.running;
  if (!comparison) {
    return [
      offer &&
        element(
          "section",
          {},
          button("How many different packs are worth having?", () => post("compare"), "compare"),
        ),
    ];
  }
  const { number, points } = comparison;
  const field = fields.find(({ option }) => option.name === "max_pack_types");
  const chosen = field?.value ?? field?.state?.own;
  const columns = points.map(({ types, overview }) => {
    const column = button(
      overview ? String(types) : `${types}: no plan`,
      () => post("take", [number, types]),
      `types-${types}`,
    );
    const figures = overview
      ? [overview.objective, overview.rates[0]].map(({ label, value }) => `${label} ${show(value)}`)
      : ["no plan"];
    const ariaLabel = `Take the plan with up to ${types} different packs: ${figures.join(", ")}`;
    return Object.assign(column, {
      disabled: !overview,
      ariaPressed: String(String(types) === chosen),
      ariaLabel,
      title: ariaLabel,
    });
  });
  const charts = element(
    "div",
    { className: "charts" },
    element("div", { className: "columns" }, ...columns),
    chart(points, (overview) => overview.objective, "cost"),
    chart(points, (overview) => overview.rates[0], "rate"),
  );
  charts.style.minWidth = `${36 * points.length}px`;
  const heading = element("h2", { id: "compare-heading", tabIndex: -1 }, "How many different packs are worth having?");
  const again = offer && button("Compare again", () => post("compare"), "compare");
  const axis = element("p", { className: "axis soft" }, "Different packs, at most");
  const scroll = element("div", { className: "scroll" }, charts);
  return [
    element(
      "section",
      {},
      element("div", { className: "row" }, heading, again),
      element("p", { className: "soft" }, METHOD),
      scroll,
      axis,
    ),
  ];
}
