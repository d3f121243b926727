// The container of xz: streams of checked blocks, each in LZMA2.
import { readChunks } from "./lzma2.js";
import { Input, need } from "./output.js";

const LZMA2 = 0x21;

// A reflected CRC of 32 or 64 bits, kept in two halves. The function returns its bytes.
function crcFunction(polynomial, size) {
  const [lows, highs] = [new Int32Array(256), new Int32Array(256)];
  for (let byte = 0; byte < 256; byte++) {
    let crc = BigInt(byte);
    for (let i = 0; i < 8; i++) crc = (crc >> 1n) ^ (crc & 1n ? polynomial : 0n);
    [lows[byte], highs[byte]] = [Number(crc & 0xffffffffn), Number(crc >> 32n)];
  }
  return (bytes) => {
    let [low, high] = [-1, size > 4 ? -1 : 0];
    for (let i = 0; i < bytes.length; i++) {
      const at = (low ^ bytes[i]) & 255;
      low = ((low >>> 8) | (high << 24)) ^ lows[at];
      high = (high >>> 8) ^ highs[at];
    }
    return Uint8Array.from({ length: size }, (_, i) => ~(i < 4 ? low : high) >> (8 * (i % 4)));
  };
}

const crc32 = crcFunction(0xedb88320n, 4);

async function sha256(bytes) {
  need(globalThis.crypto?.subtle, "its SHA-256 check needs a page from https or localhost");
  return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
}

const CHECKS = new Map([
  [0, () => []],
  [1, crc32],
  [4, crcFunction(0xc96c5795d7870f42n, 8)],
  [10, sha256],
]);

function expect(input, bytes, complaint = "a checksum is wrong") {
  need(
    input.take(bytes.length).every((byte, i) => byte === bytes[i]),
    complaint,
  );
}

function number(input) {
  for (let value = 0, unit = 1; ; unit *= 128) {
    const byte = input.byte();
    value += (byte & 127) * unit;
    if (byte < 128) return value;
  }
}

function skipPadding(input) {
  while (input.at % 4) need(!input.byte(), "its padding is wrong");
}

// Returns how many bytes it held.
async function readBlock(input, output, check) {
  const header = new Input(input.take(4 * input.bytes[input.at]));
  expect(input, crc32(header.bytes));
  const flags = header.take(2)[1];
  for (const hasSize of [flags & 0x40, flags & 0x80]) if (hasSize) number(header);
  need(!(flags & 3) && number(header) === LZMA2, "it has a filter for machine code or samples");
  const start = output.size;
  readChunks(input, output);
  skipPadding(input);
  expect(input, await check(output.from(start)));
  return output.size - start;
}

function readIndex(input, sizes) {
  const start = input.at;
  need(!input.byte() && number(input) === sizes.length, "its index is wrong");
  for (const size of sizes) need(number(input) && number(input) === size, "its index is wrong");
  skipPadding(input);
  expect(input, crc32(input.bytes.subarray(start, input.at)));
}

async function readStream(input, output) {
  expect(input, [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0], "a stream's header is wrong");
  const flags = input.take(2);
  expect(input, crc32(flags));
  need(CHECKS.has(flags[1]), "its kind of check is unknown");
  const sizes = [];
  while (input.bytes[input.at]) sizes.push(await readBlock(input, output, CHECKS.get(flags[1])));
  readIndex(input, sizes);
  input.take(8);
  expect(input, [...flags, 0x59, 0x5a], "a stream's end is wrong");
}

export async function decode(bytes, output) {
  for (const input = new Input(bytes); input.left;) {
    await readStream(input, output);
    while (bytes[input.at] === 0) input.byte();
  }
}
