/** Select neighbouring bins in the chart or the table, and merge or split them. */

import { targetOf } from "./dom.js";

/** @import { HandleState, Send } from "./types.js" */

/** @type {Record<string, number>} */
const ROW_STEPS = { ArrowUp: -1, ArrowDown: 1 };

/**
 * @param {HTMLElement} root
 * @param {Send} send
 * @param {AbortSignal} signal
 * @returns {(state: HandleState, caughtUp: boolean) => void} Call after a redraw.
 */
export function wireSelection(root, send, signal) {
  const options = { signal };
  /** The selection, which may be ahead of the kernel's, and the bins that its rows are of. */
  let chosen = { anchor: 0, bin: 0, variable: -1, seen: 0 };
  let ahead = false;
  let intervals = 0;
  let onShow = { variable: -1, seen: 0 };
  /** @type {number | null} The row that the mouse went down on. */
  let pressed = null;
  let followed = "";

  /** @param {Event} event */
  const rowOf = (event) => Number(targetOf(event, "[data-bin]")?.dataset.bin ?? NaN);
  /** @param {number} row */
  const tableRow = (row) => root.querySelector(`tr[data-bin="${row}"]`);
  const ends = () => [Math.min(chosen.anchor, chosen.bin), Math.max(chosen.anchor, chosen.bin)];

  /**
   * @param {number} bin
   * @param {boolean} extend
   */
  function select(bin, extend) {
    const same = chosen.variable === onShow.variable && chosen.seen === onShow.seen;
    chosen = { ...onShow, anchor: extend && same ? chosen.anchor : bin, bin };
    ahead = true;
    send({ action: "bin", ...chosen });
    paint();
  }

  /** Show the selection without waiting for the kernel. */
  function paint() {
    const [first, last] = ends();
    for (const part of root.querySelectorAll("[data-bin]")) {
      const row = Number(part.getAttribute("data-bin"));
      part.classList.toggle("ww-selected", first <= row && row <= last);
    }
    const tools = { merge: first < last, split: first === last && last < intervals };
    for (const [tool, usable] of Object.entries(tools)) {
      const button = root.querySelector(`[data-local=${tool}]`);
      if (usable) button?.removeAttribute("aria-disabled");
      else button?.setAttribute("aria-disabled", "true");
    }
  }

  /** @param {string | undefined} tool */
  function use(tool) {
    const [first, last] = ends();
    const { variable, seen } = chosen;
    if (tool === "merge") send({ action: "merge_bins", first, last, variable, seen });
    else send({ action: "split_bin", bin: chosen.bin, variable, seen });
  }

  /** @param {MouseEvent} event */
  function click(event) {
    const tool = targetOf(event, "[data-local=merge], [data-local=split]");
    if (tool && tool.ariaDisabled !== "true") use(tool.dataset.local);
    const row = rowOf(event);
    if (row >= 0) select(row, event.shiftKey || event.ctrlKey || event.metaKey);
  }

  /** @param {PointerEvent} event */
  function sweep(event) {
    const row = rowOf(event);
    if (event.buttons !== 1) pressed = null;
    if (pressed === null || !(row >= 0) || (row === pressed && chosen.anchor !== pressed)) return;
    chosen = { ...chosen, ...onShow, anchor: pressed };
    select(row, true);
  }

  /** @param {KeyboardEvent} event */
  function press(event) {
    const inReach = targetOf(event, ".ww-overlay, .ww-cutbar, .ww-panel");
    if (!inReach || targetOf(event, "input, select, textarea")) return;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const tool = { m: "merge", s: "split" }[event.key.toLowerCase()];
    const row = rowOf(event);
    const next = tableRow(row + ROW_STEPS[event.key]);
    if (tool && !event.repeat) use(tool);
    else if (next) {
      if (event.shiftKey && chosen.bin !== row) select(row, false);
      next.querySelector("button")?.focus();
      select(row + ROW_STEPS[event.key], event.shiftKey);
    } else return;
    event.preventDefault();
  }

  /**
   * Where the table is too long for its room, scroll it, and not the page, to these rows.
   * @param {number[]} rows
   */
  function reveal(rows) {
    const scroller = root.querySelector(".ww-rows");
    const heading = scroller?.querySelector("thead th");
    if (!scroller || !heading) return;
    for (const row of rows) {
      const box = tableRow(row)?.getBoundingClientRect();
      if (!box) continue;
      const above = box.top - heading.getBoundingClientRect().bottom;
      const below = box.bottom - scroller.getBoundingClientRect().bottom;
      scroller.scrollTop += above < 0 ? Math.floor(above) : Math.max(Math.ceil(below), 0);
    }
  }

  root.addEventListener("click", click, options);
  root.addEventListener("keydown", press, options);
  root.addEventListener("pointerover", sweep, options);
  root.addEventListener(
    "pointerdown",
    (event) => {
      pressed = rowOf(event) >= 0 ? rowOf(event) : null;
    },
    options,
  );

  return ({ variable, revision, selected, cuts, bins: [anchor, bin] }, caughtUp) => {
    onShow = { variable, seen: revision };
    intervals = cuts.length + 1;
    ahead &&= !caughtUp && variable === chosen.variable;
    if (!ahead) chosen = { ...onShow, anchor, bin };
    if (revision === chosen.seen) paint();
    const beside = selected === null ? [] : [selected + 1, selected];
    const rows = beside.includes(bin) ? beside : [bin];
    const place = JSON.stringify([onShow, rows]);
    if (place !== followed) reveal(rows);
    followed = place;
  };
}
