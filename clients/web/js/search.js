// Finds symbols by a part of their name.

import { byId, fill, html } from "./dom.js";
import { hasSymbol, showTrouble } from "./follow.js";
import { call } from "./rpc.js";
import { state } from "./state.js";
import { showLabel } from "./tabs.js";

// Offers the base's symbols in the input's list while the user types.
export function suggestSymbols(input) {
  input.addEventListener("input", async () => {
    const search = input.value;
    input.setCustomValidity("");
    if (!search) return;
    const found = await call("symbols", { kb: state.kb, search, limit: 12 }).catch(() => null);
    if (found && input.value === search) {
      fill(
        input.list,
        found.symbols.map((value) => html("option", { value })),
      );
    }
  });
}

export async function noSuchSymbol(name) {
  const [near] = (await call("symbols", { kb: state.kb, near: name, limit: 1 })).symbols;
  return `This base has no such symbol.${near ? ` Did you mean ${near}?` : ""}`;
}

export function complain(input, message) {
  input.setCustomValidity(message);
  input.reportValidity();
}

// The symbol that the input names. If the base has none, it says so there and returns null.
async function knownSymbol(input) {
  for (const name of new Set([input.value, input.value.trim()])) {
    if (await hasSymbol(name)) return name;
  }
  complain(input, await noSuchSymbol(input.value));
  return null;
}

export function initSearch() {
  const input = byId("search");
  const go = async () => {
    const symbol = input.value && (await knownSymbol(input));
    if (!symbol) return;
    input.value = "";
    showLabel(symbol);
  };
  suggestSymbols(input);
  byId("search-form").addEventListener("submit", (event) => {
    event.preventDefault();
    go().catch(showTrouble);
  });
}
