// The Diagnosis tab's readings. The daemon keeps them, in a session.

import { byId, fill, html, note, quiet } from "./dom.js";
import { changeSession, look } from "./follow.js";
import { callAll } from "./rpc.js";
import { knownSymbol, suggestSymbols } from "./search.js";
import { chips, readingChip } from "./sets.js";
import { state } from "./state.js";
import { negate } from "./statement.js";

const vectors = () => state.session?.scenarios ?? [];
const observations = () => state.session?.observations ?? [];
export const readingsTaken = () => [...vectors(), ...observations()];

let isBusy = false;

// A second click before the first is done would record or undo twice.
async function attempt(change) {
  if (isBusy) return;
  isBusy = true;
  fill(byId("reading-status"));
  await change().catch((error) => fill(byId("reading-status"), note("bad", error.message)));
  isBusy = false;
}

export const observe = (literals) => attempt(() => changeSession("session.observe", { literals }));
export const undo = () => attempt(() => changeSession("session.undo"));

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
  const symbol = await knownSymbol(byId("reading"));
  if (!symbol) return;
  byId("reading").value = "";
  await changeSession("session.observe", { literals: [isTrue ? symbol : negate(symbol)] });
}

export function showReadings() {
  const row = (literals, title) => html("li", {}, title, chips(literals, readingChip));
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
  byId("next-vector").addEventListener("click", () => attempt(() => changeSession("session.next")));
  byId("clear-readings").addEventListener("click", () => attempt(clear));
}
