// The editor: a typed or dropped text, and loading it into the base.

import { confirmLoss } from "./dialogs.js";
import { byId, counted, fill, html, note } from "./dom.js";
import { evidentFormat, readFile } from "./files.js";
import { look } from "./follow.js";
import { initGutter, markLine, markMistake } from "./gutter.js";
import { allowing, call } from "./rpc.js";
import { state } from "./state.js";

const LONGEST_EDITED = 200000; // Past this a text area grows sluggish.
const hint = byId("text").placeholder;
let heldText = null; // a file too long to show
let isEdited = false;
let lastLoaded = null; // the base and revision that hold nothing but what was loaded from here

const say = (...notes) => fill(byId("load-status"), notes);

function setFormat(format) {
  byId("format").value = format;
  byId("soft-choice").hidden = format !== "dimacs";
}

function showEditor(isShown) {
  byId("source").hidden = !isShown;
  byId("toggle-editor").textContent = isShown ? "Hide editor" : "Show editor";
}

function setText(text, format) {
  isEdited = false;
  heldText = text.length > LONGEST_EDITED ? text : null;
  byId("text").value = heldText ? "" : text;
  byId("text").placeholder = heldText
    ? "This text is too long to show.\nLoad still sends all of it."
    : hint;
  byId("text").scrollTop = 0;
  setFormat(format);
  markLine(0);
  say();
}

export async function mayOverwriteText() {
  const isAtRisk = isEdited && byId("text").value.trim();
  return !isAtRisk || confirmLoss("Discard what you have typed in the editor?", "Discard");
}

export function showLoadedText(text, format, revision) {
  setText(text, format);
  lastLoaded = { kb: state.kb, revision };
}

function showFailure(error) {
  if (error.kind !== "syntax") return say(note("bad", error.message));
  const { line, column } = error.data;
  const excerpt = heldText
    ?.split("\n", line)
    [line - 1]?.slice(Math.max(column - 60, 0), column + 60);
  say(
    note(
      "bad",
      html("strong", {}, `Line ${line}, column ${column}: `),
      error.message,
      excerpt && html("pre", {}, excerpt),
    ),
  );
  if (!heldText) markMistake(line, column);
}

async function mayReplace(kb, { statements, assumptions, revision }) {
  const isOurs = lastLoaded?.kb === kb && lastLoaded.revision === revision;
  return (
    isOurs ||
    statements + assumptions === 0 ||
    confirmLoss(
      `Replace the ${counted(statements, "statement")} and ${counted(assumptions, "assumption")} ` +
        `of the base “${kb}”? This cannot be undone.`,
      "Replace",
    )
  );
}

async function load(replace, warning) {
  const text = heldText ?? byId("text").value;
  if (!text.trim()) return say(note("", "Type a base first, or pick an example."));
  const { kb } = state;
  const info = await call("kb.info", { kb });
  if (replace && !(await mayReplace(kb, info))) return;
  const format = byId("format").value;
  say(note("", "Loading…"));
  const result = await call("load", {
    kb,
    format,
    text,
    replace,
    if_revision: replace ? info.revision : undefined,
    soft: (format === "dimacs" && byId("soft").checked) || undefined,
  });
  if (replace) lastLoaded = { kb, revision: result.revision };
  markLine(0);
  say(
    note("good", `Loaded ${counted(result.statements, "statement")}.`),
    [warning, ...result.warnings]
      .filter(Boolean)
      .slice(0, 3)
      .map((words) => note("warn", words)),
  );
  await look();
}

async function loadFile(file) {
  if (!(await mayOverwriteText())) return;
  showEditor(true);
  const { text, format, warning } = await readFile(file);
  setText(text, format ?? "base");
  await load(true, warning);
}

// The `base` format reads best, but only JSON can hold every base.
async function showBase() {
  if (!(await mayOverwriteText())) return;
  const exported = (format) => call("export", { kb: state.kb, format });
  const plain = await exported("base").catch(allowing("unsupported"));
  setText((plain ?? (await exported("json"))).text, plain ? "base" : "json");
}

function acceptDrops() {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  const highlight = (isOn) => document.body.classList.toggle("dropping", isOn);
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    highlight(true);
  });
  addEventListener("dragleave", () => highlight(false));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    highlight(false);
    loadFile(event.dataTransfer.files[0]).catch(showFailure);
  });
}

export function initEditor() {
  const listen = (id, type, action) =>
    byId(id).addEventListener(type, (event) => Promise.resolve(action(event)).catch(showFailure));
  initGutter();
  acceptDrops();
  listen("load", "click", () => load(true));
  listen("append", "click", () => load(false));
  listen("export", "click", showBase);
  listen("open", "click", () => byId("file").click());
  listen("file", "change", ({ target }) => {
    const [file] = target.files;
    target.value = "";
    return file && loadFile(file);
  });
  listen("format", "change", ({ target }) => setFormat(target.value));
  listen("toggle-editor", "click", () => showEditor(byId("source").hidden));
  listen(
    "text",
    "keydown",
    (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && load(true),
  );
  listen("text", "input", ({ target }) => {
    [isEdited, heldText, target.placeholder] = [true, null, hint];
    setFormat(evidentFormat(target.value) ?? byId("format").value);
  });
}
