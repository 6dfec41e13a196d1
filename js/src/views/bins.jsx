/** Each bin on the chart: its bar, band and line, its value, its number and its flags. */

import { useRef } from "preact/hooks";
import { FLAG_SIGNS, figure, percent, woeDigits } from "../wording.js";
import { classes, usePage } from "./controls.jsx";

/** @import { Outline as Steps, Plot } from "../payloads.js" */
/** @import { Table } from "../statistics/table.js" */
/** @typedef {{ width: number, height: number }} Size */

/** About how wide a character of a value is, in pixels. */
const CHARACTER = 7.2;

/**
 * @param {Plot} plot
 * @param {number} height
 * @returns {(value: number) => number} Pixels down from the top of the plot.
 */
export function scaleOf({ low, high, bottom }, height) {
  return (value) =>
    (1 - bottom) * height * (1 - (Math.min(Math.max(value, low), high) - low) / (high - low));
}

/**
 * A bin's height and the ends of its 95% band. For the bad rate, WOE's band is carried over.
 * @param {Table} table
 * @param {number} row
 */
export function heightsOf({ variable, bins, allGood, allBad }, row) {
  const { woe, countedWoe, margin, badRate } = bins[row];
  const { plot, convention } = variable;
  if (plot.measure === "woe") return [woe, woe - margin, woe + margin];
  const logOdds = countedWoe / convention.factor + Math.log(allGood / allBad);
  const [low, high] = [margin, -margin].map(
    (side) => 1 / (1 + Math.exp(logOdds + side / Math.abs(convention.factor))),
  );
  return [badRate, Math.min(low, badRate), Math.max(high, badRate)].map((rate) => 100 * rate);
}

/**
 * Selects a row on a click, and several on a Shift+click or a drag across them.
 * @returns {(row: number) => Record<string, (event: PointerEvent) => void>}
 */
export function useBinSelection() {
  const { editing } = usePage();
  const pressed = useRef(/** @type {number | null} */ (null));
  return (row) => ({
    onPointerDown(event) {
      pressed.current = event.pointerType === "touch" ? null : row;
    },
    onPointerEnter(event) {
      if (event.buttons !== 1) pressed.current = null;
      if (pressed.current === null) return;
      editing.selectBin(pressed.current);
      editing.selectBin(row, true);
    },
    onClick(event) {
      pressed.current = null;
      editing.selectBin(row, event.shiftKey || event.ctrlKey || event.metaKey);
    },
  });
}

/**
 * @param {{ size: Size, headroom: number, upright: boolean }} props `headroom` is taken by the
 *   handles' flags, and `upright` says whether levels' labels stand in the foot of the plot.
 */
