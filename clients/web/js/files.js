// Reads a dropped or opened file: packed or not, in UTF-8, UTF-16 or Windows-1252. The daemon tells
// its format.
import { unpack } from "./unpack/unpack.js";

function decode(name, bytes) {
  const [first, second] = bytes;
  const isLittle = (first === 0xff && second === 0xfe) || second === 0;
  const isBig = (first === 0xfe && second === 0xff) || first === 0;
  if (isLittle || isBig)
    return { text: new TextDecoder(isBig ? "utf-16be" : "utf-16le").decode(bytes) };
  try {
    return { text: new TextDecoder("utf-8", { fatal: true }).decode(bytes) };
  } catch {
    const text = new TextDecoder("windows-1252").decode(bytes);
    const declared = /^<\?xml[^>]*?\sencoding\s*=\s*["']([-\w.]+)["']/.exec(text)?.[1];
    if (declared) return { text: new TextDecoder(declared, { fatal: true }).decode(bytes) };
    return { text, warning: `${name} is not UTF-8, and was read as Windows-1252.` };
  }
}

// Returns {name, text, warning}.
export async function readFile(file) {
  const { name } = file;
  try {
    const { text, warning } = decode(name, await unpack(new Uint8Array(await file.arrayBuffer())));
    return { name, text: text.replace(/\r\n?/g, "\n"), warning };
  } catch (error) {
    throw new Error(`${name}: ${error.message}`);
  }
}
