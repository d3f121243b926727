// The bar over the network, which says what narrows every answer: the focus and the readings.

import { isOfPort } from "./device.js";
import { button, byId, counted, html, update } from "./dom.js";
import { changeSession, showTrouble } from "./follow.js";
import { call } from "./rpc.js";
import { chips, readingChip } from "./sets.js";
import { on, state } from "./state.js";

const setFocus = (focus) => changeSession(["session.focus", { focus }]);

export function focusOn(symbol) {
  call("cone", { kb: state.kb, symbols: [symbol] })
    .then(({ symbols }) => setFocus({ symbols }))
    .catch(showTrouble);
}

function show() {
  const { symbols, assumptions } = state.session?.focus ?? {};
  const parts = [
    symbols && counted(symbols.length, "symbol"),
    assumptions && counted(assumptions.length, "assumption"),
  ].filter(Boolean);
  const readings = (state.session?.observations.flat() ?? []).filter((one) => !isOfPort(one));
  const lift = () => setFocus({}).catch(showTrouble);
  byId("key-focus").hidden = !parts.length;
  update(
    byId("scope"),
    parts.length > 0 &&
      html(
        "span",
        { class: "tag" },
        `Focus on ${parts.join(" and ")} `,
        button("Lift", lift, { class: "link", id: "lift-focus" }),
      ),
    readings.length > 0 &&
      html("span", { class: "quiet" }, "Given ", chips(readings, readingChip, 8)),
  );
}

export const initScope = () => on("change", show);