export function Bins({ size: { width, height }, headroom, upright }) {
  const { editing } = usePage();
  const { variable, cuts, figures } = editing;
  const { table, holdout, flags, labels } = figures;
  const model = figures.model ?? figures.standing;
  const { plot, codes } = variable;
  const selects = useBinSelection();
  const [y, asWoe] = [scaleOf(plot, height), plot.measure === "woe"];
  const average = asWoe ? 0 : (100 * table.allBad) / (table.allGood + table.allBad);
  const [first, last] = editing.selectedRows;
  const numbersAt = height * (1 - plot.bottom) + 2;
  const lowestLabel = upright ? Math.min(height - 66, numbersAt - 16) : numbersAt - 16;
  /** @param {{ woe: number, badRate: number } | undefined} bin */
  const measured = (bin) => (bin ? (asWoe ? bin.woe : 100 * bin.badRate) : NaN);

  /**
   * @param {number} row
   * @param {number[]} span
   * @param {boolean} [guest] Whether this is a code that is merged into that row.
   */
  function mark(row, span, guest = false) {
    const [x1, x2] = span.map((x) => Math.round(x * width));
    const [room, middle] = [x2 - x1, (x1 + x2) / 2];
    const [value, low, high] = heightsOf(table, row);
    const [level, bottom, top] = [value, low, high].map((end) =>
      y(Number.isNaN(end) ? average : end),
    );
    const [held, predicted] = [measured(holdout?.bins[row]), measured(model?.bins[row])];
    const signs = flags[row].map((flag) => FLAG_SIGNS[flag] ?? "").join("");
    const warning = flags[row].filter((flag) => !(flag in FLAG_SIGNS)).join(", ");
    const number = asWoe
      ? figure(value, woeDigits(variable) - 2)
      : percent(value / 100, average < 1 ? 2 : 1);
    const beyond = value > plot.high ? "↑" : value < plot.low ? "↓" : "";
    const texts = guest ? [`in ${row + 1}`] : [signs + number + beyond, signs];
    const tags = warning ? [`${row + 1} ! ${warning}`, `${row + 1} !`, "!"] : [`${row + 1}`];
    /** @param {string[]} options */
    const fitting = (options) => options.find((text) => text.length * CHARACTER <= room);
    // A label goes beyond the band, away from the average. If the plot ends there, it goes by the line.
    const [over, under] = [Math.min(top, y(held) || top), Math.max(bottom, y(held) || bottom)];
    const places =
      value >= average ? [over - 4, level - 5, level + 14] : [under + 13, level + 14, level - 5];
    const labelAt =
      places.find((place) => place >= headroom + 12 && place <= lowestLabel) ??
      Math.min(Math.max(level, headroom + 12), lowestLabel);
    return (
      <g
        class={classes(
          "ww-bin",
          !guest && flags[row].includes("trend") && "ww-broken",
          first <= row && row <= last && "ww-selected",
        )}
        data-bin={row}
        data-group={guest || row >= table.ordinary ? undefined : row}
        {...selects(row)}
      >
        <title>
          {editing.gesture
            ? ""
            : [
                `${row + 1}. ${labels[row]}`,
                `WOE ${figure(table.bins[row].woe, woeDigits(variable))} ± ${figure(table.bins[row].margin, woeDigits(variable))}`,
                `Bad rate ${percent(table.bins[row].badRate)}, share ${percent(table.bins[row].share)}`,
                ...flags[row],
              ].join("\n")}
        </title>
        <rect class="ww-area" x={x1} width={room} y={0} height={height} />
        {!Number.isNaN(value) && (
          <>
            <rect
              class="ww-bar"
              x={x1}
              width={room}
              y={Math.min(level, y(average))}
              height={Math.abs(level - y(average))}
            />
            <rect class="ww-band" x={x1} width={room} y={top} height={bottom - top} />
            <rect class="ww-line" x={x1} width={room} y={level - 1.25} height={2.5} />
          </>
        )}
        {!Number.isNaN(held) && <path class="ww-held" d={`M${x1},${y(held)}H${x2}`} />}
        {!Number.isNaN(predicted) && (
          <circle
            class="ww-predicted"
            cx={room < 60 ? middle : Math.max(x1 + 10, middle - 36)}
            cy={y(predicted)}
            r={4}
          />
        )}
        <text class="ww-value" x={middle} y={labelAt}>
          {fitting(texts)}
        </text>
        {!guest && (warning || !upright) && (
          <text
            class={warning ? "ww-tag ww-warned" : "ww-tag"}
            x={middle}
            y={upright ? 12 + headroom : numbersAt}
          >
            {fitting(tags)}
          </text>
        )}
      </g>
    );
  }

  const ends = [0, ...cuts.map((cut) => cut.x), plot.width];
  return (
    <>
      {table.bins.slice(0, table.ordinary).map((_, row) => mark(row, ends.slice(row, row + 2)))}
      {codes.map((code, n) => mark(table.route[n], plot.slots[n], code.merged > 0))}
    </>
  );
}

/**
 * Other bins than the present ones: a pinned version's, or a method's.
 * @param {{ steps: Steps, size: Size, method?: string }} props
 */
export function Outline({ steps, size: { width, height }, method }) {
  const y = scaleOf(usePage().editing.variable.plot, height);
  const path = steps.map(([left, right, value], n) => {
    if (value === null) return "";
    return `${steps[n - 1]?.[2] == null ? "M" : "L"}${left * width},${y(value)}H${right * width}`;
  });
  return <path class="ww-outline" d={path.join("")} data-method={method ?? "pinned"} />;
}
