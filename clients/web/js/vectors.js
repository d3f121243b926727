// Test vectors from CSV, as spreadsheets save it: a column for each wire, a row for each vector.
import { choiceNamed, readingOf, valuesOf } from "./device.js";
import { callAll } from "./rpc.js";
import { state } from "./state.js";

const NOT_READ = /^[x?-]?$/i;

function fault({ name, text }, offset, message) {
  const lines = text.slice(0, offset).split("\n");
  return new Error(`${name}:${lines.length}:${[...lines.at(-1)].length + 1}: ${message}`);
}

// The rows that are not blank, as lists of {text, offset}.
function rowsOf(file) {
  const named = /^sep=([,;\t|])\n/i.exec(file.text);
  const first = /^[ \n]*(?:"[^"]*"|[^",;\t\n])*([,;\t])/.exec(file.text);
  const separator = (named ?? first)?.[1] ?? ",";
  const blank = `[^\\S${separator}\\n]`;
  const cell = new RegExp(
    `(${blank}*)(?:"((?:[^"]|"")*)"${blank}*|(?!${blank}|")([^${separator}\\n]*))` +
      `([${separator}\\n]|$)`,
    "y",
  );
  const rows = [[]];
  for (let at = named?.[0].length ?? 0; at < file.text.length; at = cell.lastIndex) {
    cell.lastIndex = at;
    const [, lead, quoted, bare, after] = cell.exec(file.text) ?? [];
    if (lead === undefined)
      throw fault(file, at, "a quote is never closed, or the cell goes on after it");
    rows
      .at(-1)
      .push({ text: quoted?.replaceAll('""', '"') ?? bare.trim(), offset: at + lead.length });
    if (after !== separator) rows.push([]);
  }
  return rows.filter((row) => row.some(({ text }) => text));
}

async function checkHeader(file, header) {
  const named = header.filter(({ text }) => text);
  const found = await callAll(
    named.map(({ text }) => ["symbols", { kb: state.kb, prefix: text, limit: 1 }]),
  );
  const seen = new Set();
  for (const [i, { text, offset }] of named.entries()) {
    if (found[i].symbols[0] !== text && !choiceNamed(text))
      throw fault(file, offset, `the base has no symbol or choice “${text}”`);
    if (seen.has(text)) throw fault(file, offset, `${text} has two columns`);
    seen.add(text);
  }
}

// `file` is {name, text}. Returns a list of literals for each row that has any.
export async function readVectors(file) {
  const [header, ...rows] = rowsOf(file);
  if (!rows.length) throw new Error(`${file.name} needs a row of names, and rows of values.`);
  await checkHeader(file, header);
  const literalsOf = ({ text, offset }, i) => {
    const name = header[i]?.text;
    if (!name && text) throw fault(file, offset, "this cell's column has no name");
    const literal = name && readingOf(name, text);
    if (!literal && !NOT_READ.test(text))
      throw fault(file, offset, `${name} is one of ${valuesOf(name)}, or blank; not “${text}”`);
    return literal || [];
  };
  return rows.map((row) => row.flatMap(literalsOf)).filter((literals) => literals.length);
}
