/** Carry a level, from the chart or the Levels view, to any group, or to its place in an order. */

import { make, targetOf } from "./dom.js";

/** @import { Message, Send } from "./types.js" */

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

  /**
   * Where levels are ordered by hand: the chip of a group nearest the pointer, and on which side.
   * @param {Element | undefined} group
   * @param {PointerEvent} event
   */
  function placeIn(group, { clientX: x, clientY: y }) {
    const places = [...(group?.querySelectorAll("[data-placed]") ?? [])].map((chip) => {
      const { left, right, top, bottom } = chip.getBoundingClientRect();
      const across = Math.max(left - x, x - right, 0);
      const down = Math.max(top - y, y - bottom, 0);
      return { chip, after: x > (left + right) / 2, across, down };
    });
    return places.sort((a, b) => a.down - b.down || a.across - b.across).at(0);
  }

  function clearTarget() {
    root.querySelector(".ww-target")?.classList.remove("ww-target");
    root.querySelector("[data-landing]")?.removeAttribute("data-landing");
  }

  /** @param {string | null} level */
  function chipOf(level) {
    const chips = /** @type {NodeListOf<HTMLElement>} */ (root.querySelectorAll(".ww-chip"));
    return [...chips].find((chip) => chip.dataset.level === level);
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
    clearTarget();
    const group = groupAt(event);
    const place = placeIn(group, event);
    group?.classList.add("ww-target");
    place?.chip.setAttribute("data-landing", place.after ? "after" : "before");
  }

  /** @param {PointerEvent} event */
  function drop(event) {
    if (carried?.ghost && event.type === "pointerup") {
      const { level } = carried;
      const group = groupAt(event);
      const place = placeIn(group, event);
      if (place) {
        const beside = place.chip.getAttribute("data-level");
        send({ action: "place_level", level, beside, after: place.after });
      } else if (group) {
        send({ action: "move_level", level, group: group.getAttribute("data-group") });
      }
    }
    putDown();
  }

  function putDown() {
    clearTarget();
    carried?.ghost?.remove();
    carried = null;
  }

  /** @param {KeyboardEvent} event */
  function press(event) {
    if (event.key === "Escape") putDown();
    const focused = targetOf(event, ".ww-chip");
    if (!focused || event.ctrlKey || event.metaKey || event.altKey) return;
    // Until the kernel has answered every key, the focus may be on the chip in the level's old place.
    const chip = chipOf(followed) ?? focused;
    const level = chip.dataset.level ?? "";
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    const later = { ArrowLeft: false, ArrowRight: true }[event.key];
    if (step) {
      const group = Number(chip.closest("[data-group]")?.getAttribute("data-group")) + step;
      if (group >= 0) sendFollowing({ action: "move_level", level, group });
    } else if (later !== undefined && "placed" in chip.dataset) {
      sendFollowing({ action: "shift_level", level, later });
    } else return;
    event.preventDefault();
  }

  /** @param {Message & { level: string }} message */
  function sendFollowing(message) {
    followed = message.level;
    send(message);
  }

  root.addEventListener("pointerdown", grab, options);
  root.addEventListener("pointermove", follow, options);
  root.addEventListener("pointerup", drop, options);
  root.addEventListener("pointercancel", drop, options);
  root.addEventListener("keydown", press, options);

  return () => {
    if (followed !== null) chipOf(followed)?.focus();
    followed = null;
  };
}
