// Zstandard: frames of blocks, each of literal bytes and the sequences that copy them and matches.
import {
  BackwardBits,
  FseState,
  fseTable,
  readFseTable,
  readHuffmanStream,
  readHuffmanTable,
} from "./entropy.js";
import { Input, need } from "./output.js";
import { xxh64 } from "./xxh64.js";

const [FRAME_MARK, SKIPPED_MARK] = [0xfd2fb528, 0x184d2a5];
const LONGEST_BLOCK = 1 << 17;
const times = (count, value) => Array(count).fill(value);

// One of a sequence's three numbers. Each symbol stands for a range, with `widths` more bits.
function numberCode(lowest, widths, mostLog, usualLog, usualShares) {
  const bases = widths.map((width) => (lowest += 2 ** width) - 2 ** width);
  return { bases, widths, mostLog, usual: fseTable(usualShares, usualLog) };
}

const LITERAL_LENGTHS = numberCode(
  0,
  [...times(16, 0), 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16],
  9,
  6,
  [4, 3, ...times(11, 2), 1, 1, 1, ...times(9, 2), 3, 2, ...times(5, 1), ...times(4, -1)],
);
const OFFSETS = numberCode(1, [...Array(32).keys()], 8, 5, [
  ...times(6, 1),
  ...times(3, 2),
  ...times(15, 1),
  ...times(5, -1),
]);
const MATCH_LENGTHS = numberCode(
  3,
  [...times(32, 0), 1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16],
  9,
  6,
  [1, 4, 3, ...times(6, 2), ...times(37, 1), ...times(7, -1)],
);

function readCodedLiterals(input, hasTable, form, frame) {
  const width = [10, 10, 14, 18][form];
  const sizes = Math.floor(input.little((4 + 2 * width) / 8) / 16);
  const literals = new Uint8Array(sizes % 2 ** width);
  const coded = new Input(input.take(Math.floor(sizes / 2 ** width)));
  if (hasTable) frame.huffman = readHuffmanTable(coded);
  need(frame.huffman, "a code is missing");
  const lengths = form ? [coded.little(2), coded.little(2), coded.little(2)] : [];
  const share = Math.ceil(literals.length / (lengths.length + 1));
  for (let i = 0; i <= lengths.length; i++) {
    const part = literals.subarray(i * share, (i + 1) * share);
    readHuffmanStream(coded.take(lengths[i] ?? coded.left), frame.huffman, part);
  }
  return literals;
}

function readLiterals(input, frame) {
  const [kind, form] = [input.bytes[input.at] & 3, (input.bytes[input.at] >> 2) & 3];
  if (kind >= 2) return readCodedLiterals(input, kind === 2, form, frame);
  const size = form % 2 ? input.little(form === 1 ? 2 : 3) >> 4 : input.byte() >> 3;
  return kind ? new Uint8Array(size).fill(input.byte()) : input.take(size);
}

function readTable(input, mode, code, previous) {
  if (mode === 0) return code.usual;
  if (mode === 2) return readFseTable(input, code.mostLog, code.widths.length);
  const table =
    mode === 1 ? { log: 0, states: [{ symbol: input.byte(), width: 0, base: 0 }] } : previous;
  need(table?.states[0].symbol < code.widths.length, "a table is missing");
  return table;
}

// The values 1 to 3 name a recent distance.
function distanceOf(value, hasLiterals, recent) {
  const age = value > 3 ? 3 : value - hasLiterals;
  const distance = value > 3 ? value - 3 : (recent[age] ?? recent[0] - 1);
  for (let i = Math.min(age, 2); i; i--) recent[i] = recent[i - 1];
  return (recent[0] = distance);
}

function runSequences(input, count, literals, frame, output) {
  const modes = input.byte();
  frame.tables = [LITERAL_LENGTHS, OFFSETS, MATCH_LENGTHS].map((code, i) =>
    readTable(input, (modes >> (6 - 2 * i)) & 3, code, frame.tables[i]),
  );
  const bits = new BackwardBits(input.take(input.left));
  const [plain, offset, match] = frame.tables.map((table) => new FseState(table, bits));
  const number = ({ now: { symbol } }, code) => code.bases[symbol] + bits.read(code.widths[symbol]);
  while (count--) {
    const [value, length] = [number(offset, OFFSETS), number(match, MATCH_LENGTHS)];
    const taken = number(plain, LITERAL_LENGTHS);
    output.add(literals.take(taken));
    output.copy(distanceOf(value, taken > 0, frame.recent), length, frame.start);
    if (count) for (const state of [plain, match, offset]) state.advance();
  }
  need(!bits.left, "a stream's length is wrong");
}

function readBlock(input, frame, output) {
  const literals = new Input(readLiterals(input, frame));
  let count = input.byte();
  if (count === 255) count = 0x7f00 + input.little(2);
  else if (count >= 128) count = 256 * (count - 128) + input.byte();
  if (count) runSequences(input, count, literals, frame, output);
  output.add(literals.take(literals.left));
}

// Returns the size of the contents, if the header has it.
function readHeader(input, flags) {
  const isOneSegment = (flags >> 5) & 1;
  if (!isOneSegment) input.byte();
  need(!input.little([0, 1, 2, 4][flags & 3]), "it needs a dictionary");
  const width = [isOneSegment, 2, 4, 8][flags >> 6];
  return width ? input.little(width) + (width === 2 ? 256 : 0) : undefined;
}

function readFrame(input, output) {
  const flags = input.byte();
  const declared = readHeader(input, flags);
  const frame = { start: output.size, recent: [1, 4, 8], tables: [] };
  for (let header = 0; !(header & 1);) {
    header = input.little(3);
    const [kind, size] = [(header >> 1) & 3, header >> 3];
    need(kind < 3 && size <= LONGEST_BLOCK, "a block's header is wrong");
    if (kind === 0) output.add(input.take(size));
    else if (kind === 1) output.fill(input.byte(), size);
    else readBlock(new Input(input.take(size)), frame, output);
  }
  const contents = output.from(frame.start);
  need((declared ?? contents.length) === contents.length, "a frame's size is wrong");
  if (flags & 4) need(input.little(4) === xxh64(contents), "a checksum is wrong");
}

export function decode(bytes, output) {
  for (const input = new Input(bytes); input.left;) {
    const mark = input.little(4);
    need(mark === FRAME_MARK || mark >>> 4 === SKIPPED_MARK, "a frame's header is wrong");
    if (mark === FRAME_MARK) readFrame(input, output);
    else input.take(input.little(4));
  }
}
