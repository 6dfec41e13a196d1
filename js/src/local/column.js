/** One variable of a page with no kernel: its layout, and its description for any layout. */

import { holdoutOf, stopsOf, sum, tableOf } from "../statistics/table.js";
import { figure, groupLabel } from "../wording.js";
import { edgesOf, groupsAt } from "./layout.js";

/** @import { Axis, SavedLayout, Snapshot, StopList, Variable } from "../payloads.js" */
/** @import { Layout } from "./layout.js" */

/** @type {StopList} */
const NO_STOPS = { values: [], texts: [], xs: [], sums: { training: [] } };
const MOST_CHIPS = 40;

export class Column {
  /** Counts the states that its bins have been in. */
  revision = 0;
  /** @type {number | null} Before the last edit. */
  ivBefore = null;

  /**
   * @param {Snapshot} snapshot
   * @param {number} key
   */
  constructor(snapshot, key) {
    this.snapshot = snapshot;
    this.key = key;
    const { levels, axis, variable } = snapshot;
    const running = [...(axis?.stops.sums.training ?? []), variable.samples.training.total];
    /** The rows, the good weight and the bad weight of each lot. */
    this.counts =
      levels?.sums.training ??
      running.map((sums, n) => sums.map((all, m) => all - (running[n - 1]?.[m] ?? 0)));
    this.rows = this.counts.map(([rows]) => rows);
    /** What each lot of levels is called. It goes by its last level, which among rare ones is the largest. */
    this.names = (levels?.lots ?? []).map((lot) => {
      const name = lot[lot.length - 1];
      return lot.length > 1 ? `${name} + ${figure(lot.length - 1, 0)} more` : name;
    });
    this.opening = this.layoutOf(snapshot.layout);
    this.layout = this.opening;
  }

  /**
   * @param {SavedLayout} saved
   * @returns {Layout}
   */
  layoutOf({ cuts, groups, merges, manual }) {
    if (this.snapshot.levels) {
      return { groups: this.linedUp(groups.filter((group) => group.length)), merges, manual };
    }
    const edges = new Set(cuts.map((cut) => this.edgeNear(cut)));
    return { groups: groupsAt([...this.rows.keys()], [...edges]), merges, manual };
  }

  /**
   * The number of lots to the left of the stop that is nearest to a value.
   * @param {number} value
   */
  edgeNear(value) {
    const gaps = this.snapshot.axis?.stops.values.map((stop) => Math.abs(stop - value));
    return gaps ? gaps.indexOf(Math.min(...gaps)) + 1 : value;
  }

  /** @param {number[]} lots */
  rateOf(lots) {
    const [good, bad] = [1, 2].map((n) => sum(lots.map((lot) => this.counts[lot][n])));
    return bad / (good + bad);
  }

  /**
   * Within each group, by bad rate unless there is an order.
   * @param {number[][]} groups
   */
  linedUp(groups) {
    const { ordered } = this.snapshot.variable.rules;
    /** @param {number} lot */
    const rank = (lot) => (ordered ? 0 : Math.round((this.rateOf([lot]) || 0) * 1e11));
    return groups.map((group) => group.toSorted((a, b) => rank(a) - rank(b) || a - b));
  }

  get edited() {
    return JSON.stringify(this.layout) !== JSON.stringify(this.opening);
  }

  /** What each row of the table is. */
  places({ groups, merges } = this.layout) {
    const codes = [...this.snapshot.variable.codes.keys()];
    const own = codes.filter((code) => !merges.some((merge) => merge.code === code));
    return [...groups.keys(), ...own.map((code) => -1 - code)];
  }

