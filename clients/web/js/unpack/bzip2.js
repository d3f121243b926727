// bzip2: Huffman codes, move-to-front, the Burrows-Wheeler transform, and run lengths.
import { Input, need } from "./output.js";

const [BLOCK_MARK, END_MARK] = [0x314159265359, 0x177245385090];
const GROUP_SIZE = 50;
const LONGEST_CODE = 20;

const CRC = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let i = 0; i < 8; i++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  return crc;
});

const crcOf = (bytes) => ~bytes.reduce((crc, byte) => (crc << 8) ^ CRC[(crc >>> 24) ^ byte], -1);

class Bits extends Input {
  held = 0;
  count = 0;

  bit() {
    if (!this.count) {
      this.held = this.byte();
      this.count = 8;
    }
    return (this.held >> --this.count) & 1;
  }

  read(size) {
    let value = 0;
    while (size--) value = 2 * value + this.bit();
    return value;
  }
}

function toFront(list, place) {
  const value = list[place];
  for (; place; place--) list[place] = list[place - 1];
  return (list[0] = value);
}

function readUsedBytes(bits) {
  const [rows, used] = [bits.read(16), []];
  for (let byte = 0; byte < 256; byte++) {
    if (rows & (0x8000 >> (byte >> 4)) && bits.bit()) used.push(byte);
  }
  return used;
}

function readSelectors(bits, codeCount) {
  const order = [...Array(codeCount).keys()];
  return Array.from({ length: bits.read(15) }, () => {
    let place = 0;
    while (bits.bit()) need(++place < codeCount, "a selector is wrong");
    return toFront(order, place);
  });
}

// A canonical Huffman code: how many symbols have each length, and the symbols in order.
function readCode(bits, size) {
  const [counts, lengths] = [Array(LONGEST_CODE + 1).fill(0), []];
  for (let length = bits.read(5); lengths.length < size; counts[length]++) {
    while (bits.bit()) length += bits.bit() ? -1 : 1;
    need(length >= 1 && length <= LONGEST_CODE, "a code is wrong");
    lengths.push(length);
  }
  return { counts, symbols: [...lengths.keys()].sort((a, b) => lengths[a] - lengths[b]) };
}

function readSymbol(bits, { counts, symbols }) {
  for (let length = 1, code = 0, shorter = 0; ; shorter += counts[length++]) {
    need(length <= LONGEST_CODE, "a code is wrong");
    code = 2 * code + bits.bit();
    if (code < counts[length]) return symbols[shorter + code];
    code -= counts[length];
  }
}

// The last column of the block's sorted rotations.
function readColumn(bits, most) {
  const used = readUsedBytes(bits);
  const codeCount = bits.read(3);
  const selectors = readSelectors(bits, codeCount);
  const codes = Array.from({ length: codeCount }, () => readCode(bits, used.length + 2));
  const column = new Uint8Array(most);
  for (let i = 0, size = 0, digit = 1; ; i++) {
    const code = codes[selectors[Math.floor(i / GROUP_SIZE)]];
    need(code, "a block has no end");
    const symbol = readSymbol(bits, code);
    if (symbol > used.length && symbol > 1) return column.subarray(0, size);
    // Symbols 0 and 1 are the digits 1 and 2 of a run's length, the lowest first.
    const count = symbol < 2 ? digit * (symbol + 1) : 1;
    digit = symbol < 2 ? 2 * digit : 1;
    need(size + count <= most, "a block is too long");
    column.fill(symbol < 2 ? used[0] : toFront(used, symbol - 1), size, (size += count));
  }
}

function writeBlock(column, origin, output) {
  need(origin < column.length, "a block's origin is wrong");
  const [starts, next] = [new Uint32Array(257), new Uint32Array(column.length)];
  for (const byte of column) starts[byte + 1]++;
  for (let byte = 1; byte < 256; byte++) starts[byte] += starts[byte - 1];
  column.forEach((byte, i) => (next[starts[byte]++] = i));
  // After four equal bytes comes the count of those that follow.
  for (let i = 0, at = origin, last = -1, run = 0; i < column.length; i++) {
    const byte = column[(at = next[at])];
    if (run === 4) {
      output.fill(last, byte);
      run = 0;
    } else {
      output.fill(byte, 1);
      run = byte === last ? run + 1 : 1;
      last = byte;
    }
  }
}

function readStream(bits, output) {
  const level = bits.big(4) - 0x425a6830;
  need(level >= 1 && level <= 9, "a stream's header is wrong");
  let sum = 0;
  for (let mark; (mark = bits.read(48)) !== END_MARK;) {
    const [crc, start] = [bits.read(32) | 0, output.size];
    need(mark === BLOCK_MARK && !bits.bit(), "a block's header is wrong");
    const origin = bits.read(24);
    writeBlock(readColumn(bits, 100000 * level), origin, output);
    need(crcOf(output.from(start)) === crc, "a checksum is wrong");
    sum = ((sum << 1) | (sum >>> 31)) ^ crc;
  }
  need((bits.read(32) | 0) === sum, "a checksum is wrong");
  bits.count = 0;
}

export function decode(bytes, output) {
  for (const bits = new Bits(bytes); bits.left;) readStream(bits, output);
}
