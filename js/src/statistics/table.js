/**
 * The binning table for any cuts, from a variable's description. It follows core/table.py and
 * core/statistics.py, and tests/ui/test_page_figures.py holds it to them.
 */

import { findTrend, reversalsByHand } from "./trend.js";

/** @import { Axis, Sample, StopList, Sums, Variable } from "../payloads.js" */
/** @typedef {{ value: number, text: string, x: number, round: boolean, sums: Sums }} Stop */
/** @typedef {ReturnType<typeof tableOf>} Table */

const Z95 = 1.959963984540054;
/** Relative slack on size limits, so that rounding in weights cannot fail a bin that just fits. */
const SLACK = 1e-9;

/** @param {number[]} values */
export const sum = (values) => values.reduce((total, value) => total + value, 0);

/**
 * @param {Axis} axis
 * @param {Variable} variable
 * @returns {Stop[]} In rising order.
 */
export function stopsOf(axis, variable) {
  /** @type {(list: StopList, round: Set<number>) => [number, Stop][]} */
  const unpack = ({ values, texts, xs, sums }, round) =>
    values.map((value, n) => {
      const own = Object.fromEntries(Object.entries(sums).map(([name, all]) => [name, all[n]]));
      const stop = { value, text: texts[n], x: xs[n], round: round.has(n) };
      return [value, { ...stop, sums: /** @type {Sums} */ (own) }];
    });
  const both = [
    ...unpack(variable.extraStops, new Set()),
    ...unpack(axis.stops, new Set(axis.round)),
  ];
  return [...new Map(both).values()].sort((a, b) => a.value - b.value);
}

/**
 * @param {Variable} variable
 * @param {Stop[]} cuts
 */
export function tableOf(variable, cuts) {
  const { codes, rules, convention } = variable;
  const sample = variable.samples.training;
  const own = intervalSums(variable, cuts, "training");
  const ordinary = own.length;
  const rates = own.map(([, good, bad]) => bad / (good + bad));
  /** The table row of each code. */
  const route = codes.map(({ rule, sums, bin, specialBin }) =>
    rule && bin !== null
      ? hostByRule(rule, rates, sums.training)
      : (bin ?? ordinary + (specialBin ?? 0)),
  );
  const size = Math.max(ordinary, ...route.map((row) => row + 1));
  /**
   * Any sample's sums in each table row, and last those of the values that have no bin.
   * @param {keyof Sums} name
   */
  function sumsOf(name) {
    const { unseen } = /** @type {Sample} */ (variable.samples[name]);
    const rows = intervalSums(variable, cuts, name);
    while (rows.length < size) rows.push(unseen.map(() => 0));
    codes.forEach((code, n) => {
      rows[route[n]] = rows[route[n]].map((value, m) => value + (code.sums[name]?.[m] ?? 0));
    });
    return [...rows, unseen];
  }
  const counted = woeAndIv(sumsOf("training").slice(0, -1), sample, convention.factor);
  const manual = new Map(variable.manual);
  const bins = counted.bins.map((bin, row) => {
    const woe = manual.get(row) ?? bin.countedWoe;
    const rare = bin.bad > 0 ? -Infinity : Infinity;
    const [goods, bads] = [bin.good / sample.effectiveRows[0], bin.bad / sample.effectiveRows[1]];
    const error = Math.sqrt(1 / (goods > 0 ? goods : 0.5) + 1 / (bads > 0 ? bads : 0.5));
    return Object.assign(bin, {
      woe,
      byHand: manual.has(row),
      /** Higher for a safer bin, whatever the sign of WOE. */
      safety: Number.isNaN(woe) ? rare : woe / convention.factor,
      /** Half the 95% band on WOE. */
      margin: bin.weight > 0 ? Z95 * error * Math.abs(convention.factor) : 0,
    });
  });
  const inOrder = bins.slice(0, ordinary);
  const trend = findTrend(inOrder, rules);
  const byHand = reversalsByHand(inOrder, trend, rules);
  return { ...counted, variable, cuts, ordinary, route, sumsOf, bins, trend, byHand };
}

/**
 * @param {Variable} variable
 * @param {Stop[]} cuts
 * @param {keyof Sums} name
 */
function intervalSums(variable, cuts, name) {
  if (variable.groupLabels?.length === 0) return [];
  const { total } = /** @type {Sample} */ (variable.samples[name]);
  const ends = [...cuts.map((cut) => cut.sums[name] ?? []), total];
  return ends.map((end, n) => end.map((value, m) => value - (n ? ends[n - 1][m] : 0)));
}

/**
 * @param {string} rule
 * @param {number[]} rates The bad rates of the bins before anything is merged into them.
 * @param {number[]} code
 */
function hostByRule(rule, rates, [, good, bad]) {
  const merits = rates.map((rate) => {
    const merit = rule === "worst" ? rate : -Math.abs(rate - bad / (good + bad));
    return Number.isNaN(merit) ? -Infinity : Math.round(merit * 1e11);
  });
  return merits.indexOf(Math.max(...merits));
}

/**
 * A single-class bin gets the sample's padding, and its WOE stops at 0 rather than point the wrong
 * way. With no padding its WOE is NaN, and its part of the IV is 0.
 * @param {number[][]} sums
 * @param {Sample} sample
 * @param {number} factor
 */
