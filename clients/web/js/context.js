// The Assumptions tab: a switch for each, and the context they give or the nogood that breaks it.

import { derive } from "./derivation.js";
import { button, byId, counted, html, note, quiet, update } from "./dom.js";
import { call } from "./rpc.js";
import { assumptionChips, chips, truthChip } from "./sets.js";
import { mark, on, scope, state } from "./state.js";
import { literalText, symbolOf } from "./statement.js";
import { showLabel } from "./tabs.js";
import { Task } from "./task.js";

const MOST_SWITCHES = 60;
const adopted = new Set();
let wantsAll = false;

function showPositions() {
  for (const input of byId("switches").querySelectorAll("input")) {
    input.checked = adopted.has(input.dataset.key);
  }
}

function changed() {
  showPositions();
  context.start();
}

function toggle(literal) {
  if (!adopted.delete(literal)) adopted.add(literal);
  changed();
}

function switchRow({ literal, probability }) {
  return html(
    "label",
    { class: "switch" },
    html("input", {
      type: "checkbox",
      role: "switch",
      "data-key": literal,
      onchange: () => toggle(literal),
    }),
    html("bdi", {}, literalText(literal)),
    probability != null &&
      html("span", { class: "quiet", title: "Its probability" }, `p = ${probability}`),
  );
}

function listAssumptions(params, signal) {
  const search = byId("switch-filter").value || undefined;
  return call("assumptions", { kb: state.kb, search, ...params }, signal);
}

const switches = new Task("Assumptions", byId("switches"), async (signal) => {
  const { assumptions, total } = await listAssumptions({ limit: MOST_SWITCHES }, signal);
  update(
    switches.place,
    assumptions.map(switchRow),
    !total && quiet("There are none."),
    total > assumptions.length &&
      quiet(
        `The first ${assumptions.length} of ${counted(total, "assumption")}. The filter finds the rest.`,
      ),
  );
  showPositions();
});

// Takes in "All on", and drops what another client has unassumed.
async function settleAdopted(signal) {
  if (wantsAll) {
    const { assumptions } = await listAssumptions(
      { limit: Math.max(state.info.assumptions, 1) },
      signal,
    );
    for (const { literal } of assumptions) adopted.add(literal);
    wantsAll = false;
  }
  if (adopted.size) {
    const symbols = [...adopted].map(symbolOf);
    const { assumptions } = await call(
      "assumptions",
      { kb: state.kb, symbols, limit: 2 * symbols.length },
      signal,
    );
    const declared = new Set(assumptions.map(({ literal }) => literal));
    for (const literal of adopted) if (!declared.has(literal)) adopted.delete(literal);
  }
  showPositions();
}

async function showNogood(nogood, signal) {
  const { nodes, marks } = await derive(undefined, nogood, signal);
  update(
    context.place,
    nogood.length
      ? note(
          "bad",
          html("strong", {}, "Inconsistent. "),
          "Switch off one of this nogood: ",
          assumptionChips(nogood, "clash"),
        )
      : note("bad", html("strong", {}, "Inconsistent, "), "with no assumption at all."),
    nodes,
  );
  mark(marks);
}

function showContext(literals) {
  const derived = literals.filter((literal) => !adopted.has(literal));
  const link = (literal) =>
    button(truthChip(literal), () => showLabel(symbolOf(literal)), {
      class: "bare",
      title: "Show its label",
    });
  update(
    context.place,
    note(
      "good",
      html("strong", {}, "Consistent, "),
      `with ${counted(adopted.size, "assumption")} on.`,
    ),
    html("h2", {}, "Context"),
    derived.length ? chips(derived, link, 100) : quiet("Nothing else follows."),
  );
  mark({ literals: new Set([...literals, ...adopted]), flow: true });
}

const context = new Task(
  "Context",
  byId("context-result"),
  async (signal) => {
    await settleAdopted(signal);
    const params = { ...scope(), environment: [...adopted] };
    const answer = await call("context", { ...params, negative: !state.info.horn }, signal);
    if (answer.consistent) return showContext(answer.literals);
    const { nogood } = await call("consistent", params, signal);
    if (nogood) await showNogood(nogood, signal);
  },
  () => mark({}),
);

export const contextPanel = {
  show: () => [switches, context].forEach((task) => task.start()),
  hide: () => [switches, context].forEach((task) => task.clear()),
  refresh: () => [switches, context].forEach((task) => task.refresh()),
  choose(symbol, assumptions) {
    if (assumptions.length) toggle(assumptions.find((one) => adopted.has(one)) ?? assumptions[0]);
    return assumptions.length > 0;
  },
};

export function initContext() {
  byId("switch-filter").addEventListener("input", () => switches.start());
  byId("all-on").addEventListener("click", () => {
    wantsAll = true;
    changed();
  });
  byId("all-off").addEventListener("click", () => {
    wantsAll = false;
    adopted.clear();
    changed();
  });
  on("base", () => {
    adopted.clear();
    byId("switch-filter").value = "";
  });
}
