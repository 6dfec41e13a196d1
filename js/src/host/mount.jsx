/** Draws a page in an element, and keeps the keyboard's focus in it. Every host starts here. */

import { render } from "preact";
import { Page } from "../page.js";
import { App } from "../views/app.jsx";
import { fillWindow } from "./full-window.js";
import { focusedBy, guardInput } from "./input-guards.js";
import { followTheme } from "./theme.js";

/** Where the focus goes, in this order, when the control that had it is taken away. */
const FOCUS_FALLBACKS = [
  ".ww-overview .ww-list",
  ".ww-screen",
  ".ww-handle.ww-selected",
  ".ww-chart",
];

/**
 * Where no box of Jupyter's is the root, make one.
 * @param {ParentNode} parent
 * @returns {HTMLElement} The element for `mount`.
 */
export function surfaceIn(parent) {
  const root = Object.assign(document.createElement("div"), { className: "woewidget ww-alone" });
  parent.append(root);
  return root.appendChild(document.createElement("div"));
}

/**
 * @param {HTMLElement} surface A child of the root.
 * @param {import("../page.js").Host} host
 * @param {(content: object) => void} transmit
 * @param {(trait: string) => string} get
 * @param {AbortSignal} signal Takes the page away.
 */
export function mount(surface, host, transmit, get, signal) {
  let scheduled = false;
  /** @type {(() => void) | null} */
  let giveWindowBack = null;

  function schedule() {
    if (!scheduled) queueMicrotask(paint);
    scheduled = true;
  }
  const page = new Page(transmit, schedule, host);

  function paint() {
    scheduled = false;
    if (signal.aborted) return;
    const hadFocus = surface.contains(focusedBy(surface));
    surface.dataset.screen = page.screen;
    surface.dataset.connection = page.connection;
    surface.dataset.single = String(!page.isTable);
    render(<App page={page} />, surface);
    const root = surface.parentElement;
    if (page.fullWindow && root) {
      giveWindowBack ??= fillWindow(root, () => page.set({ fullWindow: false }));
    } else if (giveWindowBack) {
      giveWindowBack();
      giveWindowBack = null;
    }
    const lost = hadFocus && !surface.contains(focusedBy(surface));
    const wanted = [page.focus, ...(lost ? FOCUS_FALLBACKS : [])].filter(Boolean);
    const target = wanted.map((selector) => surface.querySelector(selector)).find(Boolean);
    page.focus = "";
    if (target instanceof HTMLElement) target.focus({ preventScroll: true });
  }

  surface.classList.add("ww-surface");
  surface.classList.toggle("ww-no-kernel", !page.hasKernel);
  page.receive(get);
  paint();
  followTheme(surface, signal);
  guardInput(surface, signal);
  signal.addEventListener("abort", () => {
    giveWindowBack?.();
    render(null, surface);
    page.link.close();
  });
  return page;
}
