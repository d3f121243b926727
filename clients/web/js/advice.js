// What to do next in a diagnosis: a measurement, or a test vector.
import { choiceNamed, valueText } from "./device.js";
import { button, html, quiet } from "./dom.js";
import { exampleShown } from "./examples.js";
import { addVectors, attempt, observe, vectorChips } from "./readings.js";
import { chip, percent } from "./sets.js";
import { select } from "./state.js";
import { negate, symbolOf } from "./statement.js";

const MOST_VALUES = 12;

// Each as [text, literal, chance].
function outcomes({ symbol, values, p_true: chance }) {
  if (!values)
    return [
      ["1", symbol, chance],
      ["0", negate(symbol), 1 - chance],
    ];
  return choiceNamed(symbol).one_of.map((one) => [valueText(symbol, one), one, values[one] ?? 0]);
}

export function probeCard(probe) {
  const { symbol, values, gain } = probe;
  const all = outcomes(probe);
  const shown =
    all.length > MOST_VALUES ? all.toSorted((a, b) => b[2] - a[2]).slice(0, MOST_VALUES) : all;
  const reading = exampleShown()?.device?.find((one) => all.some(([, literal]) => literal === one));
  const name = button(chip(symbol, "probe"), () => select(symbolOf(all[0][1])), {
    class: "bare",
    title: "Show it in the network",
  });
  const reads = (text, literal, kind) =>
    button(text, () => observe([literal]), { class: kind, "data-key": text });
  const chances = (values ? shown : shown.slice(0, 1)).map(
    ([text, , chance]) => `${text}:\u00a0${percent(chance)}`,
  );
  return html(
    "div",
    { class: "card", id: "probe" },
    html("h3", {}, "Measure ", name, " next"),
    quiet(`Chance of ${chances.join(", ")} · Gain: ${gain.toFixed(2)} bits`),
    html(
      "div",
      { class: "row" },
      reading && reads("Measure it", reading, "primary"),
      shown.map(([text, literal]) => reads(`It is ${text}`, literal)),
    ),
  );
}

export function testCard({ literals, gain }, isOnlyWay) {
  return html(
    "div",
    { class: "card", id: "test-card" },
    html("h3", {}, isOnlyWay ? "Try these inputs next" : "Or try these inputs"),
    html("div", {}, vectorChips(literals)),
    quiet(`Then read the outputs · Gain: ${gain.toFixed(2)} bits`),
    html(
      "div",
      { class: "row" },
      button("Apply them", () => attempt(() => addVectors([literals])), {
        class: isOnlyWay && "primary",
        "data-key": "apply",
      }),
    ),
  );
}
