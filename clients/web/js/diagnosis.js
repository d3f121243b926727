// The Diagnosis tab's findings: the leading diagnoses, and the next thing to measure.

import { button, byId, counted, html, note, quiet, update } from "./dom.js";
import { exampleShown } from "./examples.js";
import { observe, readingsTaken, showReadings, undo } from "./readings.js";
import { call } from "./rpc.js";
import { assumptionChips, chip, cutShortNote } from "./sets.js";
import { mark, scope, select, state } from "./state.js";
import { negate } from "./statement.js";
import { Task } from "./task.js";

const LEADING = 100;
const MOST_BARS = 6;
const STANDS_OUT = 0.95;
const NO_GAIN = 1e-9;
const INVALID_PARAMS = -32602;

function percent(chance) {
  if (chance > 0 && chance < 0.001) return "< 0.1%";
  return chance < 1 && chance > 0.999 ? "> 99.9%" : `${(100 * chance).toFixed(1)}%`;
}

function bar({ faults, weight }) {
  const fillIn = html("i");
  fillIn.style.width = `${100 * weight}%`;
  return html(
    "li",
    {},
    assumptionChips(faults),
    html("b", {}, percent(weight)),
    html("span", { class: "bar" }, fillIn),
  );
}

function bars(ranked) {
  const rest = ranked.slice(MOST_BARS);
  const share = percent(rest.reduce((sum, { weight }) => sum + weight, 0));
  return [
    html("h2", {}, "Leading diagnoses"),
    quiet("Each is a set of assumptions that may be wrong."),
    html("ol", { class: "bars" }, ranked.slice(0, MOST_BARS).map(bar)),
    rest.length > 0 && quiet(`${counted(rest.length, "other")}, with ${share} in all.`),
  ];
}

function probeCard({ symbol, p_true: chance, gain }) {
  const reading = exampleShown()?.device?.find((one) => one === symbol || one === negate(symbol));
  const name = button(chip(symbol, "probe"), () => select(symbol), {
    class: "bare",
    title: "Show it in the network",
  });
  const reads = (text, literal, kind) =>
    button(text, () => observe([literal]), { class: kind, "data-key": text });
  return html(
    "div",
    { class: "card", id: "probe" },
    html("h3", {}, "Measure ", name, " next"),
    quiet(`Chance of 1: ${percent(chance)} · Gain: ${gain.toFixed(2)} bits`),
    html(
      "div",
      { class: "row" },
      reading && reads("Measure it", reading, "primary"),
      reads("It is 1", symbol),
      reads("It is 0", negate(symbol)),
    ),
  );
}

function verdict(ranked, probe) {
  const [{ faults, weight }] = ranked;
  const finished = (...words) =>
    html(
      "div",
      { class: "note good", id: "verdict", tabindex: -1, "data-key": "verdict" },
      html("strong", {}, "Diagnosis finished"),
      html("p", {}, words),
    );
  if (weight >= STANDS_OUT) {
    return finished(
      faults.length > 1 ? "These assumptions are wrong: " : "This assumption is wrong: ",
      assumptionChips(faults, "clash"),
    );
  }
  return probe?.gain > NO_GAIN ? null : finished("No measurement can tell these diagnoses apart.");
}

function nothingWrong() {
  return note(
    "",
    readingsTaken().length
      ? "No fault shows: every assumption can hold with these readings."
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
    quiet(`Bars and probes need probabilities: ${why}`),
  ];
}

const findings = new Task("Diagnosis", byId("findings"), async (signal) => {
  const literals = new Set(state.session?.observations.flat());
  mark({ literals });
  const answer = await call("probe", { ...scope(), leading: LEADING, limit: 1 }, signal).catch(
    (error) => {
      if (error.code !== INVALID_PARAMS) throw error;
      return { diagnoses: [], why: error.message };
    },
  );
  const ranked = answer.diagnoses
    .map((faults, i) => ({ faults, weight: answer.weights[i] }))
    .sort((a, b) => b.weight - a.weight);
  if (!ranked.length) {
    return update(
      findings.place,
      await unweighed(answer.why ?? "all of these have probability 0.", signal),
    );
  }
  if (!ranked[0].faults.length) return update(findings.place, nothingWrong());
  const [probe] = answer.probes;
  const ending = verdict(ranked, probe);
  const story = readingsTaken().length > 0 && exampleShown()?.symptom;
  update(findings.place, story && quiet(story), ending ?? probeCard(probe), bars(ranked));
  const likely = ranked.filter(({ weight }) => weight >= ranked[0].weight / 10);
  mark({
    literals,
    clash: new Set(likely.flatMap(({ faults }) => faults)),
    probe: !ending && probe.symbol,
  });
});

export const diagnosisPanel = {
  show() {
    showReadings();
    findings.start();
  },
  hide: () => findings.clear(),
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
