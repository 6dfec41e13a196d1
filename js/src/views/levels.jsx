/** The Levels tab, and carrying a level to another group or to its place in an order. */

import { useLayoutEffect, useRef } from "preact/hooks";
import { amount, figure, percent } from "../wording.js";
import { Button, isPlainKey, usePage } from "./controls.jsx";

/**
 * The group under the pointer, in the Levels tab or on the chart. Where levels are ordered by hand,
 * also the nearest chip in it, and on which side of that the pointer is.
 * @param {Element} surface
 * @param {PointerEvent} event
 */
function landingAt(surface, { clientX: x, clientY: y }) {
  const root = /** @type {Document | ShadowRoot} */ (surface.getRootNode());
  const under = root.elementsFromPoint(x, y).filter((part) => surface.contains(part));
  const bins = under.some((part) => part.matches(".ww-chart"))
    ? surface.querySelectorAll("g[data-group]")
    : [];
  const group =
    under.find((part) => part.matches(".ww-group")) ??
    [...bins].find((bin) => x < bin.getBoundingClientRect().right);
  const places = [...(group?.querySelectorAll("[data-placed]") ?? [])].map((chip) => {
    const { left, right, top, bottom } = chip.getBoundingClientRect();
    const [aside, down] = [Math.max(left - x, x - right, 0), Math.max(top - y, y - bottom, 0)];
    return { chip, after: x > (left + right) / 2, aside, down };
  });
  return { group, place: places.sort((a, b) => a.down - b.down || a.aside - b.aside).at(0) };
}

/**
 * @param {(level: string) => void} [onDropped]
 * @returns {(level: string) => Record<string, unknown>} The attributes that let an element be
 *   carried as that level.
 */
export function useLevelDrag(onDropped) {
  const page = usePage();

  /**
   * @param {PointerEvent & { currentTarget: HTMLElement }} start
   * @param {string} level
   */
  function grab(start, level) {
    const [source, surface] = [start.currentTarget, start.currentTarget.closest(".ww-surface")];
    if (start.button !== 0 || !surface) return;
    const ghost = Object.assign(document.createElement("div"), {
      className: "ww-ghost",
      textContent: level,
    });
    const carrying = new AbortController();
    const options = { signal: carrying.signal };
    const unmark = () => {
      for (const part of surface.querySelectorAll("[data-landing]"))
        part.removeAttribute("data-landing");
    };
    const putDown = () => {
      unmark();
      ghost.remove();
      carrying.abort();
    };
    /** @param {PointerEvent} event */
    const follow = (event) => {
      if (!ghost.isConnected && Math.hypot(event.x - start.x, event.y - start.y) < 5) return;
      surface.append(ghost);
      const origin = ghost.offsetParent?.getBoundingClientRect() ?? { left: 0, top: 0 };
      ghost.style.cssText = `left:${event.x - origin.left + 10}px;top:${event.y - origin.top - 24}px`;
      unmark();
      const { group, place } = landingAt(surface, event);
      group?.setAttribute("data-landing", "in");
      place?.chip.setAttribute("data-landing", place.after ? "after" : "before");
    };
    /** @param {PointerEvent} event */
    const drop = (event) => {
      const { group, place } = landingAt(surface, event);
      if (ghost.isConnected && group) {
        const beside = place?.chip.getAttribute("data-level");
        if (place) page.send({ action: "place_level", level, beside, after: place.after });
        else page.send({ action: "move_level", level, group: group.getAttribute("data-group") });
        onDropped?.(level);
      }
      putDown();
    };
    source.setPointerCapture(start.pointerId);
    document.addEventListener("pointermove", follow, options);
    document.addEventListener("pointerup", drop, options);
    document.addEventListener("pointercancel", putDown, options);
    document.addEventListener("keydown", (event) => event.key === "Escape" && putDown(), options);
  }

  return (level) => ({
    "data-level": level,
    onPointerDown: (/** @type {Parameters<typeof grab>[0]} */ event) => grab(event, level),
  });
}

