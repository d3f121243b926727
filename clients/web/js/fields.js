// Makes an input for a JSON Schema. Each is {node, read}, and `read()` is undefined when it is blank.

import { button, fill, html } from "./dom.js";

const WORD = /(-?)("(?:[^"\\]|\\.)*")|[^\s,]+/g;
const plainMinus = (literal) => literal.replace(/^¬/, "-");

export function words(text) {
  return [...text.matchAll(WORD)].map(([all, sign, quoted]) =>
    quoted ? sign + JSON.parse(quoted) : plainMinus(all),
  );
}

function line(name, attributes, parse) {
  const node = html("input", {
    "aria-label": name,
    autocomplete: "off",
    spellcheck: "false",
    ...attributes,
  });
  return { node, read: () => (node.value.trim() ? parse(node.value.trim()) : undefined) };
}

function checkbox(name, schema) {
  const usual = schema.default === true;
  const node = html("input", { type: "checkbox", "aria-label": name });
  node.checked = usual;
  return { node, read: () => (node.checked === usual ? undefined : node.checked) };
}

function choice(name, schema) {
  const node = html(
    "select",
    { "aria-label": name },
    html("option", { value: "" }, schema.default ? `(${schema.default})` : ""),
    schema.enum.map((value) => html("option", {}, value)),
  );
  return { node, read: () => node.value || undefined };
}

function record(name, { properties }) {
  const parts = Object.entries(properties).map(([key, schema]) => [
    key,
    inputFor(`${name} ${key}`, schema),
  ]);
  const read = () => {
    const given = parts
      .map(([key, part]) => [key, part.read()])
      .filter(([, value]) => value !== undefined);
    return given.length ? Object.fromEntries(given) : undefined;
  };
  if (parts.length === 1) return { node: parts[0][1].node, read };
  return {
    node: html(
      "div",
      { class: "record" },
      parts.map(([key, part]) => [html("span", {}, key), part.node]),
    ),
    read,
  };
}

// A number for each name. What is no number is sent as it is, for the daemon to refuse.
function numbers(name) {
  const entry = (word) => {
    const [, key, value = ""] = /^(.*?)(?:=([^=]*))?$/s.exec(word);
    return [key, value && Number.isFinite(Number(value)) ? Number(value) : value];
  };
  return line(name, { placeholder: "a=2 b=0.5" }, (text) =>
    Object.fromEntries(words(text).map(entry)),
  );
}

function rows(name, items) {
  const parts = [];
  const add = button(
    "Add one",
    () => {
      parts.push(inputFor(`${name} ${parts.length + 1}`, items));
      add.before(parts.at(-1).node);
      add.parentNode.querySelector(`[aria-label^="${name} ${parts.length}"]`).focus();
    },
    { class: "link" },
  );
  const read = () => {
    const given = parts.map((part) => part.read()).filter((value) => value !== undefined);
    return given.length ? given : undefined;
  };
  return { node: html("div", { class: "rows" }, add), read };
}

function list(name, { items }) {
  if (items.type === "integer")
    return line(name, { placeholder: "1 2 3" }, (text) => words(text).map(Number));
  if (items.type !== "string") return rows(name, items);
  return line(name, { placeholder: items.title === "symbol" ? 'a b "c d"' : 'a -b "c d"' }, words);
}

function alternatives(name, { oneOf }) {
  const title = (schema) =>
    schema.title ?? schema.enum?.[0] ?? Object.keys(schema.properties ?? { list: 0 })[0];
  const parts = oneOf.map((schema) =>
    schema.enum?.length === 1 ? { node: null, read: () => schema.enum[0] } : inputFor(name, schema),
  );
  const slot = html("span", { class: "slot" }, parts[0].node);
  const kind = html(
    "select",
    { "aria-label": `${name} kind`, onchange: () => fill(slot, parts[kind.selectedIndex].node) },
    oneOf.map((schema) => html("option", {}, title(schema))),
  );
  return {
    node: html("div", { class: "row" }, kind, slot),
    read: () => parts[kind.selectedIndex].read(),
  };
}

export function inputFor(name, schema) {
  if (schema.oneOf) return alternatives(name, schema);
  if (schema.enum) return choice(name, schema);
  switch (schema.type) {
    case "boolean":
      return checkbox(name, schema);
    case "array":
      return list(name, schema);
    case "object":
      return schema.properties ? record(name, schema) : numbers(name);
    case "integer":
      return line(
        name,
        { type: "number", min: schema.minimum, placeholder: schema.default },
        Number,
      );
    default:
      return line(name, {}, schema.title === "literal" ? plainMinus : String);
  }
}
