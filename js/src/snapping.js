/** Where handles and their labels may go. No DOM here. */

/** @import { Stop } from "./statistics/table.js" */

/**
 * The stops strictly between a cut's neighbours, so that a handle can never cross them.
 * @param {Stop[]} stops
 * @param {Stop[]} cuts
 * @param {number} index
 */
export function stopsFor(stops, cuts, index) {
  const [low, high] = [cuts[index - 1]?.value ?? -Infinity, cuts[index + 1]?.value ?? Infinity];
  return stops.filter((stop) => stop.value > low && stop.value < high);
}

/**
 * The round stops and the one that a gesture began at; all, if there is no other round one.
 * @param {Stop[]} options
 * @param {Stop} [start]
 * @returns {Stop[]}
 */
export function roundStops(options, start) {
  const found = options.filter((stop) => stop.round || stop === start);
  return found.some((stop) => stop !== start) ? found : options;
}

/**
 * @param {Stop[]} options
 * @param {number} x
 * @returns {Stop | undefined}
 */
export function nearestStop(options, x) {
  let best = options[0];
  for (const option of options) {
    if (Math.abs(option.x - x) < Math.abs(best.x - x)) best = option;
  }
  return best;
}

/**
 * The stop some steps above or below a value, or the furthest there is.
 * @param {Stop[]} options
 * @param {number} value
 * @param {number} steps
 * @returns {Stop | undefined}
 */
export function steppedStop(options, value, steps) {
  const ahead = options.filter((stop) => (steps > 0 ? stop.value > value : stop.value < value));
  if (steps < 0) ahead.reverse();
  return ahead[Math.min(Math.abs(steps), ahead.length) - 1];
}

/**
 * A row for each label so that none overlap: 0, 1, or -1 where there is no room.
 * @param {{ centre: number, width: number }[]} labels
 * @param {number | null} first The label that is placed before all others.
 * @returns {number[]}
 */
export function labelRows(labels, first) {
  const rows = labels.map(() => -1);
  const order = labels.map((_, n) => n).sort((a, b) => Number(b === first) - Number(a === first));
  for (const n of order) {
    const clashes = labels.map(
      (other) =>
        Math.abs(other.centre - labels[n].centre) < (other.width + labels[n].width) / 2 + 2,
    );
    rows[n] = [0, 1].find((row) => !rows.some((taken, m) => taken === row && clashes[m])) ?? -1;
  }
  return rows;
}