function woeAndIv(sums, { padding }, factor) {
  const [allGood, allBad] = [1, 2].map((n) => sum(sums.map((row) => row[n])));
  const bins = sums.map(([rows, good, bad]) => {
    const [weight, singleClass] = [good + bad, good > 0 !== bad > 0];
    const pad = singleClass ? (padding[0] ? 1 : NaN) : 0;
    const usedShares = [(good + pad * padding[0]) / allGood, (bad + pad * padding[1]) / allBad];
    const raw = weight > 0 ? Math.log(usedShares[0] / usedShares[1]) : 0;
    const log = bad > 0 ? (good > 0 ? raw : Math.min(raw, 0)) : Math.max(raw, 0);
    const gap = good / allGood - bad / allBad;
    return {
      ...{ rows, good, bad, weight, singleClass, usedShares, gap },
      share: weight / (allGood + allBad),
      badRate: bad / weight,
      unstoppedWoe: raw * factor,
      countedWoe: log * factor,
      iv: Number.isNaN(log) ? 0 : gap * log,
    };
  });
  return { bins, allGood, allBad, iv: sum(bins.map((bin) => bin.iv)) };
}

/**
 * Of ranking rows by their bin's safety. Equal safeties are ties.
 * @param {{ good: number, bad: number, safety: number }[]} bins
 */
export function giniAndKs(bins) {
  const [allGood, allBad] = [sum(bins.map((bin) => bin.good)), sum(bins.map((bin) => bin.bad))];
  const ranked = [...bins].sort(
    (a, b) => Number(a.safety > b.safety) - Number(a.safety < b.safety),
  );
  let [goods, bads, twiceArea, ks, corner] = [0, 0, 0, 0, [0, 0]];
  ranked.forEach((bin, n) => {
    goods += bin.good / allGood;
    bads += bin.bad / allBad;
    if (ranked[n + 1]?.safety === bin.safety) return;
    twiceArea += (goods - corner[0]) * (bads + corner[1]);
    ks = Math.max(ks, Math.abs(bads - goods));
    corner = [goods, bads];
  });
  return { gini: twiceArea - 1, ks };
}

/**
 * R squared of bin number on WOE.
 * @param {Table} table
 */
export function linearity({ bins, ordinary }) {
  const woes = bins.slice(0, ordinary).flatMap(({ woe }) => (Number.isNaN(woe) ? [] : [woe]));
  const centred = woes.map((woe) => woe - sum(woes) / woes.length);
  const numbers = woes.map((_, n) => n - (woes.length - 1) / 2);
  /** @type {(a: number[], b: number[]) => number} */
  const dot = (a, b) => sum(a.map((value, n) => value * b[n]));
  return dot(centred, numbers) ** 2 / (dot(centred, centred) * dot(numbers, numbers));
}

/**
 * What is amiss with each bin, in a word or two.
 * @param {Table} table
 */
export function flagsOf({ variable, bins, ordinary, trend, byHand }) {
  const { rules, samples } = variable;
  const offenders = rules.trend === null ? [] : [...trend.breaks, ...byHand].flat();
  const [meanGood, meanBad] = samples.training.meanRows;
  return bins.map((bin, row) => {
    const small = row < ordinary && bin.share < rules.smallShare * (1 - SLACK);
    const scarcer = Math.min(bin.good / meanGood, bin.bad / meanBad);
    const holds = {
      trend: offenders.includes(row),
      empty: !(bin.weight > 0),
      small: small && bin.weight > 0,
      thin: row < ordinary && !small && scarcer > 0 && scarcer < rules.thinRows * (1 - SLACK),
      "no bads": bin.singleClass && bin.bad <= 0,
      "no goods": bin.singleClass && bin.good <= 0,
      "set by hand": bin.byHand,
    };
    return Object.entries(holds).flatMap(([flag, held]) => (held ? [flag] : []));
  });
}

/**
 * The same bins on the hold-out, with a last one for unseen values. It follows core/stability.py.
 * @param {Table} table
 */
export function holdoutOf(table) {
  const { samples, convention, rules } = table.variable;
  if (!samples.holdout || !samples.population) return null;
  const counted = woeAndIv(table.sumsOf("holdout"), samples.holdout, convention.factor);
  const hasBothClasses = counted.allGood > 0 && counted.allBad > 0;
  const weights = table.sumsOf("population").map(([, good, bad]) => good + bad);
  const [all, halfRow] = [sum(weights), samples.population.meanRow / 2];
  const bins = counted.bins.map((bin, row) => {
    const fitted = table.bins[row] ?? { weight: 0, safety: 0 };
    // A bin that is empty in only one sample counts there as half a row.
    const before = (fitted.weight || samples.training.meanRow / 2) / (table.allGood + table.allBad);
    const after = (weights[row] || halfRow) / (all || NaN);
    return Object.assign(bin, {
      woe: hasBothClasses && bin.weight > 0 ? bin.countedWoe : NaN,
      safety: fitted.safety,
      share: weights[row] / all,
      psi: fitted.weight || weights[row] ? (after - before) * Math.log(after / before) : 0,
    });
  });
  return {
    bins,
    rows: sum(table.sumsOf("population").map(([rows]) => rows)),
    iv: hasBothClasses ? counted.iv : NaN,
    gini: hasBothClasses ? giniAndKs(bins).gini : NaN,
    psi: sum(bins.map((bin) => bin.psi)),
    trend: hasBothClasses && rules.ordered ? findTrend(bins.slice(0, table.ordinary), rules) : null,
  };
}
