// Picks the part of the base to draw: all of a small one, or what lies around a few symbols.

import { call, callAll } from "./rpc.js";
import { sidesOf, symbolOf } from "./statement.js";

// It is lines that make a drawing slow to lay out and hard to read, so they are what is counted.
const MOST_LINES_OF_A_WHOLE = 120;
const MOST_LINES_IF_ASKED = 1200;
const MOST_LINES_OF_A_PART = 60;
const MOST_LINES_UNDER_SWITCHES = 24; // A device's switches take part of the height.
const MOST_FOR_A_SYMBOL = 6;
const MOST_ON_A_SIDE = 10;
const STEPS = { head: 3, antecedent: 2 };

// A statement as it is drawn. Of a very wide one only some literals are, the centres among them.
function trimmed(statement, centres, most = MOST_ON_A_SIDE) {
  const { inputs, outputs, sign } = sidesOf(statement);
  const keep = (side) => side.filter((one, i) => i < most || centres.includes(symbolOf(one)));
  const kept = { inputs: keep(inputs), outputs: keep(outputs) };
  const omitted = inputs.length + outputs.length - kept.inputs.length - kept.outputs.length;
  const symbols = new Set([...kept.inputs, ...kept.outputs].map(symbolOf));
  return { statement, sign, omitted, symbols, ...kept };
}

const lineCount = (links) =>
  links.reduce((sum, link) => sum + link.inputs.length + link.outputs.length, 0);
const symbolsOf = (links) => links.flatMap((link) => [...link.symbols]);

const listing = (params) => ["statements", { ...params, with_symbols: true }];

async function walk(kb, centres, most, signal) {
  const links = new Map();
  const isFull = () => lineCount([...links.values()]) >= most;
  let frontier = centres.flatMap((symbol) => Object.keys(STEPS).map((role) => ({ symbol, role })));
  for (let step = 1; frontier.length && !isFull(); step++) {
    const pages = await callAll(
      frontier.map((place) => listing({ kb, ...place, limit: MOST_FOR_A_SYMBOL })),
      signal,
    );
    const next = frontier.flatMap(({ role }, i) =>
      pages[i].statements.flatMap((statement) => {
        // Each centre gets its first statement, however many there are.
        const isFirst = step === 1 && statement === pages[i].statements[0];
        if (links.has(statement.id) || (isFull() && !isFirst)) return [];
        const link = trimmed(statement, centres);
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
  const [last] = (await call(...listing({ kb, offset, limit: 1 }), signal)).statements;
  const { inputs, outputs } = last ? sidesOf(last) : { inputs: [], outputs: [] };
  const literal = outputs[0] ?? inputs[0];
  return literal ? symbolOf(literal) : (await call("symbols", { kb, limit: 1 }, signal)).symbols[0];
}

// Null when it is too much to draw.
async function whole(kb, info, limit, signal) {
  if (info.statements > limit || info.symbols > limit) return null;
  const [{ statements }, { symbols }] = await callAll(
    [listing({ kb, limit }), ["symbols", { kb, limit }]],
    signal,
  );
  const links = statements.map((statement) => trimmed(statement, [], Infinity));
  if (lineCount(links) > limit) return null;
  return { links, symbols: [...new Set([...symbolsOf(links), ...symbols])], more: new Set() };
}

async function around(kb, info, chosen, signal) {
  const centres = chosen.length ? chosen : [await defaultCentre(kb, info, signal)];
  if (!centres[0]) return { links: [], symbols: [], more: new Set() };
  const most = info.inputs?.length ? MOST_LINES_UNDER_SWITCHES : MOST_LINES_OF_A_PART;
  const links = await walk(kb, centres, most, signal);
  const symbols = [...new Set([...centres, ...symbolsOf(links)])];
  return { links, symbols, centres, more: await frontierOf(kb, symbols, links, signal) };
}

// A guess, before the statements are read: a gate has four lines.
export const mayFitWhole = ({ statements, symbols }) =>
  Math.max(4 * statements, symbols) <= MOST_LINES_IF_ASKED;

// Returns {links, symbols, assumptions, more, centres}. With no centres it is the whole base.
export async function neighbourhood({ kb, info, centres }, wantsAll, signal) {
  const most = wantsAll ? MOST_LINES_IF_ASKED : MOST_LINES_OF_A_WHOLE;
  const part = (await whole(kb, info, most, signal)) ?? (await around(kb, info, centres, signal));
  const { symbols } = part;
  const limit = 2 * symbols.length;
  const { assumptions } = await call("assumptions", { kb, symbols, limit }, signal);
  return { ...part, assumptions };
}
