/** The Stability tab: each bin's bad rate and share by period, and the hold-out bin by bin. */

import { amount, figure, percent, psiInWords } from "../wording.js";
import { across, classes, Headings, roundStep, usePage } from "./controls.jsx";

/** @import { Panels } from "../payloads.js" */
/** @typedef {NonNullable<Panels["stability"]>} Periods */

/** Okabe and Ito's colour-blind-safe hues. Each line also carries its bin's number. */
const COLOURS = [
  "#0f7fc4",
  "#e69f00",
  "#009e73",
  "#cc79a7",
  "#56b4e9",
  "#d55e00",
  "#8a8a8a",
  "#b5a600",
];
/** A bad rate from fewer rows than this is mostly chance, and would set the scale. */
const FEWEST_ROWS = 20;
/** The part of a plot's height that a line's number takes. */
const NUMBER_HEIGHT = 0.11;

/** @param {number} row */
const colourOf = (row) => COLOURS[row % COLOURS.length];

export function Stability() {
  const page = usePage();
  const past = page.panels.stability;
  return (
    <>
      {past && <ByPeriod past={past} />}
      <OnHoldout />
    </>
  );
}

/** @param {{ past: Periods }} props */
function ByPeriod({ past }) {
  const { periods, labels, psi, rows, enoughRows, worst } = past;
  const rates = past.rates.map((line, row) =>
    line.map((rate, n) => (past.outcomes[row][n] >= FEWEST_ROWS ? rate : null)),
  );
  const every = Math.ceil(periods.length / 5);
  const ticks = (
    <div class="ww-period-plot ww-period-ticks">
      {periods.map(
        (period, n) =>
          n % every === 0 && (
            <span class="ww-tick" style={{ left: across((n + 0.5) / periods.length) }}>
              {period.replace(", held out", "*")}
            </span>
          ),
      )}
    </div>
  );
  return (
    <>
      <div class="ww-keys">
        {labels.slice(0, 24).map((label, row) => (
          <span class="ww-key">
            <i style={{ background: colourOf(row) }} />
            {row + 1}: {label.slice(0, 24)}
          </span>
        ))}
      </div>
      <p>
        <b>Bad rate</b> <span class="ww-quiet">where a bin has {FEWEST_ROWS} rows or more</span>
      </p>
      <Lines lines={rates} past={past} name="Bad rate" />
      {ticks}
      <p>
        <b>Share</b>
      </p>
      <Lines lines={past.shares} past={past} name="Share" />
      {ticks}
      <p>
        <b>PSI</b>{" "}
        <span class="ww-quiet" data-testid="worst-psi">
          {`against the training rows: at worst ${figure(psi[worst], 3)} in ${periods[worst]} (${psiInWords(psi[worst], rows[worst], labels.length)})`}
          {periods.at(-1)?.endsWith(", held out") && "; * marks the hold-out"}
          {Math.min(...rows) < enoughRows && `; brackets mark under ${enoughRows} rows`}
        </span>
      </p>
      <div class="ww-period-plot ww-psi-bars">
        {psi.map((value, n) => {
          const thin = rows[n] < enoughRows;
          const words = psiInWords(value, rows[n], labels.length);
          return (
            <div
              class={classes("ww-psi", thin ? "ww-quiet" : words === "large shift" && "ww-broken")}
              title={`${periods[n]}: PSI ${figure(value)}, ${words}; ${amount(rows[n])} rows`}
            >
              <span>{thin ? `(${figure(value, 2)})` : figure(value, 2)}</span>
              <i style={{ height: across(0.6 * Math.min(value / Math.max(0.3, psi[worst]), 1)) }} />
            </div>
          );
        })}
      </div>
      {ticks}
    </>
  );
}

/**
 * A line for each bin, on a scale from 0 to a round top.
 * @param {{ lines: (number | null)[][], past: Periods, name: string }} props
 */
function Lines({ lines, past: { periods, labels }, name }) {
  const most = Math.max(1e-4, ...lines.flat().map(Number));
  const step = roundStep(most / 4);
  const count = Math.ceil(most / step);
  const drawn = lines
    .map((line, row) => {
      const known = line.flatMap((value, n) => (value === null ? [] : [{ value, n }]));
      const points = known.map(({ value, n }) => [
        (n + 0.5) / periods.length,
        1 - value / (count * step),
      ]);
      return { row, known, points, end: points.at(-1) ?? [] };
    })
    .filter((line) => line.known.length);
  const heldFrom = periods.findIndex((period) => period.endsWith(", held out")) / periods.length;
  // A number stands level with the end of its own line, or is left to the keys.
  const numbered = drawn.filter(({ end }, n) =>
    drawn.slice(0, n).every((other) => Math.abs(other.end[1] - end[1]) > NUMBER_HEIGHT),
  );
  return (
    <div class="ww-period-plot ww-period-lines">
      {Array.from({ length: count + 1 }, (_, n) => (
        <div class="ww-period-grid" style={{ bottom: across(n / count) }}>
          <span>{Number((100 * n * step).toPrecision(6))}%</span>
        </div>
      ))}
      <svg
        viewBox="0 0 1 1"
        preserveAspectRatio="none"
        role="img"
        aria-label={`${name} of each bin by period`}
      >
        {heldFrom > 0 && (
          <polyline
            stroke="var(--ww-rule)"
            stroke-dasharray="3 4"
            points={`${heldFrom},0 ${heldFrom},1`}
          />
        )}
        {drawn.map(({ row, known, points }) => (
          <g stroke={colourOf(row)}>
            <title>
              {[
                labels[row],
                ...known.map(({ value, n }) => `${periods[n]}: ${percent(value)}`),
              ].join("\n")}
            </title>
            <polyline points={points.join(" ")} />
            <path d={points.map((point) => `M${point}h0`).join("")} />
          </g>
        ))}
      </svg>
      {numbered.map(({ row, end }) => (
        <b style={{ left: across(end[0]), top: across(end[1]) }}>{row + 1}</b>
      ))}
    </div>
  );
}

function OnHoldout() {
  const { table, holdout, labels } = usePage().editing.figures;
  if (!holdout) return null;
  return (
    <table class="ww-holdout-table">
      <Headings
        names={["Bin", "Share", "Hold-out share", "Bad rate", "Hold-out bad rate", "PSI"]}
      />
      <tbody>
        {holdout.bins.map(
          (held, row) =>
            (row < labels.length || held.share > 0) && (
              <tr>
                <th scope="row">{labels[row] ?? "Unseen"}</th>
                {[table.bins[row]?.share, held.share, table.bins[row]?.badRate, held.badRate].map(
                  (part) => (
                    <td>{percent(part ?? null)}</td>
                  ),
                )}
                <td>{figure(held.psi)}</td>
              </tr>
            ),
        )}
      </tbody>
    </table>
  );
}
