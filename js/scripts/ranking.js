/** The order of the variable list. No DOM here. */

/** @import { VariableRow } from "./types.js" */

const BY_NAME = new Intl.Collator(undefined, { numeric: true });

/** @type {Record<string, (a: VariableRow, b: VariableRow) => number>} */
export const SORTS = {
  Rank: (a, b) =>
    Number(b.verdict === "leak") - Number(a.verdict === "leak") || (b.iv ?? -1) - (a.iv ?? -1),
  Name: (a, b) => BY_NAME.compare(a.name, b.name),
  Trend: (a, b) => BY_NAME.compare(a.trend, b.trend),
  Kept: (a, b) => Number(b.keep) - Number(a.keep),
};

/**
 * The positions of the rows whose name or label holds the search text, in sorted order.
 * @param {VariableRow[]} rows
 * @param {string} search
 * @param {string} sort
 * @returns {number[]}
 */
export function rankRows(rows, search, sort) {
  const wanted = search.trim().toLowerCase();
  return rows
    .map((_, key) => key)
    .filter((key) => `${rows[key].name}\n${rows[key].label}`.toLowerCase().includes(wanted))
    .sort((a, b) => SORTS[sort](rows[a], rows[b]));
}
