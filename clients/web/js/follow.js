// Keeps `state` in step with the daemon. HTTP has no watches, so it polls the revisions.

import { askForToken } from "./dialogs.js";
import { button, byId, counted, fill, fillChoices } from "./dom.js";
import { allowing, call, hasToken, setToken } from "./rpc.js";
import { emit, on, state } from "./state.js";

const POLL_MS = 700;
const OWN_SESSION = state.sessionName;
let seen = null;
let latestLook = 0;

async function read(kb, session) {
  const [{ kbs }, info] = await Promise.all([
    call("kb.list"),
    call("kb.info", { kb }).catch(allowing("not_found")),
  ]);
  const isOpen = info?.sessions.includes(session);
  const opened = isOpen
    ? await call("session.info", { kb, session }).catch(allowing("not_found"))
    : null;
  return { kbs, info, session: opened };
}

async function readChoices(kb, { horn }) {
  const choices = [];
  for (let total = horn ? 0 : 1; choices.length < total;) {
    const page = await call("statements", { kb, form: "choice", offset: choices.length });
    if (!page.statements.length) break;
    choices.push(...page.statements);
    total = page.total;
  }
  return choices;
}

export async function hasSymbol(prefix) {
  return (await call("symbols", { kb: state.kb, prefix, limit: 1 })).symbols[0] === prefix;
}

// Reads the base and the session now, and announces any change.
export async function look() {
  const mine = ++latestLook;
  const { kbs, info, session } = await read(state.kb, state.sessionName);
  if (mine !== latestLook) return;
  if (!info) return chooseBase("default");
  Object.assign(state, { info, session });
  fillChoices(byId("bases"), kbs, state.kb);
  showSessions(info.sessions);
  // The counts tell a base from an earlier one of the same name and revision.
  const version = JSON.stringify([
    info.revision,
    info.statements,
    info.assumptions,
    info.symbols,
    state.sessionName,
    session,
  ]);
  if (version === seen) return;
  const { centres, selected } = state;
  const [choices, ...areThere] = await Promise.all([
    readChoices(state.kb, info),
    ...[selected, centres[0]].map((symbol) => !symbol || hasSymbol(symbol)),
  ]);
  if (mine !== latestLook) return;
  if (!areThere[0] && state.selected === selected) state.selected = null;
  if (!areThere[1] && state.centres === centres) state.centres = [];
  state.choices = choices;
  seen = version;
  emit("change");
}

export function chooseBase(kb) {
  Object.assign(state, { kb, info: null, sessionName: OWN_SESSION, session: null, selected: null });
  Object.assign(state, { choices: [], centres: [] });
  seen = null;
  history.replaceState(null, "", `#kb=${encodeURIComponent(kb)}`);
  emit("base");
  return look();
}

// Calls a session's methods, each as [method, params], in order and up to the first that fails.
// The explorer's own session is opened on first use.
export async function changeSession(...steps) {
  const names = { kb: state.kb, session: state.sessionName };
  if (!state.session) await call("session.open", names).catch(allowing("exists"));
  try {
    for (const [method, params] of steps) await call(method, { ...names, ...params });
  } finally {
    await look();
  }
}

function showSessions(open) {
  const names = [...new Set([OWN_SESSION, state.sessionName, ...open])];
  fillChoices(byId("sessions"), names, state.sessionName);
  byId("session-choice").hidden = names.length < 2;
}

function showCounts() {
  const { statements, assumptions, revision } = state.info;
  byId("counts").textContent =
    `${counted(statements, "statement")} · ${counted(assumptions, "assumption")} · revision ${revision}`;
}

export function showTrouble(error) {
  fill(
    byId("trouble"),
    error?.message,
    " ",
    button("Dismiss", () => showTrouble(null), { class: "link" }),
  );
  byId("trouble").hidden = !error;
}

async function poll() {
  let wasDown = false;
  for (let why = "This daemon needs a token."; ;) {
    while (!hasToken()) setToken(await askForToken(why));
    const began = performance.now();
    try {
      if (!document.hidden || !state.info) await look();
      if (wasDown) showTrouble(null);
      wasDown = false;
    } catch (error) {
      why = "The daemon refused this token.";
      if (error.status === 401) setToken("");
      else showTrouble({ message: `${error.message} Trying again…` });
      [wasDown, seen] = [true, null];
    }
    // A session with a huge focus is slow to read, and must not keep the daemon busy.
    const pause = Math.min(Math.max(POLL_MS, 5 * (performance.now() - began)), 10 * POLL_MS);
    if (hasToken()) await new Promise((resolve) => setTimeout(resolve, pause));
  }
}

// The token comes in the fragment, which is never sent, and is then taken out of the address bar.
function readFragment() {
  const fragment = new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B"));
  if (fragment.has("token")) setToken(fragment.get("token"));
  state.kb = fragment.get("kb") || "default";
  history.replaceState(null, "", `#kb=${encodeURIComponent(state.kb)}`);
}

export function initFollowing() {
  on("change", showCounts);
  byId("bases").addEventListener("change", (event) =>
    chooseBase(event.target.value).catch(showTrouble),
  );
  byId("sessions").addEventListener("change", (event) => {
    state.sessionName = event.target.value;
    look().catch(showTrouble);
  });
  addEventListener("hashchange", () => location.reload());
  readFragment();
  poll();
}
