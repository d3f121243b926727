// The Diagnosis tab's readings. The daemon keeps them, in a session.

import { inputs, isOfPort, outputs, subjectOf } from "./device.js";
import { byId, fill, html, note, quiet } from "./dom.js";
import { changeSession, look } from "./follow.js";
import { callAll } from "./rpc.js";
import { complain, suggestSymbols } from "./search.js";
import { chips, readingChip } from "./sets.js";
import { state } from "./state.js";
import { isNegative, negate } from "./statement.js";
import { Mistake, typedLiterals } from "./typed.js";

const MOST_PORT_CHIPS = 12;

const vectors = () => state.session?.scenarios ?? [];
export const observations = () => state.session?.observations ?? [];
export const readingsTaken = () => [...vectors(), ...observations()];

let isBusy = false;

// A second click before the first is done would record or undo twice.
export async function attempt(change, status = byId("reading-status")) {
  if (isBusy) return;
  isBusy = true;
  fill(status);
  await change().catch((error) => fill(status, note("bad", error.message)));
  isBusy = false;
}

// Bayes's rule takes readings in order, and an input is no surprise to any candidate.
export function observing(literals) {
  const names = new Set(inputs());
  const rank = (literal) => !names.has(subjectOf(literal));
  return ["session.observe", { literals: literals.toSorted((a, b) => rank(a) - rank(b)) }];
}

export const observe = (literals) => attempt(() => changeSession(observing(literals)));
export const undo = () => attempt(() => changeSession(["session.undo"]));

// Each is a new test vector, and the last stays the present one.
export function addVectors(rows) {
  const steps = rows.flatMap((literals) => [["session.next"], observing(literals)]);
  return changeSession(...steps.slice(observations().length ? 0 : 1));
}

async function clear() {
  const names = { kb: state.kb, session: state.sessionName };
  const focus = state.session.focus ?? undefined;
  await callAll([
    ["session.close", names],
    ["session.open", { ...names, focus }],
  ]);
  await look();
}

async function takeTypedReading(isTrue) {
  const input = byId("reading");
  try {
    const literals = await typedLiterals(input.value);
    if (!isTrue && (literals.length > 1 || literals.some(isNegative)))
      throw new Mistake("“is 0” is for one symbol. Press Enter to take these as they stand.");
    input.value = "";
    if (literals.length) await changeSession(observing(isTrue ? literals : literals.map(negate)));
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    complain(input, error.message);
  }
}

// Many inputs and outputs read better as bits, in the order of their switches.
export function vectorChips(literals) {
  const ofPorts = new Set(literals.filter(isOfPort));
  const bit = (name) => (ofPorts.has(name) ? 1 : ofPorts.has(negate(name)) ? 0 : "x");
  const [ins, outs] = [inputs(), outputs()].map((names) => names.map(bit).join(""));
  if ((ins + outs).replaceAll("x", "").length <= MOST_PORT_CHIPS)
    return chips(literals, readingChip);
  const ports = new Set([...inputs(), ...outputs()].flatMap((name) => [name, negate(name)]));
  return [
    html("code", { class: "chip" }, /[01]/.test(outs) ? `${ins} → ${outs}` : ins),
    " ",
    chips(
      literals.filter((one) => !ports.has(one)),
      readingChip,
    ),
  ];
}

export function showReadings() {
  const row = (literals, title) => html("li", {}, title, vectorChips(literals));
  const earlier = (literals, i) =>
    row(literals, html("span", { class: "quiet" }, `Vector ${i + 1} `));
  fill(
    byId("readings"),
    readingsTaken().length
      ? html(
          "ul",
          { class: "readings" },
          vectors().map(earlier),
          observations().map((one) => row(one)),
        )
      : quiet("None yet."),
  );
  byId("undo").disabled = byId("clear-readings").disabled = !readingsTaken().length;
  byId("next-vector").disabled = !observations().length;
}

export function initReadings() {
  suggestSymbols(byId("reading"));
  byId("reading-form").addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(() => takeTypedReading(event.submitter !== byId("reads-false")));
  });
  byId("undo").addEventListener("click", undo);
  byId("next-vector").addEventListener("click", () =>
    attempt(() => changeSession(["session.next"])),
  );
  byId("clear-readings").addEventListener("click", () => attempt(clear));
}
