/** The Chance tab: the IV that the same search finds on a shuffled target, or on another sample. */

import { figure, plural } from "../wording.js";
import { across, Button, usePage, Waiting } from "./controls.jsx";

/** @import { Page } from "../page.js" */
/** @import { Outline } from "../payloads.js" */

const [BATCH, MOST_DRAWS] = [20, 500];
/** The dots stand in this many columns, and may pile up this many pixels high. */
const [COLUMNS, PILE] = [48, 84];
const ABOUT = {
  shuffled:
    "A shuffle deals the goods and bads out to the rows at random, so that this variable says nothing. Any IV that the search then finds is luck.",
  redrawn:
    "A new sample is drawn from these rows, with replacement. It shows how much the IV and the cuts depend on who happened to be in the sample.",
};

/** @param {Page} page */
const shownDraws = ({ draws, panels }) => panels[draws.way]?.draws.slice(0, draws[draws.way]) ?? [];

/**
 * The bins of the last draw, while the tab is open.
 * @param {Page} page
 * @returns {Outline | undefined}
 */
export function drawnOutline(page) {
  const last = page.openTab === "chance" ? shownDraws(page).at(-1) : undefined;
  const { measure, width } = page.editing.variable.plot;
  const ends = [0, ...(last?.xs ?? []), width];
  return last?.[measure]?.map((height, n) => [ends[n], ends[n + 1], height]);
}

export function Chance() {
  const page = usePage();
  const { way } = page.draws;
  const most = page.hasKernel ? MOST_DRAWS : (page.panels[way]?.draws.length ?? 0);
  /** @type {(kind: typeof way, more: number) => () => void} */
  const adds = (kind, more) => () =>
    page.set({
      draws: { ...page.draws, way: kind, [kind]: Math.min(page.draws[kind] + more, most) },
    });
  const [real, draws] = [page.panels[way]?.real, shownDraws(page)];
  return (
    <>
      <div class="ww-row">
        <Button repeats aria-pressed={way === "shuffled"} onPress={adds("shuffled", 1)}>
          Shuffle the target
        </Button>
        <Button repeats aria-pressed={way === "redrawn"} onPress={adds("redrawn", 1)}>
          Draw the sample again
        </Button>
        <Button repeats enabled={page.draws[way] < most} onPress={adds(way, BATCH)}>
          {BATCH} more
        </Button>
      </div>
      {real === undefined ? (
        <Waiting />
      ) : (
        <>
          <Dots real={real} ivs={draws.map((draw) => draw.iv)} />
          <p role="status" data-testid="chance">
            {inWords(
              way,
              real,
              draws.map((draw) => draw.iv),
            )}
          </p>
        </>
      )}
      <p class="ww-quiet">{ABOUT[way]}</p>
    </>
  );
}

/** @param {{ real: number, ivs: number[] }} props */
function Dots({ real, ivs }) {
  const end = 1.08 * Math.max(real, ...ivs) || 1;
  /** @type {number[]} */
  const piles = [];
  const dots = ivs.map((iv) => {
    const column = Math.floor((COLUMNS * iv) / end);
    piles[column] = (piles[column] ?? 0) + 1;
    return [column, piles[column] - 1];
  });
  const pitch = Math.min(8, PILE / Math.max(...piles.filter(Boolean), 1));
  return (
    <div class="ww-draws" role="img" aria-label="A dot for the IV of each draw">
      <span
        class={real > end / 2 ? "ww-real ww-leftward" : "ww-real"}
        style={{ left: across(real / end) }}
      >
        <b>Real rows: {figure(real)}</b>
      </span>
      {dots.map(([column, height], n) => (
        <i
          class={n === dots.length - 1 ? "ww-last" : undefined}
          style={{ left: across((column + 0.5) / COLUMNS), bottom: `${height * pitch}px` }}
        />
      ))}
      <div>
        <span>0</span>
        <span>The IV that the search finds</span>
        <span>{figure(end, end < 0.1 ? 3 : 2)}</span>
      </div>
    </div>
  );
}

/**
 * @param {string} way
 * @param {number} real
 * @param {number[]} ivs
 */
function inWords(way, real, ivs) {
  if (!ivs.length) return "Press a button, and the search for the bins is run again.";
  const noun = way === "shuffled" ? "shuffle" : "sample";
  const last = `The last ${noun} gave an IV of ${figure(ivs.at(-1))}.`;
  if (ivs.length === 1) return last;
  const range = `${last} In ${plural(ivs.length, noun)} it ran from ${figure(Math.min(...ivs))} to ${figure(Math.max(...ivs))}`;
  if (way !== "shuffled") return `${range}.`;
  const reached = ivs.filter((iv) => iv >= real - 1e-6).length;
  const count = `${range}, and ${reached || "none"} reached the IV of the real rows.`;
  if (ivs.length < BATCH) return count;
  const byLuck = (reached + 1) / (ivs.length + 1) > 0.05;
  return `${count} So luck ${byLuck ? "could" : "would seldom"} give that much.`;
}
