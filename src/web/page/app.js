// Sends each change to the server, and draws the view that comes back. The page itself keeps nothing.

import { button, byId, element } from "./dom.js";
import { blame, connect, fill } from "./form.js";
import { planOf } from "./plan.js";
import { raceOf, standingsOf } from "./race.js";
import { readingOf } from "./reading.js";

/** @import { Actions, Problem, Race, View } from "./types" */

const POLL_MILLISECONDS = 150;
const GONE = "prepack does not answer. If you closed its window, start it again.";

/** Requests go one after another, so that a setting arrives before the race that uses it. */
let queue = Promise.resolve();
let isWatching = false;

/** @type {Actions} */
const actions = {
  choose: (changes) =>
    request("choices", {
      method: "POST",
      body: JSON.stringify(changes),
      headers: { "Content-Type": "application/json" },
    }),
  send: (method, path, body) => request(path, { method, body }),
};

/**
 * @param {string} path
 * @param {RequestInit} [options]
 */
function request(path, options) {
  queue = queue.then(async () => {
    const waiting = setTimeout(() => byId("status").replaceChildren("Working…"), 250);
    try {
      const response = await fetch(path, options);
      const answer = await response.json();
      if (response.ok) draw(answer, path);
      else tell(answer);
    } catch {
      refuse(GONE);
    } finally {
      clearTimeout(waiting);
      byId("status").replaceChildren();
    }
  });
}

/** @param {string} message */
function refuse(message) {
  tell({ message, choices: [] });
}

/** @param {Problem | null | undefined} problem */
function tell(problem) {
  const message = blame(problem);
  const answers = (problem?.choices ?? []).map(({ label, option, value }, place) =>
    button(label, () => actions.choose({ [option]: value }), `answer-${place}`),
  );
  const notice = element(
    "div",
    { className: answers.length ? "notice" : "notice error" },
    element("h2", {}, answers.length ? "A question about your file" : "That did not work"),
    element("p", {}, message),
    answers.length > 0 && element("div", { className: "row" }, ...answers),
  );
  byId("problem").replaceChildren(...(problem ? [notice] : []));
  if (problem) window.scrollTo(0, 0);
}

/**
 * @param {View} view
 * @param {string} cause The address that gave it.
 */
function draw(view, cause) {
  const focused = document.activeElement?.id;
  const opened = [...byId("main").querySelectorAll("details[open]")].map((details) => details.id);
  fill(view);
  tell(view.reading?.problem ?? view.failure);
  byId("welcome").hidden = Boolean(view.reading);
  byId("result").replaceChildren(...planOf(view, actions));
  byId("race").replaceChildren(...raceOf(view.race, actions));
  byId("reading").replaceChildren(...readingOf(view, actions));
  for (const id of opened) document.getElementById(id)?.toggleAttribute("open", true);

  // The focus goes to whatever comes next, so that a keyboard need not search for it.
  const ended = isWatching && !view.race.running ? ["saving", "plan-heading"] : [];
  const asked = cause.startsWith("files") || focused?.startsWith("answer") ? ["answer-0"] : [];
  const fallback = focused ? [focused, "plan-heading", "plan"] : [];
  const next = [...asked, "stop", ...ended, ...fallback].map((id) => document.getElementById(id)).find(Boolean);
  if (next !== document.activeElement) next?.focus();
  if (view.race.running && !isWatching) watch();
  isWatching = view.race.running;
}

async function watch() {
  /** @type {Race | null} */
  let race;
  do {
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    race = await fetch("race")
      .then((response) => response.json())
      .catch(() => null);
    if (race?.running) document.getElementById("standings")?.replaceChildren(...standingsOf(race));
  } while (race?.running);
  request("state");
}

connect(actions, refuse);
byId("example").onclick = () => actions.send("POST", "example");
request("state");
