/** The handles on the cuts, and what the pointer and the keys do to them. */

import { useLayoutEffect, useRef } from "preact/hooks";
import { focusedBy } from "../host/input-guards.js";
import { labelRows } from "../snapping.js";
import { classes, isPlainKey, usePage } from "./controls.jsx";

/** @import { Editing } from "../editing.js" */

/** @type {Record<string, number>} */
const KEY_STEPS = {
  ArrowLeft: -1,
  ArrowDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
  PageDown: -10,
  PageUp: 10,
  Home: -Infinity,
  End: Infinity,
};
/** @type {Record<string, "removeCut" | "jumpToBest" | "toggleLock">} */
const KEY_ACTIONS = {
  delete: "removeCut",
  backspace: "removeCut",
  b: "jumpToBest",
  l: "toggleLock",
};
const FLAG_CHARACTER = 7.7;

/**
 * Where each handle's flag goes, so that none overlap or leave the plot.
 * @param {Editing} editing
 * @param {number} width
 */
export function flagPlaces(editing, width) {
  const flags = editing.cuts.map((cut, n) => {
    const text = editing.axis.levels ? "" : cut.text;
    const size = text.length * FLAG_CHARACTER + (editing.isLocked(n) ? 24 : 12);
    const centre = Math.min(Math.max(cut.x * width, size / 2 - 10), width + 10 - size / 2);
    return { text, centre, width: size };
  });
  const rows = labelRows(flags, editing.selectedCut);
  return flags.map((flag, n) => ({ ...flag, row: rows[n] }));
}

/** @param {{ flags: ReturnType<typeof flagPlaces>, width: number }} props */
export function Handles({ flags, width }) {
  const { editing, hasKernel } = usePage();
  const { cuts, stops, selectedCut, axis } = editing;
  const layer = useRef(/** @type {HTMLDivElement | null} */ (null));

  // The keyboard and the pointer stay with the selected cut, also when its number changes.
  useLayoutEffect(() => {
    const handle = selectedCut === null ? null : layer.current?.children[selectedCut];
    if (!(handle instanceof HTMLElement) || !layer.current?.contains(focusedBy(handle))) return;
    const { gesture } = editing;
    editing.gesture = null; // for a moment, so that the loss of focus ends none
    handle.focus({ preventScroll: true });
    editing.gesture = gesture;
    if (gesture?.pointer) handle.setPointerCapture(gesture.pointer.id);
  }, [selectedCut]);

  /**
   * @param {PointerEvent & { currentTarget: HTMLElement }} event
   * @param {number} index
   */
  function grab(event, index) {
    if (event.button !== 0 || editing.gesture) return;
    event.currentTarget.focus({ preventScroll: true });
    event.currentTarget.setPointerCapture(event.pointerId);
    editing.grab(index, { id: event.pointerId, x: event.clientX, from: editing.cuts[index].x });
  }

  /** @param {PointerEvent} event */
  function follow(event) {
    const { gesture } = editing;
    if (gesture?.pointer?.id !== event.pointerId) return;
    const moved = event.clientX - gesture.pointer.x;
    // The wobble of a click must not move the cut.
    if (Math.abs(moved) < 2 && !gesture.stirred) return;
    editing.dragTo(gesture.pointer.from + moved / width, event.shiftKey || event.altKey);
  }

  /**
   * @param {KeyboardEvent} event
   * @param {number} index
   */
  function press(event, index) {
    const { key } = event;
    const action = KEY_ACTIONS[key.toLowerCase()];
    if (!isPlainKey(event) || (action === "toggleLock" && !hasKernel)) return;
    if (key === "Escape" && editing.gesture) editing.release(false);
    else if (editing.gesture?.pointer) return;
    else if (key in KEY_STEPS) {
      const round = key.startsWith("Page") && !axis.levels;
      const steps = round ? Math.sign(KEY_STEPS[key]) : KEY_STEPS[key] * (event.shiftKey ? 10 : 1);
      editing.withCut(index, (now) => editing.step(now, steps, round));
    } else if (action) {
      if (!event.repeat) editing.withCut(index, (now) => editing[action](now));
    } else if (!axis.levels && (key === "Enter" || /^[\d.-]$/.test(key))) {
      // The key then goes to the field itself.
      const field = layer.current?.parentElement?.querySelector(".ww-selection-tools input");
      if (!(field instanceof HTMLInputElement)) return editing.selectCut(index);
      field.focus();
      field.select();
      if (key !== "Enter") return;
    } else return;
    event.preventDefault();
  }

  return (
    <div ref={layer} class="ww-handles">
      {cuts.map((cut, n) => (
        <div
          class={classes(
            "ww-handle",
            n === selectedCut && "ww-selected",
            editing.isLocked(n) && "ww-locked",
          )}
          style={{ transform: `translateX(${Math.round(cut.x * width)}px)` }}
          role="slider"
          tabIndex={0}
          aria-label={`${axis.levels ? "Boundary" : "Cut"} ${n + 1} of ${cuts.length}`}
          aria-valuenow={cut.value}
          aria-valuetext={cut.text + (editing.isLocked(n) ? ", locked" : "")}
          aria-valuemin={(cuts[n - 1] ?? stops[0]).value}
          aria-valuemax={(cuts[n + 1] ?? stops.at(-1)).value}
          data-row={flags[n].row}
          title={axis.levels ? "Drag to move" : "Drag to move. Hold Shift for fine steps."}
          onFocus={() => editing.selectCut(n)}
          onBlur={() => editing.finishKeys()}
          onPointerDown={(event) => grab(event, n)}
          onPointerMove={follow}
          onPointerUp={() => editing.release(true)}
          onPointerCancel={() => editing.release(false)}
          onKeyDown={(event) => press(event, n)}
          onKeyUp={() => editing.finishKeys()}
          onDblClick={() => editing.withCut(n, (now) => editing.removeCut(now))}
        >
          <span
            class="ww-flag"
            style={{ marginLeft: `${Math.round(flags[n].centre - cut.x * width)}px` }}
          >
            {flags[n].text}
          </span>
        </div>
      ))}
    </div>
  );
}
