/** Show on the chart the bins of the method that is pointed at, or has the keyboard's focus. */

import { targetOf } from "./dom.js";

/**
 * @param {HTMLElement} root
 * @param {AbortSignal} signal
 * @returns {() => void} Call after a redraw.
 */
export function wirePeeking(root, signal) {
  /** @type {string | undefined} */
  let method;

  function show() {
    for (const part of root.querySelectorAll("[data-method]")) {
      part.classList.toggle("ww-peeked", part.getAttribute("data-method") === method);
    }
  }

  /** @param {Event} event */
  function follow(event) {
    const row = targetOf(event, "tr[data-method]");
    const focused = root.querySelector("tr[data-method]:focus-within");
    const wanted = (row ?? focused)?.getAttribute("data-method") ?? undefined;
    if (wanted === method) return;
    method = wanted;
    show();
  }

  root.addEventListener("pointerover", follow, { signal });
  root.addEventListener("focusin", follow, { signal });
  return show;
}
