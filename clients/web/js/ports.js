// The inputs and outputs, as rows of switches over the network. They show the present test vector.
// What is switched or pasted is a draft until it is recorded.
import { choiceNamed, inputs, outputs, readingOf, subjectOf, valueText } from "./device.js";
import { button, byId, counted, fill, html, note, quiet, update } from "./dom.js";
import { changeSession } from "./follow.js";
import { addVectors, attempt, observations, observing } from "./readings.js";
import { on } from "./state.js";
import { isNegative, negate } from "./statement.js";
import { openTab } from "./tabs.js";

const MOST_SWITCHES = 600;
const ROWS = { inputs, outputs };

// For a port's name, its literal; or null, for no reading.
const draft = new Map();

const recorded = () =>
  new Map(
    observations()
      .flat()
      .map((one) => [subjectOf(one), one]),
  );
const differs = (name, read) => draft.has(name) && draft.get(name) !== (read.get(name) ?? null);

// Other inputs make another test vector, in which the old outputs do not count.
const startsVector = (read) => inputs().some((name) => read.has(name) && differs(name, read));

function positions() {
  const read = recorded();
  const kept = (startsVector(read) ? [] : outputs()).concat(inputs());
  return new Map([...kept.map((name) => [name, read.get(name)]), ...draft]);
}

function set(name, literal) {
  draft.set(name, literal);
  show();
}

function bitSwitch(name, literal, changed) {
  const [kind, text, next] = !literal
    ? ["", "·", name]
    : isNegative(literal)
      ? ["fails", "0", null]
      : ["holds", "1", negate(name)];
  return button([html("bdi", {}, name), html("b", {}, text)], () => set(name, next), {
    class: `port ${kind} ${changed}`,
    title: name,
    "aria-label": `${name}: ${literal ? text : "not read"}`,
    "data-key": name,
  });
}

function choiceSwitch({ name, one_of: values }, literal, changed) {
  const option = (value) =>
    html("option", { value, selected: value === literal }, valueText(name, value));
  const onchange = ({ target }) => set(name, target.value || null);
  return html(
    "label",
    { class: `port ${changed}` },
    html("bdi", {}, name),
    html(
      "select",
      { "data-key": name, onchange },
      html("option", { value: "" }, "·"),
      values.map(option),
    ),
  );
}

function show() {
  byId("ports").hidden = !inputs().length && !outputs().length;
  const [read, now] = [recorded(), positions()];
  const port = (name) => {
    const [choice, changed] = [choiceNamed(name), differs(name, read) ? "changed" : ""];
    return (choice ? choiceSwitch : bitSwitch)(choice ?? name, now.get(name), changed);
  };
  for (const [row, names] of Object.entries(ROWS)) {
    const rest = names().length - MOST_SWITCHES;
    update(
      byId(row),
      names().slice(0, MOST_SWITCHES).map(port),
      rest > 0 && quiet(`and ${rest} more, which pasted bits reach`),
    );
    byId(`${row}-bits`).hidden = !names().length || names().some(choiceNamed);
  }
  byId("record").textContent = startsVector(read) ? "Record as a new vector" : "Record";
}

// The steps that make the present vector again, without the readings of these ports.
function without(names) {
  const first = observations().findIndex((one) => one.some((l) => names.has(subjectOf(l))));
  const undone = first < 0 ? [] : observations().slice(first);
  const kept = undone.map((one) => one.filter((literal) => !names.has(subjectOf(literal))));
  return [
    ...undone.map(() => ["session.undo"]),
    ...kept.filter((one) => one.length).map(observing),
  ];
}

async function record() {
  const read = recorded();
  const changed = new Set([...draft.keys()].filter((name) => differs(name, read)));
  const literals = [...changed].map((name) => draft.get(name)).filter(Boolean);
  if (startsVector(read)) await addVectors([[...positions().values()].filter(Boolean)]);
  else if (!changed.size) throw new Error("Set a switch, or paste some bits, first.");
  else await changeSession(...without(changed), ...(literals.length ? [observing(literals)] : []));
  draft.clear();
  show();
  openTab("diagnosis");
}

// A line of bits as [name, literal or null]. The inputs' may have the outputs' after them.
function parseBits(line, row) {
  const bits = [...line.replace(/->|[\s,;:|_/→]/g, "")];
  const odd = bits.find((bit) => !/[01x?-]/i.test(bit));
  if (odd) throw new Error(`“${odd}” is no bit. Use 0, 1, and x for what was not read.`);
  const own = ROWS[row]();
  const names = row === "inputs" && bits.length > own.length ? [...own, ...outputs()] : own;
  if (bits.length !== names.length || names.some(choiceNamed)) {
    const both = row === "inputs" ? `, or ${own.length + outputs().length} with the outputs` : "";
    throw new Error(
      `That is ${counted(bits.length, "bit")}. The ${row} take ${own.length}${both}.`,
    );
  }
  return names.map((name, i) => [name, readingOf(name, bits[i]) ?? null]);
}

function takeBits(row) {
  const input = byId(`${row}-bits`);
  if (!input.value.trim()) return;
  for (const [name, literal] of parseBits(input.value, row)) draft.set(name, literal);
  input.value = "";
  show();
}

async function takeLines(lines) {
  const rows = lines.map((line, i) => {
    try {
      return parseBits(line, "inputs").flatMap(([, literal]) => literal ?? []);
    } catch (error) {
      throw new Error(`Vector ${i + 1}: ${error.message}`);
    }
  });
  await addVectors(rows.filter((literals) => literals.length));
  openTab("diagnosis");
}

// One line sets the switches. Several are recorded, as a test vector each.
function takePaste(event, row) {
  const lines = event.clipboardData
    .getData("text")
    .split(/[\r\n]+/)
    .filter((one) => one.trim());
  event.preventDefault();
  fill(byId("ports-status"));
  if (lines.length > 1 && row === "inputs")
    return attempt(() => takeLines(lines), byId("ports-status"));
  event.target.value = lines.join(" ");
  try {
    takeBits(row);
  } catch (error) {
    fill(byId("ports-status"), note("bad", error.message));
  }
}

export function initPorts() {
  byId("ports").addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(async () => {
      Object.keys(ROWS).forEach(takeBits);
      await record();
    }, byId("ports-status"));
  });
  for (const row of Object.keys(ROWS)) {
    byId(`${row}-bits`).addEventListener("paste", (event) => takePaste(event, row));
  }
  on("change", () => {
    const names = new Set([...inputs(), ...outputs()]);
    for (const name of draft.keys()) if (!names.has(name)) draft.delete(name);
    show();
  });
  on("base", () => {
    draft.clear();
    fill(byId("ports-status"));
  });
}
