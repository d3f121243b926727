// Pans and zooms the drawing.

import { byId } from "./dom.js";

const [SMALLEST, READABLE, LARGEST_FIT, LARGEST] = [0.02, 0.6, 1.3, 4];
const SURROUNDINGS = 150;
const MARGIN = 16;
const view = { x: 0, y: 0, scale: 1 };
let content = { width: 0, height: 0 };
let arrange = fit; // what sets the view when the frame changes; null once the user has moved it

const frame = () => byId("network").getBoundingClientRect();

function move(x, y, scale = view.scale) {
  Object.assign(view, { x, y, scale });
  byId("drawing").setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
}

// An area is a rectangle of the drawing, given by its middle and its size.
function scaleFor(area) {
  const { width, height } = frame();
  return Math.min((width - 2 * MARGIN) / area.width, (height - 2 * MARGIN) / area.height) || 1;
}

function areaAround(boxes) {
  const span = (axis) => {
    const places = boxes.map((box) => box[axis]);
    const [low, high] = [Math.min(...places), Math.max(...places)];
    return [(low + high) / 2, high - low + 2 * SURROUNDINGS];
  };
  const [[x, width], [y, height]] = [span("x"), span("y")];
  return { x, y, width, height };
}

function show(area, largest) {
  const { width, height } = frame();
  const scale = Math.min(Math.max(scaleFor(area), SMALLEST), largest);
  move(width / 2 - area.x * scale, height / 2 - area.y * scale, scale);
}

function fit() {
  const { width, height } = content;
  arrange = fit;
  show({ x: width / 2, y: height / 2, width, height }, LARGEST_FIT);
}

// Shows all of a new drawing.
export function present(drawing, keepsUsersView) {
  content = drawing;
  if (arrange || !keepsUsersView) fit();
}

// Moves to as many of the first boxes as can be read at once, unless all can be read where they are.
export function bringForward(boxes) {
  if (!boxes.length || (view.scale >= READABLE && boxes.every(isInView))) return;
  const largest = Math.max(view.scale, 1);
  arrange = () => {
    const shown = [...boxes];
    while (shown.length > 1 && scaleFor(areaAround(shown)) < READABLE) shown.pop();
    show(areaAround(shown), largest);
  };
  arrange();
}

function isInView(box) {
  const { width, height } = frame();
  const [x, y] = [view.x + box.x * view.scale, view.y + box.y * view.scale];
  const [halfWidth, halfHeight] = [(box.width * view.scale) / 2, (box.height * view.scale) / 2];
  return x >= halfWidth && x <= width - halfWidth && y >= halfHeight && y <= height - halfHeight;
}

export function reveal(box) {
  const { width, height } = frame();
  if (!isInView(box)) move(width / 2 - box.x * view.scale, height / 2 - box.y * view.scale);
}

function zoom(factor, x = frame().width / 2, y = frame().height / 2) {
  const scale = Math.min(Math.max(view.scale * factor, SMALLEST), LARGEST);
  const ratio = scale / view.scale;
  arrange = null;
  move(x - (x - view.x) * ratio, y - (y - view.y) * ratio, scale);
}

function drag(event) {
  if (event.button !== 0 || event.target.closest(".symbol")) return;
  const network = byId("network");
  const [x, y] = [view.x - event.clientX, view.y - event.clientY];
  const follow = (moved) => {
    arrange = null;
    move(x + moved.clientX, y + moved.clientY);
  };
  network.setPointerCapture(event.pointerId);
  network.addEventListener("pointermove", follow);
  network.addEventListener(
    "lostpointercapture",
    () => network.removeEventListener("pointermove", follow),
    { once: true },
  );
}

export function initViewport() {
  const network = byId("network");
  network.addEventListener("pointerdown", drag);
  network.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      zoom(Math.exp(-event.deltaY / 500), event.clientX - frame().x, event.clientY - frame().y);
    },
    { passive: false },
  );
  byId("zoom-in").addEventListener("click", () => zoom(1.25));
  byId("zoom-out").addEventListener("click", () => zoom(0.8));
  byId("zoom-fit").addEventListener("click", fit);
  new ResizeObserver(() => arrange?.()).observe(network);
}
