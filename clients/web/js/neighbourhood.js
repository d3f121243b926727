// Picks the part of the base to draw: all of a small one, or what lies around one symbol.

import { call, callAll } from "./rpc.js";
import { sidesOf, symbolOf } from "./statement.js";

// It is lines that make a drawing slow to lay out and hard to read, so they are what is counted.
const MOST_LINES_OF_A_WHOLE = 120;
const MOST_LINES_OF_A_PART = 60;
const MOST_FOR_A_SYMBOL = 6;
const MOST_ON_A_SIDE = 10;
const STEPS = { head: 3, antecedent: 2 };

// A statement as it is drawn. Of a very wide one only some literals are, the centre among them.
function trimmed(statement, centre, most = MOST_ON_A_SIDE) {
  const { inputs, outputs, sign } = sidesOf(statement);
  const keep = (side) => side.filter((one, i) => i < most || symbolOf(one) === centre);
  const kept = { inputs: keep(inputs), outputs: keep(outputs) };
  const omitted = inputs.length + outputs.length - kept.inputs.length - kept.outputs.length;
  const symbols = new Set([...kept.inputs, ...kept.outputs].map(symbolOf));
  return { statement, sign, omitted, symbols, ...kept };
}

const lineCount = (links) =>
  links.reduce((sum, link) => sum + link.inputs.length + link.outputs.length, 0);
const symbolsOf = (links) => links.flatMap((link) => [...link.symbols]);

async function walk(kb, centre, signal) {
  const links = new Map();
  const isFull = () => lineCount([...links.values()]) >= MOST_LINES_OF_A_PART;
  let frontier = Object.keys(STEPS).map((role) => ({ symbol: centre, role }));
  for (let step = 1; frontier.length && !isFull(); step++) {
    const pages = await callAll(
      frontier.map((place) => ["statements", { kb, ...place, limit: MOST_FOR_A_SYMBOL }]),
      signal,
    );
    const next = frontier.flatMap(({ role }, i) =>
      pages[i].statements.flatMap((statement) => {
        if (links.has(statement.id) || isFull()) return [];
        const link = trimmed(statement, centre);
        links.set(statement.id, link);
        const onwards = step < STEPS[role] ? link[role === "head" ? "inputs" : "outputs"] : [];
        return onwards.map((literal) => ({ symbol: symbolOf(literal), role }));
      }),
    );
    frontier = next;
  }
  return [...links.values()];
}

// The symbols that have statements beyond those drawn.
async function frontierOf(kb, symbols, links, signal) {
  const pages = await callAll(
    symbols.map((symbol) => ["statements", { kb, symbol, limit: 0 }]),
    signal,
  );
  const drawn = (symbol) => links.filter((link) => link.symbols.has(symbol)).length;
  return new Set(symbols.filter((symbol, i) => pages[i].total > drawn(symbol)));
}

// With no symbol chosen, the last statement's conclusion is as good a place to start as any.
async function defaultCentre(kb, info, signal) {
  const offset = Math.max(info.statements - 1, 0);
  const [last] = (await call("statements", { kb, offset, limit: 1 }, signal)).statements;
  const { inputs, outputs } = last ? sidesOf(last) : { inputs: [], outputs: [] };
  const literal = outputs[0] ?? inputs[0];
  return literal ? symbolOf(literal) : (await call("symbols", { kb, limit: 1 }, signal)).symbols[0];
}

// Null when it is too much to draw.
async function whole(kb, info, signal) {
  const limit = MOST_LINES_OF_A_WHOLE;
  if (info.statements > limit || info.symbols > limit) return null;
  const [{ statements }, { symbols }] = await callAll(
    [
      ["statements", { kb, limit }],
      ["symbols", { kb, limit }],
    ],
    signal,
  );
  const links = statements.map((statement) => trimmed(statement, null, Infinity));
  if (lineCount(links) > limit) return null;
  return { links, symbols: [...new Set([...symbolsOf(links), ...symbols])], more: new Set() };
}

async function around(kb, centre, signal) {
  if (!centre) return { links: [], symbols: [], more: new Set() };
  const links = await walk(kb, centre, signal);
  const symbols = [...new Set([centre, ...symbolsOf(links)])];
  return { links, symbols, centre, more: await frontierOf(kb, symbols, links, signal) };
}

// Returns {links, symbols, assumptions, more, centre}. With no centre it is the whole base.
export async function neighbourhood({ kb, info, selected }, signal) {
  const part =
    (await whole(kb, info, signal)) ??
    (await around(kb, selected ?? (await defaultCentre(kb, info, signal)), signal));
  const { assumptions } = await call("assumptions", { kb, symbols: part.symbols }, signal);
  return { ...part, assumptions };
}
