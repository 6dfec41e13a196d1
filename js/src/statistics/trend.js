/** The shape of the bad rate across bins, and where it breaks a rule. It follows core/trend.py. */

/** @import { Rules } from "../payloads.js" */
/** @typedef {{ shape: string, wanted: string, breaks: [number, number][] }} Trend */
/** @typedef {{ good: number, bad: number, weight: number, badRate: number }} Counted */

/** Bad rates closer than this are equal, so that rounding in weights cannot break a trend. */
const TIE = 1e-11;
/** @type {Record<string, string>} */
const SHAPES = {
  "": "flat",
  1: "increasing",
  "-1": "decreasing",
  "1,-1": "peak",
  "-1,1": "valley",
};

/**
 * +1, 0 or -1 for each move of the bad rate.
 * @param {number[]} rates
 */
export function stepsOf(rates) {
  return rates
    .slice(1)
    .map((rate, n) => Number(rate - rates[n] > TIE) - Number(rate - rates[n] < -TIE));
}

/**
 * The fewest steps that go against a rule.
 * @param {number[]} steps
 * @param {string | null} rule
 */
export function countBreaks(steps, rule) {
  if (rule === null) return 0;
  const shapes = { auto: ["increasing", "decreasing"], auto_shape: ["peak", "valley"] }[rule];
  return Math.min(...(shapes ?? [rule]).map((shape) => stepsAgainst(steps, shape).length));
}

/**
 * Which steps go against a shape. A peak or a valley turns at the first place that is best.
 * @param {number[]} steps
 * @param {string} shape
 */
function stepsAgainst(steps, shape) {
  const along = steps.map((step) => (shape === "increasing" || shape === "peak" ? step : -step));
  let turn = along.length;
  if (shape === "peak" || shape === "valley") {
    let [climb, highest] = [0, 0];
    turn = 0;
    along.forEach((step, n) => {
      climb += step;
      if (climb > highest) [highest, turn] = [climb, n + 1];
    });
  }
  return along.flatMap((step, n) => ((n < turn ? step < 0 : step > 0) ? [n] : []));
}

/**
 * The sign of Spearman's correlation between the bins' order and the target.
 * @param {Counted[]} bins
 */
function direction(bins) {
  let [below, goods, bads, goodRanks, badRanks] = [0, 0, 0, 0, 0];
  for (const { good, bad, weight } of bins) {
    below += weight;
    [goods, bads] = [goods + good, bads + bad];
    goodRanks += good * (below - weight / 2);
    badRanks += bad * (below - weight / 2);
  }
  return badRanks * goods >= goodRanks * bads * (1 - TIE) ? "increasing" : "decreasing";
}

/** @param {Counted[]} bins */
const filledRows = (bins) => bins.flatMap((bin, row) => (bin.weight > 0 ? [row] : []));

/**
 * Empty bins are passed over, and ties break nothing.
 * @param {Counted[]} bins
 * @param {Rules} rules
 * @returns {Trend}
 */
export function findTrend(bins, { ordered, trend }) {
  if (!ordered) return { shape: "unordered", wanted: "unordered", breaks: [] };
  const filled = filledRows(bins);
  const steps = stepsOf(filled.map((row) => bins[row].badRate));
  const runs = steps.filter(Boolean).filter((step, n, turns) => step !== turns[n - 1]);
  const shape = SHAPES[runs.join()] ?? "irregular";
  let wanted = trend ?? "auto";
  if (wanted === "auto_shape") {
    const simplestFirst = [direction(bins), "increasing", "decreasing", "valley", "peak"];
    const breaks = simplestFirst.map((name) => countBreaks(steps, name));
    wanted = simplestFirst[breaks.indexOf(Math.min(...breaks))];
  } else if (wanted === "auto") wanted = runs.length === 1 ? shape : direction(bins);
  const breaks = stepsAgainst(steps, wanted);
  return { shape, wanted, breaks: breaks.map((n) => [filled[n], filled[n + 1]]) };
}

/**
 * Where the bad rates keep their trend, the neighbours that a WOE set by hand puts out of order.
 * @param {(Counted & { safety: number, byHand: boolean })[]} bins
 * @param {Trend} trend
 * @param {Rules} rules
 * @returns {[number, number][]}
 */
export function reversalsByHand(bins, trend, rules) {
  if (!rules.ordered || rules.trend === null || trend.breaks.length) return [];
  if (!bins.some((bin) => bin.byHand)) return [];
  const filled = filledRows(bins);
  return stepsAgainst(stepsOf(filled.map((row) => -bins[row].safety)), trend.wanted)
    .map((n) => /** @type {[number, number]} */ ([filled[n], filled[n + 1]]))
    .filter((pair) => pair.some((row) => bins[row].byHand));
}
