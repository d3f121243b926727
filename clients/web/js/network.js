// The justification network: keeps it drawn, and takes its clicks and keys.

import { byId, counted, fill } from "./dom.js";
import { draw } from "./drawing.js";
import { mayFitWhole, neighbourhood } from "./neighbourhood.js";
import { paint } from "./paint.js";
import { on, state } from "./state.js";
import { isNegative } from "./statement.js";
import { chooseSymbol } from "./tabs.js";
import { Task } from "./task.js";
import { bringForward, initViewport, present, reveal } from "./viewport.js";

const EMPTY = { symbols: [], links: [], edges: [] };
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
let drawing = EMPTY;
let drawn = {};
let wantsAll = false;
let hasNewCentres = false;

const boxOf = (symbol) => drawing.symbols.find((box) => box.symbol === symbol);
const boxAt = (event) => boxOf(event.target.closest(".symbol")?.dataset.key);

// The network is one stop for the Tab key, and the arrow keys move within it.
function makeTabStop(chosen) {
  for (const box of drawing.symbols) box.node.tabIndex = box === chosen ? 0 : -1;
}

function show(part) {
  const signature = JSON.stringify([part, [...part.more]]);
  if (signature !== drawn.signature) {
    drawing = draw(part);
    fill(
      byId("drawing"),
      [drawing.edges, drawing.links, drawing.symbols].flat().map(({ node }) => node),
    );
    const place = JSON.stringify([part.centres, wantsAll]);
    present(drawing, drawn.place === place);
    makeTabStop(
      boxAt({ target: document.activeElement }) ?? boxOf(state.selected) ?? drawing.symbols[0],
    );
    byId("key-negated").hidden = !drawing.edges.some(({ literal }) => isNegative(literal));
    drawn = { signature, place };
  }
  paint(drawing, state);
}

const task = new Task("Drawing", byId("extent"), async (signal) => {
  const part = await neighbourhood(state, wantsAll, signal);
  show(part);
  if (hasNewCentres && !part.centres) bringForward(state.centres.map(boxOf).filter(Boolean));
  hasNewCentres = false;
  fill(
    byId("extent"),
    part.centres &&
      `Showing ${part.links.length} of ${counted(state.info.statements, "statement")}. ` +
        "Click a symbol to move there.",
  );
  byId("draw-all").hidden = !wantsAll && !(part.centres && mayFitWhole(state.info));
  byId("draw-all").textContent = wantsAll ? "Draw a part" : "Draw all";
});

function nearest(from, [dx, dy]) {
  const cost = (box) => {
    const along = (box.x - from.x) * dx + (box.y - from.y) * dy;
    const across = Math.abs((box.x - from.x) * dy) + Math.abs((box.y - from.y) * dx);
    return along > 1 ? along + 2 * across : Infinity;
  };
  return drawing.symbols.reduce((best, box) => (cost(box) < cost(best) ? box : best), from);
}

function choose(box) {
  if (box)
    chooseSymbol(
      box.symbol,
      box.assumptions.map(({ literal }) => literal),
    );
}

function takeKey(event) {
  const box = boxAt(event);
  if (!box) return;
  if (event.key in DIRECTIONS) nearest(box, DIRECTIONS[event.key]).node.focus();
  else if (event.key === "Enter" || event.key === " ") choose(box);
  else return;
  event.preventDefault();
}

function takeFocus(event) {
  const box = boxAt(event);
  if (!box) return;
  makeTabStop(box);
  if (box.node.matches(":focus-visible")) reveal(box);
}

function followSelection() {
  if (!state.info) return;
  paint(drawing, state);
  hasNewCentres = true;
  task.start();
}

export function initNetwork() {
  initViewport();
  byId("network").addEventListener("click", (event) => choose(boxAt(event)));
  byId("network").addEventListener("keydown", takeKey);
  // On the SVG element itself, a focus listener would make it one more stop for the Tab key.
  byId("stage").addEventListener("focusin", takeFocus);
  byId("draw-all").addEventListener("click", () => {
    wantsAll = !wantsAll;
    task.start();
  });
  on("paint", () => paint(drawing, state));
  on("select", followSelection);
  on("change", () => task.refresh());
  on("base", () => {
    task.clear();
    [drawing, drawn, wantsAll] = [EMPTY, {}, false];
    fill(byId("drawing"));
  });
}
