/** What each edit does to a column's layout, as ui/actions/variable.py does it in the kernel. */

import { scoreCut } from "../statistics/cut-scores.js";
import { edgesOf, groupsAt, Refusal, regrouped, withGroups, withMerge } from "./layout.js";

/** @import { Column } from "./column.js" */
/** @import { Layout } from "./layout.js" */
/** @typedef {(column: Column, message: any, tell: (news: string) => void) => Layout} Edit */

const MILLISECONDS_A_DAY = 86_400_000;

/** @type {Record<string, [string, Edit]>} What each edit is called, and what it does. */
export const EDITS = {
  move: ["move a cut", move],
  add: ["add a cut", (column, { to }) => placed(column, undefined, column.edgeNear(to))],
  type_cut: ["type a cut", typeCut],
  remove: ["remove a cut", (column, { cut }) => withEdges(column, without(column, cut))],
  merge_bins: ["merge bins", mergeBins],
  split_bin: ["split a bin", splitBin],
  merge: ["merge a code", mergeCode],
  move_level: ["regroup levels", moveLevel],
  reset: ["reset the bins", (column) => column.opening],
};

/**
 * @param {Column} column
 * @param {number | undefined} cut
 */
function without(column, cut) {
  const edges = edgesOf(column.layout.groups);
  if (cut === undefined) return edges;
  const gone = column.edgeNear(cut);
  return edges.filter((edge) => edge !== gone);
}

/** @type {(column: Column, edges: number[]) => number[][]} */
const cutAt = (column, edges) => column.linedUp(groupsAt(column.layout.groups.flat(), edges));

/** @type {(column: Column, edges: number[]) => Layout} */
const withEdges = (column, edges) => withGroups(column.layout, cutAt(column, edges), column.rows);

/** @type {Edit} Each bin keeps what is merged into it. */
function move(column, { cut, to }) {
  const groups = cutAt(column, [...without(column, cut), column.edgeNear(to)]);
  return { ...column.layout, groups };
}

/**
 * @param {Column} column
 * @param {number | undefined} cut The one to move, if any.
 * @param {number} edge
 */
function placed(column, cut, edge) {
  const others = without(column, cut);
  if (others.includes(edge)) {
    const text = column.describe("woe").stops[edge - 1].text;
    throw new Refusal(`There is already a cut at the nearest stop, ${text}. Choose another place.`);
  }
  return withEdges(column, [...others, edge]);
}

/** @type {Edit} */
function typeCut(column, { cut, value }, tell) {
  const { axis, literals } = column.snapshot;
  const typed = (literals.dates ? typedDays : typedNumber)(value.trim());
  if (!Number.isFinite(typed)) {
    const wanted = literals.dates ? "a date, such as 2024-01-31" : "a number, such as 12.5";
    throw new Refusal(`A cut must be ${wanted}, not "${value}".`);
  }
  if (!axis?.stops.values.length) throw new Refusal("There is nothing to cut.");
  const edge = column.edgeNear(typed);
  const layout = placed(column, cut, edge);
  if (axis.stops.values[edge - 1] !== typed) {
    tell(
      `The cut is at ${axis.stops.texts[edge - 1]}, the nearest place to ${value} in this page.`,
    );
  }
  return layout;
}

/**
 * A comma parts thousands where it can, and else is the decimal mark.
 * @param {string} text
 */
function typedNumber(text) {
  const bare = text.replace("−", "-").replace(/[$€£%\s]/g, "");
  const grouped = /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(bare);
  const plain = grouped ? bare.replaceAll(",", "") : bare.replace(",", ".");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

/** @param {string} text */
function typedDays(text) {
  const [, day, time] = /^(\d{4}(?:-\d\d){0,2})(?:[ T]([\d:.]+))?$/.exec(text) ?? [];
  return Date.parse(`${day}T${time ?? "00:00"}Z`) / MILLISECONDS_A_DAY;
}

/** @type {Edit} Codes among the rows join the first of them. */
function mergeBins(column, { first, last }) {
  const places = column.places();
  if (!(first >= 0 && first < last && last < places.length)) {
    throw new Refusal("Select two or more bins to merge: click one, then Shift+click another.");
  }
  const edges = edgesOf(column.layout.groups).toSpliced(first, last - first);
  return places
    .slice(first + 1, last + 1)
    .filter((place) => place < 0)
    .reduce((layout, own) => withMerge(layout, -1 - own, places[first]), withEdges(column, edges));
}

/** @type {Edit} Of the places that leave both halves large enough, the best. */
function splitBin(column, { bin }) {
  const edges = edgesOf(column.layout.groups);
  if (bin > edges.length) {
    throw new Refusal("The bin of a code or of missing values cannot be split. Select another.");
  }
  const [start, end] = [edges[bin - 1] ?? 0, edges[bin] ?? column.rows.length];
  if (end - start > 1) {
    const { stops, table } = column.describe("woe", placed(column, undefined, (start + end) >> 1));
    const { places } = scoreCut(table.cuts, bin, stops.slice(start, end - 1), table, false);
    const [best] = places
      .filter((place) => !place.tooSmall)
      .sort((a, b) => a.reversals - b.reversals || b.worth - a.worth);
    if (best) return placed(column, undefined, stops.indexOf(best.stop) + 1);
  }
  throw new Refusal(
    `Bin ${bin + 1} has no place to split that leaves both halves large enough. To cut it all the same, double-click where you want the cut.`,
  );
}

/** @type {Edit} */
function mergeCode(column, { code, value }) {
  const { label, sums } = column.snapshot.variable.codes[code];
  if (!sums.training[0] && (value === "" || value === "nearest")) {
    throw new Refusal(`${label} has no rows, so it has no bad rate. Choose a bin for it.`);
  }
  if (value === "nearest" || value === "worst") {
    return withMerge(column.layout, code, column.layout.groups.length ? 0 : null, value);
  }
  return withMerge(column.layout, code, value ? column.places()[Number(value)] : null);
}

/** @type {Edit} Keys step through the groups, which therefore must not change places meanwhile. */
function moveLevel(column, { level, group, stepping }) {
  const { levels, variable } = column.snapshot;
  let lot = column.names.indexOf(level);
  if (lot < 0) lot = levels?.lots.findIndex((own) => own.includes(level)) ?? -1;
  if (lot < 0) throw new Refusal(`There is no level "${level}". Check its spelling.`);
  const moved = regrouped(column.layout.groups, lot, Number(group), variable.rules.ordered);
  if (!moved) {
    throw new Refusal(
      `These levels have an order, so a group can hold only neighbours, and ${level} is not beside that group.`,
    );
  }
  if (moved === column.layout.groups) return column.layout;
  const groups = column.linedUp(moved);
  if (!variable.rules.ordered && !stepping)
    groups.sort((a, b) => column.rateOf(a) - column.rateOf(b));
  return withGroups(column.layout, groups, column.rows);
}