export function Levels() {
  const page = usePage();
  const view = useRef(/** @type {HTMLDivElement | null} */ (null));
  /** The level that keeps the focus when the kernel has moved it. */
  const followed = useRef(/** @type {string | null} */ (null));
  const drag = useLevelDrag((level) => {
    followed.current = level;
  });
  useLayoutEffect(() => {
    if (followed.current === null) return;
    const chips = /** @type {HTMLElement[]} */ ([
      ...(view.current?.querySelectorAll(".ww-chip") ?? []),
    ]);
    chips.find((chip) => chip.dataset.level === followed.current)?.focus();
    if (page.link.settled) followed.current = null;
  });
  if (!page.panels.levels) return null;
  const { groups, order } = page.panels.levels;
  const byHand = order === "hand";

  /**
   * @param {KeyboardEvent} event
   * @param {string} level
   * @param {number} group
   */
  function press(event, level, group) {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    const later = { ArrowLeft: false, ArrowRight: true }[event.key];
    if (!isPlainKey(event) || !(step || (byHand && later !== undefined))) return;
    event.preventDefault();
    followed.current = level;
    if (!step) page.send({ action: "shift_level", level, later });
    else if (group + step >= 0)
      page.send({ action: "move_level", level, group: group + step, stepping: true });
  }

  return (
    <div ref={view}>
      {page.hasKernel && <page.views.Order />}
      {groups.map(({ rate, levels, more }, group) => (
        <div class="ww-group" data-group={group}>
          <span class="ww-group-name" title="The group's number and its bad rate">
            <b>{group + 1}</b>
            {percent(rate)}
          </span>
          <div class="ww-row">
            {levels.map(([level, own, rows]) => (
              <button
                key={level}
                type="button"
                class="ww-chip"
                title={`${amount(rows)} rows. Drag it, or press an arrow key.`}
                data-placed={byHand ? "" : undefined}
                onKeyDown={(event) => press(event, level, group)}
                {...drag(level)}
              >
                <span>{level}</span>
                <span class="ww-quiet">{percent(own)}</span>
              </button>
            ))}
            {more > 0 && <span class="ww-quiet">and {figure(more, 0)} more</span>}
          </div>
        </div>
      ))}
      <div class="ww-group ww-new-group" data-group={groups.length}>
        Drop a level here for a new group
      </div>
      <form
        class="ww-row"
        onSubmit={(event) => {
          event.preventDefault();
          page.send({
            ...Object.fromEntries(new FormData(event.currentTarget)),
            action: "move_level",
          });
        }}
      >
        <label class="ww-field">
          <span>Move level</span>
          <input type="text" name="level" size={12} required autocomplete="off" />
        </label>
        <label class="ww-field">
          <span>to</span>
          <select name="group">
            {[...groups.map((_, n) => `group ${n + 1}`), "a new group"].map((text, n) => (
              <option value={n}>{text}</option>
            ))}
          </select>
        </label>
        <button type="submit" class="ww-button">
          Move
        </button>
      </form>
    </div>
  );
}

export function Order() {
  const page = usePage();
  const { order, method } = page.panels.levels ?? {};
  const ownOrder = page.editing.variable.rules.ordered && !order;
  const ways = [
    {
      name: ownOrder ? "The column's" : "None",
      key: "",
      about: "Group the levels afresh, with no order of yours",
    },
    { name: "Natural", key: "natural", about: "Group them afresh in an order such as A1, A2, B1" },
    { name: "By hand", key: "hand", about: "Keep the groups, and drag the levels into order" },
  ];
  return (
    <fieldset class="ww-row ww-order" aria-label="Order">
      <span class="ww-quiet">Order</span>
      {ways.map(({ name, key, about }) => {
        const message =
          key === "hand" ? { action: "order_by_hand" } : { action: "order", value: key };
        return (
          <Button
            key={key}
            title={about}
            aria-pressed={key === order}
            sends={key === order ? undefined : message}
          >
            {name}
          </Button>
        );
      })}
      {order === "hand" && (
        <Button
          sends={{ action: "adopt", method }}
          title="Group the levels afresh, keeping to this order"
        >
          Regroup
        </Button>
      )}
    </fieldset>
  );
}
