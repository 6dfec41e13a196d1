/**
 * What a variable would add to the model under any cuts, with no look at the rows.
 *
 * The kernel fits the model without the variable. With p its chance of bad, u = p(1 - p) and X its
 * design, the sums of the sample "model" are the weight, p, y - p, u, and then uX whitened by X'uX.
 * WOE is the same throughout a bin, so a bin's sums are all that a score test needs.
 */

import { sum } from "./table.js";

/** @import { Table } from "./table.js" */

/** With less than this share of its variance to itself, a variable repeats the others. */
const COLLINEAR = 1e-4;
/** Newton's steps move no bin's logit by more than this, and end when they move none by the next. */
const LONGEST_STEP = 1.5;
const SHORTEST_STEP = 1e-3;
const MOST_STEPS = 12;

/**
 * For the cuts in force the figures are those of the kernel's full refit. For other cuts, those
 * that need a refit are estimates, which are made to meet the exact ones at the cuts in force.
 * @param {Table} table
 * @param {Table} inForce
 */
export function modelOf(table, inForce) {
  const { model, convention } = table.variable;
  if (!model) return null;
  const exact = table === inForce;
  let [gain, coefficient] = [model.gain ?? NaN, model.coefficient ?? NaN];
  if (!exact) {
    const [now, then] = [estimate(table), estimate(inForce)];
    const anchored = model.gain !== null && then.gain > 1e-6;
    gain = now.gain * (anchored ? gain / then.gain : 1);
    coefficient = now.coefficient + (anchored ? coefficient - then.coefficient : 0);
  }
  const wrongSign = coefficient * convention.factor > 0;
  const { card } = model;
  // A shrunk card's coefficient is taken to move in proportion, and its adjustments to stay.
  if (card?.shrunk) {
    const change = Math.max(coefficient / (model.coefficient ?? NaN), 0);
    coefficient = card.shrunk.coefficient * (Number.isFinite(change) ? change : 1);
  }
  const sameBins = table.bins.length === card?.points.length;
  const unit = 10 ** (card?.decimals ?? 0);
  const sums = table.sumsOf("model");
  const bins = table.bins.map((bin, row) => {
    const [weight, expected] = sums[row];
    const bad = weight > 0 ? (expected / weight) * bin.weight : 0;
    const good = bin.weight - bad;
    const adjustment = (sameBins && card?.shrunk?.adjustments[row]) || 0;
    const byHand = sameBins && card?.byHand.includes(row);
    const unrounded = card
      ? card.base - (card.pdo / Math.LN2) * coefficient * bin.woe + adjustment
      : NaN;
    return {
      /** What the other variables predict for this bin. */
      ...{ good, bad, badRate: bad / bin.weight },
      woe: Math.log((good / bad) * (table.allBad / table.allGood)) * convention.factor,
      adjustment,
      unrounded,
      byHand,
      points:
        card && (exact || byHand) ? card.points[row] : Math.floor(unrounded * unit + 0.5) / unit,
    };
  });
  const left = table.bins.map(({ gap, countedWoe }, row) => {
    const predicted = Number.isFinite(bins[row].woe) ? bins[row].woe : 0;
    return (gap * (countedWoe - predicted)) / convention.factor;
  });
  return { exact, gain, coefficient, wrongSign, marginalIv: sum(left), bins };
}

/**
 * The score test gives U²/V and U/V. It takes the likelihood for a parabola, and so misjudges bins
 * of extreme risk. Each figure is corrected by the factor by which it errs on the bins alone.
 * @param {Table} table
 */
function estimate(table) {
  const { model, convention } = table.variable;
  const sums = table.sumsOf("model").slice(0, -1);
  const woes = table.bins.map(
    ({ woe, countedWoe }) => (Number.isNaN(countedWoe) ? woe : countedWoe) / convention.factor,
  );
  /** @param {number} part */
  const weighted = (part) => sum(sums.map((row, n) => row[part] * woes[n]));
  const own = sum(sums.map((row, n) => row[3] * woes[n] ** 2));
  const free = own - sum(sums[0].slice(4).map((_, n) => weighted(4 + n) ** 2));
  const slope = free <= COLLINEAR * own ? 0 : weighted(2) / free;
  const [moreGain, steeper] = curvature(sums, woes);
  return {
    gain: (weighted(2) * slope * moreGain) / (model?.dispersion ?? 1),
    coefficient: (slope * steeper) / convention.factor,
  };
}

/**
 * The gain and the coefficient of a full fit of a + b WOE to the bins, over the score test's.
 *
 * Rows of unlike chances answer less to a shift than rows that all have their mean chance. So a bin
 * is taken for one binomial whose logit moves by a part of the shift, which keeps its spread.
 * @param {number[][]} sums
 * @param {number[]} woes
 */
function curvature(sums, woes) {
  const bins = sums.map(([weight, expected, residual, spread], n) => {
    const chance = Math.min(Math.max(spread > 0 ? expected / weight : 0.5, 1e-12), 1 - 1e-12);
    const part = spread > 0 ? spread / (weight * chance * (1 - chance)) : 1;
    return { weight, chance, part, bad: expected + residual, woe: woes[n], shift: 0 };
  });
  let [coefficient, firstGain, firstStep] = [0, NaN, NaN];
  for (let round = 0; round < MOST_STEPS; round += 1) {
    const now = bins.map(({ weight, chance, part, bad, woe, shift }) => {
      const moved = chance / (chance + (1 - chance) * Math.exp(-part * shift));
      return { woe, left: bad - weight * moved, bend: weight * part * moved * (1 - moved) };
    });
    const bends = sum(now.map((bin) => bin.bend));
    const centre = sum(now.map((bin) => bin.bend * bin.woe)) / bends;
    const slope = sum(now.map((bin) => bin.left * (bin.woe - centre)));
    const step = slope / sum(now.map((bin) => bin.bend * (bin.woe - centre) ** 2));
    if (!round) [firstGain, firstStep] = [slope * step, step];
    const level = sum(now.map((bin) => bin.left)) / bends;
    const changes = bins.map((bin) => level + step * (bin.woe - centre));
    const longest = Math.max(...changes.map(Math.abs));
    const damping = Math.min(LONGEST_STEP / longest, 1);
    bins.forEach((bin, n) => {
      bin.shift += changes[n] * damping;
    });
    coefficient += step * damping;
    if (!(longest > SHORTEST_STEP)) break;
  }
  const gains = bins.map(
    ({ weight, chance, part, bad, shift }) =>
      bad * shift - (weight / part) * Math.log1p(chance * Math.expm1(part * shift)),
  );
  const ratios = [(2 * sum(gains)) / firstGain, coefficient / firstStep];
  const sound = firstGain > 1e-9 * sum(sums.map((row) => row[3])) && ratios.every(Number.isFinite);
  return sound ? ratios : [1, 1];
}
