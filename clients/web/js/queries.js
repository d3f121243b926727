// The Queries tab: a form for each query that the daemon describes in rpc.discover.

import { byId, fill, fillChoices, html, note, update } from "./dom.js";
import { inputFor } from "./fields.js";
import { resultView } from "./result.js";
import { call } from "./rpc.js";
import { on, scope, state } from "./state.js";
import { Task } from "./task.js";

const SET_BY_THE_PAGE = ["kb", "session", "stream"];
const IN_PLAIN_VIEW = ["environment", "goal", "kind", "limit", "symbol"];
const FIRST_LIMIT = 100;
let methods = new Map();
let inputs = new Map();
let asked = null; // the last [method, params] that was run

const query = new Task("Query", byId("query-result"), async (signal) => {
  const [method, params] = asked;
  const takesSession = methods.get(method).params.some(({ name }) => name === "session");
  const result = await call(
    method,
    { ...(takesSession ? scope() : { kb: state.kb }), ...params },
    signal,
  );
  update(query.place, html("h2", {}, "Result"), resultView(result));
});

function field({ name, description, required }) {
  return html(
    "div",
    { class: "field", "data-param": name },
    html("span", {}, name, required && html("small", { class: "quiet" }, " required")),
    inputs.get(name).node,
    html("small", {}, description),
  );
}

function showForm() {
  const method = methods.get(byId("method").value);
  const params = method.params.filter(({ name }) => !SET_BY_THE_PAGE.includes(name));
  const isPlain = ({ name, required }) => required || IN_PLAIN_VIEW.includes(name);
  const others = params.filter((param) => !isPlain(param));
  inputs = new Map(params.map(({ name, schema }) => [name, inputFor(name, schema)]));
  byId("method-summary").textContent = method.summary;
  fill(
    byId("fields"),
    params.filter(isPlain).map(field),
    others.length > 0 &&
      html("details", {}, html("summary", {}, "More options"), html("div", {}, others.map(field))),
  );
  if (inputs.has("limit")) inputs.get("limit").node.value = FIRST_LIMIT;
  // A limit left over from the form's own default would spoil an exact count.
  inputs.get("count_only")?.node.addEventListener("change", ({ target }) => {
    inputs.get("limit").node.value = target.checked ? "" : FIRST_LIMIT;
  });
  forget();
}

function forget() {
  asked = null;
  query.clear();
}

function run(event) {
  event.preventDefault();
  forget();
  try {
    asked = [
      byId("method").value,
      Object.fromEntries([...inputs].map(([name, { read }]) => [name, read()])),
    ];
  } catch {
    return fill(
      query.place,
      note("bad", "A name in quotes has a backslash that starts no JSON escape."),
    );
  }
  query.start().then(() => query.place.scrollIntoView({ block: "nearest" }));
}

const discovery = new Task("Queries", byId("method-summary"), async (signal) => {
  const described = (await call("rpc.discover", {}, signal)).methods;
  const tagged = (tag) => described.filter(({ tags }) => tags.some(({ name }) => name === tag));
  methods = new Map([...tagged("query"), ...tagged("read")].map((method) => [method.name, method]));
  fillChoices(byId("method"), [...methods.keys()], "interpretations");
  byId("run").disabled = false;
  showForm();
});

function refresh() {
  if (!methods.size) discovery.refresh();
  if (asked) query.refresh();
}

export const queriesPanel = { show: refresh, refresh, hide: () => query.cancel() };

export function initQueries() {
  byId("run").disabled = true;
  byId("method").addEventListener("change", showForm);
  byId("query-form").addEventListener("submit", run);
  on("base", forget);
}
