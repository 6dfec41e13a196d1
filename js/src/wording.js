/** Figures and bins as text, just as report/markup.py and report/wording.py write them. */

/** @import { Axis, Variable } from "./payloads.js" */
/** @import { Table } from "./statistics/table.js" */

const LEVELS_IN_LABEL = 12;
/** @type {Record<string, string>} */
export const SHAPE_WORDS = {
  increasing: "rises",
  decreasing: "falls",
  peak: "rises, then falls",
  valley: "falls, then rises",
  flat: "is flat",
  irregular: "goes up and down",
};
/** @type {Record<string, string>} */
export const VERDICT_SIGNS = {
  leak: "⊘",
  suspect: "?",
  identifier: "#",
  constant: "=",
  noise: "∿",
  unstable: "↯",
  redundant: "≈",
  slight: "○",
  useful: "✓",
};
/** @type {Record<string, string>} */
export const FLAG_SIGNS = { trend: "▲", "set by hand": "✎" };

/**
 * The digits of a size. An exact half goes to the even digit, as in Python.
 * @param {number} size
 * @param {number} digits
 */
function rounded(size, digits) {
  if (size === Infinity) return "inf";
  if (size >= 1e21) return `${BigInt(size)}${(0).toFixed(digits).slice(1)}`;
  if ((size * 2 ** (digits + 1)) % 2 === 1) {
    const down = size.toFixed(digits + 1).replace(/\.?5$/, "");
    if (Number(down.at(-1)) % 2 === 0) return down;
  }
  return size.toFixed(digits);
}

/**
 * A number with a true minus sign, and a dash where there is none.
 * @param {number | null | undefined} value
 */
export function figure(value, digits = 4, signed = false) {
  if (value == null || Number.isNaN(value)) return "–";
  const text = rounded(Math.abs(value), digits);
  const sign = value < 0 && /[1-9i]/.test(text) ? "−" : signed ? "+" : "";
  return sign + text.replace(/^\d{4,}/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** @param {number | null} value */
export function percent(value, digits = 1) {
  if (value === null || Number.isNaN(value)) return "–";
  if (value > 0 && value < 0.5 / 10 ** (digits + 2)) return `<${(10 ** -digits).toFixed(digits)}%`;
  return `${rounded(value * 100, digits)}%`;
}

/**
 * A number below 1 to three significant digits.
 * @param {number} value
 */
export function threeDigits(value) {
  const [lead, power] = value.toExponential(2).split("e").map(Number);
  if (power < -4) return `${lead}e-${String(-power).padStart(2, "0")}`;
  return String(Number(rounded(value, 2 - power)));
}

/**
 * A weighted count, with decimals only where they matter.
 * @param {number} value
 */
export function amount(value) {
  const whole = Math.abs(value - Math.round(value)) < 1e-9 * value || value >= 100_000 || !value;
  return whole ? figure(value, 0) : value >= 1 ? figure(value, 2) : threeDigits(value);
}

/** @param {number} points */
export const pointsText = (points) => figure(points, Number.isInteger(points) ? 0 : 2);

/** @type {(count: number, noun: string) => string} */
export const plural = (count, noun) => `${figure(count, 0)} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {Variable} variable */
export const woeDigits = ({ convention }) => (Math.abs(convention.factor) < 10 ? 4 : 2);

/** The chi-square that chance reaches one time in a thousand. */
const RARE = 10.827566170662935;

/**
 * It follows core/statistics.py.
 * @param {number} psi
 * @param {number} rows
 * @param {number} bins
 */
export function psiInWords(psi, rows, bins) {
  if (psi < 0.1) return "stable";
  if (psi * rows <= bins + Math.sqrt(2 * bins * RARE) + RARE) return "within chance";
  return psi < 0.25 ? "some shift" : "large shift";
}

/** @param {string[]} levels */
export function groupLabel(levels) {
  const [shown, rest] = [levels.slice(0, LEVELS_IN_LABEL), levels.length - LEVELS_IN_LABEL];
  return shown.join(", ") + (rest > 0 ? ` and ${figure(rest, 0)} more` : "");
}

/**
 * Each bin's label before anything is merged into it.
 * @param {Table} table
 * @param {Axis} axis
 */
export function ownLabels({ variable, cuts, bins, ordinary, route }, { levels }) {
  const [opens, closes] = variable.convention.closed === "right" ? "(]" : "[)";
  return bins.map((_, row) => {
    if (row >= ordinary) {
      return variable.codes.find((code, n) => route[n] === row && !code.merged)?.label ?? "";
    }
    const [low, high] = [cuts[row - 1], cuts[row]];
    if (!levels)
      return `${low ? opens + low.text : "(-inf"}, ${high ? high.text + closes : "inf)"}`;
    const known = low ? variable.cuts.indexOf(low.value) + 1 || NaN : 0;
    if (known >= 0 && variable.cuts[known] === high?.value)
      return variable.groupLabels?.[known] ?? "";
    return groupLabel(levels.slice(low?.value, high?.value));
  });
}

/**
 * @param {Table} table
 * @param {Axis} axis
 */
export function labelsOf(table, axis) {
  const labels = ownLabels(table, axis);
  const guests = [...table.variable.codes.entries()].filter(([, code]) => code.merged);
  for (const [n, code] of guests.sort((a, b) => a[1].merged - b[1].merged)) {
    labels[table.route[n]] += ` + ${code.label}`;
  }
  return labels;
}

/**
 * The trend in a few words, and whether that is good, bad or neither.
 * @param {Table} table
 * @returns {[string, "ok" | "broken" | "neutral"]}
 */
export function trendInWords({ variable: { rules }, trend, byHand, ordinary }) {
  const { shape, wanted, breaks } = trend;
  /** @param {[number, number][]} pairs */
  const where = (pairs) =>
    pairs.length > 1
      ? `${pairs.length} reversals`
      : `bins ${pairs[0][0] + 1} and ${pairs[0][1] + 1}`;
  if (!rules.ordered) return ["No order, so no trend applies", "neutral"];
  if (byHand.length) return [`Reversed by hand: ${where(byHand)}`, "broken"];
  const words = `risk ${SHAPE_WORDS[shape]}`;
  if (shape === "flat")
    return [ordinary === 1 ? "One bin: no trend" : `Monotonic: ${words}`, "neutral"];
  const monotonic = shape === "increasing" || shape === "decreasing";
  if (rules.trend === null || !breaks.length) {
    if (monotonic) return [`Monotonic: ${words}`, "ok"];
    if (rules.trend === null) return [`Not monotonic: ${words}`, "neutral"];
    return [`${capitalised(shape)}: ${words}`, "ok"];
  }
  if (monotonic) return [`Wrong way: ${words}, not ${wanted}`, "broken"];
  const lead = wanted === "peak" || wanted === "valley" ? `Not a ${wanted}` : "Not monotonic";
  return [`${lead}: ${where(breaks)}`, "broken"];
}
