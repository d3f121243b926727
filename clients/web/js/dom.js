// Makes elements. A string is always a text node, so no symbol can ever become markup.

export const byId = (id) => document.getElementById(id);

const isShown = (child) => child !== null && child !== undefined && child !== false;
const flatten = (children) => children.flat(Infinity).filter(isShown);

function dress(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name.slice("on".length), value);
    else if (isShown(value)) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...flatten(children));
  return node;
}

export function html(tag, attributes = {}, ...children) {
  return dress(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return dress(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

const lastUpdates = new WeakMap();

// Replaces the children. The keyboard's focus moves to the new element with the same data-key.
export function fill(parent, ...children) {
  const key = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  lastUpdates.delete(parent);
  parent.replaceChildren(...flatten(children));
  if (!key) return;
  const heirs = [...parent.querySelectorAll("[data-key]")];
  (heirs.find((node) => node.dataset.key === key) ?? heirs[0])?.focus({ preventScroll: true });
}

// The same, unless nothing would change. A redraw loses a click that is under way, and on a busy
// base there is one every second.
export function update(parent, ...children) {
  const next = html("div", {}, children);
  if (lastUpdates.get(parent)?.isEqualNode(next)) return;
  const copy = next.cloneNode(true);
  fill(parent, [...next.childNodes]);
  lastUpdates.set(parent, copy);
}

export const note = (tone, ...children) => html("div", { class: `note ${tone}` }, children);
export const quiet = (...children) => html("p", { class: "quiet" }, children);

export function button(text, onclick, attributes = {}) {
  return html("button", { type: "button", onclick, ...attributes }, text);
}

export function fillChoices(select, names, chosen) {
  const same = names.length === select.length && names.every((name, i) => select[i].value === name);
  if (!same)
    fill(
      select,
      names.map((name) => html("option", { value: name }, name)),
    );
  if (chosen !== undefined) select.value = chosen;
}

// Counts past 2^53 come as strings.
export function counted(count, noun, plural = `${noun}s`) {
  return `${BigInt(count).toLocaleString("en")} ${Number(count) === 1 ? noun : plural}`;
}
