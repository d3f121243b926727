// The two entropy codes of Zstandard: finite state entropy (FSE), and Huffman's.
import { Input, need } from "./output.js";

const highestBit = (number) => 31 - Math.clz32(number);

// Up to 24 bits from bit `at`, the lowest first. Outside the bytes they are 0.
function bitsAt(bytes, at, count) {
  const i = at >> 3;
  const word = bytes[i] | (bytes[i + 1] << 8) | (bytes[i + 2] << 16) | (bytes[i + 3] << 24);
  return (word >>> (at & 7)) & ((1 << count) - 1);
}

// Bits are read from the end, where a 1 marks the last of them. `left` goes below 0 past the start.
export class BackwardBits {
  constructor(bytes) {
    need(bytes.at(-1), "a stream has no end mark");
    this.bytes = bytes;
    this.left = 8 * (bytes.length - 1) + highestBit(bytes.at(-1));
  }

  read(count) {
    if (count > 24) return this.read(count - 24) * 2 ** 24 + this.read(24);
    return bitsAt(this.bytes, (this.left -= count), count);
  }
}

// `shares` has each symbol's share of the 2^log states, where -1 is less than one.
export function fseTable(shares, log) {
  const size = 1 << log;
  const symbols = new Uint8Array(size);
  let [end, at] = [size, 0];
  shares.forEach((share, symbol) => share < 0 && (symbols[--end] = symbol));
  shares.forEach((share, symbol) => {
    for (let i = 0; i < share; i++) {
      symbols[at] = symbol;
      do at = (at + (size >> 1) + (size >> 3) + 3) % size;
      while (at >= end);
    }
  });
  const counts = shares.map(Math.abs);
  const states = Array.from(symbols, (symbol) => {
    const count = counts[symbol]++;
    const width = log - highestBit(count);
    return { symbol, width, base: (count << width) - size };
  });
  return { log, states };
}

export function readFseTable(input, mostLog, mostSymbols) {
  let at = 8 * input.at;
  const read = (count) => bitsAt(input.bytes, (at += count) - count, count);
  const [log, shares] = [5 + read(4), []];
  need(log <= mostLog, "a table is too large");
  for (let left = 1 << log; left > 0; left -= Math.abs(shares.at(-1))) {
    // It is from 0 to left + 1, and the smallest values take one bit less.
    const width = highestBit(left + 1);
    const shortOnes = (2 << width) - (left + 2);
    let value = read(width);
    if (value >= shortOnes && read(1)) value += (1 << width) - shortOnes;
    shares.push(value - 1);
    for (let zeros = value === 1 ? 3 : 0; zeros === 3; shares.push(...Array(zeros).fill(0))) {
      zeros = read(2);
    }
    need(shares.length <= mostSymbols, "a table is too large");
  }
  input.take(Math.ceil(at / 8) - input.at);
  return fseTable(shares, log);
}

export class FseState {
  constructor({ log, states }, bits) {
    Object.assign(this, { states, bits, now: states[bits.read(log)] });
  }

  advance() {
    this.now = this.states[this.now.base + this.bits.read(this.now.width)];
  }
}

function readWeights(input) {
  const header = input.byte();
  if (header >= 128) {
    const pairs = [...input.take((header - 126) >> 1)];
    return pairs.flatMap((byte) => [byte >> 4, byte & 15]).slice(0, header - 127);
  }
  const coded = new Input(input.take(header));
  const table = readFseTable(coded, 6, 13);
  const bits = new BackwardBits(coded.take(coded.left));
  const [turns, weights] = [[new FseState(table, bits), new FseState(table, bits)], []];
  while (bits.left >= 0) {
    need(weights.length < 255, "a table is too large");
    const state = turns[weights.length % 2];
    weights.push(state.now.symbol);
    state.advance();
  }
  return [...weights, turns[weights.length % 2].now.symbol];
}

// For every value of the next `log` bits, the symbol and the width of its code.
export function readHuffmanTable(input) {
  const weights = readWeights(input);
  const sum = weights.reduce((total, weight) => total + ((1 << weight) >> 1), 0);
  const log = highestBit(sum) + 1;
  const rest = (1 << log) - sum; // the last symbol's
  need(sum && log <= 11 && !(rest & (rest - 1)), "a code is wrong");
  weights.push(highestBit(rest) + 1);
  const entries = [...weights.keys()]
    .sort((a, b) => weights[a] - weights[b])
    .flatMap((symbol) =>
      Array((1 << weights[symbol]) >> 1).fill({ symbol, width: log + 1 - weights[symbol] }),
    );
  return { log, entries };
}

export function readHuffmanStream(bytes, { log, entries }, into) {
  const bits = new BackwardBits(bytes);
  for (let i = 0; i < into.length; i++) {
    const { symbol, width } = entries[bitsAt(bytes, bits.left - log, log)];
    into[i] = symbol;
    bits.left -= width;
  }
  need(!bits.left, "a stream's length is wrong");
}
