// The engines, while they race and afterwards.

import { button, element, show, tableOf } from "./dom.js";

/** @import { Actions, Race } from "./types" */

/**
 * The part that is drawn again and again.
 * @param {Race} race
 */
export function standingsOf({ running, limit, progress }) {
  if (!progress) return [element("p", { className: "soft" }, "Getting ready…")];
  const { seconds, objective, bound, winner } = progress;
  const engines = progress.engines.filter((engine) => !engine.state.startsWith("skipped"));
  const most = Math.max(0.001, ...engines.map((engine) => engine.core_seconds));
  const rows = engines.map(({ name, objective, bound, core_seconds, state }) => {
    const doing = state === "running" && !running ? "stopped" : state;
    return [name, objective, bound, String(core_seconds), name === winner ? `${doing}, has the best plan` : doing];
  });
  const headers = ["method", "best plan", "bound", "share of the time", "state"];
  const line =
    objective === null ? "No plan yet." : `Best plan so far: ${show(objective)}. No plan can beat ${show(bound)}.`;
  return [
    ...(running
      ? [element("progress", { max: limit ?? 1, value: seconds, ariaLabel: "Time used" }), element("p", {}, line)]
      : []),
    tableOf({ title: "", headers, rows, totals: 0 }, (row, column) =>
      column === 3 ? element("meter", { max: most, value: Number(row[3]), ariaLabel: "Share of the time" }) : undefined,
    ),
  ];
}

/**
 * @param {Race} race
 * @param {Actions} actions
 */
export function raceOf(race, { send }) {
  const standings = element("div", { id: "standings" }, ...standingsOf(race));
  if (race.running) {
    const stop = button("Stop, and keep the best plan", () => send("POST", "stop"), "stop");
    return [
      element("section", {}, element("div", { className: "row" }, element("h2", {}, "Searching"), stop), standings),
    ];
  }
  const details = element("details", { id: "methods" }, element("summary", {}, "How the methods did"), standings);
  return race.progress ? [element("section", {}, details)] : [];
}
