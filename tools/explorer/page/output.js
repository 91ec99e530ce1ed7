// Running the program: its input, and what it prints.

import { diagnostic } from "./diagnostics.js";
import { byId, html } from "./dom.js";
import { ask, latestOnly } from "./server.js";
import { question, state, update, watch } from "./state.js";

/** The last run: the question that was `asked`, and then its answer. */
let last = null;

const runQuestion = () => question({ input: state.input, active: 0, library: false });

export const outputPhase = {
  id: "output",
  title: "Output",
  caption: "what the program reads and prints",
  isLocal: true,
  draw() {
    const oninput = (event) => update({ input: event.target.value });
    const input = html("textarea", { id: "input", "data-key": "input", rows: 3, spellcheck: false, oninput });
    input.value = state.input;
    return { body: html("div", { class: "console" }, html("label", {}, html("h2", {}, "Input"), input), result()) };
  },
};

function result() {
  if (!last) return html("p", {}, "Press Run, or ", html("kbd", {}, "Ctrl"), " ", html("kbd", {}, "Enter"), ".");
  const { asked, output, diagnostics, seconds } = last;
  if (!diagnostics) return html("p", {}, "Running…");
  const isStale = JSON.stringify(asked) !== JSON.stringify(runQuestion());
  const time = seconds ? `, ${Math.round(seconds * 1000)} ms to compile and run` : "";
  const facts = isStale ? "from before the last change" : `${asked.backend}, -O${Number(asked.optimised)}${time}`;
  return html(
    "div",
    { class: isStale ? "stale" : "" },
    html("h2", {}, "Output ", html("span", {}, facts)),
    diagnostics.map(diagnostic),
    html("pre", { id: "output" }, output),
  );
}

/** Makes the function that runs the program. It calls `redraw` when there is something new to show. */
export function runner(redraw) {
  return latestOnly(byId("run"), async () => {
    const started = (last = { asked: runQuestion() });
    redraw();
    const failure = ({ message }) => ({ diagnostics: [{ severity: "error", message }] });
    Object.assign(started, await ask("run", started.asked).catch(failure));
    redraw();
  });
}

watch(["example"], () => (last = null));
