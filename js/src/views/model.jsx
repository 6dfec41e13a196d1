/** The Model screen: the variables in the model and outside it, the scale, scores and points. */

import { useState } from "preact/hooks";
import { figure, percent, plural } from "../wording.js";
import { across, Button, Field, Headings, Key, TickBox, usePage, Waiting } from "./controls.jsx";
import { AddButton, giniChange, RemoveButton } from "./head.jsx";

/** @import { Cutoff as CutoffData, ModelScreen as Model, Named } from "../payloads.js" */

const ABOUT = {
  Points: "From the variable's riskiest bin to its safest",
  Coefficient: "The weight of its WOE in the log odds of bad",
  Gain: "How much it would lower the model's deviance, estimated by a score test",
  p: "The chance of so large an effect from an unrelated variable. Noise must gain more for the same p, as chance chose its bins.",
  Approved: "The share of all rows at or above the cut-off",
  "Bad rate": "Among the approved",
  "Bads rejected": "The share of all bads below the cut-off",
  "Goods rejected": "The share of all goods below the cut-off",
};
const RATES = ["Approved", "Bad rate", "Bads rejected", "Goods rejected"];

export function ModelScreen() {
  const page = usePage();
  const { model } = page.panels;
  /** @type {(name: string, label: string, value: number | null, rest?: object) => any} */
  const scale = (name, label, value, rest) => (
    <Field
      label={label}
      value={value === null ? "" : String(Number(value.toPrecision(12)))}
      onCommit={(text) => page.send({ action: "scaling", name, value: text })}
      {...rest}
    />
  );
  return (
    <section class="ww-screen ww-model" aria-label="Model" tabIndex={-1}>
      {!model && <Waiting />}
      {model && (
        <>
          <div class="ww-row ww-model-head">
            <strong>Scorecard</strong>
            {model.ginis.map(([gini, change], n) => (
              <div class="ww-row ww-model-gini">
                <span class="ww-quiet">{n ? "Hold-out" : "Gini in training"}</span>
                <b data-testid={n ? "model-holdout-gini" : "model-gini"}>{figure(gini, 3)}</b>
                <span class="ww-quiet" title="The change made by the last edit">
                  {giniChange(change)}
                </span>
              </div>
            ))}
            <div class="ww-row">
              <TickBox
                label="Shrink"
                ticked={model.shrink}
                sends={{ action: "shrink" }}
                title="Each variable pays for the freedom that its bins used, which holds better on new rows"
              />
              <Button
                sends={{ action: "model_select" }}
                title="Start afresh, and add whichever variable adds most, until none adds enough"
              >
                Select
              </Button>
              <Button sends={{ action: "model_off" }} title="Back to the plain editor">
                Turn off
              </Button>
            </div>
          </div>
          <div class="ww-row ww-scaling">
            {scale("points", "Points", model.scaling.points)}
            {scale("odds", "at odds of", model.scaling.odds)}
            {scale("pdo", "doubling every", model.scaling.pdo)}
            {scale("rate", "Population bad %", model.scaling.rate && 100 * model.scaling.rate, {
              placeholder: "as here",
              title: "The true bad rate, if these rows hold too many or too few bads",
            })}
          </div>
          <div class="ww-model-doubts">
            {model.doubts.map((doubt) => (
              <p>{doubt}</p>
            ))}
          </div>
          <Variables model={model} />
          {model.cutoff && <Cutoff cutoff={model.cutoff} />}
          {model.terms.length > 0 && <Points model={model} />}
        </>
      )}
    </section>
  );
}

/** @param {{ of: Named }} props */
function Name({ of: { name, key } }) {
  const page = usePage();
  return (
    <th scope="row">
      {key === null ? (
        name
      ) : (
        <Button look="ww-link ww-plain" title={`Edit ${name}`} onPress={() => page.open(key)}>
          {name}
        </Button>
      )}
    </th>
  );
}

/** @param {number | null} p */
const chance = (p) => <td>{p !== null && (p < 0.001 ? "<0.001" : figure(p, 3))}</td>;

