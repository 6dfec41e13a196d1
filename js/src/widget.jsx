/** The entry for anywidget: it joins a page to the kernel's model and to the document. */

import { render as draw } from "preact";
import { offerDownload } from "./host/downloads.js";
import { canFillWindow, fillWindow } from "./host/full-window.js";
import { guardInput } from "./host/input-guards.js";
import { watchKernel } from "./host/kernel-status.js";
import { followTheme } from "./host/theme.js";
import { Page } from "./page.js";
import { App } from "./views/app.jsx";

/**
 * @typedef {object} Model The part of anywidget's model that is used here.
 * @property {(name: string) => any} get
 * @property {(event: string, callback: (...details: any[]) => void) => void} on
 * @property {(event: string, callback: (...details: any[]) => void) => void} off
 * @property {(content: object) => void} send
 * @property {{ kernel?: import("./host/kernel-status.js").Kernel | null }} [widget_manager]
 */

/** Where the focus goes, in this order, when the control that had it is taken away. */
const FOCUS_FALLBACKS = [
  ".ww-overview .ww-list",
  ".ww-screen",
  ".ww-handle.ww-selected",
  ".ww-chart",
];

/** @param {{ model: Model, el: HTMLElement }} view */
function render({ model, el }) {
  const closing = new AbortController();
  const { signal } = closing;
  const offersFullWindow = canFillWindow();
  let scheduled = false;
  /** @type {(() => void) | null} */
  let giveWindowBack = null;

  const page = new Page(
    (content) => model.send(content),
    () => {
      if (!scheduled) queueMicrotask(paint);
      scheduled = true;
    },
  );

  function paint() {
    scheduled = false;
    if (signal.aborted) return;
    const hadFocus = el.contains(document.activeElement);
    el.dataset.screen = page.screen;
    el.dataset.connection = page.connection;
    el.dataset.single = String(!page.isTable);
    draw(<App page={page} offersFullWindow={offersFullWindow} />, el);
    const root = el.parentElement;
    if (page.fullWindow && root) {
      giveWindowBack ??= fillWindow(root, () => page.set({ fullWindow: false }));
    } else if (giveWindowBack) {
      giveWindowBack();
      giveWindowBack = null;
    }
    const lost = hadFocus && !el.contains(document.activeElement);
    const wanted = [page.focus, ...(lost ? FOCUS_FALLBACKS : [])].filter(Boolean);
    const target = wanted.map((selector) => el.querySelector(selector)).find(Boolean);
    page.focus = "";
    if (target instanceof HTMLElement) target.focus({ preventScroll: true });
  }

  /** @type {Record<string, (...details: any[]) => void>} */
  const listeners = {
    change: () => page.receive((name) => model.get(name)),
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

  el.classList.add("ww-surface");
  listeners.change();
  paint();
  watchKernel(model.widget_manager, el, page, signal);
  followTheme(el, signal);
  guardInput(el, signal);

  return () => {
    leave();
    closing.abort();
    giveWindowBack?.();
    draw(null, el);
    page.link.close();
    for (const [event, listener] of Object.entries(listeners)) model.off(event, listener);
  };
}

export default { render };
