/** Which variables the list and the Overview show, and in what order. No DOM here. */

/** @import { VariableRow } from "./payloads.js" */

const BY_NAME = new Intl.Collator(undefined, { numeric: true });
const DOUBTFUL = ["leak", "suspect", "identifier", "constant", "noise"];
/** Those that most need a look come first, and last a column that has no verdict. */
const VERDICTS = [
  "leak",
  "suspect",
  "unstable",
  "redundant",
  "slight",
  "useful",
  "noise",
  "identifier",
  "constant",
  "",
];

/** @param {VariableRow} row */
export function statusOf(row) {
  if (row.iv === null) return "Not binned";
  return row.keep ? (row.reviewed ? "Reviewed" : "Kept") : "Dropped";
}

/** @type {Record<string, (a: VariableRow, b: VariableRow) => number>} */
export const SORTS = {
  Rank: (a, b) =>
    Number(b.verdict === "leak") - Number(a.verdict === "leak") || SORTS["CV IV"](a, b),
  Name: (a, b) => BY_NAME.compare(a.name, b.name),
  Trend: (a, b) => BY_NAME.compare(a.trend, b.trend),
  Kept: (a, b) => Number(b.keep) - Number(a.keep),
  IV: (a, b) => (b.iv ?? -1) - (a.iv ?? -1),
  "CV IV": (a, b) => (b.cvIv ?? -1) - (a.cvIv ?? -1),
  PSI: (a, b) => (b.psi ?? -1) - (a.psi ?? -1),
  Verdict: (a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict),
  Like: (a, b) => Number(!a.like) - Number(!b.like) || BY_NAME.compare(a.like, b.like),
  Status: (a, b) => BY_NAME.compare(statusOf(a), statusOf(b)),
};

/** @type {Record<string, (row: VariableRow) => boolean>} */
export const KINDS = {
  All: () => true,
  "Leaking or weak": (row) =>
    row.iv !== null && (DOUBTFUL.includes(row.verdict) || (row.cvIv ?? 0) < 0.02),
  "With suspected codes": (row) => row.codes.length > 0,
  "Not reviewed": (row) => row.keep && !row.reviewed,
  Kept: (row) => row.keep,
  Dropped: (row) => !row.keep,
  Edited: (row) => row.edited,
  ...Object.fromEntries(
    VERDICTS.filter(Boolean).map((verdict) => [
      verdict[0].toUpperCase() + verdict.slice(1),
      (/** @type {VariableRow} */ row) => row.verdict === verdict,
    ]),
  ),
};

/**
 * The positions of the rows that pass a test and whose name or label holds the search text.
 * @param {VariableRow[]} rows
 * @param {string} search
 * @param {string} sort
 * @param {(row: VariableRow) => boolean} [passes]
 * @returns {number[]}
 */
export function rankRows(rows, search, sort, passes = KINDS.All) {
  const wanted = search.trim().toLowerCase();
  return rows
    .map((_, key) => key)
    .filter((key) => `${rows[key].name}\n${rows[key].label}`.toLowerCase().includes(wanted))
    .filter((key) => passes(rows[key]))
    .sort((a, b) => SORTS[sort](rows[a], rows[b]));
}

/**
 * A test of `cv_iv` from text such as "< 0.02" or "> 0.1". A bare number is a least value.
 * @param {string} text
 * @returns {((row: VariableRow) => boolean) | null} Null if the text is no threshold.
 */
export function threshold(text) {
  if (!text.trim()) return KINDS.All;
  const found = /^\s*([<>]?)(=?)\s*(\d*[.,]?\d+)\s*$/.exec(text);
  if (!found) return null;
  const [, sign, equal, digits] = found;
  const limit = Number(digits.replace(",", "."));
  return ({ cvIv }) =>
    cvIv !== null &&
    (cvIv === limit ? Boolean(equal) || !sign : sign === "<" ? cvIv < limit : cvIv > limit);
}