/** @param {{ model: Model }} props */
function Variables({ model: { terms, leftOut, candidates, notes, shrink, caveat } }) {
  /** @param {string} text */
  const remark = (text) => (
    <tr>
      <td class="ww-left-out" colSpan={5}>
        {text}
      </td>
    </tr>
  );
  return (
    <div class="ww-model-lists" tabIndex={-1}>
      <table data-testid="in-model">
        <Headings
          names={[
            `${plural(terms.length, "variable")} in the model`,
            "Points",
            "Coefficient",
            shrink ? "" : "p",
            "",
          ]}
          about={{
            ...ABOUT,
            p: caveat,
            Coefficient: `${ABOUT.Coefficient}. ${shrink ? caveat : ""}`,
          }}
        />
        <tbody>
          {terms.map((term) => {
            const points = term.bins.map((bin) => bin[1]);
            return (
              <tr key={term.id}>
                <Name of={term} />
                <td>{`${figure(Math.min(...points), 0)} to ${figure(Math.max(...points), 0)}`}</td>
                <td class={term.wrongSign ? "ww-broken" : undefined}>
                  {(term.wrongSign ? "▲ " : "") +
                    figure(term.coefficient, Math.abs(term.coefficient) < 0.05 ? 5 : 3)}
                </td>
                {chance(term.p)}
                <td>
                  <RemoveButton name={term.name} id={term.id} />
                </td>
              </tr>
            );
          })}
          {leftOut.map((one) => (
            <>
              <tr>
                <Name of={one} />
                <td colSpan={3} />
                <td>
                  <RemoveButton name={one.name} id={one.id} />
                </td>
              </tr>
              {remark(`Left out. ${one.why}`)}
            </>
          ))}
          {!terms.length && !leftOut.length && remark("No variable is in it yet.")}
        </tbody>
      </table>
      {candidates.length > 0 && (
        <table data-testid="candidates">
          <Headings names={["Would add most", "", "Gain", "p", ""]} about={ABOUT} />
          <tbody>
            {candidates.map((one) => (
              <tr key={one.id}>
                <Name of={one} />
                <td class="ww-quiet">
                  {one.wrongSign ? "wrong sign" : one.verdict.replace("useful", "")}
                </td>
                <td>{`≈${figure(one.gain, 1)}`}</td>
                {chance(one.p)}
                <td>
                  <AddButton name={one.name} at={one.key} />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      {notes.map((note) => (
        <p class="ww-quiet">{note}</p>
      ))}
    </div>
  );
}

/**
 * The scores of goods and bads, with a cut-off that can be dragged.
 * @param {{ cutoff: CutoffData }} props
 */
function Cutoff({ cutoff }) {
  const page = usePage();
  const { low, high, step, ticks, shares, rates } = cutoff;
  const [own, setOwn] = useState(/** @type {{ value: number, held: boolean } | null} */ (null));
  if (own && !own.held && page.link.settled) setOwn(null);
  const last = rates.Training.length - 1;
  const stop = Math.min(Math.max(Math.round(((own ?? cutoff).value - low) / step), 0), last);
  const [value, tallest] = [low + stop * step, Math.max(...shares.flat())];
  return (
    <div class="ww-cutoff">
      <div class="ww-scores" style={{ "--at": across((value - low) / (high - low)) }}>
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
        <b data-testid="cutoff">{figure(value, 0)}</b>
        <input
          type="range"
          aria-label="Cut-off: the lowest score approved"
          {...{ min: low, max: low + last * step, step, value }}
          onInput={(event) => setOwn({ value: event.currentTarget.valueAsNumber, held: true })}
          onChange={(event) => {
            page.send({ action: "cutoff", value: event.currentTarget.valueAsNumber });
            setOwn({ value: event.currentTarget.valueAsNumber, held: false });
          }}
          // A drag that ends where it began fires no change.
          onPointerUp={() => value === cutoff.value && setOwn(null)}
        />
      </div>
      <div class="ww-keys ww-quiet">
        <Key kind="good">share of goods</Key>
        <Key kind="bad">share of bads</Key>
        <span>Drag the cut-off.</span>
      </div>
      <table>
        <Headings names={["", ...RATES]} about={ABOUT} />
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
    </div>
  );
}

/**
 * Each bar runs from the points of WOE 0.
 * @param {{ model: Model }} props
 */
function Points({ model: { terms, rule } }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <section class="ww-model-points" aria-label="Points" tabIndex={0}>
      <table data-testid="points">
        <Headings names={["Variable", "Bin", "Points", ""]} />
        {terms.map(({ name, bins }) => (
          <tbody>
            {bins.map(([label, points, bar, lacks], row) => (
              <tr>
                {row ? (
                  <td />
                ) : (
                  <th scope="row" title={name}>
                    {name}
                  </th>
                )}
                <td
                  title={
                    lacks
                      ? `${label}\nIt has no ${lacks}, so its points rest on smoothing. Merge it with another bin.`
                      : label
                  }
                >
                  {lacks && <span class="ww-warned">! </span>}
                  {label}
                </td>
                <td>{figure(points, 0)}</td>
                <td>
                  <i
                    class={bar >= 0 ? "ww-key-good" : "ww-key-bad"}
                    style={{
                      marginLeft: across((1 + Math.min(bar, 0)) / 2),
                      width: across(Math.abs(bar) / 2),
                    }}
                  />
                </td>
              </tr>
            ))}
          </tbody>
        ))}
      </table>
      <p class="ww-quiet">{rule}</p>
    </section>
  );
}
