/** What each position of one cut is worth, and which positions the rules allow. */

import { modelOf } from "./model.js";
import { tableOf } from "./table.js";
import { countBreaks, stepsOf } from "./trend.js";

/** @import { Stop, Table } from "./table.js" */

/**
 * @param {Stop[]} cuts
 * @param {number} index
 * @param {Stop[]} options The stops between the cut's neighbours.
 * @param {Table} inForce
 * @param {boolean} byGain Whether worth is the gain in the model, and not the IV.
 */
export function scoreCut(cuts, index, options, inForce, byGain) {
  const { variable } = inForce;
  const { ordered, trend, leastWeight, classFloor } = variable.rules;
  const found = options.map((stop) => {
    const table = tableOf(variable, cuts.with(index, stop));
    const pair = table.bins.slice(index, index + 2);
    const rates = table.bins
      .slice(0, table.ordinary)
      .flatMap((bin) => (bin.weight > 0 || pair.includes(bin) ? [bin.badRate] : []));
    const model = byGain ? modelOf(table, inForce) : null;
    return {
      stop,
      worth: model ? (model.wrongSign ? 0 : model.gain || 0) : table.iv,
      reversals: countBreaks(stepsOf(rates), ordered ? trend : null),
      splitsRows: pair.every((bin) => bin.rows > 0),
      tooSmall: !pair.every(
        ({ good, bad, weight }) =>
          good > classFloor[0] && bad > classFloor[1] && weight >= leastWeight,
      ),
    };
  });
  const usable = found.filter((place) => place.splitsRows);
  const fewest = Math.min(...(usable.length ? usable : found).map((place) => place.reversals));
  const places = found.map((place) => ({ ...place, breaksTrend: place.reversals > fewest }));
  const allowed = places.filter((place) => !place.breaksTrend && !place.tooSmall);
  const most = Math.max(...allowed.map((place) => place.worth));
  const winners = allowed.filter((place) => place.worth >= most - 1e-12 * Math.abs(most));
  return {
    places,
    /** The allowed places that tie for the most worth, the round ones first. */
    winners: winners.sort((a, b) => Number(b.stop.round) - Number(a.stop.round)),
    /** Whether the trend is broken wherever the cut goes. Then only worse places are marked. */
    brokenAnyway: fewest > 0,
    byGain,
  };
}
