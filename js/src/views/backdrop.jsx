/** Where there is no bqplot, what it would draw: the grid, the histogram and the narrow slices. */

import { sum } from "../statistics/table.js";
import { scaleOf } from "./bins.jsx";
import { roundStep, usePage } from "./controls.jsx";

/** @import { Variable } from "../payloads.js" */
/** @typedef {{ x: number, round: boolean, sums: number[] }} Mark */

const MOST_BARS = 100;
/** The part of the height that the histogram takes, as in woewidget/chart/geometry.py. */
const HISTOGRAM_TOP = 0.14;
/** A stretch between two stops that has this share of the weight is a bar of its own. */
const SPIKE = 0.03;

/** @type {(mark: Mark) => number} */
const weightAt = ({ sums }) => sums[1] + sums[2];

/** @param {{ size: { width: number, height: number } }} props */
export function Backdrop({ size: { width, height } }) {
  const { variable, stops, axis, inForce } = usePage().editing;
  const { plot, samples, convention, codes } = variable;
  const [y, asWoe] = [scaleOf(plot, height), plot.measure === "woe"];
  /** @type {Mark[]} */
  const marks = [
    { x: 0, round: true, sums: [0, 0, 0] },
    ...stops.map(({ x, round, sums }) => ({ x, round, sums: sums.training })),
    { x: plot.width, round: true, sums: samples.training.total },
  ];
  const ordinary = between(barEnds(marks));
  const bars = [
    ...ordinary,
    ...codes.map(({ sums: { training } }, n) => {
      return {
        left: plot.slots[n][0],
        right: plot.slots[n][1],
        good: training[1],
        bad: training[2],
      };
    }),
  ];
  const densities = bars.map(
    (bar) => (bar.good + bar.bad) / Math.max(bar.right - bar.left, 0.8 / MOST_BARS),
  );
  const tallest = Math.max(...densities.slice(0, ordinary.length)) || Math.max(...densities);
  /** @param {"good" | "bad"} part The goods stand behind the bads. */
  const boxes = (part) =>
    bars.map(({ left, right, good, bad }, n) => {
      if (!densities[n]) return "";
      const whole = Math.min(Math.max(densities[n] / tallest, 0.012), 1) * HISTOGRAM_TOP * height;
      const gap = Math.min((right - left) * 0.06, 0.004);
      const top = height - whole * (part === "bad" ? bad / (good + bad) : 1);
      return `M${(left + gap) * width},${height}V${top}H${(right - gap) * width}V${height}z`;
    });

  const points = (axis.levels ? ordinary : slices(marks, variable)).flatMap((slice) => {
    const [goods, bads] = samples.training.meanRows.map((row) =>
      slice.good && slice.bad ? 0 : row / 2,
    );
    const odds = (slice.good + goods) / inForce.allGood / ((slice.bad + bads) / inForce.allBad);
    const rate = (100 * slice.bad) / (slice.good + slice.bad);
    const value = asWoe ? convention.factor * Math.log(odds) : rate;
    return Number.isNaN(rate) ? [] : [[((slice.left + slice.right) / 2) * width, y(value)]];
  });
  const average = asWoe ? 0 : (100 * inForce.allBad) / (inForce.allGood + inForce.allBad);
  return (
    <svg class="ww-backdrop" aria-hidden="true">
      {ticksOf(plot).map((tick) => (
        <>
          <path class="ww-gridline" d={`M0,${y(tick)}H${width}`} />
          <text x={-6} y={y(tick) + 4}>
            {String(tick).replace("-", "−") + (asWoe ? "" : "%")}
          </text>
        </>
      ))}
      <path class="ww-average" d={`M0,${y(average)}H${width}`} />
      <path class="ww-good-rows" d={boxes("good").join("")} />
      <path class="ww-bad-rows" d={boxes("bad").join("")} />
      {variable.rules.ordered && <polyline points={points.join(" ")} />}
      {points.map(([cx, cy]) => (
        <circle cx={cx} cy={cy} r={points.length < 16 ? 3.5 : 2} />
      ))}
    </svg>
  );
}

/** @param {Mark[]} marks */
function between(marks) {
  return marks.slice(1).map(({ x, sums }, n) => {
    const [good, bad] = [1, 2].map((part) => sums[part] - marks[n].sums[part]);
    return { left: marks[n].x, right: x, good, bad };
  });
}

/** @param {Mark[]} marks */
function barEnds(marks) {
  const spike = SPIKE * weightAt(marks[marks.length - 1]);
  const round = marks.filter((mark) => mark.round);
  const every = Math.ceil(round.length / MOST_BARS);
  const kept = new Set([...round.filter((_, n) => n % every === 0), marks.at(-1)]);
  return marks.filter(
    (mark, n) =>
      kept.has(mark) ||
      [n - 1, n + 1].some((m) => Math.abs(weightAt(marks[m]) - weightAt(mark)) > spike),
  );
}

/**
 * Slices of about equal weight, each with enough of the rarer class to be telling. One is drawn
 * around its median, so its `left` and `right` are those of the stretch that holds that.
 * @param {Mark[]} marks
 * @param {Variable} variable
 */
function slices(marks, { samples: { training } }) {
  const rarer = Math.min(...training.effectiveRows.map((row, n) => training.total[n + 1] / row));
  const count = Math.floor(Math.min(Math.max(rarer / 12, 6), 30));
  const all = sum(training.total.slice(1));
  /** @param {number} weight */
  const reaching = (weight) => marks.findIndex((mark) => weightAt(mark) >= weight * (1 - 1e-9));
  const found = Array.from({ length: count }, (_, n) => reaching((all * (n + 1)) / count));
  // A value that takes in several slices gets a slice of its own.
  const spikes = found.flatMap((at, n) => (at === found[n - 1] ? [at - 1] : []));
  const ends = marks.filter((_, n) => n === 0 || found.includes(n) || spikes.includes(n));
  return between(ends).map((slice, n) => {
    const median = Math.max(reaching((weightAt(ends[n]) + weightAt(ends[n + 1])) / 2), 1);
    return { ...slice, left: marks[median - 1].x, right: marks[median].x };
  });
}

/** @param {import("../payloads.js").Plot} plot */
function ticksOf({ low, high, measure }) {
  const step = roundStep((high - low) / 6);
  // A tick at the very top would reach the flag of a cut at the far left.
  const top = Math.min(high - 0.06 * (high - low), measure === "rate" ? 100 : high);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(top / step) - first + 1 }, (_, n) =>
    Number(((first + n) * step).toPrecision(12)),
  );
}
