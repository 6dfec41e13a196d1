/** The scores of goods and bads with a cut-off that can be dragged, the ROC and the calibration. */

import { useState } from "preact/hooks";
import { figure, percent, pointsText } from "../wording.js";
import { across, classes, Field, Headings, Key, usePage } from "./controls.jsx";

/** @import { Cutoff as CutoffData, ModelScreen as Model } from "../payloads.js" */

const ABOUT = {
  Approved: "The share of all rows at the cut-off or safer",
  "Bad rate": "Among the approved",
  "Bads rejected": "The share of all bads that are riskier than the cut-off",
  "Goods rejected": "The share of all goods that are riskier than the cut-off",
};

/** @param {{ cutoff: CutoffData, scaling: Model["scaling"] }} props */
export function Cutoff({ cutoff, scaling: { points, odds, pdo, higher } }) {
  const page = usePage();
  const { low, high, step, ticks, shares, rates, chosen } = cutoff;
  const [own, setOwn] = useState(/** @type {{ value: number, held: boolean } | null} */ (null));
  if (own && !own.held && page.link.settled) setOwn(null);
  const samples = Object.values(rates);
  const last = samples[0].length - 2;
  const { value } = own ?? cutoff;
  const nearest = Math.min(Math.max(Math.round((value - low) / step), 0), last);
  const stop = own ? nearest : last + 1;
  const tallest = Math.max(...shares.flat());
  return (
    <div class="ww-cutoff">
      <div
        class={classes("ww-scores", higher === "riskier" && "ww-riskier")}
        style={{ "--at": across(Math.min(Math.max((value - low) / (high - low), 0), 1)) }}
      >
        <svg viewBox={`0 0 ${shares[0].length} 1`} preserveAspectRatio="none" aria-hidden="true">
          {shares.map((line, n) => (
            <path
              class={n ? "ww-bads" : "ww-goods"}
              d={`M0,1${line.map((share) => `V${(1 - share / tallest).toFixed(3)}h1`).join("")}V1`}
            />
          ))}
        </svg>
        {ticks.map((tick) => (
          <span class="ww-tick" style={{ left: across((tick - low) / (high - low)) }}>
            {figure(tick, 0)}
          </span>
        ))}
        <b data-testid="cutoff">{pointsText(value)}</b>
        <input
          type="range"
          aria-label="Cut-off: the riskiest score approved"
          {...{ min: low, max: low + last * step, step, value: low + nearest * step }}
          onInput={(event) => setOwn({ value: event.currentTarget.valueAsNumber, held: true })}
          onChange={({ currentTarget: { valueAsNumber } }) => {
            page.send({ action: "cutoff", value: valueAsNumber, scale: { points, odds, pdo } });
            setOwn({ value: valueAsNumber, held: false });
          }}
          // A drag that ends where it began fires no change.
          onPointerUp={() => value === cutoff.value && setOwn(null)}
        />
      </div>
      <div class="ww-keys ww-quiet">
        <Key kind="good">goods</Key>
        <Key kind="bad">bads</Key>
        <Field
          label="Drag the cut-off, or type it"
          value={chosen || own ? String(value) : ""}
          placeholder="not set"
          title="A score such as 600, or an approval rate such as 80%"
          onCommit={(text) => page.send({ action: "cutoff", value: text })}
        />
      </div>
      <table>
        <Headings names={["", ...Object.keys(ABOUT)]} about={ABOUT} />
        <tbody>
          {Object.entries(rates).map(([name, byStop]) => (
            <tr>
              <th scope="row">{name}</th>
              {byStop[stop].map((rate, n) => (
                <td data-testid={n ? undefined : "approval-rate"}>{percent(rate)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <div class="ww-curves">
        <Curves
          name="ROC"
          axes={["goods rejected", "bads rejected"]}
          top={1}
          lines={samples.map((byStop) => byStop.slice(0, -1).map((row) => [row[3], row[2]]))}
          dots={[[samples[0][stop][3], samples[0][stop][2]]]}
        />
        {cutoff.calibration[0].length > 0 && (
          <Curves
            name="Calibration"
            axes={["predicted bad rate", "actual"]}
            top={Math.ceil(Math.max(...cutoff.calibration.flat(2)) * 20) / 20}
            lines={cutoff.calibration}
            dots={cutoff.calibration[0]}
          />
        )}
      </div>
    </div>
  );
}

/**
 * A square from 0 to `top` with its diagonal. The second line is the hold-out's.
 * @typedef {(number | null)[][]} Line
 * @param {{ name: string, axes: string[], top: number, lines: Line[], dots: Line }} props
 */
function Curves({ name, axes, top, lines, dots }) {
  /** @param {Line} line */
  const placed = (line) =>
    line.flatMap(([x, y]) => (x === null || y === null ? [] : [[x / top, 1 - y / top]]));
  return (
    <figure aria-label={`${name}: ${axes[1]} against ${axes[0]}`}>
      <figcaption>
        <strong>{name}</strong> {axes[1]} ↑
      </figcaption>
      <svg viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden="true">
        <path class="ww-diagonal" d="M0,1L1,0" />
        {lines.map((line, n) => (
          <polyline class={n ? "ww-held" : "ww-curve"} points={placed(line).join(" ")} />
        ))}
        <path
          class="ww-dots"
          d={placed(dots)
            .map((at) => `M${at}h0`)
            .join("")}
        />
      </svg>
      <div>
        <span>{axes[0]} →</span>
        <span>{percent(top, 0)}</span>
      </div>
    </figure>
  );
}
