// The base as a device: its inputs and outputs, its choices, and what a reading of them is.
import { state } from "./state.js";
import { negate, symbolOf } from "./statement.js";

export const inputs = () => state.info.inputs ?? [];
export const outputs = () => state.info.outputs ?? [];
export const hasModes = () => state.choices.some(({ priors }) => priors);

const indexes = new WeakMap();

function index() {
  const { choices } = state;
  if (!indexes.has(choices)) {
    indexes.set(choices, {
      byName: new Map(choices.filter(({ name }) => name).map((one) => [one.name, one])),
      byValue: new Map(choices.flatMap((one) => one.one_of.map((literal) => [literal, one]))),
    });
  }
  return indexes.get(choices);
}

export const choiceNamed = (name) => index().byName.get(name);
export const choiceWith = (literal) => index().byValue.get(literal);

// What a literal is a reading or a mode of: a named choice, or else its symbol.
export const subjectOf = (literal) => choiceWith(literal)?.name ?? symbolOf(literal);

export const isOfPort = (literal) => [...inputs(), ...outputs()].includes(subjectOf(literal));

// "none", for the literal flow=none of the choice flow.
export const valueText = (name, literal) =>
  literal.startsWith(`${name}=`) ? literal.slice(name.length + 1) : literal;

const TRUE = /^(1|true|yes|on|high)$/i;
const FALSE = /^(0|false|no|off|low)$/i;

// The literal that says that the symbol or choice `name` reads `value`; undefined if none does.
export function readingOf(name, value) {
  const choice = choiceNamed(name);
  if (choice) return choice.one_of.find((one) => one === value || one === `${name}=${value}`);
  if (TRUE.test(value)) return name;
  return FALSE.test(value) ? negate(name) : undefined;
}

export function valuesOf(name) {
  const values = choiceNamed(name)?.one_of.map((literal) => valueText(name, literal)) ?? [0, 1];
  return values.length > 10 ? `${values.slice(0, 10).join(", ")}…` : values.join(", ");
}
