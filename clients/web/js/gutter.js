// The editor's line numbers, and its mark on the line of a mistake.

import { byId } from "./dom.js";

let badLine = 0;

function align() {
  const text = byId("text");
  const { lineHeight, paddingTop } = getComputedStyle(text);
  const top = parseFloat(paddingTop) + (badLine - 1) * parseFloat(lineHeight) - text.scrollTop;
  byId("gutter").style.top = `${-text.scrollTop}px`;
  byId("bad-line").style.top = `${top}px`;
}

// Numbers the lines, and marks one of them, or none for 0.
export function markLine(line) {
  const lines = byId("text").value.split("\n");
  badLine = line;
  byId("gutter").textContent = lines.map((_, i) => i + 1).join("\n");
  byId("bad-line").hidden = !line;
  byId("text").setAttribute("aria-invalid", line > 0);
  align();
}

// Also puts the caret at the place. A column counts characters, and a caret UTF-16 units.
export function markMistake(line, column) {
  const text = byId("text");
  const lines = text.value.split("\n");
  const before = [
    ...lines.slice(0, line - 1),
    [...(lines[line - 1] ?? "")].slice(0, column - 1).join(""),
  ];
  const caret = before.join("\n").length;
  text.focus();
  text.setSelectionRange(caret, caret);
  text.scrollTop = line * parseFloat(getComputedStyle(text).lineHeight) - text.clientHeight / 2;
  markLine(line);
}

export function initGutter() {
  byId("text").addEventListener("scroll", align);
  byId("text").addEventListener("input", () => markLine(0));
}
