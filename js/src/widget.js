/** The entry for anywidget: it joins a page to the kernel's model and to the document. */

import { offerDownload } from "./host/downloads.js";
import { canFillWindow } from "./host/full-window.js";
import { watchKernel } from "./host/kernel-status.js";
import { mount, surfaceIn } from "./host/mount.jsx";
import { KERNEL_VIEWS } from "./views/kernel-views.js";

/**
 * @typedef {object} Model The part of anywidget's model that is used here.
 * @property {(name: string) => any} get
 * @property {(event: string, callback: (...details: any[]) => void) => void} on
 * @property {(event: string, callback: (...details: any[]) => void) => void} off
 * @property {(content: object) => void} send
 * @property {{ kernel?: import("./host/kernel-status.js").Kernel | null }} [widget_manager]
 */

/** Milliseconds with no action, after which the kernel may bring the saved output up to date. */
const REST = 1000;

/** @param {{ model: Model, el: HTMLElement }} view */
function render({ model, el }) {
  const closing = new AbortController();
  const { signal } = closing;
  const alone = model.get("alone");
  const surface = alone ? surfaceIn(el) : el;
  const host = { kernelViews: KERNEL_VIEWS, hasFigure: !alone, offersFullWindow: canFillWindow() };
  /** @param {string} name */
  const get = (name) => model.get(name);
  const page = mount(surface, host, (content) => model.send(content), get, signal);
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let resting;

  function rest() {
    clearTimeout(resting);
    resting = setTimeout(() => {
      if (page.editing.gesture) rest();
      else if (page.connection === "fine") model.send({ action: "rest" });
    }, REST);
  }

  /** @type {Record<string, (...details: any[]) => void>} */
  const listeners = {
    change() {
      const { turn } = page.status;
      page.receive(get);
      if (page.status.turn !== turn && !alone) rest();
    },
    "msg:custom": (message, buffers) => {
      if (message.view === page.link.view) offerDownload(message.download, buffers[0]);
    },
  };
  for (const [event, listener] of Object.entries(listeners)) model.on(event, listener);
  /** The kernel need not keep up the panels of a page that has gone. */
  function leave() {
    if (page.connection === "fine" && Object.keys(page.wanted).length) page.link.probe({});
  }
  window.addEventListener("pagehide", leave, { signal });
  // Another kernel may have written to the state file while the user was away.
  surface.addEventListener(
    "pointerenter",
    () =>
      page.status.file &&
      page.status.undo &&
      page.link.idle &&
      page.connection === "fine" &&
      page.link.probe(page.wanted),
    { signal },
  );
  watchKernel(model.widget_manager, surface, page, signal);

  return () => {
    leave();
    clearTimeout(resting);
    closing.abort();
    if (alone) surface.parentElement?.remove();
    for (const [event, listener] of Object.entries(listeners)) model.off(event, listener);
  };
}

export default { render };
