// Shows any query's result, by the shape of its fields.

import { counted, html, note } from "./dom.js";
import { chips, cutShortNote } from "./sets.js";

const MOST_ROWS = 200;
const LONGEST_JSON = 100000;
const BESIDE_A_SET = ["scores", "contexts"];
const TITLES = new Map([["best", "best so far, not proven"]]);
const SHOWN_ELSEWHERE = ["sets", "complete", "stopped", "unknown", "log_scores", ...BESIDE_A_SET];

const isRecord = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const moreRows = (all) =>
  all.length > MOST_ROWS &&
  html("p", { class: "quiet" }, `The first ${MOST_ROWS} of ${counted(all.length, "row")}.`);

function table(records) {
  const shown = records.slice(0, MOST_ROWS);
  const columns = [...new Set(shown.flatMap(Object.keys))];
  return [
    html(
      "table",
      {},
      html(
        "tr",
        {},
        columns.map((name) => html("th", {}, name)),
      ),
      shown.map((record) =>
        html(
          "tr",
          {},
          columns.map((name) => html("td", {}, view(record[name]))),
        ),
      ),
    ),
    moreRows(records),
  ];
}

function facts(entries) {
  return html(
    "dl",
    { class: "facts" },
    entries.map(([name, value]) => {
      const wide = Array.isArray(value) && isRecord(value[0]) && "wide";
      return [html("dt", { class: wide }, name), html("dd", { class: wide }, view(value))];
    }),
  );
}

function view(value) {
  if (value === undefined) return "";
  if (value === null) return "none";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "number")
    return String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
  if (typeof value === "string") return html("bdi", {}, value);
  if (isRecord(value)) return facts(Object.entries(value));
  if (!value.length) return "{ }";
  if (typeof value[0] === "string") return chips(value, undefined, MOST_ROWS);
  if (isRecord(value[0])) return table(value);
  const items = value.slice(0, MOST_ROWS).map(view);
  return [
    Array.isArray(value[0]) ? items.map((item) => html("div", {}, item)) : items.join(", "),
    moreRows(value),
  ];
}

function setTable(result) {
  const beside = BESIDE_A_SET.filter((name) => result[name]);
  return table(
    result.sets.map((set, i) => ({
      set,
      ...Object.fromEntries(beside.map((name) => [name.slice(0, -1), result[name][i]])),
    })),
  );
}

export function resultView(result) {
  const json = JSON.stringify(result);
  return [
    cutShortNote(result),
    result.unknown?.length > 0 && note("warn", "The base does not know ", chips(result.unknown)),
    result.sets?.length > 0 && setTable(result),
    facts(
      Object.entries(result)
        .filter(([name]) => !SHOWN_ELSEWHERE.includes(name))
        .map(([name, value]) => [TITLES.get(name) ?? name, value]),
    ),
    json.length <= LONGEST_JSON &&
      html("details", {}, html("summary", {}, "JSON"), html("pre", {}, json)),
  ];
}