  /**
   * As the kernel would send it.
   * @param {"woe" | "rate"} measure
   */
  describe(measure, layout = this.layout) {
    const [{ snapshot }, places] = [this, this.places(layout)];
    const axis = snapshot.axis ?? this.#levelAxis(layout.groups.flat());
    const size = layout.groups.length;
    const samples = structuredClone(snapshot.variable.samples);
    // The totals are summed in the stops' order, so that a bin with no bads has exactly none.
    for (const [name, sums] of Object.entries(snapshot.levels?.sums ?? {})) {
      const sample = samples[/** @type {"training"} */ (name)];
      sample.total = runningSums(sums, layout.groups.flat()).at(-1) ?? sample.total;
    }
    /** @type {Variable} */
    const variable = {
      ...snapshot.variable,
      ...{ key: this.key, revision: this.revision, samples, locked: [], extraStops: NO_STOPS },
      ...{ pinned: null, model: null, standing: null, judged: this.#judged() },
      cuts: edgesOf(layout.groups).map((edge) => axis.stops.values[edge - 1]),
      groupLabels: snapshot.levels && groupLabels(levelsIn(layout.groups, snapshot.levels.lots)),
      manual: layout.manual.map(([place, woe]) => [places.indexOf(place), woe]),
      codes: snapshot.variable.codes.map((code, n) => {
        const at = layout.merges.findIndex((merge) => merge.code === n);
        const row = places.indexOf(layout.merges[at]?.host ?? -1 - n);
        const [bin, specialBin] = row < size ? [row, null] : [null, row - size];
        return { ...code, bin, specialBin, merged: at + 1, rule: layout.merges[at]?.rule ?? null };
      }),
    };
    const stops = stopsOf(axis, variable);
    const table = tableOf(
      variable,
      stops.filter((stop) => variable.cuts.includes(stop.value)),
    );
    variable.judged.ivChange = table.iv - (this.ivBefore ?? table.iv);
    const plot = snapshot.plots[measure];
    /** @param {{ woe: number, badRate: number }[]} bins */
    const heights = (bins) => bins.map((bin) => (measure === "woe" ? bin.woe : 100 * bin.badRate));
    // A hold-out's line gets room too, unless that would flatten the bins.
    const reach = (plot.high - plot.low) / 2;
    const held = heights(holdoutOf(table)?.bins.slice(0, -1) ?? []).filter(
      (height) => plot.low - reach < height && height < plot.high + reach,
    );
    variable.plot = withRoomFor([...heights(table.bins).filter(Number.isFinite), ...held], plot);
    return { axis, variable, stops, table };
  }

  /** The data of the Levels tab. */
  get levelsPanel() {
    const groups = this.layout.groups.map((group) => {
      const largest = group.toSorted((a, b) => this.rows[b] - this.rows[a]).slice(0, MOST_CHIPS);
      const shown = group.filter((lot) => largest.includes(lot));
      const levels = shown.map((lot) => [this.names[lot], this.rateOf([lot]), this.rows[lot]]);
      return { rate: this.rateOf(group), levels, more: group.length - shown.length };
    });
    return this.snapshot.levels && { groups, order: "", method: "" };
  }

  /**
   * @param {number[]} order
   * @returns {Axis}
   */
  #levelAxis(order) {
    const values = order.slice(1).map((_, n) => n + 1);
    const sums = Object.entries(this.snapshot.levels?.sums ?? {}).map(([name, own]) => [
      name,
      runningSums(own, order).slice(0, -1),
    ]);
    const stops = {
      values,
      texts: values.map((n) => `after ${this.names[order[n - 1]]}`),
      xs: values.map((n) => (n / order.length) * this.snapshot.variable.plot.width),
      sums: Object.fromEntries(sums),
    };
    const levels = order.map((lot) => this.names[lot]);
    return { mode: "levels", stops, round: [...values.keys()], ticks: [], levels };
  }

  /** Python judged the opening bins. Of other bins, only what concerns the column still holds. */
  #judged() {
    const { edited } = this;
    const judged = { ...this.snapshot.variable.judged, edited, changes: 0 };
    if (!edited) return judged;
    const findings = judged.findings.map((finding) =>
      ["unstable", "redundant"].includes(finding.kind)
        ? { ...finding, name: `${finding.name}, as it opened` }
        : finding,
    );
    const strengths = this.snapshot.ivWords ?? judged.strengths;
    return { ...judged, findings, strengths, cvIv: null, notes: [] };
  }
}

/**
 * @param {number[][]} groups
 * @param {string[][]} lots
 */
export const levelsIn = (groups, lots) =>
  groups.map((group) => group.toSorted((a, b) => a - b).flatMap((lot) => lots[lot]));

/**
 * The number 1 and the text "1" are different levels that print alike.
 * @param {string[][]} groups
 */
function groupLabels(groups) {
  const labels = groups.map(groupLabel);
  const clash = new Set(labels).size < labels.length;
  return clash ? labels.map((label, n) => `${n + 1}: ${label}`) : labels;
}

/**
 * @param {number[][]} sums
 * @param {number[]} order
 */
function runningSums(sums, order) {
  let running = [0, 0, 0];
  return order.map((lot) => (running = running.map((all, n) => all + sums[lot][n])));
}

/**
 * @param {number[]} heights
 * @param {import("../payloads.js").Plot} plot
 */
function withRoomFor(heights, plot) {
  const [least, most] = [Math.min(...heights), Math.max(...heights)];
  const room = 0.12 * (Math.max(most, plot.high) - Math.min(least, plot.low));
  const floor = plot.measure === "rate" ? 0 : -Infinity;
  return {
    ...plot,
    low: least < plot.low ? Math.max(least - room, floor) : plot.low,
    high: most > plot.high ? most + room : plot.high,
  };
}
