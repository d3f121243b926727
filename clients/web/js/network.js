// The justification network: keeps it drawn, and takes its clicks and keys.

import { byId, counted, fill } from "./dom.js";
import { draw } from "./drawing.js";
import { neighbourhood } from "./neighbourhood.js";
import { paint } from "./paint.js";
import { on, state } from "./state.js";
import { isNegative } from "./statement.js";
import { chooseSymbol } from "./tabs.js";
import { Task } from "./task.js";
import { initViewport, present, reveal } from "./viewport.js";

const EMPTY = { symbols: [], links: [], edges: [] };
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
let drawing = EMPTY;
let drawn = {};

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
    present(drawing, boxOf(part.centre), drawn.signature && drawn.centre === part.centre);
    makeTabStop(
      boxAt({ target: document.activeElement }) ?? boxOf(state.selected) ?? drawing.symbols[0],
    );
    byId("key-negated").hidden = !drawing.edges.some(({ literal }) => isNegative(literal));
    drawn = { signature, centre: part.centre };
  }
  paint(drawing, state);
}

const task = new Task("Drawing", byId("extent"), async (signal) => {
  const part = await neighbourhood(state, signal);
  show(part);
  fill(
    byId("extent"),
    part.centre &&
      `Showing ${part.links.length} of ${counted(state.info.statements, "statement")}. ` +
        "Click a symbol to move there.",
  );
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
  if (drawn.centre || !drawn.signature) task.start();
  else if (boxOf(state.selected)) reveal(boxOf(state.selected));
}

export function initNetwork() {
  initViewport();
  byId("network").addEventListener("click", (event) => choose(boxAt(event)));
  byId("network").addEventListener("keydown", takeKey);
  // On the SVG element itself, a focus listener would make it one more stop for the Tab key.
  byId("stage").addEventListener("focusin", takeFocus);
  on("paint", () => paint(drawing, state));
  on("select", followSelection);
  on("change", () => task.refresh());
  on("base", () => {
    task.clear();
    [drawing, drawn] = [EMPTY, {}];
    fill(byId("drawing"));
  });
}
