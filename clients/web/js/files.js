// Reads a dropped or opened file: gzip, UTF-8, UTF-16 or Windows-1252, in any of the formats.

const BY_EXTENSION = new Map(
  Object.entries({
    base: "base",
    atms: "base",
    kb: "base",
    cnf: "dimacs",
    dimacs: "dimacs",
    gcnf: "gcnf",
    wcnf: "wcnf",
    bench: "bench",
    json: "json",
  }),
);

async function bytesOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const unpacked = new Response(file.stream().pipeThrough(new DecompressionStream("gzip")));
  return new Uint8Array(
    await unpacked.arrayBuffer().catch(() => {
      throw new Error(`${file.name}: the gzip data is damaged or cut short.`);
    }),
  );
}

function decode(bytes) {
  const [first, second] = bytes;
  const isLittle = (first === 0xff && second === 0xfe) || second === 0;
  const isBig = (first === 0xfe && second === 0xff) || first === 0;
  if (isLittle || isBig)
    return { text: new TextDecoder(isBig ? "utf-16be" : "utf-16le").decode(bytes) };
  try {
    return { text: new TextDecoder("utf-8", { fatal: true }).decode(bytes) };
  } catch {
    const warning = "The file is not UTF-8, and was read as Windows-1252.";
    return { text: new TextDecoder("windows-1252").decode(bytes), warning };
  }
}

// The format that a text plainly has, if any.
export function evidentFormat(text) {
  const head = text.slice(0, 100000);
  const header = /^[ \t]*p\s+(cnf|gcnf|wcnf)\s+\d[\d \t]*$/m.exec(head);
  if (header) return BY_EXTENSION.get(header[1]);
  if (/^\s*\{\s*"/.test(head)) return "json";
  return /^[ \t]*INPUT\s*\([^;\n]*$/im.test(head) ? "bench" : undefined;
}

// Returns {text, format, warning}, with no format when that is unclear.
export async function readFile(file) {
  const { text, warning } = decode(await bytesOf(file));
  const extension = /\.([^.]+)$/.exec(file.name.toLowerCase().replace(/\.gz$/, ""))?.[1];
  const plain = text.replace(/\r\n?/g, "\n");
  return { text: plain, warning, format: BY_EXTENSION.get(extension) ?? evidentFormat(plain) };
}
