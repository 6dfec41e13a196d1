/**
 * A card that stands as it is, under any cuts of the open variable. Each bin keeps its points.
 *
 * The sums of the sample "card" are the good weight at each score that the other variables give,
 * then the bad weight, and then the number of rows.
 */

import { giniAndKs, sum } from "./table.js";

/** @import { Standing } from "../payloads.js" */
/** @import { Table } from "./table.js" */

/** Sums of decimal points are rounded, so that their order breaks no tie. */
const add = (/** @type {number} */ a, /** @type {number} */ b) => Math.round((a + b) * 1e9) / 1e9;

/**
 * The points of a cut that was just added or removed are not known until the kernel answers.
 * @param {Table} table
 * @param {Table} inForce
 */
export function standingOf(table, inForce) {
  const { standing, convention } = table.variable;
  if (!standing) return null;
  const { scores, factor, offset, ginis } = standing;
  const known = !standing.points || table.ordinary === inForce.ordinary;
  /** @param {number} row */
  const pointsOf = (row) => (known ? (standing.points?.[row] ?? 0) : NaN);
  const sums = table.sumsOf("card");
  const bins = table.bins.map((bin, row) => {
    const weights = scores.map((_, n) => sums[row][n] + sums[row][scores.length + n]);
    const logit = (/** @type {number} */ n) =>
      (scores[n] + pointsOf(row) - (offset ?? NaN)) / factor;
    const badRate = sum(weights.map((w, n) => w / (1 + Math.exp(logit(n))))) / sum(weights);
    const [good, bad] = [(1 - badRate) * bin.weight, badRate * bin.weight];
    const woe = Math.log((good / bad) * (table.allBad / table.allGood)) * convention.factor;
    return { good, bad, badRate, woe, points: pointsOf(row) };
  });
  const moved = table !== inForce && Boolean(standing.points);
  const shift = !moved ? 0 : known ? giniOf(table, standing) - giniOf(inForce, standing) : NaN;
  return {
    bins,
    exact: !(moved && standing.pooled),
    gini: (ginis[0][0] ?? NaN) + shift,
    change: moved ? shift : ginis[0][1],
    crossed: moved && known ? crossings(table, inForce, standing) : standing.crossed,
  };
}

/**
 * @param {Table} table
 * @param {Standing} standing
 */
function giniOf(table, { scores, points, factor }) {
  const cells = table.sumsOf("card").flatMap((sums, row) =>
    scores.map((score, n) => ({
      good: sums[n],
      bad: sums[scores.length + n],
      safety: Math.sign(factor) * add(score, points?.[row] ?? 0),
    })),
  );
  return giniAndKs(cells.filter((cell) => cell.good || cell.bad)).gini;
}

/**
 * The rows that the new cuts take in, and those that they turn away.
 * @param {Table} table
 * @param {Table} inForce
 * @param {Standing} standing
 */
function crossings(table, inForce, { scores, points, factor, cutoff }) {
  const { samples, codes } = table.variable;
  const ends = [...table.cuts, ...inForce.cuts].sort((a, b) => a.value - b.value);
  const running = [...ends.map((cut) => cut.sums.card ?? []), samples.card?.total ?? []];
  /** @type {(own: Table, n: number) => number} */
  const rowOf = (own, n) =>
    own.cuts.filter((cut) => cut.value < (ends[n]?.value ?? Infinity)).length;
  const stretches = running.map((end, n) => ({
    sums: end.map((value, m) => value - (running[n - 1]?.[m] ?? 0)),
    rows: [rowOf(inForce, n), rowOf(table, n)],
  }));
  const apart = codes.map((code, n) => ({
    sums: code.sums.card ?? [],
    rows: [inForce.route[n], table.route[n]],
  }));
  const found = [0, 0];
  for (const { sums, rows } of [...stretches, ...apart]) {
    if (rows[0] === rows[1]) continue;
    scores.forEach((score, n) => {
      const [was, is] = rows.map((row) => (add(score, points?.[row] ?? 0) - cutoff) * factor >= 0);
      if (was !== is) found[Number(was)] += sums[2 * scores.length + n];
    });
  }
  return found;
}
