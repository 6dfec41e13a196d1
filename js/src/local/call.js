/** The `ww.fit` call for a column's present bins. It completes what codegen/call.py began. */

import { levelsIn } from "./column.js";

/** @import { Column } from "./column.js" */

/** @param {Column} column */
export function fitCall(column, table = column.describe("woe").table) {
  const { levels, literals, call } = column.snapshot;
  const { variable } = table;
  /** @param {string[]} items */
  const list = (items) => `[${items.join(", ")}]`;
  /** @type {(name: string, items: string[]) => string[]} */
  const dict = (name, items) => (items.length ? [`${name}={${items.join(", ")}}`] : []);
  /** @param {number} where */
  const place = (where) => (where < 0 ? JSON.stringify(variable.codes[-1 - where].label) : where);
  const lots = levels?.lots.map((lot) => lot.map((name) => JSON.stringify(name))) ?? [];
  for (const [lot, n, source] of levels?.literals ?? []) lots[lot][n] = source;
  const bins = levels
    ? `groups=${list(levelsIn(column.layout.groups, lots).map(list))}`
    : `cuts=${list(table.cuts.map(({ text }) => (literals.dates ? `"${text}"` : text)))}`;
  const merges = column.layout.merges.map(({ code, host, rule }) => {
    // A group that is labelled "worst" or "nearest" would be taken for the rule of that name.
    const ruled = rule && (variable.groupLabels?.includes(rule) ? table.route[code] : `"${rule}"`);
    return `${literals.codes[code]}: ${ruled ?? place(host)}`;
  });
  const manual = column.layout.manual.map(([where, woe]) => `${place(where)}: ${woe}`);
  const parts = [...call, bins, ...dict("merge", merges), ...dict("manual_woe", manual)];
  return `ww.fit(\n${parts.map((part) => `    ${part},\n`).join("")})`;
}

/**
 * A statement that puts these columns' bins into a set.
 * @param {Column[]} columns
 */
export function changesCall(columns) {
  const entries = columns.map((column) =>
    `\n${column.snapshot.literals.name}: ${fitCall(column)},`.replaceAll("\n", "\n    "),
  );
  return `s = s | {${entries.join("")}\n}`;
}
