/** Where handles and their labels may go. No DOM here. */

/** @import { Cut, Stops } from "./types.js" */

/**
 * The stops strictly between two values, so that a handle can never cross its neighbours.
 * @param {Stops} stops
 * @param {number} [low]
 * @param {number} [high]
 * @returns {Cut[]}
 */
export function stopsBetween(stops, low = -Infinity, high = Infinity) {
  return stops.values
    .map((value, n) => ({ value, x: stops.xs[n], text: stops.texts[n], round: stops.round[n] }))
    .filter((stop) => stop.value > low && stop.value < high);
}

/**
 * The round stops and the one that a gesture began at; all, if there is no other round one.
 * @param {Cut[]} options
 * @param {Cut} [start]
 * @returns {Cut[]}
 */
export function roundStops(options, start) {
  const found = options.filter((stop) => stop.round || stop === start);
  return found.some((stop) => stop !== start) ? found : options;
}

/**
 * @param {Cut[]} options
 * @param {number} x
 * @returns {Cut | undefined}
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
 * @param {Cut[]} options
 * @param {number} value
 * @param {number} steps
 * @returns {Cut | undefined}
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
