// What needs the user's eye first: a question or a fault, what a change took away, and a search that is running.

import { button, element, sentence, show } from "./dom.js";
import { fileFields } from "./files.js";

/** @import { Actions, Note, Running, View } from "./types" */

const TASKS = { plan: "Searching", compare: "Comparing numbers of packs", backtest: "Testing the forecast" };

/**
 * @param {string} heading
 * @param {string} message
 * @param {string} kind
 * @param {HTMLElement[]} answers
 */
export function noticeOf(heading, message, kind = "", answers = []) {
  return element(
    "div",
    { className: `notice ${kind}` },
    heading && element("h2", { tabIndex: -1 }, heading),
    element("p", {}, message),
    answers.length > 0 && element("div", { className: "row" }, ...answers),
  );
}

/**
 * @param {Note} note
 * @param {Actions} actions
 * @param {string} prefix What the buttons' ids begin with.
 */
export function answersTo({ choices }, { post }, prefix) {
  return choices.map(({ label, option, value }, place) =>
    button(label, () => post("answer", [option, value]), `${prefix}-${place}`),
  );
}

/**
 * @param {View} view
 * @param {Actions} actions
 */
export function problemOf(view, actions) {
  const { problem, unplaced: name } = view;
  if (name !== null) {
    const roles = [...fileFields(view).map(({ option }) => [option.label, option.name]), ["Leave it out", null]];
    const answers = roles.map(([label, to], place) =>
      button(label ?? "", () => actions.post("place", { from: null, name, to }), `answer-${place}`),
    );
    return [
      noticeOf("A question about your files", `What is ${name}? A plan takes one file of each kind.`, "", answers),
    ];
  }
  if (!problem) return [];
  const isQuestion = problem.kind === "doubt";
  const heading = isQuestion
    ? `A question about ${view.files[problem.file ?? ""] ?? "your files"}`
    : "No plan can be made yet";
  const isAboutAFile = Object.values(view.files).some((file) => problem.message.startsWith(file));
  const notice = noticeOf(
    heading,
    problem.file || isAboutAFile ? problem.message : sentence(problem.message),
    isQuestion ? "" : "error",
    answersTo(problem, actions, "answer"),
  );
  notice.firstElementChild?.setAttribute("id", "problem-heading");
  return [notice];
}

/**
 * @param {View} view
 * @param {Actions} actions
 */
export function forgottenOf({ forgotten }, { post }) {
  const list = forgotten.map(([label, value]) => `${label} (${value.length > 40 ? `${value.slice(0, 40)}…` : value})`);
  const answers = [
    button("Put back", () => post("restore"), "restore"),
    button("OK", () => post("dismiss"), "dismiss"),
  ];
  const message = `No longer in force, having been given for the last file, style or settings: ${list.join(", ")}.`;
  return [list.length > 0 && noticeOf("", message, "quiet", answers)];
}

/**
 * A running task's bar and its line of progress, which are drawn again at each pulse.
 * @param {Running} running
 */
export function progressOf({ task, limit, steps, progress }) {
  const bar = element("progress", { ariaLabel: "Progress" });
  if (task !== "plan") {
    if (steps) Object.assign(bar, { max: steps[1], value: steps[0] });
    return [bar, element("p", {}, steps ? `${steps[0]} of ${steps[1]} done.` : "Getting ready…")];
  }
  if (!progress) return [bar, element("p", {}, "Getting ready…")];
  if (limit) Object.assign(bar, { max: limit, value: progress.seconds });
  const { objective, bound } = progress;
  const line = `Best plan so far: ${show(objective)}. No plan can beat ${show(bound)}.`;
  return [bar, element("p", {}, objective === null ? "No plan yet." : line)];
}

/**
 * @param {View} view
 * @param {Actions} actions
 */
export function runningOf({ pulse: { running } }, { post }) {
  if (!running) return [];
  const stop = button(running.task === "plan" ? "Stop, and keep the best plan" : "Stop", () => post("stop"), "stop");
  const heading = element("h2", { id: "running-heading", tabIndex: -1 }, sentence(TASKS[running.task]));
  const progress = element("div", { id: "progress" }, ...progressOf(running));
  return [element("section", {}, element("div", { className: "row" }, heading, stop), progress)];
}
