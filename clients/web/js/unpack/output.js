// What the decoders share: bytes in, bytes out, and failing.

// A text must fit in one string, and in one request.
const MOST_BYTES = 256 << 20;

export class TooLarge extends Error {}

export function need(condition, complaint) {
  if (!condition) throw new Error(complaint);
}

export class Input {
  at = 0;

  constructor(bytes) {
    this.bytes = bytes;
  }

  get left() {
    return this.bytes.length - this.at;
  }

  byte() {
    need(this.at < this.bytes.length, "it ends too soon");
    return this.bytes[this.at++];
  }

  take(size) {
    need(size >= 0 && size <= this.left, "it ends too soon");
    return this.bytes.subarray(this.at, (this.at += size));
  }

  little(size) {
    return this.take(size).reduceRight((sum, byte) => sum * 256 + byte, 0);
  }

  big(size) {
    return this.take(size).reduce((sum, byte) => sum * 256 + byte, 0);
  }
}

export class Output {
  bytes = new Uint8Array(1 << 16);
  size = 0;

  reserve(more) {
    const size = this.size + more;
    if (size <= this.bytes.length) return;
    if (size > MOST_BYTES) throw new TooLarge("it holds more than 256 MiB; use atms load.");
    const grown = new Uint8Array(Math.min(2 * size, MOST_BYTES));
    grown.set(this.from(0));
    this.bytes = grown;
  }

  from(start) {
    return this.bytes.subarray(start, this.size);
  }

  add(bytes) {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.size);
    this.size += bytes.length;
  }

  fill(byte, count) {
    this.reserve(count);
    while (count--) this.bytes[this.size++] = byte;
  }

  // Repeats earlier bytes, none of which may lie before `floor`.
  copy(distance, count, floor) {
    need(distance > 0 && distance <= this.size - floor, "a match reaches too far back");
    this.reserve(count);
    for (; count; count--, this.size++) this.bytes[this.size] = this.bytes[this.size - distance];
  }
}
