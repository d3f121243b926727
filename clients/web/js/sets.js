// How literals and sets of them are shown.

import { choiceWith } from "./device.js";
import { counted, html, note } from "./dom.js";
import { isNegative, literalText, symbolOf } from "./statement.js";

const MOST_MEMBERS = 40;

export const chip = (literal, kind = "") =>
  html("bdi", { class: `chip ${kind}` }, literalText(literal));

export const truthChip = (literal) => chip(literal, isNegative(literal) ? "fails" : "holds");

export function readingChip(literal) {
  if (choiceWith(literal)?.name) return chip(literal, "holds");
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

export function percent(chance) {
  if (chance > 0 && chance < 0.001) return "< 0.1%";
  return chance < 1 && chance > 0.999 ? "> 99.9%" : `${(100 * chance).toFixed(1)}%`;
}

export function cutShortNote({ complete, stopped, count }, ...remedies) {
  const why = { limit: "There may be more", timeout: "Time ran out", memory: "Memory ran out" };
  const after = count === undefined ? "" : ` after ${counted(count, "set")}`;
  return (
    complete === false &&
    note("warn", `Cut short${after}. ${why[stopped ?? "timeout"]}. `, remedies)
  );
}
