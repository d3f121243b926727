// How literals and sets of them are shown.

import { counted, html, note } from "./dom.js";
import { isNegative, literalText, symbolOf } from "./statement.js";

const MOST_MEMBERS = 40;

export const chip = (literal, kind = "") =>
  html("bdi", { class: `chip ${kind}` }, literalText(literal));

export const truthChip = (literal) => chip(literal, isNegative(literal) ? "fails" : "holds");

export function readingChip(literal) {
  const [kind, value] = isNegative(literal) ? ["fails", 0] : ["holds", 1];
  return html("span", { class: `chip ${kind}` }, html("bdi", {}, symbolOf(literal)), ` = ${value}`);
}

export function chips(literals, make = chip, most = MOST_MEMBERS) {
  const rest = literals.length - most;
  return html(
    "span",
    { class: "chips" },
    literals.slice(0, most).map((literal) => [make(literal), " "]),
    rest > 0 && html("span", { class: "quiet" }, `and ${rest.toLocaleString("en")} more`),
  );
}

export const assumptionChips = (literals, kind = "assumption") =>
  literals.length
    ? chips(literals, (literal) => chip(literal, kind))
    : html("span", { class: "quiet" }, "no assumption at all");

export function cutShortNote({ complete, stopped, count }, ...remedies) {
  const why = { limit: "There may be more", timeout: "Time ran out", memory: "Memory ran out" };
  return (
    complete === false &&
    note("warn", `Cut short after ${counted(count, "set")}. ${why[stopped] ?? stopped}. `, remedies)
  );
}
