// gzip, bzip2, xz and zstd. A file's first bytes say whether it is packed, and not its name.
// Browsers have only gzip, and the page may load nothing from elsewhere, so the rest are here.
import { Output, TooLarge } from "./output.js";

async function gunzip(bytes, output) {
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const reader = stream.getReader();
  for (let piece; (piece = (await reader.read()).value);) output.add(piece);
}

const inModule = (path) => async (bytes, output) => (await import(path)).decode(bytes, output);

const PACKINGS = [
  ["gzip", /^1f8b/, gunzip],
  ["bzip2", /^425a683[1-9](314159265359|177245385090)/, inModule("./bzip2.js")],
  ["xz", /^fd377a585a00/, inModule("./xz.js")],
  ["zstd", /^(28b52ffd|5.2a4d18)/, inModule("./zstd.js")],
];

export async function unpack(bytes) {
  const head = [...bytes.subarray(0, 10)].map((byte) => byte.toString(16).padStart(2, "0"));
  const [packing, , decode] = PACKINGS.find(([, mark]) => mark.test(head.join(""))) ?? [];
  if (!packing) return bytes;
  const output = new Output();
  await decode(bytes, output).catch((error) => {
    if (error instanceof TooLarge) throw error;
    throw new Error(`the ${packing} data is damaged or cut short (${error.message}).`);
  });
  return output.from(0);
}
