// The leading candidates and the components in them, as bars.
import { subjectOf } from "./device.js";
import { button, counted, html, quiet } from "./dom.js";
import { assumptionChips, chip, percent } from "./sets.js";
import { select } from "./state.js";
import { symbolOf } from "./statement.js";

export const MOST_BARS = 6;

function bar(what, weight) {
  const fillIn = html("i");
  fillIn.style.width = `${100 * weight}%`;
  return html(
    "li",
    {},
    what,
    html("b", {}, percent(weight)),
    html("span", { class: "bar" }, fillIn),
  );
}

const total = (rows) => rows.reduce((sum, { weight }) => sum + weight, 0);
const byWeight = (a, b) => b.weight - a.weight;

// The candidates of `probe` as {faults, weight}, the heaviest first.
export function rank({ diagnoses, weights }) {
  return diagnoses
    .map((faults, i) => ({ faults, weight: weights[i] }))
    .filter(({ weight }) => weight > 0)
    .sort(byWeight);
}

// Each as {name, weight, modes}: the weight of all candidates in which it is faulty, and the same
// for each of its literals. The heaviest come first.
export function componentsOf(ranked) {
  const weights = new Map();
  for (const { faults, weight } of ranked) {
    for (const literal of faults) weights.set(literal, (weights.get(literal) ?? 0) + weight);
  }
  const modes = [...weights].map(([literal, weight]) => ({ literal, weight })).sort(byWeight);
  return [...Map.groupBy(modes, ({ literal }) => subjectOf(literal))]
    .map(([name, own]) => ({ name, weight: total(own), modes: own }))
    .sort(byWeight);
}

function componentBar({ name, weight, modes }) {
  const link = button(chip(name, "clash"), () => select(symbolOf(modes[0].literal)), {
    class: "bare",
    title: "Show it in the network",
  });
  const shares = modes
    .filter(({ literal }) => symbolOf(literal) !== name)
    .map((mode) => `${mode.literal.replace(`${name}=`, "")} ${percent(mode.weight)}`);
  return bar(html("span", { class: "quiet" }, link, " ", shares.join(", ")), weight);
}

export function candidateBars(ranked, areStates) {
  const [components, rest] = [componentsOf(ranked), ranked.slice(MOST_BARS)];
  const lesser = components.slice(MOST_BARS);
  const row = ({ faults, weight }) =>
    bar(faults.length ? assumptionChips(faults) : quiet("no fault"), weight);
  return [
    html("h2", {}, "Chance of being faulty"),
    html("ol", { class: "faults" }, components.slice(0, MOST_BARS).map(componentBar)),
    lesser.length > 0 &&
      quiet(`${counted(lesser.length, "other")}, with ${percent(lesser[0].weight)} or less each.`),
    html("h2", {}, "Leading diagnoses"),
    quiet(
      areStates
        ? "Each lists the parts that are not in their likeliest mode."
        : "Each is a set of assumptions that may be wrong.",
    ),
    html("ol", { class: "bars" }, ranked.slice(0, MOST_BARS).map(row)),
    rest.length > 0 &&
      quiet(`${counted(rest.length, "other")}, with ${percent(total(rest))} in all.`),
  ];
}
