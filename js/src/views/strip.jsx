/** Under the plot: the IV, or the gain in the model, at each position of the selected cut. */

import { useMemo } from "preact/hooks";
import { figure } from "../wording.js";
import { across, Key, usePage } from "./controls.jsx";

/** @import { Editing } from "../editing.js" */

/** The pixels that the keys need beside the curve. */
const ROOM_FOR_KEYS = 270;
const BY_TOUCH = globalThis.matchMedia?.("(pointer: coarse)").matches;

/** @type {(worth: number, byGain: boolean) => string} */
export const worthText = (worth, byGain) =>
  byGain ? `≈${figure(worth, worth < 1000 ? 1 : 0)}` : figure(worth);

/** @param {{ width: number }} props */
export function Strip({ width }) {
  const { editing } = usePage();
  const { scores, best, cuts, stops, axis } = editing;
  const curve = useMemo(
    () => scores && <Curve scores={scores} width={width} />,
    [scores, best, width],
  );
  const what = axis.levels ? "boundary" : "cut";
  const [others, first] = BY_TOUCH
    ? [`Tap a ${what} or a bin for its tools.`, "Tap the bin, and then Split."]
    : [
        "Double-click to add or remove one. Click a bin for its tools.",
        `Double-click the chart to add a ${what}.`,
      ];
  const hint = cuts.length
    ? `Drag a ${what} to move it. ${others}`
    : stops.length
      ? first
      : "There is nothing to cut.";
  return <div class="ww-strip">{curve ?? <span class="ww-hint">{hint}</span>}</div>;
}

/** @param {{ scores: NonNullable<Editing["scores"]>, width: number }} props */
function Curve({ scores: { places, brokenAnyway, byGain }, width }) {
  const { editing } = usePage();
  const { best, variable } = editing;
  const xs = places.map((place) => place.stop.x);
  // Each stop owns the stretch halfway to its neighbours.
  const half = Math.min(0.02, ...xs.slice(1).map((x, n) => (x - xs[n]) / 2));
  const ends = [xs[0] - half, ...xs.map((x, n) => (x + (xs[n + 1] ?? x + 2 * half)) / 2)].map((x) =>
    Math.min(Math.max(x, 0), variable.plot.width),
  );
  const worths = places.map((place) => place.worth);
  const [low, high] = [Math.min(...worths), Math.max(...worths)];
  /** @param {number} worth */
  const depth = (worth) => 0.22 + (0.66 * (high - worth)) / (high - low || 1);
  const line = worths.map(
    (worth, n) => `${ends[n]},${depth(worth)} ${ends[n + 1]},${depth(worth)}`,
  );
  const kinds = places.map((place) =>
    place.breaksTrend ? "breaks" : place.tooSmall ? "small" : "",
  );
  const starts = kinds.flatMap((kind, n) => (kind === kinds[n - 1] ? [] : [n]));
  const [left, right] = [ends[0], ends[places.length]];
  const onRight = 1 - right > left;
  const name = byGain ? "gain" : "IV";
  return (
    <>
      {starts.map((start, n) => {
        const size = ends[starts[n + 1] ?? places.length] - ends[start];
        const style = { left: across(ends[start]), width: across(size) };
        return kinds[start] && <div class={`ww-stretch ww-key-${kinds[start]}`} style={style} />;
      })}
      <svg viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden="true">
        <polygon points={`${left},1 ${line.join(" ")} ${right},1`} />
        <polyline points={line.join(" ")} />
      </svg>
      {best && (
        <span
          class="ww-best"
          style={{ left: across(best.stop.x), top: across(depth(best.worth)) }}
          title={`The best allowed position: ${best.stop.text}`}
          aria-hidden="true"
          onClick={() => editing.jumpToBest(editing.selectedCut ?? 0)}
        />
      )}
      <span class="ww-range">
        {[...new Set([high, low].map((worth) => worthText(worth, byGain)))].map((text) => (
          <span>{text}</span>
        ))}
      </span>
      {Math.max(left, 1 - right) * width > ROOM_FOR_KEYS && (
        <div
          class="ww-strip-keys"
          style={onRight ? { left: across(right) } : { right: across(1 - left) }}
        >
          <span>
            The {name} at each position{best && <Key kind="best">best allowed</Key>}
          </span>
          <span>
            {kinds.includes("breaks") && (
              <Key kind="breaks">{brokenAnyway ? "more reversals" : "breaks the trend"}</Key>
            )}
            {kinds.includes("small") && <Key kind="small">bin too small</Key>}
          </span>
        </div>
      )}
    </>
  );
}
