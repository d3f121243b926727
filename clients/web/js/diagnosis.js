// The Diagnosis tab's findings: the leading candidates, and what would tell them apart.
import { probeCard, testCard } from "./advice.js";
import { candidateBars, componentsOf, MOST_BARS, rank } from "./candidates.js";
import { choiceNamed, hasModes, inputs, outputs } from "./device.js";
import { button, byId, fill, html, note, quiet, update } from "./dom.js";
import { exampleShown } from "./examples.js";
import { readingsTaken, showReadings, undo } from "./readings.js";
import { call } from "./rpc.js";
import { assumptionChips, cutShortNote } from "./sets.js";
import { lookAt, mark, on, scope, select, state } from "./state.js";
import { symbolOf } from "./statement.js";
import { Task } from "./task.js";

const LEADING = 100;
const STANDS_OUT = 0.95;
const NO_GAIN = 1e-9;
const NEXT_TEST_MS = 2000;
const MOST_IN_VIEW = 4;
const INVALID_PARAMS = -32602;

let hasProbe = false;
let suspectsShown = "";

const canTest = () => inputs().length > 0 && outputs().length > 0;

const weighing = () => ({
  ...scope(),
  leading: LEADING,
  among: hasModes() ? "states" : "diagnoses",
  bayes: byId("bayes").checked,
});

function finished(...words) {
  return html(
    "div",
    { class: "note good", id: "verdict", tabindex: -1, "data-key": "verdict" },
    html("strong", {}, "Diagnosis finished"),
    html("p", {}, words),
  );
}

function verdict({ faults }) {
  const leads = hasModes()
    ? ["This is the fault: ", "These are the faults: "]
    : ["This assumption is wrong: ", "These assumptions are wrong: "];
  return finished(leads[Number(faults.length > 1)], assumptionChips(faults, "clash"));
}

const inseparable = () => finished("No measurement can tell these diagnoses apart.");

function nothingWrong() {
  return note(
    "",
    readingsTaken().length
      ? "No fault shows: all can be well with these readings."
      : canTest()
        ? "Nothing is wrong so far. Set the inputs and outputs as you found them, and record them."
        : "Nothing is wrong so far. Enter what you have measured below, or click it in the network.",
  );
}

function impossible() {
  return note(
    "bad",
    html("strong", {}, "No diagnosis. "),
    readingsTaken().length
      ? [
          "The readings contradict each other or the base, whatever is given up. ",
          button("Undo the last", undo, { class: "link" }),
        ]
      : "The base contradicts itself, whatever is given up.",
  );
}

// When nothing can be weighed, the smallest diagnoses are still worth seeing.
async function unweighed(why, signal) {
  if (hasModes()) return why ? note("bad", why) : impossible();
  const answer = await call("diagnoses", { ...scope(), order: "size", limit: MOST_BARS }, signal);
  if (!answer.count && answer.complete) return impossible();
  if (answer.sets[0]?.length === 0) return nothingWrong();
  return [
    html("h2", {}, "Smallest diagnoses"),
    html(
      "ol",
      { class: "bars" },
      answer.sets.map((faults) => html("li", {}, assumptionChips(faults))),
    ),
    cutShortNote(answer),
    quiet(`Bars and probes need probabilities: ${why ?? "all of these have probability 0."}`),
  ];
}

const nextTest = new Task("Next test", byId("next-test"), async (signal) => {
  const ports = { controls: inputs(), outputs: outputs(), timeout_ms: NEXT_TEST_MS };
  const test = await call("next_test", { ...weighing(), ...ports }, signal);
  const none = test.complete
    ? finished("No measurement, and no test vector that was tried, tells these diagnoses apart.")
    : note("warn", "No measurement helps, and time ran out in the search for a test vector.");
  update(nextTest.place, test.gain > NO_GAIN ? testCard(test, !hasProbe) : !hasProbe && none);
});

// It moves only when they change, so that the user can look elsewhere meanwhile.
function showSuspects(literals) {
  const symbols = [...new Set(literals.map(symbolOf))].slice(0, MOST_IN_VIEW);
  const key = JSON.stringify(symbols.toSorted());
  if (key !== suspectsShown) lookAt(symbols);
  suspectsShown = key;
}

function conclude(...nodes) {
  retreat();
  update(findings.place, nodes);
}

async function find(signal) {
  const literals = new Set(state.session?.observations.flat());
  mark({ literals });
  const candidates = canTest() && !byId("reach").checked ? outputs() : undefined;
  const answer = await call("probe", { ...weighing(), candidates, limit: 1 }, signal).catch(
    (error) => {
      if (error.code !== INVALID_PARAMS) throw error;
      return { diagnoses: [], why: error.message };
    },
  );
  const ranked = rank(answer);
  if (!ranked.length) return conclude(await unweighed(answer.why, signal));
  const [[best], [probe]] = [ranked, answer.probes];
  const standsOut = best.weight >= STANDS_OUT;
  if (!best.faults.length && (standsOut || !readingsTaken().length))
    return conclude(nothingWrong());

  hasProbe = !standsOut && probe?.gain > NO_GAIN;
  const story = readingsTaken().length > 0 && exampleShown()?.symptom;
  const advice = hasProbe ? probeCard(probe) : !canTest() && inseparable();
  update(findings.place, story && quiet(story), standsOut ? verdict(best) : advice);
  update(byId("candidates"), candidateBars(ranked, hasModes()));
  if (standsOut || !canTest()) nextTest.clear();
  else nextTest.start();

  const modes = componentsOf(ranked).flatMap((component) => component.modes);
  const likely = modes.filter(({ weight }) => weight >= best.weight / 10).map((one) => one.literal);
  const probed = hasProbe ? (choiceNamed(probe.symbol)?.one_of ?? [probe.symbol]) : [];
  mark({ literals, clash: new Set(likely), probed: new Set(probed) });
  if (likely.length) showSuspects(likely);
}

function retreat() {
  nextTest.clear();
  fill(byId("candidates"));
}

const findings = new Task("Diagnosis", byId("findings"), find, retreat);

export function initDiagnosis() {
  for (const id of ["bayes", "reach"]) byId(id).addEventListener("change", () => findings.start());
  on("change", () => (byId("reach-choice").hidden = !canTest()));
}

export const diagnosisPanel = {
  show() {
    showReadings();
    findings.start();
  },
  hide() {
    findings.clear();
    retreat();
    suspectsShown = "";
  },
  refresh() {
    showReadings();
    findings.refresh();
  },
  choose(symbol) {
    select(symbol);
    byId("reading").value = symbol;
    byId("reading").setCustomValidity("");
    byId("reads-true").focus();
    return true;
  },
};
