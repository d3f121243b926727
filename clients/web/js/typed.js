// Readings as people type them: x, -x, !x, x=1, x=0 and flow=none.
import { choiceNamed, readingOf, valuesOf } from "./device.js";
import { words } from "./fields.js";
import { hasSymbol } from "./follow.js";
import { noSuchSymbol } from "./search.js";
import { negate } from "./statement.js";

export class Mistake extends Error {}

// A symbol that the base has wins over any other reading of the word.
async function literalOf(word) {
  if (await hasSymbol(word)) return word;
  if (/^[-!~¬]./.test(word) && (await hasSymbol(word.slice(1)))) return negate(word.slice(1));
  const [, name, value] = /^(.+)=(.*)$/s.exec(word) ?? [word, word];
  if (!choiceNamed(name) && !(await hasSymbol(name))) throw new Mistake(await noSuchSymbol(name));
  const literal = readingOf(name, value ?? "");
  if (!literal) throw new Mistake(`Write ${name}=VALUE, with one of: ${valuesOf(name)}.`);
  return literal;
}

export async function typedLiterals(text) {
  for (const whole of new Set([text, text.trim()])) {
    if (await hasSymbol(whole)) return [whole];
  }
  const literals = [];
  for (const word of words(text.replace(/\s*=\s*/g, "="))) literals.push(await literalOf(word));
  return literals;
}
