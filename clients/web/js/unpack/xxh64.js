// The low half of XXH64 with the seed 0, which is Zstandard's checksum.
const [P1, P2, P3, P4, P5] = [
  0x9e3779b185ebca87n,
  0xc2b2ae3d27d4eb4fn,
  0x165667b19e3779f9n,
  0x85ebca77c2b2ae63n,
  0x27d4eb2f165667c5n,
];

const word = (value) => BigInt.asUintN(64, value);
const rotate = (value, count) => word(value << count) | (value >> (64n - count));
const round = (sum, lane) => word(rotate(word(sum + word(lane * P2)), 31n) * P1);

function stripes(view, end) {
  const sums = BigUint64Array.of(P1 + P2, P2, 0n, -P1);
  for (let at = 0; at < end; at += 8) {
    sums[(at >> 3) & 3] = round(sums[(at >> 3) & 3], view.getBigUint64(at, true));
  }
  const joined = [1n, 7n, 12n, 18n].reduce((hash, count, i) => hash + rotate(sums[i], count), 0n);
  return sums.reduce((hash, sum) => word((hash ^ round(0n, sum)) * P1 + P4), word(joined));
}

export function xxh64(bytes) {
  const [view, size] = [new DataView(bytes.buffer, bytes.byteOffset), bytes.length];
  let at = size - (size % 32);
  let hash = word((at ? stripes(view, at) : P5) + BigInt(size));
  for (; at + 8 <= size; at += 8) {
    hash = word(rotate(hash ^ round(0n, view.getBigUint64(at, true)), 27n) * P1 + P4);
  }
  for (; at + 4 <= size; at += 4) {
    hash = word(rotate(hash ^ word(BigInt(view.getUint32(at, true)) * P1), 23n) * P2 + P3);
  }
  for (; at < size; at++) hash = word(rotate(hash ^ word(BigInt(bytes[at]) * P5), 11n) * P1);
  hash = word((hash ^ (hash >> 33n)) * P2);
  hash = word((hash ^ (hash >> 29n)) * P3);
  return Number((hash ^ (hash >> 32n)) & 0xffffffffn);
}
