// LZMA2: chunks that are stored, or coded by LZMA's range coder and model.
import { Input, need } from "./output.js";

const [STATES, LITERAL_STATES] = [12, 7];
const chances = (count) => new Uint16Array(count).fill(1024);

class RangeDecoder {
  range = 0xffffffff;

  constructor(bytes) {
    this.input = new Input(bytes);
    this.code = this.input.big(5);
    need(this.code < this.range, "a chunk is wrong");
  }

  normalise() {
    if (this.range >= 1 << 24) return;
    this.range *= 256;
    this.code = this.code * 256 + this.input.byte();
  }

  bit(table, at) {
    const bound = (this.range >>> 11) * table[at];
    const bit = this.code < bound ? 0 : 1;
    table[at] += bit ? -(table[at] >> 5) : (2048 - table[at]) >> 5;
    this.range = bit ? this.range - bound : bound;
    if (bit) this.code -= bound;
    this.normalise();
    return bit;
  }

  direct(count) {
    let value = 0;
    while (count--) {
      this.range >>>= 1;
      const bit = this.code < this.range ? 0 : 1;
      this.code -= bit * this.range;
      value = 2 * value + bit;
      this.normalise();
    }
    return value;
  }

  tree(table, base, count) {
    let node = 1;
    while (node < 1 << count) node = 2 * node + this.bit(table, base + node);
    return node - (1 << count);
  }

  // The same, with the lowest bit first.
  reversed(table, base, count) {
    let value = 0;
    for (let i = 0, node = 1; i < count; i++) {
      node = 2 * node + this.bit(table, base + node);
      value |= (node & 1) << i;
    }
    return value;
  }
}

class Lengths {
  kind = chances(2);
  short = chances(16 * 8);
  middle = chances(16 * 8);
  long = chances(256);

  read(coder, phase) {
    if (!coder.bit(this.kind, 0)) return 2 + coder.tree(this.short, 8 * phase, 3);
    if (!coder.bit(this.kind, 1)) return 10 + coder.tree(this.middle, 8 * phase, 3);
    return 18 + coder.tree(this.long, 0, 8);
  }
}

class Model {
  state = 0;
  recent = [1, 1, 1, 1]; // distances
  isMatch = chances(16 * STATES);
  isRepeat = chances(STATES);
  isOlder = chances(3 * STATES);
  isLong = chances(16 * STATES);
  slots = chances(4 * 64);
  near = chances(128);
  aligned = chances(16);
  matchLengths = new Lengths();
  repeatLengths = new Lengths();

  constructor(properties) {
    this.contextBits = properties % 9;
    this.placeBits = Math.floor(properties / 9) % 5;
    this.phaseBits = Math.floor(properties / 45);
    need(this.contextBits + this.placeBits <= 4 && this.phaseBits <= 4, "its properties are wrong");
    this.literals = chances(0x300 << (this.contextBits + this.placeBits));
  }

  literal(coder, output, floor) {
    const { bytes, size } = output;
    const place = (size - floor) & ((1 << this.placeBits) - 1);
    const before = size > floor ? bytes[size - 1] : 0;
    const base = 0x300 * ((place << this.contextBits) + (before >> (8 - this.contextBits)));
    // After a match, the byte that would have come next guides the model for as long as it agrees.
    let isGuided = this.state >= LITERAL_STATES;
    const guide = isGuided ? bytes[size - this.recent[0]] : 0;
    let node = 1;
    for (let i = 7; i >= 0; i--) {
      const expected = (guide >> i) & 1;
      const bit = coder.bit(this.literals, base + (isGuided ? 256 * (1 + expected) : 0) + node);
      isGuided &&= bit === expected;
      node = 2 * node + bit;
    }
    output.fill(node - 256, 1);
    this.state = this.state < 4 ? 0 : this.state - (this.state < 10 ? 3 : 6);
  }

  distance(coder, length) {
    const slot = coder.tree(this.slots, 64 * Math.min(length - 2, 3), 6);
    if (slot < 4) return slot + 1;
    const count = (slot >> 1) - 1;
    const lowest = (2 + (slot & 1)) * 2 ** count;
    if (slot < 14) return lowest + 1 + coder.reversed(this.near, lowest - slot, count);
    return lowest + 1 + 16 * coder.direct(count - 4) + coder.reversed(this.aligned, 0, 4);
  }

  // Puts its distance first in `recent`, and returns its length.
  match(coder, phase) {
    const { state, recent } = this;
    const followsLiteral = state < LITERAL_STATES;
    if (!coder.bit(this.isRepeat, state)) {
      const length = this.matchLengths.read(coder, phase);
      this.recent = [this.distance(coder, length), recent[0], recent[1], recent[2]];
      this.state = followsLiteral ? 7 : 10;
      return length;
    }
    let age = 0;
    while (age < 3 && coder.bit(this.isOlder, 3 * state + age)) age++;
    if (age) recent.unshift(...recent.splice(age, 1));
    if (!age && !coder.bit(this.isLong, 16 * state + phase)) {
      this.state = followsLiteral ? 9 : 11;
      return 1;
    }
    this.state = followsLiteral ? 8 : 11;
    return this.repeatLengths.read(coder, phase);
  }

  run(coder, output, floor, count) {
    const end = output.size + count;
    while (output.size < end) {
      const phase = (output.size - floor) & ((1 << this.phaseBits) - 1);
      if (coder.bit(this.isMatch, 16 * this.state + phase)) {
        const length = this.match(coder, phase);
        output.copy(this.recent[0], length, floor);
      } else {
        this.literal(coder, output, floor);
      }
    }
    need(output.size === end && !coder.code && !coder.input.left, "a chunk is wrong");
  }
}

export function readChunks(input, output) {
  let [floor, properties, model] = [output.size, null, null];
  for (let control; (control = input.byte());) {
    if (control === 1 || control >= 0xe0) floor = output.size;
    if (control < 0x80) {
      need(control <= 2, "a chunk is wrong");
      output.add(input.take(input.big(2) + 1));
      continue;
    }
    const [count, size] = [((control & 0x1f) << 16) + input.big(2) + 1, input.big(2) + 1];
    if (control >= 0xc0) properties = input.byte();
    need(properties !== null, "a chunk is wrong");
    if (control >= 0xa0) model = new Model(properties);
    model.run(new RangeDecoder(input.take(size)), output, floor, count);
  }
}
