// The Label tab: the chosen symbol's label, the nogoods, and the derivation of any one of them.

import { derive } from "./derivation.js";
import { button, byId, counted, html, quiet, update } from "./dom.js";
import { focusOn } from "./scope.js";
import { call } from "./rpc.js";
import { assumptionChips, cutShortNote } from "./sets.js";
import { emit, mark, on, scope, state } from "./state.js";
import { negate } from "./statement.js";
import { Task } from "./task.js";

const FIRST_PAGE = 20;
const UNASKED_MS = 2000; // Nobody asked for the nogoods, so they get little time at first.
let labelLimit, nogoodBounds;
let chosen = null; // {goal, environment, key}, with no goal for a nogood

const keyOf = (goal, environment) => JSON.stringify([goal, environment]);

const derivation = new Task("Derivation", html("div"), async (signal) => {
  const { nodes, marks } = await derive(chosen.goal, chosen.environment, signal);
  update(derivation.place, nodes);
  mark(marks);
});

// The derivation stands under the set that it belongs to, and goes when that set does.
function placeDerivation() {
  const rows = [...byId("label").querySelectorAll("button.set")];
  for (const row of rows) row.setAttribute("aria-expanded", row.dataset.key === chosen?.key);
  const row = rows.find((one) => one.dataset.key === chosen?.key);
  if (row && row.nextSibling !== derivation.place) row.after(derivation.place);
  if (chosen && !row) choose(null);
}

function choose(next) {
  chosen = next;
  derivation.clear();
  placeDerivation();
  if (chosen) derivation.start();
  else mark({});
}

function setList(goal, sets) {
  return html(
    "ul",
    { class: "sets" },
    sets.map((environment) => {
      const key = keyOf(goal, environment);
      const toggle = () => choose(chosen?.key === key ? null : { goal, environment, key });
      return html(
        "li",
        {},
        button([assumptionChips(environment), html("span", { class: "why" }, "Why?")], toggle, {
          class: "set",
          "data-key": key,
        }),
      );
    }),
  );
}

const moreButton = (onclick) => button("Look for more", onclick, { class: "link" });

function labelSection(goal, answer, verb) {
  const more = moreButton(() => {
    labelLimit *= 5;
    label.start();
  });
  const lead = answer.count
    ? `${verb} under ${answer.complete ? "" : "at least "}${counted(answer.count, "environment")}:`
    : answer.complete && "The label is empty: no consistent environment makes this true.";
  return [lead && quiet(lead), setList(goal, answer.sets), cutShortNote(answer, more)];
}

const label = new Task("Label", byId("label-sets"), async (signal) => {
  const symbol = state.selected;
  const ask = (goal) => call("label", { ...scope(), goal, limit: labelLimit }, signal);
  const positive = labelSection(symbol, await ask(symbol), "True");
  // A Horn base makes a symbol false only by contradiction, which the nogoods show already.
  const refuted = state.info.horn ? null : await ask(negate(symbol));
  update(
    label.place,
    positive,
    refuted?.count > 0 && labelSection(negate(symbol), refuted, "False"),
  );
  placeDerivation();
});

const nogoods = new Task("Nogoods", byId("nogoods"), async (signal) => {
  const answer = await call("nogoods", { ...scope(), ...nogoodBounds }, signal);
  const more = moreButton(() => {
    nogoodBounds = { limit: nogoodBounds.limit * (answer.stopped === "limit" ? 5 : 1) };
    nogoods.start();
  });
  const lead = answer.count
    ? "These cannot be assumed together:"
    : answer.complete && "None: all the assumptions can hold together.";
  update(
    nogoods.place,
    lead && quiet(lead),
    setList(undefined, answer.sets),
    cutShortNote(answer, more),
  );
  placeDerivation();
  state.suspects = new Set(answer.sets.flat());
  emit("paint");
});

function showHead() {
  const symbol = state.selected;
  update(
    byId("label-head"),
    symbol === null
      ? [
          html("h2", {}, "Label"),
          quiet(
            "Click a symbol in the network to see the sets of assumptions under which it holds.",
          ),
        ]
      : html(
          "div",
          { class: "row" },
          html("h2", { class: "title" }, html("bdi", {}, symbol)),
          button("Focus on it", () => focusOn(symbol), {
            id: "focus-on",
            title: "Reason only with what this symbol depends on",
          }),
        ),
  );
}

export const labelPanel = {
  show() {
    labelLimit = FIRST_PAGE;
    showHead();
    if (state.selected !== null) label.start();
  },
  hide() {
    label.clear();
    choose(null);
  },
  refresh() {
    labelLimit ??= FIRST_PAGE;
    showHead();
    if (state.selected === null) label.clear();
    else label.refresh();
    placeDerivation();
    if (chosen) derivation.refresh();
  },
};

export function initLabel() {
  const forget = () => {
    nogoodBounds = { limit: FIRST_PAGE, timeout_ms: UNASKED_MS };
    nogoods.clear();
    state.suspects = new Set();
  };
  forget();
  on("base", forget);
  // The network marks them under every tab.
  on("change", () => nogoods.refresh());
}
