/** Carry a level, from the chart or the Levels view, to any group. */

import { make, targetOf } from "./dom.js";

/** @import { Send } from "./types.js" */

/**
 * @param {HTMLElement} root
 * @param {Send} send
 * @param {AbortSignal} signal
 * @returns {() => void} Call after a redraw, to keep the keyboard on a level that has moved.
 */
export function wireLevels(root, send, signal) {
  const options = { signal };
  /** @type {{ level: string, x: number, y: number, ghost?: HTMLElement } | null} */
  let carried = null;
  /** @type {string | null} */
  let followed = null;

  /**
   * The group under the pointer: a row of the Levels view, or a bin of the chart.
   * @param {PointerEvent} event
   */
  function groupAt(event) {
    for (const lit of root.querySelectorAll(".ww-target")) lit.classList.remove("ww-target");
    const under = document.elementsFromPoint(event.clientX, event.clientY);
    const direct = under.find(
      (element) => element.matches("[data-group]") && root.contains(element),
    );
    if (direct || !under.some((element) => element.matches(".ww-overlay"))) return direct;
    return [...root.querySelectorAll(".ww-bin[data-group]")].find((bin) => {
      const box = bin.getBoundingClientRect();
      return box.left <= event.clientX && event.clientX < box.right;
    });
  }

  /** @param {PointerEvent} event */
  function grab(event) {
    const source = targetOf(event, "[data-level]");
    if (!source || event.button !== 0) return;
    source.setPointerCapture(event.pointerId);
    carried = { level: source.dataset.level ?? "", x: event.clientX, y: event.clientY };
  }

  /** @param {PointerEvent} event */
  function follow(event) {
    if (!carried) return;
    if (!carried.ghost && Math.hypot(event.clientX - carried.x, event.clientY - carried.y) < 5)
      return;
    carried.ghost ??= make("div", "ww-ghost", root);
    carried.ghost.textContent = carried.level;
    const origin = carried.ghost.offsetParent?.getBoundingClientRect() ?? { left: 0, top: 0 };
    carried.ghost.style.left = `${event.clientX - origin.left + 10}px`;
    carried.ghost.style.top = `${event.clientY - origin.top - 24}px`;
    groupAt(event)?.classList.add("ww-target");
  }

  /** @param {PointerEvent} event */
  function drop(event) {
    if (carried?.ghost) {
      const group = groupAt(event)?.getAttribute("data-group");
      if (group && event.type === "pointerup") {
        send({ action: "move_level", level: carried.level, group });
      }
    }
    putDown();
  }

  function putDown() {
    root.querySelector(".ww-target")?.classList.remove("ww-target");
    carried?.ghost?.remove();
    carried = null;
  }

  /** @param {KeyboardEvent} event */
  function press(event) {
    if (event.key === "Escape") putDown();
    const chip = targetOf(event, ".ww-chip");
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!chip || !step) return;
    event.preventDefault();
    const group = Number(chip.closest("[data-group]")?.getAttribute("data-group")) + step;
    if (group < 0) return;
    followed = chip.dataset.level ?? "";
    send({ action: "move_level", level: followed, group });
  }

  root.addEventListener("pointerdown", grab, options);
  root.addEventListener("pointermove", follow, options);
  root.addEventListener("pointerup", drop, options);
  root.addEventListener("pointercancel", drop, options);
  root.addEventListener("keydown", press, options);

  return () => {
    if (followed === null) return;
    for (const chip of root.querySelectorAll(".ww-chip")) {
      if (chip instanceof HTMLElement && chip.dataset.level === followed) chip.focus();
    }
    followed = null;
  };
}
