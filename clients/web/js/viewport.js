// Pans and zooms the drawing.

import { byId } from "./dom.js";

const [SMALLEST, READABLE, LARGEST_FIT, LARGEST] = [0.05, 0.6, 1.3, 4];
const MARGIN = 16;
const view = { x: 0, y: 0, scale: 1 };
let content = { width: 0, height: 0 };
let centre = { x: 0, y: 0 };
let isUntouched = true;

const frame = () => byId("network").getBoundingClientRect();

function move(x, y, scale = view.scale) {
  Object.assign(view, { x, y, scale });
  byId("drawing").setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
}

function fit(smallest) {
  const { width, height } = frame();
  const fitting = Math.min(
    (width - 2 * MARGIN) / content.width,
    (height - 2 * MARGIN) / content.height,
  );
  const scale = Math.min(Math.max(fitting || 1, smallest), LARGEST_FIT);
  // Along an axis that does not fit, the centre is kept in view, with no needless empty space.
  const offset = (room, size, middle) =>
    size * scale <= room
      ? (room - size * scale) / 2
      : Math.min(Math.max(room / 2 - middle * scale, room - size * scale - MARGIN), MARGIN);
  move(offset(width, content.width, centre.x), offset(height, content.height, centre.y), scale);
}

const settle = () => fit(READABLE);

// Shows a new drawing at a size that can be read. If it then overflows, `box` is kept in view.
export function present(drawing, box, keepsUsersView) {
  [content, centre] = [drawing, box ?? { x: drawing.width, y: drawing.height / 2 }];
  isUntouched ||= !keepsUsersView;
  if (isUntouched) settle();
}

export function reveal(box) {
  const { width, height } = frame();
  const [x, y] = [view.x + box.x * view.scale, view.y + box.y * view.scale];
  const [halfWidth, halfHeight] = [(box.width * view.scale) / 2, (box.height * view.scale) / 2];
  if (x < halfWidth || x > width - halfWidth || y < halfHeight || y > height - halfHeight) {
    move(view.x + width / 2 - x, view.y + height / 2 - y);
  }
}

function zoom(factor, x = frame().width / 2, y = frame().height / 2) {
  const scale = Math.min(Math.max(view.scale * factor, SMALLEST), LARGEST);
  const ratio = scale / view.scale;
  isUntouched = false;
  move(x - (x - view.x) * ratio, y - (y - view.y) * ratio, scale);
}

function drag(event) {
  if (event.button !== 0 || event.target.closest(".symbol")) return;
  const network = byId("network");
  const [x, y] = [view.x - event.clientX, view.y - event.clientY];
  const follow = (moved) => {
    isUntouched = false;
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
  byId("zoom-fit").addEventListener("click", () => {
    isUntouched = false;
    fit(SMALLEST);
  });
  new ResizeObserver(() => isUntouched && settle()).observe(network);
}
