// The editor: a typed text or dropped files, and loading them into the base.
import { confirmLoss } from "./dialogs.js";
import { byId, counted, fill, html, note, quiet } from "./dom.js";
import { readFile } from "./files.js";
import { look } from "./follow.js";
import { initGutter, markLine, markMistake } from "./gutter.js";
import { addVectors } from "./readings.js";
import { allowing, call } from "./rpc.js";
import { on, state } from "./state.js";
import { openTab, showLabel } from "./tabs.js";
import { readVectors } from "./vectors.js";

const LONGEST_EDITED = 200000; // Past this a text area grows sluggish.
const MOST_SHOWN_UNASKED = 2000; // statements
const MOST_BESIDE_THE_EDITOR = 40; // statements of a device; a larger one needs the room
const MOST_WARNINGS = 20;
const IS_CSV = /\.[ct]sv(\.(gz|xz|bz2|zst))?$/i;
const hint = byId("text").placeholder;

let texts = [{ text: "" }]; // each {name, text}; together they are one model
let shown = texts[0];
let isEdited = false;
let isReplacingAll = false;
let isNewBase = true;
let lastLoaded = null; // the base and revision that hold nothing but what was loaded from here

const say = (...notes) => fill(byId("load-status"), notes);
const isHeld = () => shown.text.length > LONGEST_EDITED && !byId("text").value;

function offerOptions(format) {
  for (const label of byId("load-options").children) {
    label.hidden = !label.dataset.formats.split(" ").includes(format);
  }
}

// Those in view. Any other would be left over from another text.
function options() {
  const read = (id, value) => (byId(id).parentNode.hidden ? undefined : value(byId(id)));
  const flag = ({ checked }) => checked || undefined;
  return {
    soft: read("soft", flag),
    names: read("names", flag),
    mission_time: read("mission-time", ({ value }) => (value ? Number(value) : undefined)),
    top: read("top", ({ value }) => value.trim() || undefined),
  };
}

function showEditor(isShown) {
  byId("source").hidden = !isShown;
  byId("toggle-editor").textContent = isShown ? "Hide editor" : "Show editor";
}

function showText(index) {
  shown = texts[index];
  const isLong = shown.text.length > LONGEST_EDITED;
  byId("texts").selectedIndex = index;
  byId("text").value = isLong ? "" : shown.text;
  byId("text").placeholder = isLong
    ? "This text is too long to show.\nLoad still sends all of it."
    : hint;
  byId("text").scrollTop = 0;
  markLine(0);
}

function setTexts(files) {
  [texts, isEdited] = [files, false];
  fill(
    byId("texts"),
    texts.map(({ name }) => html("option", {}, name)),
  );
  byId("texts").hidden = texts.length < 2;
  showText(0);
  say();
}

function setFormat(format) {
  byId("format").value = format;
  offerOptions(format);
}

export async function mayOverwriteText() {
  const isAtRisk = isEdited && byId("text").value.trim();
  return !isAtRisk || confirmLoss("Discard what you have typed in the editor?", "Discard");
}

export function showLoadedText(file, revision) {
  setTexts([file]);
  setFormat("auto");
  lastLoaded = { kb: state.kb, revision };
}

