// The examples. Each is loaded into a passing base of its own, so that nobody's work is replaced.

import { button, byId, fill, html } from "./dom.js";
import { mayOverwriteText, showLoadedText } from "./editor.js";
import { chooseBase, showTrouble } from "./follow.js";
import { allowing, call } from "./rpc.js";
import { on, select, state } from "./state.js";
import { openTab } from "./tabs.js";

const EXAMPLES = [
  {
    kb: "example-lawn",
    title: "Wet lawn",
    file: "lawn.rules",
    about: "Rain or sprinkler? See under which assumptions a thing holds, and why.",
    tab: "label",
    symbol: "sparkle",
  },
  {
    kb: "example-adder",
    title: "Faulty adder",
    file: "adder.bench",
    about: "One gate of seven is broken. Find it with two measurements.",
    tab: "diagnosis",
    symptom: "Given 3 + 1, this adder failed to carry.",
    readings: [["a0", "a1", "b0", "-b1"], ["-carry"]],
    // What a meter would show, with the gate c1 stuck at 0.
    device: ["a0", "a1", "b0", "-b1", "-sum0", "-c1", "half", "sum1", "-both", "-ripple", "-carry"],
  },
  {
    kb: "example-tap",
    title: "Dry tap",
    file: "tap.rules",
    about: "Is the tank dry, or the valve stuck? Parts with fault modes.",
    tab: "diagnosis",
    symptom: "The valve was told to open, and nothing flows.",
    readings: [["command"], ["flow=none"]],
    device: ["command", "flow=none", "gauge=up", "-passes"],
  },
  {
    kb: "example-witnesses",
    title: "Witnesses",
    file: "witnesses.rules",
    about: "They cannot all be right. Choose whom to trust, and see what follows.",
    tab: "context",
  },
];

// An example's story and device hold only until its base is changed.
export function exampleShown() {
  const example = EXAMPLES.find(({ kb }) => kb === state.kb);
  return example && sessionStorage.getItem(state.kb) === String(state.info.revision)
    ? example
    : null;
}

async function open({ kb, file, tab, symbol, readings = [] }) {
  if (!(await mayOverwriteText())) return;
  const text = await (await fetch(`examples/${file}`)).text();
  const session = "explorer";
  await call("kb.create", { kb, durable: false }).catch(allowing("exists"));
  await call("session.close", { kb, session }).catch(allowing("not_found"));
  const { revision } = await call("load", { kb, format: "auto", file, text, replace: true });
  if (readings.length) await call("session.open", { kb, session });
  for (const literals of readings) await call("session.observe", { kb, session, literals });
  sessionStorage.setItem(kb, revision);
  await chooseBase(kb);
  showLoadedText({ name: file, text }, revision);
  if (symbol) select(symbol);
  openTab(tab);
}

export function initExamples() {
  const opener = (example) => () => open(example).catch(showTrouble);
  fill(
    byId("examples"),
    EXAMPLES.map((example) => button(example.title, opener(example))),
  );
  fill(
    byId("example-cards"),
    EXAMPLES.map((example) =>
      button(
        [html("strong", {}, example.title), html("span", {}, example.about)],
        opener(example),
        { class: "card" },
      ),
    ),
  );
  on("change", () => {
    byId("welcome").hidden = state.info.statements + state.info.assumptions > 0;
  });
}
