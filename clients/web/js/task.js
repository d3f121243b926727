// Work that may be long. The header shows it while it runs, with the button that stops it.

import { button, byId, fill, note } from "./dom.js";

const SHOWN_AFTER_MS = 400;
const running = new Set();

export class Task {
  #controller = null;
  #isStale = false;

  // `work(signal)` fills `place`. So does a failure or a stop, after which `retreat` is called.
  constructor(name, place, work, retreat = () => {}) {
    Object.assign(this, { name, place, work, retreat });
  }

  // The question has changed, so a run in progress is of no use.
  async start() {
    this.cancel();
    const controller = (this.#controller = new AbortController());
    this.since = performance.now();
    running.add(this);
    this.place.setAttribute("aria-busy", "true");
    try {
      await this.work(controller.signal);
    } catch (error) {
      if (!controller.signal.aborted) this.#offerAgain("bad", error.message);
    }
    if (controller.signal.aborted) return;
    const again = this.#isStale;
    this.cancel();
    if (again) this.start();
  }

  // The base has changed. A run in progress ends first, or steady writes would starve it.
  refresh() {
    if (this.#controller) this.#isStale = true;
    else this.start();
  }

  cancel() {
    this.#controller?.abort();
    this.#controller = null;
    this.#isStale = false;
    running.delete(this);
    this.place.removeAttribute("aria-busy");
    showActivity();
  }

  clear() {
    this.cancel();
    fill(this.place);
  }

  stop() {
    this.cancel();
    this.#offerAgain("", "Stopped.");
  }

  #offerAgain(tone, message) {
    const again = button("Run again", () => this.start(), { class: "link" });
    fill(this.place, note(tone, message, " ", again));
    this.retreat();
  }
}

function showActivity() {
  const [oldest] = running;
  const elapsed = oldest ? performance.now() - oldest.since : 0;
  byId("activity").hidden = elapsed < SHOWN_AFTER_MS;
  if (oldest)
    byId("activity-text").textContent = `${oldest.name}, ${(elapsed / 1000).toFixed(1)} s`;
}

export function stopAll() {
  for (const task of [...running]) task.stop();
}

export function initTasks() {
  byId("stop").addEventListener("click", stopAll);
  setInterval(() => running.size && showActivity(), 100);
}