function showFailure(error) {
  showEditor(true);
  if (error.kind !== "syntax") return say(note("bad", error.message));
  const { line, column } = error.data;
  showText((error.data.text ?? 1) - 1);
  const start = Math.max(column - 60, 0);
  const excerpt = isHeld() && shown.text.split("\n", line)[line - 1]?.slice(start, column + 60);
  const place = shown.name ? `${shown.name}:${line}:${column}` : `Line ${line}, column ${column}`;
  say(
    note(
      "bad",
      html("strong", {}, `${place}: `),
      error.message,
      excerpt && html("pre", {}, excerpt),
    ),
  );
  if (!isHeld()) markMistake(line, column);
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

function showLoaded({ statements, format, warnings }, notes) {
  const named = (words) => words.replace(/^text (\d+)(?=[,:])/, (_, i) => texts[i - 1].name);
  const all = [...notes, ...warnings.map(named)];
  markLine(0);
  offerOptions(format);
  say(
    note("good", `Loaded ${counted(statements, "statement")}, as ${format}.`),
    all.slice(0, MOST_WARNINGS).map((words) => note("warn", words)),
    all.length > MOST_WARNINGS &&
      quiet(`And ${counted(all.length - MOST_WARNINGS, "more warning")}.`),
  );
}

async function load(replace, notes = []) {
  if (!texts.some(({ text }) => text.trim()))
    return say(note("", "Type a base first, or pick an example."));
  const { kb } = state;
  const info = await call("kb.info", { kb });
  if (replace && !(await mayReplace(kb, info))) return;
  say(note("", "Loading…"));
  const result = await call("load", {
    kb,
    format: byId("format").value,
    texts: texts.map(({ name, text }) => ({ file: name, text })),
    replace,
    if_revision: replace ? info.revision : undefined,
    ...options(),
  });
  if (replace) lastLoaded = { kb, revision: result.revision };
  showLoaded(result, notes);
  await look();
  if (result.tops?.length) showLabel(result.tops[0]);
  else if (result.inputs?.length) openTab("diagnosis");
}

// A model's files replace the base, and then CSV files are taken as test vectors.
async function loadFiles(chosen) {
  const files = await Promise.all(chosen.map(readFile));
  const { model = [], csv = [] } = Object.groupBy(files, ({ name }) =>
    IS_CSV.test(name) ? "csv" : "model",
  );
  if (model.length) {
    if (!(await mayOverwriteText())) return;
    showEditor(true);
    setTexts(model);
    setFormat("auto");
    const before = lastLoaded;
    await load(
      true,
      model.flatMap(({ warning }) => warning ?? []),
    );
    if (lastLoaded === before) return;
  }
  if (!csv.length) return;
  await addVectors((await Promise.all(csv.map(readVectors))).flat());
  openTab("diagnosis");
}

// The format `rules` reads best, but only JSON can hold every base.
async function exported() {
  const as = (format) => call("export", { kb: state.kb, format });
  const rules = await as("rules").catch(allowing("unsupported"));
  return { text: (rules ?? (await as("json"))).text };
}

async function showBase() {
  if (!(await mayOverwriteText())) return;
  setTexts([await exported()]);
  setFormat("auto");
}

// A base that is not empty opens with its text, and a device ready for its readings.
async function greetBase() {
  const [{ kb, info }, before] = [state, texts];
  if (info.inputs?.length && info.statements > MOST_BESIDE_THE_EDITOR) {
    showEditor(false);
    openTab("diagnosis");
  }
  if (!info.statements || info.statements > MOST_SHOWN_UNASKED) return;
  const file = await exported();
  if (state.kb !== kb || texts !== before || isEdited) return;
  setTexts([file]);
  setFormat("auto");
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
    loadFiles([...event.dataTransfer.files]).catch(showFailure);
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
    const files = [...target.files];
    target.value = "";
    return loadFiles(files);
  });
  listen("texts", "change", ({ target }) => showText(target.selectedIndex));
  listen("format", "change", ({ target }) => setFormat(target.value));
  listen("toggle-editor", "click", () => showEditor(byId("source").hidden));
  listen(
    "text",
    "keydown",
    (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && load(true),
  );
  listen("text", "input", ({ target }) => {
    // What replaces a whole text is no longer that file, whose name would suggest its format.
    if (texts.length === 1 && isReplacingAll) shown.name = undefined;
    [isEdited, shown.text, target.placeholder] = [true, target.value, hint];
  });
  listen("text", "beforeinput", ({ target }) => {
    isReplacingAll = target.selectionEnd - target.selectionStart === target.value.length;
  });
  on("base", () => (isNewBase = true));
  on("change", () => {
    if (isNewBase) greetBase().catch(showFailure);
    isNewBase = false;
  });
}
