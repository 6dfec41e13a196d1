/** A list of variables. Only the rows in view are in the document, so its length does not matter. */

import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { classes, usePage } from "./controls.jsx";

/** @import { ComponentChildren } from "preact" */
/** @import { VariableRow } from "../payloads.js" */

const ROW_HEIGHT = 28;
const ROWS_DRAWN = 50;
/** @type {Record<string, number>} */
const KEY_STEPS = { ArrowDown: 1, ArrowUp: -1, PageDown: 12, PageUp: -12, Home: -1e9, End: 1e9 };

/**
 * @param {object} props
 * @param {"listbox" | "grid"} props.role
 * @param {string} props.label
 * @param {number[]} props.order The variables that are listed.
 * @param {number} props.at The place in `order` where the keyboard is, which is kept in view.
 * @param {(steps: number, event: KeyboardEvent) => void} props.onStep
 * @param {(event: KeyboardEvent) => boolean} props.onKey Returns whether the key was used.
 * @param {(place: number, event: MouseEvent) => void} props.onPick
 * @param {(key: number) => boolean} props.isSelected
 * @param {(row: VariableRow) => ComponentChildren} props.cells
 * @param {(row: VariableRow) => string} [props.spoken] What a screen reader says for a row.
 * @param {ComponentChildren} [props.heading]
 */
export function List({
  role,
  label,
  order,
  at,
  onStep,
  onKey,
  onPick,
  isSelected,
  cells,
  spoken,
  heading,
}) {
  const { rows } = usePage();
  const [box, id, isGrid] = [
    useRef(/** @type {HTMLDivElement | null} */ (null)),
    useId(),
    role === "grid",
  ];
  const [start, setStart] = useState(0);
  useLayoutEffect(() => {
    if (!box.current) return;
    const top = Math.max(at, 0) * ROW_HEIGHT;
    const least =
      top + (isGrid ? 2 : 1) * ROW_HEIGHT - (box.current.clientHeight || 10 * ROW_HEIGHT);
    box.current.scrollTop = Math.min(top, Math.max(box.current.scrollTop, least));
  }, [at, order]);

  /** @param {KeyboardEvent} event */
  function press(event) {
    if (event.target !== box.current || !order.length || event.ctrlKey || event.metaKey) return;
    if (event.key in KEY_STEPS) onStep(KEY_STEPS[event.key], event);
    else if (!onKey(event)) return;
    event.preventDefault();
  }

  const first = Math.min(start, Math.max(order.length - ROWS_DRAWN, 0));
  const listed = {
    role,
    tabIndex: 0,
    "aria-label": label,
    "aria-activedescendant":
      at >= first && at < Math.min(first + ROWS_DRAWN, order.length) ? `${id}-${at}` : undefined,
    ...(isGrid && { "aria-multiselectable": true, "aria-rowcount": order.length + 1 }),
    onKeyDown: press,
    onScroll: () =>
      setStart(Math.max(0, Math.floor((box.current?.scrollTop ?? 0) / ROW_HEIGHT) - 6)),
  };
  return (
    <div ref={box} class="ww-list" {...listed}>
      {heading}
      <div
        role={isGrid ? "rowgroup" : "presentation"}
        style={{ height: `${order.length * ROW_HEIGHT}px` }}
      >
        {order.slice(first, first + ROWS_DRAWN).map((key, n) => {
          const [row, place] = [rows[key], first + n];
          /** @type {Record<string, any>} */
          const item = {
            "aria-selected": isSelected(key),
            "aria-label": spoken?.(row),
            onClick: (/** @type {MouseEvent} */ event) => onPick(place, event),
            ...(isGrid
              ? { role: "row", "aria-rowindex": place + 2 }
              : { role: "option", "aria-posinset": place + 1, "aria-setsize": order.length }),
          };
          return (
            <div
              key={key}
              id={`${id}-${place}`}
              class={classes(
                "ww-list-row",
                place === at && "ww-at",
                !row.keep && "ww-dropped",
                row.edited && "ww-edited",
                row.reviewed && "ww-reviewed",
              )}
              style={{ top: `${place * ROW_HEIGHT}px` }}
              title={[row.name, row.label, row.note].filter(Boolean).join("\n")}
              {...item}
            >
              {cells(row)}
            </div>
          );
        })}
      </div>
    </div>
  );
}

/** @type {(event: Event, selector: string) => boolean} */
export const isOn = ({ target }, selector) =>
  target instanceof Element && Boolean(target.closest(selector));
