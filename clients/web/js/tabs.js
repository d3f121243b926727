// The tabs on the right. Only the open one asks the daemon anything, or marks the network.
// A panel has show(), hide() and refresh(), and may have choose(symbol, assumptions), which takes
// a click in the network and returns true.

import { byId } from "./dom.js";
import { mark, on, select, state } from "./state.js";

let panels;
let open = "label";

export function openTab(name) {
  panels[open].hide();
  open = name;
  mark({});
  for (const other of Object.keys(panels)) {
    byId(other).hidden = other !== name;
    byId(`tab-${other}`).setAttribute("aria-selected", other === name);
    byId(`tab-${other}`).tabIndex = other === name ? 0 : -1;
  }
  if (state.info) panels[name].show();
}

export function showLabel(symbol) {
  select(symbol);
  openTab("label");
}

export function chooseSymbol(symbol, assumptions) {
  if (!panels[open].choose?.(symbol, assumptions)) showLabel(symbol);
}

function moveByArrow(event) {
  const names = Object.keys(panels);
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!step) return;
  openTab(names.at((names.indexOf(open) + step) % names.length));
  byId(`tab-${open}`).focus();
}

export function initTabs(all) {
  panels = all;
  for (const name of Object.keys(panels)) {
    byId(`tab-${name}`).addEventListener("click", () => openTab(name));
  }
  byId("tabs").addEventListener("keydown", moveByArrow);
  on("change", () => panels[open].refresh());
  on("base", () => openTab(open));
  openTab(open);
}
